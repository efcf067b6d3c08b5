//! Servers of `inventory.wsdl` under load, each in a process of its own.

use std::fs;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use checks::{Java, Running};
use wsdl_runtime::Operation;
use wsdl_server::{Answer, Fault, Request};

use crate::contracts::inventory::inventory::FindResponse;
use crate::contracts::inventory::inventory_client::Find;
use crate::contracts::inventory::inventory_client_server::{Service, server};
use crate::messages::{self, SMALL};
use crate::peers::INVENTORY;
use crate::report::{Report, TOOLKIT};
use crate::stub_server::TEXT;
use crate::subprocess::current_exe_with;
use crate::timing::{Contender, Schedule, Times, alternate, median};
use crate::transfer::executor;
use crate::{codec, load};

/// A run is a second of load. Java takes ten to compile its code.
const RUN: Duration = Duration::from_secs(1);
const WARM_UP: Duration = Duration::from_secs(10);
const SCHEDULE: Schedule = Schedule { warm_up: 0, rounds: 7, turns: 1, runs: 1 };

struct Site(FindResponse);

impl Service for Site {
    async fn find(&self, request: Request<Find>) -> Answer<Find> {
        let found =
            self.0.entity.get(..request.body.wanted.len()).ok_or_else(|| Fault::sender("there are not so many"))?;
        Ok(FindResponse { entity: found.to_vec(), ..Default::default() }.into())
    }
}

fn reply() -> Result<FindResponse> {
    codec::decode::<Find>(&messages::inventory(SMALL).into())
}

pub fn serve() -> Result<()> {
    let running = server(Site(reply()?)).spawn()?;
    println!("{}", running.url());
    loop {
        std::thread::park();
    }
}

fn check_reply(url: &str, request: &str) -> Result<()> {
    let post = reqwest::Client::builder().no_proxy().build()?.post(url).body(request.to_owned());
    let post = post.header("content-type", TEXT).header("soapaction", format!("\"{}\"", Find::INFO.action()));
    let text = executor()?.block_on(async { post.send().await?.bytes().await })?;
    ensure!(codec::decode::<Find>(&text)? == reply()?, "the reply has other values");
    Ok(())
}

pub fn measure(report: &mut Report) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let request = messages::inventory_request(SMALL);
    fs::write(folder.path().join("reply.xml"), messages::inventory(SMALL))?;
    let commands = [
        (TOOLKIT, current_exe_with(&["--serve"])?),
        ("gsoap", INVENTORY.build_gsoap(folder.path(), "gsoap_server.c", &["soapServer.c"])?),
        ("jax-ws", INVENTORY.build_java(&Java::in_folder(folder.path())?, "JaxwsServer")?),
    ];
    let message = (Find::INFO.action(), request.as_str());
    let mut servers = Vec::new();
    for (tool, mut command) in commands {
        let (running, url) = Running::start(command.current_dir(folder.path()))?;
        check_reply(&url, &request).context(tool)?;
        load::apply(&url, message, 4, if tool == "jax-ws" { WARM_UP } else { RUN })?;
        servers.push((tool, url, running));
    }
    for connections in [1, 64] {
        let mut tails: Vec<_> = servers.iter().map(|(tool, ..)| Times { tool, rounds: Vec::new() }).collect();
        let contenders = servers.iter().zip(&mut tails).map(|((tool, url, _), tail)| {
            Contender::self_timed(tool, move || {
                let load = load::apply(url, message, connections, RUN)?;
                tail.rounds.push(load.p99_ms);
                Ok(1000.0 / load.per_second)
            })
        });
        let times = alternate(SCHEDULE, contenders.collect())?;
        report.case(&format!("server-{connections}"), &times);
        let rates: Vec<_> =
            times.into_iter().map(|it| format!("{} {:.0}", it.tool, 1000.0 / median(it.rounds))).collect();
        report.note(&format!("  Requests a second: {}.", rates.join(", ")));
        report.case(&format!("server-{connections}-p99"), &tails);
    }
    Ok(())
}
