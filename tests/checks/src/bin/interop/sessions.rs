//! HTTP authentication, a session and deflate, against PHP.

use std::process::Command;

use anyhow::{Context, Result, ensure};
use checks::{Running, require, workspace};
use constructs::drifting::shop::BlockingClient;
use wsdl_runtime::{Credentials, HttpSettings};

pub fn check() -> Result<()> {
    require("php", &["--ri", "session"], "PHP (apt-get install php-cli)")?;
    let folder = tempfile::tempdir()?;
    let mut php = Command::new("php");
    php.args(["-q", "-S", "127.0.0.1:0"])
        .arg(workspace().join("tests/checks/php/guarded.php"))
        .current_dir(folder.path());
    let (_server, url) = Running::start_noisy(&mut php)?;
    for scheme in ["Basic", "MD5", "SHA-256"] {
        let credentials = if scheme == "Basic" { Credentials::basic } else { Credentials::digest };
        let counts = |http: HttpSettings, password: &'static str| -> Result<Vec<_>> {
            let client = BlockingClient::builder(format!("{url}?scheme={scheme}"))
                .http(http.credentials(credentials("maija", password)))
                .build()?;
            (0..3).map(|_| client.find()?.count.context("no count")).collect()
        };
        ensure!(counts(HttpSettings::default(), "sälä:sana")? == [1, 1, 1], "{scheme}: cookies are kept unasked");
        ensure!(
            counts(HttpSettings::default().keep_cookies(), "sälä:sana")? == [1, 2, 3],
            "{scheme}: the session is lost"
        );
        let refusal = counts(HttpSettings::default(), "wrong").err().context("a wrong password is taken")?;
        ensure!(refusal.to_string().contains("it asks for"), "{refusal}");
    }
    println!("ok: PHP, Basic and Digest (MD5 and SHA-256), a session by its cookie, and both forms of deflate");
    Ok(())
}
