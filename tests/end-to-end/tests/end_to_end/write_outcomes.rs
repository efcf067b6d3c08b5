//! Whether a failed write is said to have changed nothing.

use crate::*;

fn is_multipart(head: &str) -> bool {
    head.contains("multipart/related")
}

fn following_redirects(server: &Server) -> Record {
    let http = reqwest::Client::builder().no_proxy().build().unwrap();
    builder(server).http_client(http).build().unwrap().record(ACCESS_TOKEN)
}

#[tokio::test]
async fn the_detail_of_a_fault_outranks_its_code_and_its_status() {
    for (status, code, detail, is_unknown) in [
        (500, "s:Client", "ReceiverFault", true),
        (400, "s:Client", "ReceiverFault", true),
        (500, "own:Invalid", "SenderFault", false),
        (500, "s:Server", "SenderFault", false),
        (500, "s:Client", "", false),
        (500, "a:ActionNotSupported", "", false),
        (500, "own:ActionNotSupported", "", true),
        (400, "s:Server", "", true),
        (413, "s:Server", "", false),
    ] {
        let error = record_at(&Server::always(fault(status, code, detail))).store([weight(80.0)]).await.unwrap_err();
        assert_eq!(error.is_outcome_unknown(), is_unknown, "{status} {code} {detail}");
    }
}

#[tokio::test]
async fn the_answer_to_a_get_after_a_redirect_proves_nothing() {
    let answers = [400, 404, 405, 415].map(|status| Response::new(status, "", ""));
    for to_get in answers.into_iter().chain([fault(500, "s:Client", "")]) {
        let server = Server::start(move |request| match request {
            _ if request.head.starts_with("GET") => to_get.clone(),
            _ if request.text().contains("About") => Canned::load("about.xml").reply(request),
            _ => Response::new(303, "", "").header("Location", request.target()),
        });
        let error = following_redirects(&server).upload_file(file_of(5000)).await.unwrap_err();
        assert!(error.is_outcome_unknown(), "{error}");
        assert_eq!(server.requests().iter().filter(|it| it.text().contains("StoreHealthRecordItems")).count(), 1);
    }
}

#[tokio::test]
async fn a_client_of_your_own_loses_no_certainty_that_it_need_not() {
    let server = Server::always(Response::new(405, "", ""));
    let record = builder(&server).http_client(plain_http()).build().unwrap().record(ACCESS_TOKEN);
    assert!(!record.store([weight(80.0)]).await.unwrap_err().is_outcome_unknown());

    let text_only =
        Server::start(|it| if is_multipart(&it.head) { Response::new(415, "", "") } else { all_stored(it) });
    following_redirects(&text_only).upload_file(file_of(5000)).await.unwrap();
    let denied = Canned::serve("fault-access-denied.xml");
    assert!(!following_redirects(&denied).store([weight(80.0)]).await.unwrap_err().is_outcome_unknown());
}

#[tokio::test]
async fn any_415_leads_to_text_and_a_large_file_is_sent_once() {
    let refusals =
        [Response::new(415, "", ""), fault(415, "s:Server", ""), Response::new(415, "", "No").without_last(1)];
    let intakes: [fn(&str) -> Intake; 2] = [
        |_| Intake::default(),
        |head| Intake { most: if is_multipart(head) { 0 } else { usize::MAX }, ..Intake::default() },
    ];
    for (refusal, intake) in refusals.iter().flat_map(|refusal| intakes.map(|intake| (refusal, intake))) {
        for size in [5000, 300_000, 3_000_000] {
            let refusal = refusal.clone().then_close();
            let server = Server::reading(
                intake,
                move |it| if is_multipart(&it.head) { refusal.clone() } else { all_stored(it) },
            );
            record_at(&server).upload_file(file_of(size)).await.unwrap();
            let [refused, stored] = &server.requests()[..] else { panic!() };
            assert!(is_multipart(&refused.head) && stored.body.len() > size);
            assert_eq!((refused.header("connection"), stored.header("connection")), (Some("close"), None));
            assert!(size < 1 << 20 || refused.header("content-length").unwrap().parse::<usize>().unwrap() < 1000);
        }
    }
}

#[tokio::test]
async fn an_mtom_endpoint_is_asked_once() {
    let server = Server::start(all_stored);
    let record = record_at(&server);
    for _ in 0..2 {
        record.upload_file(file_of(2 << 20)).await.unwrap();
    }
    let seen: Vec<_> = server.requests().iter().map(|it| (is_multipart(&it.head), it.body.len() > 1000)).collect();
    assert_eq!(seen, [(true, false), (true, true), (true, true)]);
}

#[tokio::test]
async fn too_large_a_request_is_refused_each_time() {
    let sandbox = Sandbox::start_with(|options| options.max_request_bytes = 65_536).unwrap();
    let reads_to_its_limit =
        Server::reading(|_| Intake { most: 65_537, ..Intake::default() }, |_| Response::new(413, "", "").then_close());
    for record in [sandbox.client().unwrap().record(ACCESS_TOKEN), record_at(&reads_to_its_limit)] {
        for _ in 0..3 {
            let error = record.store(vec![weight(80.0); 20_000]).await.unwrap_err();
            assert!(
                matches!(kind(&error), CallErrorKind::Http { status: 413, .. }) && !error.is_outcome_unknown(),
                "{error}"
            );
        }
    }
}

#[tokio::test]
async fn a_request_that_broke_off_changed_nothing_only_where_servers_read_it_whole() {
    let server =
        Server::reading(|_| Intake { most: 200_000, ..Intake::default() }, |_| Response::nothing().then_reset());
    let record = builder(&server).mtom(Mtom::Never).build().unwrap().record(ACCESS_TOKEN);
    assert!(!record.upload_file(file_of(30 << 20)).await.unwrap_err().is_outcome_unknown());

    let any_service =
        wsdl_runtime::Client::builder(server.url(), wsdl_runtime::Port::new(Default::default())).build().unwrap();
    let health_record_data = Some([file_of(30 << 20)].into_iter().collect());
    let request = StoreHealthRecordItemsRequest { health_record_data, ..Default::default() };
    let result = any_service.call::<operations::StoreHealthRecordItems>(&request, &Default::default()).await;
    assert!(result.unwrap_err().is_outcome_unknown() && server.requests().len() == 2);
}

#[tokio::test]
async fn only_the_listed_statuses_prove_that_nothing_changed() {
    let server = Server::start(|request| Response::new(300 + request.number as u16, "", ""));
    let record = record_at(&server);
    let mut proven = Vec::new();
    for status in 300..=511 {
        if !record.store([weight(80.0)]).await.unwrap_err().is_outcome_unknown() {
            proven.push(status);
        }
    }
    assert_eq!(proven, [400, 401, 403, 404, 405, 406, 407, 411, 413, 414, 415, 431]);
}
