//! The generator never panics, and any contract that it accepts gives code that parses as Rust.
#![no_main]

use wsdl_codegen::{Contract, Settings};

const ECHO: &str = include_str!("../../constructs/fixtures/parts/echo.wsdl");

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut settings = Settings::default();
    // Small enough that expanding a contract is never taken for a hang.
    settings.limits.members = 20_000;
    // A schema is tried inside the fixtures' contract, so that those can be seeds.
    let wrapped = ECHO.replace("<import ", &format!("<types>{}</types><import ", String::from_utf8_lossy(bytes)));
    if let Ok(contract) =
        Contract::from_bytes(if bytes.starts_with(b"<schema") { wrapped.as_bytes() } else { bytes }, &settings)
    {
        contract.modules().expect("the code is Rust");
        assert!(contract.changes_since(&contract).is_empty() && !contract.describe().is_empty());
    }
});
