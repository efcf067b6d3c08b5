//! HTTPS against Python's TLS: a private CA, a pinned certificate, and a client certificate.

use anyhow::{Context, Result, ensure};
use checks::{Running, openssl, python, workspace};
use taltioni_bindings::blocking::Client;
use taltioni_bindings::*;

pub fn check() -> Result<()> {
    check_with("rustls", HttpSettings::default)?;
    #[cfg(feature = "native-tls")]
    check_with("native-tls", || HttpSettings::default().native_tls())?;
    Ok(())
}

fn about(url: &str, settings: HttpSettings) -> Result<()> {
    let client = Client::builder(url).http(settings).retry(RetryPolicy::default().retries(0)).build()?;
    ensure!(
        client.about(About::default())?.service_description.as_deref() == Some("Taltioni API 1.0"),
        "the reply is wrong"
    );
    Ok(())
}

fn check_with(library: &str, plain: fn() -> HttpSettings) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let read = |name: &str| std::fs::read(folder.path().join(name));
    let certificate = |name: &str, options: &str| {
        openssl(
            folder.path(),
            &format!(
                "req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN={name} -keyout {name}.key -out {name}.pem {options}"
            ),
        )?;
        anyhow::Ok(read(&format!("{name}.pem"))?)
    };
    let own_ca = certificate("ca", "")?;
    let other = certificate("other", "")?;
    let issued = "-CA ca.pem -CAkey ca.key -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE";
    let server = certificate("server", issued)?;
    let identity = [certificate("client", issued)?, read("client.key")?].concat();
    let serve = |arguments: &[&str]| {
        let reply = workspace().join("tests/wcf-messages/about.xml");
        Running::start(python("https_server.py", "ssl")?.arg(reply).args(arguments).current_dir(folder.path()))
    };
    let (_a, url) = serve(&["server"])?;
    let (_b, self_signed) = serve(&["other"])?;
    let (_c, demanding) = serve(&["server", "ca.pem"])?;

    let trusting = |ca: &[u8]| plain().root_certificate(ca);
    let pinning = |pem: &[u8]| plain().pinned_certificate(pem);
    let by_another_name = url.replace("127.0.0.1", "localhost");
    for (url, settings) in [
        (&url, plain()),
        (&url, trusting(&other)),
        (&by_another_name, trusting(&own_ca)),
        (&url, pinning(&other)),
        (&self_signed, pinning(&own_ca)),
    ] {
        let error = about(url, settings).err().context("an untrusted certificate is accepted")?;
        ensure!(format!("{error:#}").contains("certificate"), "{error:#}");
    }
    ensure!(about(&demanding, trusting(&own_ca)).is_err(), "the server asks for no client certificate");
    about(&url, trusting(&own_ca))?;
    about(&self_signed, pinning(&other))?;
    about(&demanding, trusting(&own_ca).client_certificate(&identity[..]))?;
    if library == "rustls" {
        about(&demanding, pinning(&server).client_certificate(identity))?;
    }
    println!(
        "ok: HTTPS by {library}: a private CA, a pinned certificate and a client certificate; refused without each"
    );
    Ok(())
}
