//! HTTPS with a private CA, against Python's TLS.

use std::process::Command;

use anyhow::{Context, Result, ensure};
use checks::{Running, python, require, run, workspace};
use taltioni_bindings::blocking::Client;
use taltioni_bindings::*;

pub fn check() -> Result<()> {
    require("openssl", &["version"], "openssl")?;
    let folder = tempfile::tempdir()?;
    let certificate = |name: &str, options: &str| {
        let fixed = format!(
            "req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN={name} -keyout {name}.key -out {name}.pem {options}"
        );
        run(Command::new("openssl").args(fixed.split_whitespace()).current_dir(folder.path()))?;
        anyhow::Ok(std::fs::read(folder.path().join(format!("{name}.pem")))?)
    };
    let (own_ca, other_ca) = (certificate("ca", "")?, certificate("other", "")?);
    certificate(
        "server",
        "-CA ca.pem -CAkey ca.key -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE",
    )?;
    let reply = workspace().join("tests/wcf-messages/about.xml");
    let (_server, url) = Running::start(python("https_server.py", "ssl")?.arg(reply).current_dir(folder.path()))?;

    let about = |url: &str, settings| {
        Client::builder(url).http(settings).retry(RetryPolicy::default().retries(0)).build()?.about(About::default())
    };
    let trusting = |ca: &[u8]| HttpSettings::default().root_certificate(ca);
    let by_another_name = url.replace("127.0.0.1", "localhost");
    for (url, settings) in
        [(&url, HttpSettings::default()), (&url, trusting(&other_ca)), (&by_another_name, trusting(&own_ca))]
    {
        let error = anyhow::Error::from(about(url, settings).err().context("an untrusted certificate is accepted")?);
        ensure!(format!("{error:#}").contains("certificate"), "{error:#}");
    }
    ensure!(
        about(&url, trusting(&own_ca))?.service_description.as_deref() == Some("Taltioni API 1.0"),
        "the reply is wrong"
    );
    println!(
        "ok: HTTPS with a private CA: refused by default, with another CA and under another name; accepted with that CA"
    );
    Ok(())
}
