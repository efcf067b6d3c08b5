//! Mistakes in an application's set-up, and telling them apart.

use taltioni_sandbox::{Failure, User};

use super::*;

async fn verdict(client: ClientBuilder, token: &str) -> SetupError {
    client.build().unwrap().record(token).check_setup(&["Weight"], &["Weight"]).await.unwrap_err()
}

#[tokio::test]
async fn each_mistake_has_its_own_verdict() {
    let (sandbox, record) = sandbox();
    record.check_setup(&["Weight"], &["Weight"]).await.unwrap();

    let at = |url: String| Client::builder(url).credentials(APPLICATION_ID, SHARED_SECRET);
    let login_page = Server::always(Response::new(200, "text/html", "<html>Sign in</html>"));
    for url in [format!("{}.svc", sandbox.endpoint()), login_page.url()] {
        assert!(matches!(verdict(at(url), ACCESS_TOKEN).await, SetupError::Url(_)));
    }
    for (id, secret) in [(APPLICATION_ID, "wrong"), ("wrong", SHARED_SECRET)] {
        let client = sandbox.client_builder().credentials(id, secret);
        assert!(matches!(verdict(client, ACCESS_TOKEN).await, SetupError::Credentials(_)));
    }
    assert!(matches!(verdict(sandbox.client_builder(), "revoked").await, SetupError::Token(_)));

    let viewer = sandbox.add_application("Viewer", |rights| rights.write.clear());
    assert!(matches!(verdict(viewer.client_builder(), ACCESS_TOKEN).await, SetupError::Token(_)));
    let token = sandbox.share(ACCESS_TOKEN, &viewer, User::Owner).unwrap();
    let lacking = verdict(viewer.client_builder(), token.expose_secret()).await;
    assert!(matches!(lacking, SetupError::Rights { read, write, .. } if read.is_empty() && write == ["Weight"]));

    sandbox.fail_next([Failure::Status(503)]);
    let once = sandbox.client_builder().retry(RetryPolicy::default().retries(0));
    assert!(matches!(verdict(once, ACCESS_TOKEN).await, SetupError::Other(_)));

    sandbox.advance_clock(Duration::from_secs(3600));
    let late = verdict(sandbox.client_builder(), ACCESS_TOKEN).await;
    assert!(
        matches!(late, SetupError::Clock { ahead, .. } if (-3602..=-3590).contains(&ahead.num_seconds())),
        "{late}"
    );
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
