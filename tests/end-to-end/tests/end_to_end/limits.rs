//! Replies that pass a limit, and large ones that do not.

use crate::failing_networks::gzip;
use crate::*;

async fn about(reply: Response, limits: Limits) -> Result<AboutResponse, Error> {
    builder(&Server::always(reply)).limits(limits).build().unwrap().about(Default::default()).await
}

fn about_with(attributes: &str, content: &str) -> Response {
    Response::xml(envelope("", &format!(r#"<AboutResponse xmlns="{API}"{attributes}>{content}</AboutResponse>"#)))
}

/// Runs the test below under caps that quadratic work or unbounded memory would pass.
#[test]
#[cfg(target_os = "linux")]
fn limits_hold_under_a_cap_on_memory_and_processor_time() {
    let script = "ulimit -v 1500000 && ulimit -t 60 && exec \"$0\" --ignored --exact limits::capped";
    let mut shell = std::process::Command::new("sh");
    let output =
        shell.args(["-c", script]).arg(std::env::current_exe().unwrap()).env("MALLOC_ARENA_MAX", "1").output().unwrap();
    assert!(output.status.success() && String::from_utf8_lossy(&output.stdout).contains("1 passed"), "{output:?}");
}

#[tokio::test]
#[ignore = "runs in a process of its own, from the test above"]
async fn capped() {
    let default = Limits::default();
    let small = Limits::default().message_bytes(1 << 20);
    let namespace = |length| format!(r#" xmlns:long="{}""#, "u".repeat(length));
    let refused = [
        (
            Response::raw("HTTP/1.1 200 OK\r\nContent-Length: 99999999999\r\n\r\n").then_stall(),
            default,
            "536870912 bytes",
        ),
        (Response::chunked(TEXT, vec![b' '; 4 << 20].chunks(9999)), small, "1048576 bytes"),
        // 3 GiB, as 3,000 gzip members.
        (
            Response::xml(gzip(&[b' '; 1 << 20]).repeat(3000)).header("Content-Encoding", "gzip"),
            default.message_bytes(32 << 20),
            "33554432 bytes",
        ),
        (about_with("", &"<a>".repeat(1_000_000)), default, "limit of 128"),
        (about_with("", &"<a>".repeat(500)), default.depth(9999), "limit of 400"),
        (about_with("", "<a><b/></a>"), default.depth(4), "limit of 4"),
        (
            Response::new(200, "multipart/related; boundary=b", "--b\r\n\r\n".repeat(1_000_000)),
            default,
            "limit of 10000",
        ),
        (about_with(&namespace(2049), ""), default, "2048 bytes"),
        (about_with(&namespace(2048), &"<long:a/>".repeat(1_000_000)), default, "`Limits::decoded_bytes`"),
        (about_with(&namespace(2048), &"<long:a/>".repeat(100_000)), default.decoded_bytes(usize::MAX), "32 times"),
    ];
    for (reply, limits, says) in refused {
        let error = about(reply, limits).await.unwrap_err();
        assert!(matches!(kind(&error), CallErrorKind::Limit(message) if message.contains(says)), "{error}");
    }

    const MANY: usize = 100_000;
    let attributes: String = (0..MANY).map(|n| format!(r#" xmlns:p{n}="urn:{n}" p{n}:a="" a{n}="""#)).collect();
    let children: String = (0..MANY).map(|n| format!("<p{n}:e>&amp;</p{n}:e>")).collect();
    // With no member of its own, it would be refused as an empty result.
    let content = format!("<ServiceDescription>Taltioni</ServiceDescription>{children}");
    let reply = about(about_with(&attributes, &content), default).await.unwrap();
    assert_eq!((reply.unknown.attributes().len(), reply.unknown.elements().count()), (2 * MANY, MANY));
    assert_eq!(from_xml::<AboutResponse>(&to_xml(&reply).unwrap()).unwrap(), reply);
}
