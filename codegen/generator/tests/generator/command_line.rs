//! The `wsdl-codegen` program.

use std::fs;
use std::process::Command;

use crate::*;

/// The exit status, and all that was printed.
fn run(folder: &Path, arguments: &str) -> (i32, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_wsdl-codegen"))
        .args(arguments.split(' '))
        .current_dir(folder)
        .output()
        .unwrap();
    (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

fn listing(folder: &Path) -> Vec<String> {
    let mut names: Vec<_> =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn generate_replaces_its_own_files_and_no_others() {
    let folder = tempfile::tempdir().unwrap();
    let here = folder.path();
    let out = folder.path().join("out");
    write(here, "old.wsdl", shop().replace("urn:t", "urn:old"));
    write(here, "shop.wsdl", shop());
    assert_eq!(run(here, "generate old.wsdl --out out").0, 0);
    write(&out, "mine.rs", "// Mine.");
    assert_eq!(
        run(here, "generate shop.wsdl --out out --edition 2 --operation G*"),
        (0, "1 operations and 1 types, in 3 files under out\n".into())
    );
    assert_eq!(listing(&out), ["mine.rs", "mod.rs", "shop.rs", "t.rs"]);

    write(&out, "mod.rs", "// Mine too.");
    let before = fs::read(out.join("t.rs")).unwrap();
    let (status, printed) = run(here, "generate shop.wsdl --out out");
    assert!(
        status == 1 && printed.contains("mod.rs was not generated") && fs::read(out.join("t.rs")).unwrap() == before
    );
}

#[test]
fn a_failed_generate_exits_with_1_and_writes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    write(folder.path(), "shop.wsdl", shop());
    write(folder.path(), "broken.wsdl", wsdl(""));
    for arguments in
        ["broken.wsdl", "missing.wsdl", "shop.wsdl --operation Nope", "shop.wsdl --crate-name a --runtime-path nowhere"]
    {
        let (status, printed) = run(folder.path(), &format!("generate {arguments} --out a/b"));
        assert!(status == 1 && printed.starts_with("error: "), "{printed}");
        assert_eq!(listing(folder.path()), ["broken.wsdl", "shop.wsdl"]);
    }
}

#[test]
fn a_crate_points_to_the_runtime_and_inspect_lists_signatures() {
    let folder = tempfile::tempdir().unwrap();
    write(folder.path(), "shop.wsdl", shop());
    assert_eq!(run(folder.path(), "generate shop.wsdl --out shop --crate-name my-shop").0, 0);
    let manifest: toml::Table = fs::read_to_string(folder.path().join("shop/Cargo.toml")).unwrap().parse().unwrap();
    assert!(Path::new(manifest["dependencies"]["wsdl-runtime"]["path"].as_str().unwrap()).join("src/lib.rs").exists());
    assert_eq!(listing(&folder.path().join("shop/src")), ["lib.rs", "shop.rs", "t.rs"]);
    let expected = "Shop (module shop)\n  binding Soap: SOAP 1.1\n\n  Get\n    get(t::Key) -> t::Key\n\n  Put\n    put(t::Maara) -> t::Maara\n";
    assert_eq!(run(folder.path(), "inspect shop.wsdl"), (0, expected.into()));
}

/// The caps are far above linear work on these contracts, and far below quadratic.
#[test]
#[cfg(target_os = "linux")]
fn wide_and_endless_contracts_end_under_a_cap_on_memory_and_processor_time() {
    let folder = tempfile::tempdir().unwrap();
    let many = |each: &dyn Fn(usize) -> String| (0..30_000).map(each).collect::<String>();
    let declarations = many(&|n| format!(r#" xmlns:p{n}="urn:{n}" p{n}:note="""#));
    let members = many(&|n| format!(r#"<element name="e{n}" type="int"/>"#));
    let attributes = many(&|n| format!(r#"<attribute name="e{n}"/>"#));
    let wide =
        format!(r#"<complexType name="Key"{declarations}><sequence>{members}</sequence>{attributes}</complexType>"#);
    write(folder.path(), "wide.wsdl", wsdl(&[ELEMENTS, &wide, AMOUNT].concat()));

    for (entry, status, says) in [("wide.wsdl", 0, "get(t::Key)"), ("/dev/zero", 1, "limits.bytes")] {
        let mut shell = Command::new("sh");
        shell.args([
            "-c",
            "ulimit -v 1000000 && ulimit -t 60 && exec \"$0\" inspect $1",
            env!("CARGO_BIN_EXE_wsdl-codegen"),
            entry,
        ]);
        let output = shell.current_dir(folder.path()).output().unwrap();
        let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(output.status.code() == Some(status) && printed.contains(says), "{entry}: {printed}");
    }
}

#[test]
fn a_plain_schema_gives_its_types() {
    let folder = tempfile::tempdir().unwrap();
    let here = folder.path();
    write(here, "types.xsd", types_schema());
    write(here, "shop.xsd", format!(r#"<schema {XSD}><include schemaLocation="types.xsd"/>{ELEMENTS}</schema>"#));
    write(here, "shop.wsdl", shop());
    write(here, "key.toml", "types = ['Key']");
    assert_eq!(run(here, "inspect shop.xsd"), (0, "t::Key ({urn:t}Key)\nt::Maara ({urn:t}Määrä)\n".into()));
    assert_eq!(run(here, "inspect shop.xsd --config key.toml"), (0, "t::Key ({urn:t}Key)\n".into()));
    assert_eq!(run(here, "generate shop.xsd --out schema --deny-warnings").0, 0);
    assert_eq!(run(here, "generate shop.wsdl --out service").0, 0);
    assert_eq!(listing(&here.join("schema")), ["mod.rs", "t.rs"]);
    assert_eq!(fs::read(here.join("schema/t.rs")).unwrap(), fs::read(here.join("service/t.rs")).unwrap());
    for arguments in ["generate shop.xsd --out a --server", "inspect shop.xsd --operation Get", "sample shop.xsd Get"] {
        let (status, printed) = run(here, arguments);
        assert!(status == 1 && printed.contains("the entry is an XML Schema"), "{printed}");
    }
}

#[test]
fn relative_paths_are_relative_to_the_new_crate() {
    let folder = tempfile::tempdir().unwrap();
    let here = folder.path();
    fs::create_dir_all(here.join("vendor/runtime")).unwrap();
    write(here, "vendor/runtime/Cargo.toml", "");
    write(here, "shop.wsdl", shop());
    let own = "[dependencies]\nuuid = '1'\nunits = { path = 'units', features = ['si'], default-features = false }";
    write(here, "vendor/shop.toml", own);
    let dependencies = |runtime: &str| {
        let options = "--crate-name shop --server --config vendor/shop.toml";
        assert_eq!(run(here, &format!("generate shop.wsdl --out crates/shop {options} --runtime-path {runtime}")).0, 0);
        let manifest: toml::Table = fs::read_to_string(here.join("crates/shop/Cargo.toml")).unwrap().parse().unwrap();
        manifest["dependencies"].clone()
    };
    let expected = toml::toml! {
        wsdl-runtime = { path = "../../vendor/runtime", default-features = false }
        wsdl-server = { path = "../../vendor/server" }
        units = { path = "../../vendor/units", features = ["si"], default-features = false }
        uuid = { version = "1" }
    };
    assert_eq!(dependencies("./vendor/runtime/"), expected.into());
    let absolute = here.join("vendor/runtime").canonicalize().unwrap().display().to_string();
    assert_eq!(dependencies(&absolute)["wsdl-runtime"]["path"].as_str(), Some(absolute.as_str()));
}
