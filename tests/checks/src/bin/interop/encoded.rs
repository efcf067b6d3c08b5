//! Our rpc/encoded client against PHP's SoapServer and Axis 1.4.

use std::path::PathBuf;
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Context, Result, ensure};
use checks::{Java, Running, require, run, workspace};
use constructs::encoded::shop::BlockingClient;
use constructs::encoded::t::*;
use wsdl_runtime::{Fragment, Strictness};

fn contract() -> PathBuf {
    workspace().join("tests/constructs/fixtures/encoded.wsdl")
}

pub fn check_php() -> Result<()> {
    require("php", &["--ri", "soap"], "PHP with SOAP (apt-get install php-cli php-soap)")?;
    let mut php = Command::new("php");
    php.args(["-q", "-S", "127.0.0.1:0"])
        .arg(workspace().join("tests/checks/php/shop.php"))
        .env("CONTRACT", contract());
    let (_server, url) = Running::start_noisy(&mut php)?;
    exchange("PHP", &url)
}

pub fn check_axis() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let java = Java::with_axis(folder.path())?;
    run(java.command("org.apache.axis.wsdl.WSDL2Java").args(["--server-side", "--all", "-p", "shop"]).arg(contract()))?;
    java.compile_generated()?;
    java.compile(&[workspace().join("tests/checks/java/AxisShop.java")])?;
    let (_server, url) = Running::start(&mut java.command("AxisShop"))?;
    exchange("Axis", &url)
}

fn exchange(server: &str, url: &str) -> Result<()> {
    let has_referred = Arc::new(AtomicBool::new(false));
    let seen = Arc::clone(&has_referred);
    let client = BlockingClient::builder(url).strictness(Strictness::Strict);
    let client = client
        .on_exchange(move |exchange| {
            _ = seen.fetch_or(String::from_utf8_lossy(&exchange.reply).contains("href=\"#"), Ordering::Relaxed)
        })
        .build()?;

    let member = Some(AnyPerson::Member(Member { name: Some("Väinö".into()), number: 7, ..Default::default() }));
    let order = Order {
        id: -5,
        state: State::Paid,
        note: Some(" a < b ".into()),
        scan: Some((&[0, 255, 13]).into()),
        tags: Some(vec![Some("x".into()), None, Some(String::new())]),
        people: Some(vec![member.clone(), None, Some(AnyPerson::default())]),
        extra: Some(Fragment::of_value(&Lid { size: 3, ..Default::default() })?),
        ..Default::default()
    };
    // The server's own words show that it has understood the types, and not only copied them.
    let described = client.describe(Describe { order: Some(order.clone()), ..Default::default() })?.text;
    ensure!(
        described.as_deref() == Some("-5|paid| a < b |3 bytes|3 tags|member 7|lid 3"),
        "{server} read {described:?}"
    );
    for sent in [order, Order { tags: Some(Vec::new()), ..Default::default() }] {
        let back = client
            .echo_order(EchoOrder { order: Some(sent.clone()), ..Default::default() })?
            .result
            .context("no order")?;
        let lid = |order: &Order| order.extra.as_ref().map(Fragment::value::<Lid>);
        ensure!(lid(&back) == lid(&sent), "{server} gave {back:?}");
        ensure!(Order { extra: None, ..back.clone() } == Order { extra: None, ..sent }, "{server} gave {back:?}");
    }
    ensure!(client.echo_order(Default::default())?.result.is_none(), "nil came back as an order");

    let rows = Some(vec![Some(vec![Some(1), Some(2)]), Some(vec![Some(3)]), Some(Vec::new())]);
    let back = client.echo_jagged(EchoJagged { rows: rows.clone(), ..Default::default() })?.result;
    ensure!(back == rows, "{server} gave {back:?}");
    let cells = Some(["abc", "def"].map(|row| row.chars().map(|it| Some(it.to_string())).collect()).to_vec());
    let back = client.echo_grid(EchoGrid { cells: cells.clone(), ..Default::default() })?.result;
    ensure!(back == cells, "{server} gave {back:?}");

    let people = client.repeat(Repeat { person: member.clone(), times: 3, ..Default::default() })?.people;
    ensure!(people == Some(vec![member; 3]) && has_referred.load(Ordering::Relaxed), "{server} gave {people:?}");
    let refusal = client.repeat(Repeat { times: -1, ..Default::default() }).err().context("no fault")?;
    ensure!(refusal.fault().is_some_and(|it| it.reason().contains("negative")), "{refusal}");
    println!(
        "ok: {server}, rpc/encoded: structs, subtypes, nil, anyType, three kinds of array, references and a fault"
    );
    Ok(())
}
