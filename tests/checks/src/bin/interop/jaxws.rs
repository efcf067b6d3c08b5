//! Our client against a JAX-WS server that validates.

use std::sync::{Arc, Mutex};

use anyhow::{Context, Result, ensure};
use checks::{Java, Running, call_every_operation, run, workspace};
use taltioni_bindings::blocking::Client;
use taltioni_bindings::*;
use taltioni_sandbox::{ACCESS_TOKEN, APPLICATION_ID, SHARED_SECRET};
use test_support::every_field::assert_all_set;

pub fn check() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let java = Java::in_folder(folder.path())?;
    let contract = workspace().join("wsdl/taltioni.wsdl");
    let sources = workspace().join("tests/checks/java");
    run(&mut java.wsimport(&contract))?;
    java.compile(&["EveryField.java", "Logic.java", "ServerSource.java"].map(|name| sources.join(name)))?;
    std::fs::write(folder.path().join("Service.java"), run(&mut java.command("ServerSource"))?)?;
    std::fs::copy(&contract, folder.path().join("contract.wsdl"))?;
    java.compile(&[sources.join("Main.java")])?;
    let (_server, url) = Running::start(java.command("Main").arg(SHARED_SECRET))?;

    for (path, mtom) in [("text", Mtom::Never), ("mtom", Mtom::Always)] {
        let endpoint = format!("{url}/{path}");
        let exchanges = Arc::new(Mutex::new(Vec::new()));
        let log = Arc::clone(&exchanges);
        let has_attachment = |body: &[u8]| String::from_utf8_lossy(body).contains("xop:Include");
        let hook = move |exchange: &Exchange| {
            log.lock()
                .iter_mut()
                .for_each(|log| log.push([has_attachment(&exchange.request), has_attachment(&exchange.reply)]))
        };
        let client = Client::builder(&endpoint)
            .credentials(APPLICATION_ID, SHARED_SECRET)
            .mtom(mtom)
            .on_exchange(hook)
            .build()?;
        let replies = call_every_operation(&client, &client.record(ACCESS_TOKEN))?;
        let operations = replies.len();
        let mut values = 0;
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
