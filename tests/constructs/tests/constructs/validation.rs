//! `validate()`. `cargo xtask corpus` tests its results against libxml2's.

use constructs::facets::Client;
use constructs::facets::service::Echo;
use test_support::{Response, Server};
use wsdl_runtime::ViolationKind::{self, *};
use wsdl_runtime::{ErrorKind, Validate};

use crate::*;

fn violations(rest: &str) -> Vec<(String, ViolationKind)> {
    let checked = read::<Echo>(&root(rest), Strictness::Lenient).unwrap().validate();
    checked.err().iter().flat_map(|all| all.iter()).map(|it| (it.path.replace("/Root", ""), it.kind)).collect()
}

#[test]
fn values_at_their_bounds_are_valid() {
    let rest = r#" names="Ä ab"><Name> ab  c </Name><Name>^1$</Name><Price>99.990</Price><Until>2000-01-01T02:00:00+02:00</Until>
        <Wait>P27D</Wait><Key>QUJD</Key><Size>big</Size><Tags><Tag>ä.1</Tag></Tags><Rate>15e-1</Rate><A>fi-FI</A><A>sv</A><A>en</A>"#;
    assert_eq!(violations(rest), []);
}

#[test]
fn every_violation_is_listed_with_its_path() {
    let rest = r#" names="a b 1"><Name>abcde</Name><Name>ä</Name><Name>a</Name><Price>-100.001</Price><Until>2000-01-01T00:00:00.1Z</Until>
        <Wait>P28D</Wait><Key>QUI=</Key><Size>0</Size><Tags/><Rate>2</Rate><A>suomen kieli</A>"#;
    let expected = [
        ("/@names", Pattern),
        ("/@names", Length),
        ("/Name", Count),
        ("/Name[1]", Length),
        ("/Name[2]", Pattern),
        ("/Price", Range),
        ("/Price", Digits),
        ("/Price", Digits),
        ("/Until", Range),
        ("/Wait", Range),
        ("/Key", Length),
        ("/Size", Enumeration),
        ("/Tags/Tag", Count),
        ("/Rate", Fixed),
        ("/A", Pattern),
    ];
    assert_eq!(violations(rest), expected.map(|(path, kind)| (path.to_owned(), kind)));
}

#[tokio::test]
async fn the_builder_checks_each_request_before_it_is_sent() {
    let server = Server::always(Response::xml(envelope("", &root(">"))));
    let request = read::<Echo>(&root("><Name>secret</Name>"), Strictness::Strict).unwrap();
    let error =
        Client::builder(server.url()).validate_requests().build().unwrap().echo(request.clone()).await.unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::Invalid(all) if all[0].path == "/Root/Name[1]"));
    assert!(server.requests().is_empty() && !format!("{error:?}").contains("secret"));
    Client::new(server.url()).unwrap().echo(request).await.unwrap();
}
