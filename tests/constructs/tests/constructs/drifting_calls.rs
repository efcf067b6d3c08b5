//! Drift as a client meets it: the builder's settings, faults, and replies with no body.

use std::sync::{Arc, Mutex};

use constructs::drifting::shop::{Client, Fault};
use test_support::{Response, Server};
use wsdl_runtime::{DeviationKind, ErrorKind};

use crate::*;

fn client(server: &Server, strictness: Strictness) -> (Client, Arc<Mutex<Vec<String>>>) {
    let seen = Arc::new(Mutex::new(Vec::new()));
    let hook = Arc::clone(&seen);
    let builder = Client::builder(server.url()).strictness(strictness).on_deviations(move |operation, deviations| {
        hook.lock().unwrap().push(format!("{operation}: {}", deviations[0]));
    });
    (builder.build().unwrap(), seen)
}

fn fault(detail: &str) -> Server {
    let fault = format!(
        "<s:Fault><faultcode>s:Client</faultcode><faultstring>No</faultstring><detail>{detail}</detail></s:Fault>"
    );
    Server::always(Response::new(500, "text/xml", envelope("", &fault)))
}

#[tokio::test]
async fn the_hook_hears_once_of_a_reply_that_drifts_and_never_of_a_valid_one() {
    for (content, heard) in [("<Count>1</Count>", 0), ("<count>1.0</count><New/>", 1)] {
        let server = Server::always(Response::xml(envelope("", &format!(r#"<Found xmlns="urn:t">{content}</Found>"#))));
        let (lenient, seen) = client(&server, Strictness::Lenient);
        assert_eq!(lenient.find().await.unwrap().count, Some(1));
        assert_eq!(seen.lock().unwrap().len(), heard);
        assert_eq!(client(&server, Strictness::Strict).0.find().await.is_ok(), heard == 0);
    }
}

#[tokio::test]
async fn no_body_is_success_only_where_nothing_was_needed() {
    for response in [Response::new(202, "text/xml", ""), Response::xml(envelope("", ""))] {
        let server = Server::always(response);
        let [lenient, tolerant] = [Strictness::Lenient, Strictness::Tolerant].map(|it| client(&server, it));
        lenient.0.forget().await.unwrap();
        assert!(lenient.1.lock().unwrap()[0].ends_with("has no content"));
        assert!(lenient.0.find().await.unwrap_err().to_string().contains("Tolerant"));
        assert_eq!(tolerant.0.find().await.unwrap().count, None);
        client(&server, Strictness::Strict).0.forget().await.unwrap_err();
    }
}

#[tokio::test]
async fn a_fault_in_no_namespace_is_a_fault() {
    let server = Server::always(Response::xml(envelope(
        "",
        "<Fault><faultcode>Client</faultcode><faultstring>No</faultstring></Fault>",
    )));
    let error = client(&server, Strictness::Lenient).0.forget().await.unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::Fault(fault) if fault.reason() == "No"));
    assert_eq!(error.deviations()[0].kind, DeviationKind::OtherName);
}

#[tokio::test]
async fn a_detail_that_cannot_be_read_differs_from_one_that_is_absent() {
    let failed = async |detail: &str| client(&fault(detail), Strictness::Lenient).0.find().await.unwrap_err();
    assert!(failed("<Other/>").await.try_fault_detail::<Fault>().is_none());

    let unreadable = failed(r#"<Problem xmlns="urn:t"><Code>many</Code></Problem>"#).await;
    assert_eq!(
        unreadable.try_fault_detail::<Fault>().unwrap().unwrap_err().path(),
        "/Envelope/Body/Fault/detail/Problem/Code"
    );
    assert!(
        unreadable.to_string().contains("its detail cannot be read") && unreadable.fault_detail::<Fault>().is_none()
    );

    let drifting = failed("<problem><Code>42</Code></problem>").await;
    assert!(
        matches!(drifting.fault_detail(), Some(Fault::Problem(it)) if it.code == 42)
            && drifting.deviations().len() == 2
    );
}
