//! From a URL to a reply with no Rust: `inspect`, `sample` and `call`, and who gets the credentials.

use std::process::Command;

use test_support::{Response, Server, envelope};

use crate::*;

const BASIC: Option<&str> = Some("Basic bWFpamE6aHVudGVyMjI=");

/// The exit status, standard output and standard error.
fn run(folder: &Path, arguments: &str) -> (i32, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_wsdl-codegen"));
    let output =
        command.args(arguments.split(' ')).env("WSDL_PASSWORD", "hunter22").current_dir(folder).output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

fn folder_with_a_request() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    write(folder.path(), "shop.wsdl", shop());
    write(folder.path(), "get.xml", run(folder.path(), "sample shop.wsdl Get").1);
    folder
}

#[test]
fn a_sample_says_what_is_optional_repeated_or_enumerated() {
    let order = r#"<complexType name="Key"><sequence>
        <element name="Code"><simpleType><restriction base="string"><pattern value="[A-Z]{2}-\d+"/></restriction></simpleType></element>
        <element name="Size" minOccurs="0"><simpleType><restriction base="string"><enumeration value="S"/><enumeration value="--L"/></restriction></simpleType></element>
        <element name="Day" type="date" minOccurs="2" maxOccurs="3"/><element name="Next" type="t:Key" minOccurs="0"/>
        </sequence><attribute name="n" type="int"/></complexType>"#;
    let contract = parse(wsdl(&[ELEMENTS, order, AMOUNT].concat())).unwrap();
    let sample = contract.sample("get", None).unwrap();
    for line in [
        r#"<n1:Get xmlns:n1="urn:t" n="1">"#,
        "  <Code>AA-1</Code>",
        "  <!-- Size: optional; one of S, - -L -->\n  <Size>S</Size>",
        "  <!-- Day: repeated, 2 to 3 times -->\n  <Day>2001-01-01</Day>\n  <Day>",
        "  <!-- Next: optional; left out here -->",
        "  <!-- attribute n: optional -->",
    ] {
        assert!(sample.contains(line), "{line}\n{sample}");
    }
    assert!(contract.describe_type("Key").unwrap().contains("  day: Vec<Date> (Day)\n"));
    assert!(contract.sample("Fetch", None).unwrap_err().to_string().contains("it has Get, Put"));
}

#[test]
fn call_prints_a_reply_and_fails_on_a_fault() {
    let folder = folder_with_a_request();
    let reply = envelope("", "<Anything>ä</Anything>");
    let call = |server: &Server| {
        run(folder.path(), &format!("call shop.wsdl Get --body get.xml --endpoint {} --basic maija", server.url()))
    };
    let server = Server::always(Response::xml(&reply));
    assert_eq!(call(&server), (0, format!("{reply}\n"), String::new()));
    let request = &server.requests()[0];
    assert_eq!((request.header("authorization"), request.element("Id").as_deref()), (BASIC, Some("1")));

    let fault = envelope("", "<s:Fault><faultcode>s:Client</faultcode><faultstring>No such</faultstring></s:Fault>");
    let (status, output, errors) = call(&Server::always(Response::new(500, "text/xml", &fault)));
    assert!(status == 1 && output.trim() == fault && errors.contains("No such"), "{errors}");
    for broken in [Response::xml(""), Response::new(200, "text/html", "<html/>")] {
        let (status, output, _) = call(&Server::always(broken));
        assert_eq!((status, output.as_str()), (1, ""));
    }
}

#[test]
fn a_dry_run_masks_and_sends_nothing() {
    let folder = folder_with_a_request();
    let server = Server::always(Response::nothing());
    for (flags, shown) in [("--basic maija", "authorization: ********"), ("--http-digest maija", "POST http")] {
        let command = format!(
            "call shop.wsdl Get --body get.xml --endpoint {} --username-token maija --dry-run {flags}",
            server.url()
        );
        let (status, output, _) = run(folder.path(), &command);
        assert!(
            status == 0
                && output.contains(shown)
                && output.contains(">********</wsse:Password>")
                && !output.contains("hunter22"),
            "{output}"
        );
    }
    assert!(server.requests().is_empty());
    let (status, _, errors) = run(folder.path(), "inspect shop.wsdl --basic maija:hunter22");
    assert!(status == 1 && !errors.contains("hunter22"));
}

#[test]
fn credentials_reach_the_origin_of_the_contract_and_no_other() {
    let cross_origin = Server::always(Response::xml(format!("<schema {XSD}>{KEY}</schema>")));
    let elsewhere = cross_origin.url();
    let folder = folder_with_a_request();
    let origin = Server::start(move |request| match request.target() {
        _ if request.header("authorization") != BASIC => {
            Response::new(401, "text/html", "").header("WWW-Authenticate", "Basic")
        }
        "/own.xsd" => Response::xml(format!(r#"<schema {XSD}><include schemaLocation="/moved"/>{AMOUNT}</schema>"#)),
        "/moved" => Response::new(302, "text/html", "").header("Location", &elsewhere),
        _ => Response::xml(shop_including(&format!("http://{}/own.xsd", request.header("host").unwrap())))
            .header("Set-Cookie", "id=1"),
    });
    for entry in [format!("{} --basic maija", origin.url()), origin.url().replace("//", "//maija:hunter22@")] {
        let (status, output, errors) =
            run(folder.path(), &format!("inspect {entry} --allow-host {} --deny-warnings", cross_origin.address()));
        assert!(status == 0 && !(output + &errors).contains("hunter22"), "{errors}");
    }
    assert!(cross_origin.requests().iter().all(|it| it.header("authorization").or(it.header("cookie")).is_none()));
    assert_eq!(cross_origin.requests().len(), 2);
    // Nor do an endpoint's reach the contract.
    let errors = run(
        folder.path(),
        &format!("call {} Get --body get.xml --basic maija --endpoint {}", origin.url(), cross_origin.url()),
    )
    .2;
    assert!(errors.contains("401; it asks for Basic"), "{errors}");
}

#[test]
fn the_note_on_a_policy_names_the_call_that_meets_it() {
    for (assertions, words) in [
        ("<UsernameToken/>", "meet it with `Security::username_token`"),
        ("<HttpsToken RequireClientCertificate='true'/>", "meet it with `HttpSettings::client_certificate`"),
        (
            "<AsymmetricBinding><X509Token/></AsymmetricBinding>",
            "`Security::sign` of wsdl-security and `Security::verify`",
        ),
        (
            "<AsymmetricBinding><X509Token/></AsymmetricBinding><EncryptedParts/>",
            "no call meets it, as it needs encryption",
        ),
    ] {
        let policy = format!(
            r#"<p:Policy xmlns:p="http://www.w3.org/ns/ws-policy" xmlns="http://schemas.xmlsoap.org/ws/2005/07/securitypolicy">{assertions}</p:Policy>"#
        );
        let note =
            parse(shop().replace("<soap:binding ", &format!("{policy}<soap:binding "))).unwrap().warnings().concat();
        assert!(note.contains(words), "{note}");
    }
}
