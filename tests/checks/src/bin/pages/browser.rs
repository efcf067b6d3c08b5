//! Headless Chromium, through chromedriver. It can reach loopback and nothing else.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use anyhow::{Context, Result, ensure};
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde_json::{Value, json};
use wsdl_runtime::__internal::on_io_thread;
use wsdl_runtime::reqwest::{Client, Method};
use wsdl_runtime::{Error, block_on};

pub const PHONE_WIDTH: u32 = 360;

pub struct Browser {
    driver: Child,
    http: Client,
    session: String,
}

impl Browser {
    pub fn start() -> Result<Self> {
        checks::require("chromedriver", &["--version"], "Debian's chromium and chromium-driver")?;
        let mut driver = Command::new("chromedriver").arg("--port=0").stdout(Stdio::piped()).spawn()?;
        let mut lines = BufReader::new(driver.stdout.as_mut().context("no output")?).lines().map_while(Result::ok);
        let port =
            lines.find_map(|line| Some(line.split_once("successfully on port ")?.1.trim_end_matches('.').to_owned()));
        let session = format!("http://127.0.0.1:{}/session", port.context("chromedriver did not start")?);
        let mut browser = Self { driver, http: Client::builder().no_proxy().build()?, session };

        let mut arguments = vec![
            "--headless",
            "--disable-dev-shm-usage",
            "--no-proxy-server",
            "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
        ];
        // Chromium does not start as root without it.
        if checks::run(Command::new("id").arg("-u"))?.trim() == "0" {
            arguments.push("--no-sandbox");
        }
        let phone =
            json!({ "deviceMetrics": { "width": PHONE_WIDTH, "height": 1400, "pixelRatio": 1, "touch": false } });
        let options = json!({ "goog:chromeOptions": { "args": arguments, "mobileEmulation": phone } });
        let started = browser.send(Method::POST, "", json!({ "capabilities": { "alwaysMatch": options } }))?;
        browser.session += &format!("/{}", started["sessionId"].as_str().context("no session")?);
        Ok(browser)
    }

    fn send(&self, method: Method, path: &str, body: Value) -> Result<Value> {
        let body = if body.is_null() { String::new() } else { body.to_string() };
        let request = self.http.request(method, format!("{}{path}", self.session)).body(body);
        let exchange = async { request.send().await?.bytes().await };
        let reply = block_on(on_io_thread(async { exchange.await.map_err(Error::from_transport) }))?;
        let value = serde_json::from_slice::<Value>(&reply)?["value"].take();
        ensure!(value.get("error").is_none(), "Chromium failed at {path}: {}", value["message"]);
        Ok(value)
    }

    pub fn open(&self, url: &str) -> Result<()> {
        self.send(Method::POST, "/url", json!({ "url": url })).map(drop)
    }

    /// The value of a JavaScript expression, as text.
    pub fn evaluate(&self, expression: &str) -> Result<String> {
        let script = json!({ "script": format!("return String({expression})"), "args": [] });
        Ok(self.send(Method::POST, "/execute/sync", script)?.as_str().context("no text")?.to_owned())
    }

    pub fn click(&self, selector: &str) -> Result<()> {
        let found = self.send(Method::POST, "/element", json!({ "using": "css selector", "value": selector }))?;
        let id = found.as_object().and_then(|it| it.values().next()?.as_str()).context("no element")?;
        self.send(Method::POST, &format!("/element/{id}/click"), json!({})).map(drop)
    }

    pub fn screenshot(&self) -> Result<Vec<u8>> {
        Ok(STANDARD.decode(self.send(Method::GET, "/screenshot", Value::Null)?.as_str().context("no picture")?)?)
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        let _ = (self.send(Method::DELETE, "", Value::Null), self.driver.kill(), self.driver.wait());
    }
}
