//! No secret or health value in a log or an error. Loggers are global, so this has its own process.

use std::fmt::{Debug, Display, Write};
use std::io;
use std::sync::{Arc, Mutex};

use taltioni_bindings::chrono::Utc;
use taltioni_bindings::*;
use taltioni_sandbox::{APPLICATION_ID, PASSWORD, SHARED_SECRET, Sandbox};
use test_support::{Response, Server, envelope, text_of};
use tracing_subscriber::fmt::format::FmtSpan;
use yaserde_derive::{YaDeserialize, YaSerialize};

const DIAGNOSIS: &str = "hypothyroidism";
const KILOGRAMS: f64 = 83.718281;

#[derive(Clone, Default)]
struct Transcript(Arc<Mutex<String>>);

impl io::Write for Transcript {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.lock().unwrap().push_str(&String::from_utf8_lossy(bytes));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Transcript {
    fn error<T>(&self, result: Result<T, impl Debug + Display>) {
        let error = result.err().expect("an error");
        writeln!(self.0.lock().unwrap(), "{error} {error:?} {error:#?}").unwrap();
    }
}

#[derive(YaSerialize, YaDeserialize)]
struct Note {
    text: String,
}

#[derive(YaDeserialize)]
struct NumberNote {
    #[yaserde(rename = "text")]
    _number: i32,
}

#[tokio::test]
async fn nothing_private_is_logged_or_in_an_error() {
    let transcript = Transcript::default();
    let writer = transcript.clone();
    // This takes in the `log` crate's records too.
    let subscriber = tracing_subscriber::fmt().with_max_level(tracing::Level::TRACE).with_span_events(FmtSpan::CLOSE);
    subscriber.with_writer(move || writer.clone()).init();

    let sandbox = Sandbox::start_with(|options| options.mtom = true).unwrap();
    let oauth = sandbox.oauth().unwrap();
    let (url, pending) = oauth.authorize().start();
    let callback = sandbox.grant(&url).unwrap();
    let code = callback.split("code=").nth(1).unwrap()[..32].to_owned();
    let token = oauth.exchange(pending.callback(&callback).unwrap()).await.unwrap();
    transcript.error(oauth.exchange(pending.callback(&callback).unwrap()).await);

    let record = sandbox.client().unwrap().record(&token);
    let mut weight = Observation::new("Weight", Utc::now()).with("Weight", Value::number(KILOGRAMS, "kg"));
    weight.set_additional_info(&Note { text: DIAGNOSIS.into() }).unwrap();
    record.store([weight.clone()]).await.unwrap();
    record
        .upload_file(HealthRecordFile::new(DIAGNOSIS, "text/plain", DIAGNOSIS.repeat(99).into_bytes()))
        .await
        .unwrap();
    let mut items = record.items("Weight");
    let Some(Ok(Item::Observation(read))) = items.next().await else { panic!() };
    assert_eq!(read.read_additional_info::<Note>().unwrap().unwrap().text, DIAGNOSIS);
    assert_eq!(yaserde::de::from_str::<Observation>(&yaserde::ser::to_string(&read).unwrap()).unwrap(), read);
    transcript.error(read.read_additional_info::<NumberNote>());
    let wrong = weight.clone().with("Weight", Value::number(-KILOGRAMS, DIAGNOSIS));
    transcript.error(
        wrong.check(
            sandbox.client().unwrap().get_health_record_item_types(Default::default()).await.unwrap().item_types(),
        ),
    );
    transcript.error(record.store([wrong]).await);

    let profile = |inside: &str| {
        let api = "http://taltioniapi.1.0.taltioni.fi";
        envelope(
            "",
            &format!(
                r#"<GetUserProfileResponse xmlns="{api}"><UserProfile xmlns:a="HealthRecordClient.Data">{inside}</UserProfile></GetUserProfileResponse>"#
            ),
        )
    };
    let fault = format!(
        "<s:Fault><faultcode>s:Server</faultcode><faultstring>No</faultstring><detail><a>{DIAGNOSIS}</a></detail></s:Fault>"
    );
    let replies = [
        profile(&format!("<a:EffectiveDateTime>{DIAGNOSIS}</a:EffectiveDateTime>")),
        profile(&format!("<a:Description>a <{DIAGNOSIS}> b</a:Description>")),
        profile(&format!("<a:Description>&{DIAGNOSIS};</a:Description>")),
        profile(&format!("<a:Description></{DIAGNOSIS}></a:Description>")),
        profile(DIAGNOSIS),
        envelope("", &fault),
        format!("<html>{DIAGNOSIS}</html>"),
    ];
    let mut auth_codes = Vec::new();
    for reply in replies {
        let server = Server::start(move |request| {
            let id = format!(
                r#"<RequestId xmlns="http://taltioniapi.1.0.taltioni.fi">{}</RequestId></s:Header>"#,
                request.element("RequestId").unwrap()
            );
            Response::xml(reply.replace("</s:Header>", &id))
        });
        let client = Client::builder(server.url()).credentials(APPLICATION_ID, SHARED_SECRET).build().unwrap();
        transcript.error(client.record(&token).get_user_profile(Default::default()).await);
        auth_codes.extend(text_of(&server.requests()[0].text(), "AuthCode"));
    }
    log::trace!("{record:?} {oauth:?} {token:?} {items:?} {pending:?} {:?}", pending.callback(&callback));

    let transcript = transcript.0.lock().unwrap();
    let secrets = [
        SHARED_SECRET,
        PASSWORD,
        "QWxhZGRpbjpvcGVu",
        token.expose_secret(),
        &code,
        pending.state(),
        DIAGNOSIS,
        "83.718",
    ];
    for secret in secrets.into_iter().chain(auth_codes.iter().map(String::as_str)) {
        assert_eq!(transcript.lines().find(|line| line.contains(secret)), None, "{secret}");
    }
    // Both loggers were listening, to the end.
    let span = transcript
        .lines()
        .find(|line| line.contains("operation=\"StoreHealthRecordItems\"") && line.contains("close"))
        .unwrap();
    assert!(
        ["request_id=", "status=200", "request_bytes=", "reply_bytes=", "elapsed_ms="]
            .iter()
            .all(|field| span.contains(field)),
        "{span}"
    );
    assert!(transcript.contains("AccessToken(hidden)"));
}
