//! Generates a module for each fixture, in each edition. A schema gets a contract that echoes its `Root` element.

use std::error::Error;
use std::fmt::Write;
use std::path::PathBuf;
use std::{env, fs};

use wsdl_codegen::{Contract, Edition, Settings};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=fixtures");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    wsdl_codegen::build("fixtures/class_names.xsd", "plain_schema", &Settings::default())?;
    wsdl_codegen::build("fixtures/parts/hosts.xsd", "hosts", &Settings::from_file("fixtures/parts/hosts.toml")?)?;
    let modules = generate(None, "")?;
    let in_edition_2 = generate(Some(Edition::V2), "edition2/")?;
    Ok(fs::write(out.join("fixtures.rs"), format!("{modules}pub mod edition2 {{\n{in_edition_2}}}\n"))?)
}

/// Writes the code under `folder`, and gives the modules that include it.
fn generate(edition: Option<Edition>, folder: &str) -> Result<String, Box<dyn Error>> {
    let mut modules = String::new();
    let mut samples = String::new();
    for file in fs::read_dir("fixtures")? {
        let file = file?.path();
        let name = file.file_stem().unwrap_or_default().to_string_lossy();
        let own_settings = Some(file.with_extension("toml")).filter(|path| path.exists());
        let mut settings = own_settings.map(Settings::from_file).transpose()?.unwrap_or_default();
        settings.edition = edition;
        settings.offline = true;
        settings.server = true;
        if file.is_file() && fs::read_to_string(&file)?.contains(r#""urn:t""#) {
            settings.modules.insert("urn:t".to_owned(), "t".to_owned());
        }
        let entry = match file.extension().and_then(|extension| extension.to_str()) {
            Some("xsd") => {
                settings.imports.insert("urn:fixture".to_owned(), file.clone());
                "fixtures/parts/echo.wsdl".into()
            }
            Some("wsdl") => file.to_string_lossy(),
            _ => continue,
        };
        wsdl_codegen::build(&entry, &format!("{folder}{name}"), &settings)?;
        // A sample fits the schema, and a custom type may take less.
        if edition.is_none() && entry.ends_with("parts/echo.wsdl") && settings.custom_types.is_empty() {
            let sample = Contract::load(&entry, &settings)?.sample("Echo", None)?;
            writeln!(samples, "check::<constructs::{name}::service::Echo>({name:?}, {sample:?}),")?;
        }
        writeln!(modules, "pub mod {name} {{ include!(concat!(env!(\"OUT_DIR\"), \"/{folder}{name}/mod.rs\")); }}")?;
    }
    if edition.is_none() {
        // An array of calls, one for each schema, to a function `check` of the test that includes it.
        fs::write(PathBuf::from(env::var("OUT_DIR")?).join("check_each_sample.rs"), format!("[{samples}]"))?;
    }
    Ok(modules)
}
