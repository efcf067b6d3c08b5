//! The flags that say how to connect, and where secrets come from.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use clap::Args;
use wsdl_runtime::{Credentials, HttpSettings};

use crate::diagnostics::Failure;

#[derive(Args)]
#[command(next_help_heading = "Connecting (a password comes from WSDL_PASSWORD, or is asked for)")]
pub struct ConnectionArgs {
    /// HTTP Basic authentication
    #[arg(long, value_name = "USER", group = "scheme")]
    basic: Option<String>,
    /// HTTP Digest authentication
    #[arg(long, value_name = "USER", group = "scheme")]
    http_digest: Option<String>,
    /// HTTP Bearer authentication, with the token as the password
    #[arg(long, group = "scheme")]
    bearer: bool,
    /// Connect through this HTTP proxy [default: HTTPS_PROXY or HTTP_PROXY]
    #[arg(long, value_name = "URL")]
    proxy: Option<String>,
    /// Trust this certificate authority too
    #[arg(long, value_name = "PEM")]
    ca: Option<PathBuf>,
    /// Trust the server that has this certificate, and no other
    #[arg(long, value_name = "PEM", conflicts_with = "ca")]
    pin: Option<PathBuf>,
    /// Use this client certificate, for mutual TLS. The file has its key too
    #[arg(long, value_name = "PEM")]
    client_certificate: Option<PathBuf>,
    /// Use the operating system's TLS library
    #[cfg(feature = "native-tls")]
    #[arg(long)]
    native_tls: bool,
}

pub fn read(path: &Path) -> Result<Vec<u8>, Failure> {
    std::fs::read(path).map_err(|error| format!("cannot read {}: {error}", path.display()).into())
}

/// Asked for once, however many flags need it.
pub fn password() -> Result<String, Failure> {
    static GIVEN: OnceLock<String> = OnceLock::new();
    let password = match (GIVEN.get(), std::env::var("WSDL_PASSWORD")) {
        (Some(given), _) => given.clone(),
        (None, Ok(password)) => password,
        _ if std::io::stderr().is_terminal() => rpassword::prompt_password("Password: ")?,
        _ => return Err("set WSDL_PASSWORD, as there is no terminal to ask for the password on".into()),
    };
    Ok(GIVEN.get_or_init(|| password).clone())
}

impl ConnectionArgs {
    pub fn is_digest(&self) -> bool {
        self.http_digest.is_some()
    }

    pub fn settings(&self) -> Result<HttpSettings, Failure> {
        let mut http = HttpSettings::default().keep_cookies();
        if self.basic.iter().chain(&self.http_digest).any(|user| user.contains(':')) {
            return Err("give the user name alone; the password comes from WSDL_PASSWORD or a prompt".into());
        }
        http = match (&self.basic, &self.http_digest) {
            (Some(user), _) => http.credentials(Credentials::basic(user, password()?)),
            (_, Some(user)) => http.credentials(Credentials::digest(user, password()?)),
            _ if self.bearer => http.credentials(Credentials::bearer(password()?)),
            _ => http,
        };
        if let Some(url) = &self.proxy {
            http = http.proxy(url);
        }
        if let Some(path) = &self.ca {
            http = http.root_certificate(read(path)?);
        }
        if let Some(path) = &self.pin {
            http = http.pinned_certificate(read(path)?);
        }
        if let Some(path) = &self.client_certificate {
            http = http.client_certificate(read(path)?);
        }
        #[cfg(feature = "native-tls")]
        if self.native_tls {
            http = http.native_tls();
        }
        Ok(http)
    }
}
