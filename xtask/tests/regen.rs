//! `cargo xtask regen`, on a copy of the files that it works on.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use test_support::{Response, Server};

const GENERATED: &str = "taltioni-bindings/src/generated";

fn contract() -> String {
    include_str!("../../wsdl/taltioni.wsdl").replace("\r\n", "\n")
}

struct Checkout(tempfile::TempDir);

impl Checkout {
    /// It starts with no generated folder.
    fn new() -> Self {
        let checkout = Self(tempfile::tempdir().unwrap());
        fs::create_dir(checkout.path("wsdl")).unwrap();
        fs::write(checkout.path("wsdl/taltioni.wsdl"), contract()).unwrap();
        fs::write(checkout.path("wsdl/taltioni.toml"), include_str!("../../wsdl/taltioni.toml")).unwrap();
        assert!(checkout.regen(&[]).0);
        checkout
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn regen(&self, arguments: &[&str]) -> (bool, String) {
        let output = Command::new(env!("CARGO_BIN_EXE_xtask"))
            .args(["regen", "--root"])
            .arg(self.0.path())
            .args(arguments)
            .output()
            .unwrap();
        (output.status.success(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
    }

    fn files(&self) -> BTreeMap<PathBuf, Vec<u8>> {
        fn under(path: &Path) -> Vec<(PathBuf, Vec<u8>)> {
            match fs::read_dir(path) {
                Ok(entries) => entries.flat_map(|entry| under(&entry.unwrap().path())).collect(),
                Err(_) => vec![(path.to_owned(), fs::read(path).unwrap())],
            }
        }
        under(self.0.path()).into_iter().collect()
    }
}

#[test]
fn check_covers_the_server_of_the_sandbox() {
    let checkout = Checkout::new();
    fs::write(checkout.path("tests/sandbox/src/generated/operations_server.rs"), "").unwrap();
    let (passed, report) = checkout.regen(&["--check"]);
    assert!(!passed && report.contains("+pub trait Service"), "{report}");
}

#[test]
fn check_finds_edited_missing_and_stray_files_and_writes_nothing() {
    let checkout = Checkout::new();
    let clean = checkout.files();
    let file = |name: &str| checkout.path(GENERATED).join(name);
    let damage: [(&dyn Fn() -> std::io::Result<()>, &str); 3] = [
        (&|| fs::write(file("mod.rs"), "broken {\n"), "-broken {"),
        (&|| fs::remove_file(file("data.rs")), "missing: "),
        (&|| fs::create_dir(file("old")).and_then(|()| fs::write(file("old/notes.txt"), "")), "stray: "),
    ];
    for (do_damage, says) in damage {
        do_damage().unwrap();
        let damaged = checkout.files();
        let (passed, printed) = checkout.regen(&["--check"]);
        assert!(!passed && printed.contains(says) && checkout.files() == damaged, "{printed}");
        assert!(checkout.regen(&[]).0 && checkout.files() == clean);
    }
}

#[test]
fn check_passes_with_crlf_line_ends() {
    let checkout = Checkout::new();
    for (path, bytes) in checkout.files() {
        fs::write(path, String::from_utf8(bytes).unwrap().replace("\r\n", "\n").replace('\n', "\r\n")).unwrap();
    }
    assert!(checkout.regen(&["--check"]).0);
}

#[test]
fn a_url_updates_the_snapshot_and_says_what_changed() {
    let changed = contract()
        .replace(r#""PageSize" type="xs:int""#, r#""PageSize" type="xs:long""#)
        .replace(r#"name="Tags""#, r#"name="Labels""#);
    let server = Server::always(Response::xml(&changed));
    let checkout = Checkout::new();
    let before = checkout.files();
    let (passed, printed) = checkout.regen(&["--check", "--url", &server.url()]);
    assert!(!passed && printed.contains("+    pub page_size: Option<i64>") && checkout.files() == before);

    let (passed, printed) = checkout.regen(&["--url", &format!("{}?singleWsdl", server.url())]);
    let changes = [
        "retyped field messages::GetHealthRecordItemsPagedRequest.PageSize",
        "removed field data::Allergy.Tags",
        "added field data::Allergy.Labels",
    ];
    assert!(passed && changes.iter().all(|change| printed.contains(change)), "{printed}");
    assert_eq!(fs::read_to_string(checkout.path("wsdl/taltioni.wsdl")).unwrap(), changed);
    assert!(checkout.regen(&["--check"]).0 && checkout.regen(&["--check", "--url", &server.url()]).0);
    assert!(server.requests().iter().all(|request| request.target() == "/Service?singleWsdl"));
}

/// Serves the contract as WCF before 4.5 does, with each schema a document. One may be missing.
fn in_several_documents(missing: &'static str) -> Server {
    Server::start(move |request| {
        let text = contract();
        let start = text.find("<xs:schema").unwrap();
        let end = text.find("</wsdl:types>").unwrap();
        let schemas: Vec<&str> = text[start..end].trim().split_inclusive("</xs:schema>").collect();
        match request.target().trim_start_matches("/Service?") {
            query if query == missing => Response::new(404, "", ""),
            "wsdl" => {
                // One location is relative, and the others are absolute.
                let base = |n| {
                    if n == 0 { String::new() } else { format!("http://{}/Service", request.header("host").unwrap()) }
                };
                let imports: String =
                    (0..schemas.len()).map(|n| format!(r#"<import schemaLocation="{}?xsd={n}"/>"#, base(n))).collect();
                Response::xml(format!(
                    r#"{}<schema xmlns="http://www.w3.org/2001/XMLSchema">{imports}</schema>{}"#,
                    &text[..start],
                    &text[end..]
                ))
            }
            query => match query.strip_prefix("xsd=") {
                Some(n) => {
                    let schema = format!(
                        "\u{FEFF}<?xml version=\"1.0\" encoding=\"utf-16\"?>{}",
                        schemas[n.parse::<usize>().unwrap()]
                    );
                    Response::new(200, "text/xml", schema.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>())
                }
                None => Response::new(200, "text/html", "<HTML>You have created a service.</HTML>"),
            },
        }
    })
}

#[test]
fn a_service_with_only_wsdl_gives_the_same_code_later_offline() {
    let checkout = Checkout::new();
    let server = in_several_documents("");
    let before = checkout.files();
    let (passed, printed) = checkout.regen(&["--url", &server.url()]);
    assert!(passed && printed.contains("The contract is unchanged") && printed.contains("is up to date"), "{printed}");
    let fetches = server.requests().len();
    assert!(
        checkout.path("wsdl/imports/index.toml").exists()
            && checkout.regen(&["--check"]).0
            && server.requests().len() == fetches
    );

    assert!(checkout.regen(&["--url", &Server::always(Response::xml(contract())).url()]).0);
    assert!(checkout.files() == before);
}

#[test]
fn a_failed_fetch_leaves_every_file_as_it_was() {
    let checkout = Checkout::new();
    let before = checkout.files();
    let servers = [
        (Server::always(Response::new(200, "text/html", "<!DOCTYPE html><html>Sign in")), "sign-in"),
        (Server::always(Response::new(404, "", "")), "404"),
        (Server::always(Response::xml(contract()).without_last(500).then_close()), "cut short"),
        (Server::always(Response::until_close("text/xml", &contract().as_bytes()[..9000])), "ends early"),
        (Server::always(Response::xml(contract().replace("xs:double", "xs:nothing"))), "is not defined"),
        (in_several_documents("xsd=2"), "404"),
    ];
    for (server, says) in servers {
        let (passed, printed) = checkout.regen(&["--url", &server.url()]);
        assert!(!passed && printed.contains(says) && checkout.files() == before, "{printed}");
    }
}
