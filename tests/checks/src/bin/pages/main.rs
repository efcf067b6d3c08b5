//! `cargo xtask pages`: the sandbox's pages, as a developer's phone shows them.

mod browser;

use std::process::ExitCode;
use std::time::Duration;

use anyhow::{Result, bail, ensure};
use taltioni_bindings::chrono::Utc;
use taltioni_bindings::oauth::ErrorCode;
use taltioni_bindings::{Allergy, HealthRecordFile, Item, Observation, Value, blocking};
use taltioni_sandbox::{ACCESS_TOKEN, APPLICATION_ID, SHARED_SECRET, Sandbox};

use crate::browser::{Browser, PHONE_WIDTH};

/// If it is not escaped, the page gets an element that it has no other use for.
const MARKUP: &str = "\"'><mark>&amp;";

/// Checks the open page, and saves its picture.
fn check_page(browser: &Browser, name: &str, wanted: &[&str]) -> Result<()> {
    let text = browser.evaluate("document.body.innerText")?;
    for wanted in wanted {
        ensure!(text.contains(wanted), "the {name} page lacks {wanted:?}:\n{text}");
    }
    ensure!(browser.evaluate("document.querySelector('mark')")? == "null", "the {name} page has unescaped text");
    let width: u32 = browser.evaluate("document.documentElement.scrollWidth")?.parse()?;
    ensure!(width <= PHONE_WIDTH, "the {name} page is {width} pixels wide");
    let picture = checks::work_folder("pages")?.join(format!("{name}.png"));
    std::fs::write(&picture, browser.screenshot()?)?;
    println!("ok {name}: {}", picture.display());
    Ok(())
}

/// Presses a button of the consent form, and gives the URL that it leads to.
fn decide(browser: &Browser, decision: &str) -> Result<String> {
    browser.click(&format!("button[value={decision}]"))?;
    for _ in 0..100 {
        match browser.evaluate("location.href")? {
            url if url.contains("/Authorize") => std::thread::sleep(Duration::from_millis(100)),
            url => return Ok(url),
        }
    }
    bail!("the consent form leads nowhere")
}

fn run() -> Result<()> {
    let sandbox = Sandbox::start()?;
    let browser = Browser::start()?;
    let home = format!("http://{}/", sandbox.address());
    let record = blocking::Client::from(sandbox.client()?).record(ACCESS_TOKEN);
    record.edit_profile(|profile| profile.last_name = Some(MARKUP.to_owned()))?;
    let items: [Item; 3] = [
        Observation::new("Weight", Utc::now())
            .with("Weight", Value::number(80.5, "kg"))
            .with_source(MARKUP, "1")
            .into(),
        Allergy::new(MARKUP, Utc::now()).into(),
        HealthRecordFile::new("x".repeat(80), "application/pdf", vec![0; 1234]).into(),
    ];
    record.store(items)?;
    browser.open(&home)?;
    let facts = [&*sandbox.endpoint(), APPLICATION_ID, SHARED_SECRET, ACCESS_TOKEN, "80.5 kg", "1234 bytes", MARKUP];
    check_page(&browser, "home", &facts)?;

    let application = sandbox.add_application(MARKUP, |rights| rights.write = vec!["Weight".to_owned()]);
    let oauth = application.oauth()?;
    for (culture, words) in [
        ("fi-FI", ["Salli", "Verensokeri", "Rokotus"]),
        ("sv-FI", ["Tillåt", "Blodsocker", "Vaccination"]),
        ("de-DE", ["Grant", "Blood glucose", "Immunization"]),
    ] {
        let (url, pending) = oauth.authorize().redirect_uri(&home).culture(culture).state(MARKUP).start();
        browser.open(&url)?;
        check_page(&browser, &format!("consent-{culture}"), &[&words[..], &[MARKUP]].concat())?;
        let denied = pending.callback(&decide(&browser, "deny")?).err();
        ensure!(denied.is_some_and(|it| it.code() == Some(&ErrorCode::AccessDenied)), "denying did not deny");

        browser.open(&url)?;
        browser.click("option[value='0']")?;
        let token = oauth.exchange_blocking(pending.callback(&decide(&browser, "grant")?)?)?;
        let chosen = blocking::Client::from(application.client()?).record(token);
        ensure!(chosen.latest("Weight")?.is_some(), "the token is for another record than the chosen one");
    }

    browser.open(&oauth.authorize().redirect_uri(format!("https://example.invalid/{MARKUP}")).start().0)?;
    check_page(&browser, "error", &["redirect_uri=https://myapp.com/AuthCallback", MARKUP])
}

fn main() -> ExitCode {
    checks::exit_code(run())
}
