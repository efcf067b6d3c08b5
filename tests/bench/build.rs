//! Generates the benchmark's own contracts.

fn main() -> Result<(), wsdl_codegen::Error> {
    for (name, has_server) in [("inventory", true), ("ledger", false), ("tree", false)] {
        let mut settings = wsdl_codegen::Settings::default();
        settings.offline = true;
        settings.server = has_server;
        // The peers parse their times too.
        settings.date_time = wsdl_codegen::DateTimeType::Utc;
        wsdl_codegen::build(&format!("contracts/{name}.wsdl"), name, &settings)?;
    }
    Ok(())
}
