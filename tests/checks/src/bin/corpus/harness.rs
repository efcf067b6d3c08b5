//! A program beside a generated crate that reads messages and writes them again.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use checks::{cargo, run_with_stderr, workspace};
use wsdl_codegen::OperationNames;

/// Its arguments are files named `<number in the sample>-<request|reply>-...`. Reading is strict, so
/// anything that would land among the unknown members is an error. Beside each output goes what `validate` says of it.
const PROGRAM: &str = r#"#![recursion_limit = "1024"]
use wsdl_runtime::soap::{self, Format, Package, Strictness::Strict};

type Outcome = Result<(Vec<u8>, String), Box<dyn std::error::Error>>;

fn round_trip<O: wsdl_runtime::edition2::Operation>(package: &Package, is_request: bool) -> Outcome {
    let (encoded, validation) = if is_request {
        let it = soap::decode_request::<O>(package, Default::default(), Strict)??;
        let validation = wsdl_runtime::__internal::validate_at(&it.body, O::INFO.request_path());
        (soap::encode_request::<O>(&it.body, &it.headers, Format::text(it.version))?, validation)
    } else {
        let it = soap::decode_response::<O>(package, Default::default(), Strict)??;
        let validation = wsdl_runtime::__internal::validate_at(&it.body, O::INFO.response_path().unwrap_or_default());
        (soap::encode_response::<O>(&it.body, &it.headers, &[], Format::text(it.version))?, validation)
    };
    Ok((encoded.into_bytes().into(), validation.err().map(|all| all.to_string()).unwrap_or_default()))
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    METHODS
    let sample: &[fn(&Package, bool) -> Outcome] = &[SAMPLE];
    for file in std::env::args().skip(1) {
        let number: usize = file.split('-').next().unwrap_or_default().parse()?;
        let package = Package::parse("text/xml", std::fs::read(&file)?.into(), Default::default())?;
        match sample[number](&package, file.contains("request")) {
            Ok((written, violations)) => {
                std::fs::write(format!("{file}.out"), written)?;
                std::fs::write(format!("{file}.violations"), violations)?;
            }
            Err(error) => println!("{file}: {error}"),
        }
    }
    Ok(())
}
"#;

/// Compiles the crate in `folder` and the program, and gives the program's path.
pub fn build(
    folder: &Path,
    name: &str,
    all: &[OperationNames],
    sample: &[&OperationNames],
    clippy: bool,
) -> Result<PathBuf> {
    // Naming each method proves that it exists. As the function is never called, no code is made.
    let methods: String =
        all.iter().map(|it| format!("let _ = {name}::{}::Client::{};\n", it.module, it.method)).collect();
    let sample: String =
        sample.iter().map(|it| format!("round_trip::<{name}::{}::{}>,\n", it.module, it.marker)).collect();
    let program = PROGRAM.replace("METHODS", &format!("fn _has_methods() {{\n{methods}}}")).replace("SAMPLE", &sample);
    let program_name = format!("{name}_round_trip");
    std::fs::create_dir_all(folder.join("src/bin"))?;
    std::fs::write(folder.join(format!("src/bin/{program_name}.rs")), program)?;
    // The versions that the workspace has fetched already.
    std::fs::copy(workspace().join("Cargo.lock"), folder.join("Cargo.lock"))?;

    // By default clippy spares what a crate exports, and a user's module may be private.
    std::fs::write(folder.join("clippy.toml"), "avoid-breaking-exported-api = false\n")?;

    let target = folder.with_file_name("target");
    let without_warnings = |arguments: &[&str]| {
        let mut command = cargo();
        command
            .args(&arguments[..1])
            .args(["--quiet", "--no-default-features"])
            .args(&arguments[1..])
            .current_dir(folder);
        command.env("CARGO_TARGET_DIR", &target).env("CARGO_PROFILE_DEV_DEBUG", "false").env("CARGO_INCREMENTAL", "0");
        let (_, warnings) = run_with_stderr(&mut command)?;
        ensure!(!warnings.contains("warning"), "there are warnings:\n{warnings}");
        Ok(())
    };
    without_warnings(&["build", "--features", "validate"])?;
    if clippy {
        without_warnings(&["clippy", "--lib", "--features", "blocking,serde,validate", "--", "-Wmissing_docs"])?;
    }
    Ok(target.join("debug").join(program_name))
}
