//! Generated code that is newer than its runtime fails with one error, which says so.

use std::fs;
use std::path::Path;
use std::process::Command;

use wsdl_codegen::Contract;

/// What rustc says of an application whose generated code asks for `version`, with a runtime that has only `runtime`.
fn errors(runtime: &str, version: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let file = |name: &str| folder.path().join(name);
    let entry = Path::new(env!("CARGO_MANIFEST_DIR")).join("../wsdl/taltioni.wsdl");
    let contract = Contract::load(entry.to_str().unwrap(), &Default::default()).unwrap();
    contract.modules().unwrap().write(file("shop")).unwrap();
    let root = fs::read_to_string(file("shop/mod.rs")).unwrap();
    let own_version = root.lines().find(|line| line.trim().trim_end_matches(',').parse::<u32>().is_ok()).unwrap();
    fs::write(file("shop/mod.rs"), root.replace(own_version, &format!("{version},"))).unwrap();
    fs::write(file("wsdl_runtime.rs"), runtime).unwrap();
    fs::write(file("application.rs"), "pub mod shop; pub use shop::data::Observation;").unwrap();

    let compile = |arguments: &[&str]| {
        let mut rustc = Command::new(std::env::var_os("RUSTC").unwrap_or_else(|| "rustc".into()));
        rustc.args(["--edition=2024", "--crate-type=lib", "--emit=metadata", "--cap-lints=allow"]);
        rustc.arg("--out-dir").arg(folder.path()).arg("-L").arg(folder.path()).arg(file(arguments[0]));
        String::from_utf8(rustc.args(&arguments[1..]).output().unwrap().stderr).unwrap()
    };
    assert_eq!(compile(&["wsdl_runtime.rs"]), "");
    compile(&["application.rs", "--extern", "wsdl_runtime"])
}

#[test]
fn newer_code_fails_with_one_error_that_says_so() {
    let check = include_str!("../../codegen/runtime/src/__private/version.rs");
    let errors = errors(&format!("{check} pub mod __private {{ pub use crate::require_runtime_version; }}"), "1000");
    assert!(errors.contains("aborting due to 1 previous error"), "{errors}");
    assert!(errors.contains("newer than the wsdl-runtime"), "{errors}");
}

/// be48862 and 27a9c4d have no `__private`.
#[test]
fn a_runtime_without_the_check_quotes_the_advice_among_its_errors() {
    let errors = errors("", "1");
    assert!(errors.contains("update wsdl-runtime"), "{errors}");
}
