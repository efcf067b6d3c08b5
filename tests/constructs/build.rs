//! Generates a module for each fixture. A schema gets a contract that echoes its `Root` element.

use std::error::Error;
use std::fmt::Write;
use std::path::PathBuf;
use std::{env, fs};

use wsdl_codegen::Settings;

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=fixtures");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let mut modules = String::new();
    for file in fs::read_dir("fixtures")? {
        let file = file?.path();
        let name = file.file_stem().unwrap_or_default().to_string_lossy();
        let own_settings = Some(file.with_extension("toml")).filter(|path| path.exists());
        let mut settings = own_settings.map(Settings::from_file).transpose()?.unwrap_or_default();
        (settings.offline, settings.server) = (true, true);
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
        wsdl_codegen::build(&entry, &name, &settings)?;
        writeln!(modules, "pub mod {name} {{ include!(concat!(env!(\"OUT_DIR\"), \"/{name}/mod.rs\")); }}")?;
    }
    wsdl_codegen::build("fixtures/class_names.xsd", "plain_schema", &Settings::default())?;
    Ok(fs::write(out.join("fixtures.rs"), modules)?)
}
