//! Interceptors, which may change each request and reply.

use std::sync::{Arc, Mutex};

use crate::*;

type OnRequest = Box<dyn Fn(&mut OutgoingRequest<'_>) -> Result<(), InterceptorError> + Send + Sync>;
type OnReply = Box<dyn Fn(&mut IncomingReply<'_>) -> Result<(), InterceptorError> + Send + Sync>;

struct Both(OnRequest, OnReply);

impl Interceptor for Both {
    fn request(&self, request: &mut OutgoingRequest<'_>) -> Result<(), InterceptorError> {
        self.0(request)
    }

    fn reply(&self, reply: &mut IncomingReply<'_>) -> Result<(), InterceptorError> {
        self.1(reply)
    }
}

fn on_request(
    change: impl Fn(&mut OutgoingRequest<'_>) -> Result<(), InterceptorError> + Send + Sync + 'static,
) -> Both {
    Both(Box::new(change), Box::new(|_| Ok(())))
}

fn on_reply(change: impl Fn(&mut IncomingReply<'_>) -> Result<(), InterceptorError> + Send + Sync + 'static) -> Both {
    Both(Box::new(|_| Ok(())), Box::new(change))
}

#[tokio::test]
async fn each_attempt_passes_them_in_order_and_comes_back_in_reverse() {
    let server =
        Server::start(
            |it| if it.number == 0 { Response::new(503, "", "") } else { Canned::load("about.xml").reply(it) },
        );
    let log = Arc::new(Mutex::new(Vec::new()));
    let noting = |name: &'static str| {
        let log = log.clone();
        let note = move |what: &dyn std::fmt::Display| {
            log.lock().unwrap().push(format!("{name} {what}"));
            Ok(())
        };
        let back = note.clone();
        Both(
            Box::new(move |request| note(&request.operation.name())),
            Box::new(move |reply| back(&reply.http().status())),
        )
    };
    builder(&server)
        .interceptor(noting("a"))
        .interceptor(noting("b"))
        .build()
        .unwrap()
        .about(Default::default())
        .await
        .unwrap();
    assert_eq!(log.lock().unwrap().join(", "), "a About, b About, b 503, a 503, a About, b About, b 200, a 200");
}

#[tokio::test]
async fn a_request_with_other_prefixes_keeps_its_values_and_attachments() {
    const SOAP: &str = "http://schemas.xmlsoap.org/soap/envelope/";
    for mtom in [Mtom::Never, Mtom::Always] {
        let sandbox = Sandbox::start_with(|options| options.mtom = true).unwrap();
        let address = sandbox.address();
        let proxy = Server::start(move |request| request.forward(address, "/Taltioni"));
        let rewrite = on_request(|request| {
            request.set_prefix(SOAP, "soapenv")?;
            request.set_prefix("HealthRecordClient.Data", "data")?;
            request.envelope.insert_str(0, r#"<?xml version="1.0" encoding="utf-8"?>"#);
            request.headers.insert("x-trace", "7".parse()?);
            request.headers.insert("content-length", "1".parse()?);
            Ok(())
        });
        let record = builder(&proxy).mtom(mtom).interceptor(rewrite).build().unwrap().record(ACCESS_TOKEN);
        let name = format!(r#"<b:Name xmlns:s="{SOAP}">"#);
        let id = record.upload_file(HealthRecordFile { name: Some(name.clone()), ..file_of(5000) }).await.unwrap();
        let file = record.download_file(&id).await.unwrap();
        assert_eq!((file.name, &*file.data.unwrap()), (Some(name), &[7; 5000][..]));

        let sent = &proxy.requests()[0];
        let start = format!(r#"encoding="utf-8"?><soapenv:Envelope xmlns:soapenv="{SOAP}"><soapenv:Header>"#);
        assert!(sent.text().contains(&start) && sent.text().contains("</data:Name>"), "{}", sent.text());
        assert_eq!((sent.header("x-trace"), sent.text().contains("xop:Include")), (Some("7"), mtom == Mtom::Always));
    }
}

#[tokio::test]
async fn a_reply_is_repaired_decompressed_and_shown_as_it_came() {
    let body = envelope(
        "",
        &format!(r#"<AboutResponse xmlns="{API}"><ServiceDescription>R & D</ServiceDescription></AboutResponse>"#),
    );
    let server = Server::always(
        Response::new(200, "text/html", failing_networks::gzip(body.as_bytes())).header("Content-Encoding", "gzip"),
    );
    let repair = on_reply(|reply| {
        reply.body = std::str::from_utf8(&reply.body)?.replace("& ", "&amp; ").into();
        reply.headers_mut().insert("content-type", TEXT.parse()?);
        Ok(())
    });
    let shown = Arc::new(Mutex::new(Vec::new()));
    let seen = shown.clone();
    let client = builder(&server).interceptor(repair).on_exchange(move |it| seen.lock().unwrap().clone_from(&it.reply));
    assert_eq!(client.build().unwrap().about(Default::default()).await.unwrap().service_description.unwrap(), "R & D");
    assert_eq!(*shown.lock().unwrap(), body.as_bytes());
}

#[tokio::test]
async fn nothing_that_an_interceptor_does_sends_a_write_twice() {
    let to_fault = |reply: &mut IncomingReply<'_>| {
        reply.body = Canned::load("fault-internal.xml").body.into();
        reply.headers_mut().insert("retry-after", "0".parse()?);
        Ok(())
    };
    let cases =
        [(on_request(|_| Err("no key".into())), 0), (on_reply(|_| Err("no key".into())), 1), (on_reply(to_fault), 1)];
    for (interceptor, requests) in cases {
        let server = Server::start(all_stored);
        let record = builder(&server).interceptor(interceptor).build().unwrap().record(ACCESS_TOKEN);
        let error = record.upload_file(file_of(5000)).await.unwrap_err();
        assert_eq!((server.requests().len(), error.is_outcome_unknown()), (requests, requests == 1));
        assert!(
            error.fault().is_some() || error.to_string().contains("an interceptor ended the call: no key"),
            "{error}"
        );
    }
}

#[tokio::test]
async fn the_http_head_is_readable_and_redacted() {
    for (file, status) in [("about.xml", 200), ("fault-internal.xml", 500)] {
        let server = Server::start(move |request| Canned::load(file).reply(request).header("Set-Cookie", "id=hunter2"));
        let result = builder(&server).build().unwrap().send::<operations::About>(&Default::default()).await;
        let head = result.as_ref().map_or_else(|error| error.http().unwrap(), |reply| &reply.http);
        assert_eq!((head.status(), head.header("SET-COOKIE")), (status, Some("id=hunter2")));
        assert!(!format!("{result:?} {head:?} {:?}", head.headers()).contains("hunter2"));
    }
}
