//! `cargo xtask interop`: proof from stacks that share no code with ours.

use std::process::{Command, ExitCode};
use std::sync::{Arc, Mutex};

use anyhow::{Context, Result, ensure};
use checks::{Java, Running, call_every_operation, exit_code, python, require, run, workspace};
use clap::Parser;
use taltioni_bindings::blocking::Client;
use taltioni_bindings::*;
use taltioni_sandbox::{ACCESS_TOKEN, APPLICATION_ID, SHARED_SECRET, Sandbox};
use test_support::every_field::assert_all_set;

/// Runs our client against JAX-WS, zeep against our sandbox, and HTTPS with a private CA
#[derive(Parser)]
#[command(bin_name = "cargo xtask interop")]
struct Options {}

fn main() -> ExitCode {
    Options::parse();
    exit_code(against_jaxws().and_then(|()| zeep_against_sandbox()).and_then(|()| https()))
}

fn against_jaxws() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let (java, contract, sources) = (
        Java::in_folder(folder.path())?,
        workspace().join("wsdl/taltioni.wsdl"),
        workspace().join("tests/checks/java"),
    );
    run(&mut java.wsimport(&contract))?;
    java.compile(&["EveryField.java", "Logic.java", "ServerSource.java"].map(|name| sources.join(name)))?;
    std::fs::write(folder.path().join("Service.java"), run(&mut java.command("ServerSource"))?)?;
    std::fs::copy(&contract, folder.path().join("contract.wsdl"))?;
    java.compile(&[sources.join("Main.java")])?;
    let (_server, url) = Running::start(java.command("Main").arg(SHARED_SECRET))?;

    for (path, mtom) in [("text", Mtom::Never), ("mtom", Mtom::Always)] {
        let (endpoint, exchanges) = (format!("{url}/{path}"), Arc::new(Mutex::new(Vec::new())));
        let log = Arc::clone(&exchanges);
        let has_attachment = |body: &[u8]| String::from_utf8_lossy(body).contains("xop:Include");
        let hook = move |it: &Exchange| {
            log.lock().iter_mut().for_each(|log| log.push([has_attachment(&it.request), has_attachment(&it.reply)]))
        };
        let client = Client::builder(&endpoint)
            .credentials(APPLICATION_ID, SHARED_SECRET)
            .mtom(mtom)
            .on_exchange(hook)
            .build()?;
        let replies = call_every_operation(&client, &client.record(ACCESS_TOKEN))?;
        let (operations, mut values) = (replies.len(), 0);
        for (_, reply) in replies {
            values += assert_all_set("reply", &reply?);
        }
        let exchanges = exchanges.lock().ok().context("poisoned")?.clone();
        let used_mtom = [0, 1].map(|direction| exchanges.iter().any(|exchange| exchange[direction]));
        ensure!(used_mtom == [mtom == Mtom::Always; 2], "attachments in requests and replies: {used_mtom:?}");
        faults(&endpoint, mtom)?;
        println!("ok: JAX-WS, {path} both ways: {operations} operations, {values} values in replies, both faults");
    }
    Ok(())
}

fn faults(endpoint: &str, mtom: Mtom) -> Result<()> {
    let record = |secret| {
        Client::builder(endpoint)
            .credentials(APPLICATION_ID, secret)
            .mtom(mtom)
            .build()
            .map(|it| it.record(ACCESS_TOKEN))
    };
    let denied = record("wrong")?.get_user_profile(Default::default()).err().context("a wrong secret is accepted")?;
    ensure!(denied.is_access_denied(), "{denied}");
    // The server fails any request that does not have every field set, which shows that it looks.
    let record = record(SHARED_SECRET)?;
    let failed = record.check_personal_identifier(Default::default()).err().context("an empty request is accepted")?;
    ensure!(failed.receiver_fault().and_then(|it| it.code) == Some(ReceiverFaultCode::InternalServerError), "{failed}");
    let profile = Some(HealthRecordProfile { gender: Some("Unlisted".into()), ..Default::default() });
    let invalid =
        record.update_health_record_profile(UpdateHealthRecordProfileRequest { profile, ..Default::default() });
    ensure!(
        invalid.is_err_and(|error| error.to_string().contains("cvc-enumeration-valid")),
        "the server does not validate"
    );
    Ok(())
}

fn zeep_against_sandbox() -> Result<()> {
    for mtom in [false, true] {
        let sandbox = Sandbox::start_with(|options| options.mtom = mtom)?;
        let printed = run(python("zeep_client.py", "zeep")?.arg(format!("http://{}", sandbox.address())))?;
        println!(
            "ok: zeep against the sandbox, with {} replies: {}",
            if mtom { "MTOM" } else { "text" },
            printed.trim()
        );
    }
    Ok(())
}

fn https() -> Result<()> {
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
