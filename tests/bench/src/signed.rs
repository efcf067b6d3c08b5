//! A whole call over loopback: the request is signed, and the reply is verified and decoded.

use std::fs;

use anyhow::{Result, ensure};
use checks::{Java, make_signing_keys};
use wsdl_security::{Security, Signer, Verifier};

use crate::contracts::inventory::inventory::{Find, Link};
use crate::contracts::inventory::inventory_client::Client;
use crate::messages::{self, SMALL};
use crate::peers::INVENTORY;
use crate::report::{Report, TOOLKIT};
use crate::stopwatch::Stopwatch;
use crate::stub_server::{TEXT, serve};
use crate::timing::{Contender, Schedule, alternate};
use crate::transfer::executor;

pub fn measure(report: &mut Report) -> Result<()> {
    let temporary = tempfile::tempdir()?;
    let folder = temporary.path();
    let read = |name: &str| fs::read(temporary.path().join(name));
    make_signing_keys(folder)?;
    fs::write(folder.join("request.xml"), messages::inventory_request(SMALL))?;
    fs::write(folder.join("reply.xml"), messages::inventory(SMALL))?;
    let java = Java::in_folder(folder)?.and(&Java::with_wss4j(folder)?)?;
    // It signs the reply that both get.
    let mut wss4j = Stopwatch::start(&mut INVENTORY.build_java(&java, "SignedCallPeer")?)?;
    let url = serve(TEXT, &read("signed.xml")?)?;
    fs::write(folder.join("url.txt"), &url)?;

    let signer = Signer::from_pem(&[read("client.key")?, read("client.crt")?].concat())?;
    let security = Security::new().sign(signer).verify(Verifier::from_pem(&read("server.crt")?)?);
    let executor = executor()?;
    let client = Client::builder(&url).interceptor(security).build()?;
    let call = || {
        let link = |index| Link { kind: "Machine".into(), value: format!("vm-{index}"), ..Default::default() };
        let request = Find { wanted: (0..2 * SMALL).map(link).collect(), ..Default::default() };
        ensure!(executor.block_on(client.find(request))?.entity.len() == 2 * SMALL, "the reply is not whole");
        Ok(())
    };
    let contenders = vec![Contender::new(TOOLKIT, call), Contender::self_timed("wss4j", || wss4j.time("call"))];
    report.case("signed-call", &alternate(Schedule { warm_up: 5000, rounds: 5, turns: 401, runs: 1 }, contenders)?);
    Ok(())
}
