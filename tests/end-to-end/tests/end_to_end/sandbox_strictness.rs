//! The sandbox refuses what WCF would refuse or drop.

use crate::*;

/// A valid request to store a file, as the client sends it.
async fn captured(mtom: Mtom) -> Request {
    let server = Canned::serve("fault-internal.xml");
    let record = builder(&server).mtom(mtom).build().unwrap().record(ACCESS_TOKEN);
    record.upload_file(HealthRecordFile::new("n", "t", vec![b'x'; 800])).await.unwrap_err();
    server.requests().remove(0)
}

/// Sends `request` with `from` replaced by `to` throughout.
async fn send(sandbox: &Sandbox, request: &Request, from: &str, to: &str) -> (u16, String) {
    assert!(request.head.contains(from) || request.text().contains(from), "{from}");
    let header = |name| request.header(name).unwrap().replace(from, to);
    let post = plain_http()
        .post(sandbox.endpoint())
        .header("content-type", header("content-type"))
        .header("soapaction", header("soapaction"));
    let reply = post.body(request.text().replace(from, to)).send().await.unwrap();
    (reply.status().as_u16(), reply.text().await.unwrap())
}

#[tokio::test]
async fn text_requests() {
    let sandbox = Sandbox::start().unwrap();
    let request = captured(Mtom::Never).await;
    let action = r#"<s:Header><Action xmlns="http://schemas.microsoft.com/ws/2005/05/addressing/none">a</Action>"#;
    let name = "<b:Name>n</b:Name>";
    let content_type = "<b:ContentType>t</b:ContentType>";
    let cases = [
        ("<s:Body>", "<s:Body>", 200, ">true<"),
        ("Actions/Store", "Actions/store", 500, "ActionNotSupported"),
        ("Actions/StoreHealthRecordItems", "Actions/GetUserProfile", 500, "MalformedRequest"),
        (&format!("{name}{content_type}"), &format!("{content_type}{name}"), 500, "Name is out of order"),
        (name, "<a:Name>n</a:Name>", 500, "not in the contract"),
        (
            "AbortOnError>false",
            "AbortOnError xmlns:i='http://www.w3.org/2001/XMLSchema-instance' i:nil='true'>",
            500,
            "is nil",
        ),
        ("AccessToken", "Token", 500, "AccessToken header is missing"),
        ("<s:Header>", action, 400, ""),
        ("</s:Body>", "", 400, ""),
        ("text/xml", "application/soap+xml", 415, ""),
        ("utf-8", "iso-8859-1", 415, ""),
    ];
    for (from, to, status, says) in cases {
        let reply = send(&sandbox, &request, from, to).await;
        assert!(
            reply.0 == status && reply.1.contains(says) && reply.1.is_empty() == says.is_empty(),
            "{to}: {reply:?}"
        );
    }
    let small = Sandbox::start_with(|options| options.max_request_bytes = 1000).unwrap();
    assert_eq!(send(&small, &request, "<s:Body>", "<s:Body>").await.0, 413);
}

#[tokio::test]
async fn mtom_requests() {
    let sandbox = Sandbox::start_with(|options| options.mtom = true).unwrap();
    let request = captured(Mtom::Always).await;
    for (from, to, status) in [("<s:Body>", "<s:Body>", 200), ("Actions/", "", 500)] {
        let reply = send(&sandbox, &request, from, to).await;
        assert!(reply.0 == status && reply.1.starts_with("--uuid:"), "{reply:?}");
    }
    let breaks = [
        ("Content-Transfer-Encoding: binary\r\n", ""),
        (" charset=utf-8;", ""),
        ("start-info=\"text/xml\"", "start-info=\"a/b\""),
        ("cid:0", "cid:1"),
    ];
    for (from, to) in breaks {
        assert_eq!(send(&sandbox, &request, from, to).await.0, 400, "{from}");
    }
}

#[tokio::test]
async fn the_contract_points_to_the_sandbox_alone() {
    let sandbox = Sandbox::start().unwrap();
    let contract = plain_http().get(sandbox.endpoint() + "?singleWsdl").send().await.unwrap().text().await.unwrap();
    assert!(contract.contains(&format!("location=\"{}\"", sandbox.endpoint())) && !contract.contains("https://"));
}
