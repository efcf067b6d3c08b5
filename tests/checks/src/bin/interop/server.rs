//! Clients of four other stacks, each made from a running server's own contract, call that server.

use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};
use checks::{Java, python, require, run, workspace};
use constructs::bank::Bank;
use constructs::encoded::t::{EchoJaggedResponse, EchoOrderResponse};
use constructs::encoded::{shop, shop_server};
use constructs::vault::vault_server::server;
use wsdl_server::{Answer, Request, Requirements};

/// The receipt, how many bytes came back right, and the fault's detail.
const LINE: &str = "ä& stored 1024 5000";

fn expect(stack: &str, command: &mut Command, ports: usize) -> Result<()> {
    let output = run(command.env("no_proxy", "*").env("LANG", "C.UTF-8"))?;
    ensure!(output.lines().eq(std::iter::repeat_n(LINE, ports)), "{stack} prints:\n{output}");
    Ok(())
}

pub fn check() -> Result<()> {
    require("php", &["--ri", "soap"], "PHP with SOAP (apt-get install php-cli php-soap)")?;
    require("mcs", &["--version"], "Mono (apt-get install mono-devel)")?;
    let running = server(Bank).spawn()?;
    let sources = workspace().join("tests/checks");
    for query in ["wsdl", "singleWsdl"] {
        let url = format!("{}?{query}", running.url());
        let folder = tempfile::tempdir()?;
        expect("zeep", python("vault_client.py", "zeep")?.arg(&url), 2)?;
        expect("PHP", Command::new("php").arg(sources.join("php/vault_client.php")).arg(&url), 2)?;

        let java = Java::in_folder(folder.path())?;
        run(java.wsimport(Path::new(&url)).args(["-p", "vault"]))?;
        java.compile(&[sources.join("java/VaultClient.java")])?;
        expect("JAX-WS", java.command("VaultClient").arg(&url), 2)?;

        let tool = |name: &str| {
            let mut command = Command::new(name);
            command.current_dir(folder.path()).env("no_proxy", "*");
            command
        };
        run(tool("wsdl").args(["-nologo", "-out:Proxy.cs", &url]))?;
        run(tool("mcs")
            .args(["-r:System.Web.Services", "-out:client.exe", "Proxy.cs"])
            .arg(sources.join("dotnet/VaultClient.cs")))?;
        expect("Mono", tool("mono").arg("client.exe"), 1)?;
        println!(
            "ok: our server at ?{query}, called by zeep, PHP, JAX-WS and Mono: binary data, a typed fault, and one-way"
        );
    }
    let guarded = server(Bank).require(Requirements::username_token(|_| Some("sälä".to_owned()))).spawn()?;
    let with_password = |password: &str| {
        expect("zeep", python("vault_client.py", "zeep")?.args([&format!("{}?wsdl", guarded.url()), password]), 2)
    };
    with_password("sälä")?;
    ensure!(
        with_password("wrong").is_err_and(|error| error.to_string().contains("password is wrong")),
        "a wrong password is taken"
    );
    println!("ok: our server requires zeep's UsernameToken");

    let shop = shop_server::server(Echo).spawn()?;
    let echoed = run(Command::new("php").arg(sources.join("php/shop_client.php")).arg(format!("{}?wsdl", shop.url())))?;
    ensure!(echoed.trim() == r#"[-5,["x",null],"V\u00e4in\u00f6",[[1,2],[3]]]"#, "PHP prints {echoed}");
    println!("ok: our rpc/encoded server, called by PHP with nil, a reference and nested arrays");
    Ok(())
}

struct Echo;

impl shop_server::Service for Echo {
    async fn echo_order(&self, request: Request<shop::EchoOrder>) -> Answer<shop::EchoOrder> {
        Ok(EchoOrderResponse { result: request.body.order, ..Default::default() }.into())
    }

    async fn echo_jagged(&self, request: Request<shop::EchoJagged>) -> Answer<shop::EchoJagged> {
        Ok(EchoJaggedResponse { result: request.body.rows, ..Default::default() }.into())
    }
}
