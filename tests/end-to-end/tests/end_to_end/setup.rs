//! Mistakes in an application's set-up, and telling them apart.

use taltioni_bindings::operations::{GetApplicationInfo, GetAuthorizationInfo, GetHealthRecordItemTypes};
use taltioni_sandbox::{Failure, User};

use super::*;

async fn setup_error(client: ClientBuilder, token: &str) -> SetupError {
    client.build().unwrap().record(token).check_setup(&["Weight"], &["Weight"]).await.unwrap_err()
}

#[tokio::test]
async fn each_mistake_has_its_own_error() {
    let (sandbox, record) = sandbox();
    record.check_setup(&["Weight"], &["Weight"]).await.unwrap();

    let at = |url: String| Client::builder(url).credentials(APPLICATION_ID, SHARED_SECRET);
    let login_page = Server::always(Response::new(200, "text/html", "<html>Sign in</html>"));
    for url in [format!("{}.svc", sandbox.endpoint()), login_page.url()] {
        assert!(matches!(setup_error(at(url), ACCESS_TOKEN).await, SetupError::Url(_)));
    }
    for (id, secret) in [(APPLICATION_ID, "wrong"), ("wrong", SHARED_SECRET)] {
        let client = sandbox.client_builder().credentials(id, secret);
        assert!(matches!(setup_error(client, ACCESS_TOKEN).await, SetupError::Credentials(_)));
    }
    assert!(matches!(setup_error(sandbox.client_builder(), "revoked").await, SetupError::Token(_)));

    let viewer = sandbox.add_application("Viewer", |rights| rights.write.clear());
    assert!(matches!(setup_error(viewer.client_builder(), ACCESS_TOKEN).await, SetupError::Token(_)));
    let token = sandbox.share(ACCESS_TOKEN, &viewer, User::Owner).unwrap();
    let lacking = setup_error(viewer.client_builder(), token.expose_secret()).await;
    assert!(matches!(lacking, SetupError::Rights { read, write, .. } if read.is_empty() && write == ["Weight"]));

    sandbox.fail_next([Failure::Status(503)]);
    let once = sandbox.client_builder().retry(RetryPolicy::default().retries(0));
    assert!(matches!(setup_error(once, ACCESS_TOKEN).await, SetupError::Other(_)));

    sandbox.advance_clock(Duration::from_secs(3600));
    let late = setup_error(sandbox.client_builder(), ACCESS_TOKEN).await;
    assert!(
        matches!(late, SetupError::Clock { ahead, .. } if (-3602..=-3590).contains(&ahead.num_seconds())),
        "{late}"
    );
}

/// The name of the variant, which the async and the blocking client must agree on. `prepare` runs before each.
fn diagnosis(client: ClientBuilder, read: &[&str], write: &[&str], prepare: impl Fn()) -> &'static str {
    let name = |result: Result<(), SetupError>| match result {
        Ok(()) => "Ok",
        Err(SetupError::Url(_)) => "Url",
        Err(SetupError::Clock { .. }) => "Clock",
        Err(SetupError::Credentials(_)) => "Credentials",
        Err(SetupError::CredentialsOrClock(_)) => "CredentialsOrClock",
        Err(SetupError::Token(_)) => "Token",
        Err(SetupError::UnknownTypes { .. }) => "UnknownTypes",
        Err(SetupError::Rights { .. }) => "Rights",
        Err(SetupError::Other(_)) => "Other",
        Err(error) => panic!("{error}"),
    };
    let client = client.retry(RetryPolicy::default().retries(0)).build().unwrap();
    let runtime = tokio::runtime::Builder::new_current_thread().build().unwrap();
    prepare();
    let of_async = name(runtime.block_on(client.record(ACCESS_TOKEN).check_setup(read, write)));
    prepare();
    assert_eq!(name(blocking::Client::from(client).record(ACCESS_TOKEN).check_setup(read, write)), of_async);
    of_async
}

/// Failures that say nothing of the set-up.
fn inconclusive_failures() -> Vec<Failure> {
    let mut failures = vec![Failure::HangUpBefore, Failure::ReceiverFault];
    failures.extend([400, 401, 403, 408, 429, 500, 503].map(Failure::Status));
    failures.extend(
        [SenderFaultCode::ValidationError, SenderFaultCode::MalformedRequest, SenderFaultCode::NotFound]
            .map(Failure::SenderFault),
    );
    failures
}

/// Plays a service whose reply to `operation` has `content` in the element `name`, or lacks the element.
struct ReplaceElement {
    name: &'static str,
    content: Option<&'static str>,
    operation: &'static str,
}

impl Interceptor for ReplaceElement {
    fn reply(&self, reply: &mut IncomingReply<'_>) -> Result<(), InterceptorError> {
        if reply.operation.name() != self.operation {
            return Ok(());
        }
        let mut text = String::from_utf8(reply.body.to_vec())?;
        let is_named =
            |tag: &str| tag.split([' ', '>']).next().unwrap().rsplit([':', '/', '<']).next() == Some(self.name);
        let tags: Vec<usize> = text.match_indices('<').map(|(at, _)| at).filter(|&at| is_named(&text[at..])).collect();
        let [start, end] = tags[..] else { panic!("{} is not once in {text}", self.name) };
        let after = |tag: usize| tag + text[tag..].find('>').unwrap() + 1;
        let replaced = if self.content.is_some() { after(start)..end } else { start..after(end) };
        text.replace_range(replaced, self.content.unwrap_or_default());
        reply.body = text.into();
        Ok(())
    }
}

fn replacing<O: Operation>(sandbox: &Sandbox, name: &'static str, content: Option<&'static str>) -> ClientBuilder {
    sandbox.client_builder().interceptor(ReplaceElement { name, content, operation: O::INFO.name() })
}

#[test]
fn the_url_is_wrong_only_if_something_else_answers() {
    let page = |status| Response::new(status, "text/html", "<html/>");
    let proofs = [page(200), page(302), page(404), page(405), page(410), fault(500, "a:ActionNotSupported", "")];
    for reply in proofs {
        assert_eq!(diagnosis(builder(&Server::always(reply)), &[], &[], || {}), "Url");
    }
    let mut others = Vec::from([400, 401, 403, 407, 408, 415, 429, 500, 502, 503, 504].map(page));
    others.extend([fault(500, "s:Server", ""), fault(500, "s:Client", ""), fault(500, "s:Client", "SenderFault")]);
    others.extend([Response::nothing().then_close(), Response::xml(envelope("", "")).without_last(9).then_close()]);
    for (index, reply) in others.into_iter().enumerate() {
        assert_eq!(diagnosis(builder(&Server::always(reply)), &[], &[], || {}), "Other", "reply {index}");
    }
    let stalled = Server::always(Response::nothing().then_stall());
    assert_eq!(diagnosis(builder(&stalled).timeout(Duration::from_millis(50)), &[], &[], || {}), "Other");
    // It holds the port, and does not listen.
    let socket = tokio::net::TcpSocket::new_v4().unwrap();
    socket.bind(([127, 0, 0, 1], 0).into()).unwrap();
    let stopped = Client::builder(format!("http://{}/", socket.local_addr().unwrap()));
    assert_eq!(diagnosis(stopped, &[], &[], || {}), "Other");
}

#[test]
fn a_failure_at_any_later_step_is_no_diagnosis() {
    let sandbox = Sandbox::start().unwrap();
    let check = |prepare: &dyn Fn()| diagnosis(sandbox.client_builder(), &["Wieght"], &[], prepare);
    for failure in inconclusive_failures() {
        let once = || [failure.clone()];
        assert_eq!(check(&|| sandbox.fail_next_of::<GetApplicationInfo>(once())), "Other", "{failure:?}");
        assert_eq!(check(&|| sandbox.fail_next_of::<GetAuthorizationInfo>(once())), "Other", "{failure:?}");
        assert_eq!(check(&|| sandbox.fail_next_of::<GetHealthRecordItemTypes>(once())), "Other", "{failure:?}");
    }
    assert_eq!(sandbox.failures_left(), 0);
}

#[test]
fn clock_skew_is_reported_only_if_it_causes_the_refusal() {
    let sandbox = Sandbox::start().unwrap();
    let denial = Failure::SenderFault(SenderFaultCode::AccessDenied);
    let after = |failures: &[Failure]| {
        let prepare = || sandbox.fail_next_of::<GetApplicationInfo>(failures.to_vec());
        diagnosis(sandbox.client_builder(), &[], &[], prepare)
    };
    // The sandbox allows this much, so a refusal that does not come again had another cause.
    sandbox.advance_clock(Duration::from_secs(60));
    assert_eq!(after(std::slice::from_ref(&denial)), "Ok");

    sandbox.advance_clock(Duration::from_secs(3600));
    assert_eq!(after(&[]), "Clock");
    assert_eq!(after(&[Failure::SenderFault(SenderFaultCode::ValidationError)]), "Clock");
    for failure in inconclusive_failures() {
        assert_eq!(after(&[denial.clone(), failure.clone()]), "Other", "{failure:?}");
    }
    assert_eq!(after(&[denial, Failure::Delay(Duration::ZERO), Failure::Status(503)]), "Other");
    let wrong_too = sandbox.client_builder().credentials(APPLICATION_ID, "wrong");
    assert_eq!(diagnosis(wrong_too, &[], &[], || {}), "Credentials");
}

#[test]
fn with_no_date_the_clock_cannot_be_told_from_the_credentials() {
    let server = Server::start(|request| match request.element("AuthCode") {
        None => Response::xml(answer(request, "AboutResponse", "")),
        Some(_) => Canned::load("fault-access-denied.xml").reply(request),
    });
    assert_eq!(diagnosis(builder(&server), &[], &[], || {}), "CredentialsOrClock");
    assert_eq!(diagnosis(Client::builder(server.url()), &[], &[], || {}), "Credentials");
}

#[tokio::test]
async fn a_token_that_is_never_sent_is_wrong() {
    let sandbox = Sandbox::start().unwrap();
    assert!(matches!(setup_error(sandbox.client_builder(), "token\n").await, SetupError::Token(_)));
}

#[test]
fn an_unknown_type_is_named() {
    let sandbox = Sandbox::start().unwrap();
    let record = blocking::Client::from(sandbox.client().unwrap()).record(ACCESS_TOKEN);
    let error = record.check_setup(&["Wieght", "Height", "Allergy"], &["weight", "Wieght"]).unwrap_err();
    assert_eq!(error.to_string(), r#"the service has no item types named ["Wieght", "weight"]"#);
    assert_eq!(diagnosis(sandbox.client_builder(), &[], &["Wieght"], || {}), "UnknownTypes");
}

#[test]
fn an_absent_list_does_not_prove_that_a_right_is_missing() {
    let sandbox = Sandbox::start().unwrap();
    let without = |name| replacing::<GetAuthorizationInfo>(&sandbox, name, None);
    assert_eq!(diagnosis(without("AuthorizationInfo"), &["Weight"], &[], || {}), "Other");
    assert_eq!(diagnosis(without("ReadAccessItemTypes"), &["Weight"], &[], || {}), "Other");
    assert_eq!(diagnosis(without("WriteAccessItemTypes"), &[], &["Weight"], || {}), "Other");
    assert_eq!(diagnosis(without("WriteAccessItemTypes"), &["Weight"], &[], || {}), "Ok");
    for content in [None, Some("")] {
        let no_types = replacing::<GetHealthRecordItemTypes>(&sandbox, "ItemTypes", content);
        assert_eq!(diagnosis(no_types, &["Wieght"], &[], || {}), "Other");
    }
}

#[tokio::test]
async fn rights_say_whether_new_consent_can_help() {
    let sandbox = Sandbox::start().unwrap();
    for (name, content) in [("WriteAccessEnabled", "false"), ("WriteAccessItemTypes", "")] {
        let narrow = setup_error(replacing::<GetAuthorizationInfo>(&sandbox, name, Some(content)), ACCESS_TOKEN).await;
        let SetupError::Rights { read, write, unregistered, .. } = narrow else { panic!("{narrow}") };
        assert!(read.is_empty() && write == ["Weight"] && unregistered.is_empty(), "{name}");
    }
    let viewer = sandbox.add_application("Viewer", |rights| rights.write.clear());
    let token = sandbox.share(ACCESS_TOKEN, &viewer, User::Owner).unwrap();
    let lacking = setup_error(viewer.client_builder(), token.expose_secret()).await;
    assert!(matches!(&lacking, SetupError::Rights { unregistered, .. } if unregistered == &["Weight"]), "{lacking}");
}

#[tokio::test]
async fn empty_and_space_edged_credentials_are_never_sent() {
    let server = Server::always(Response::nothing().then_close());
    for bad in ["", " ", "hunter2\n", " hunter2", "hunter2\r\n", "\u{FEFF}hunter2", "hunter2\u{A0}"] {
        let errors = [
            builder(&server).credentials(bad, SHARED_SECRET).build().unwrap_err(),
            builder(&server).credentials(APPLICATION_ID, bad).build().unwrap_err(),
            builder(&server).build().unwrap().record(bad).profile().await.unwrap_err(),
        ];
        for error in errors {
            assert!(matches!(kind(&error), CallErrorKind::Config(_)) && !error.is_access_denied(), "{bad:?}: {error}");
            assert!(!format!("{error:?}").contains("hunter2"));
        }
    }
    assert!(server.requests().is_empty());
}

#[tokio::test]
async fn a_failed_connection_and_a_404_name_the_host_and_the_path_but_not_the_query() {
    let sandbox = Sandbox::start().unwrap();
    let place = format!("{}/Nowhere.svc", sandbox.address());
    let client = Client::builder(format!("http://{place}?key=hunter2"))
        .retry(RetryPolicy::default().retries(0))
        .build()
        .unwrap();
    let not_found = client.about(Default::default()).await.unwrap_err();
    drop(sandbox);
    let refused = client.about(Default::default()).await.unwrap_err();
    assert!(refused.is_transient() && !not_found.is_transient());
    for error in [not_found, refused] {
        assert!(error.to_string().contains(&place) && !format!("{error:?}").contains("hunter2"), "{error:?}");
    }
}
