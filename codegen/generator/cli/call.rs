//! `wsdl-codegen call`: one request from a file, with no generated code.

use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use clap::Args;
use url::Url;
use wsdl_codegen::__internal::{Target, target};
use wsdl_codegen::Contract;
use wsdl_messages::__internal::elements_of;
use wsdl_runtime::__internal::{call_raw, for_cross_origin_host, is_loopback};
use wsdl_runtime::soap::Port;
use wsdl_runtime::xml::decode_document;
use wsdl_runtime::{Client, Fragment, Interceptor, InterceptorError, OperationInfo, OutgoingRequest};
use wsdl_security::{Security, Signer, UsernameToken, Verifier};

use crate::connection::{password, read};
use crate::diagnostics::{Failure, warn};
use crate::input::{Input, OperationArgs};

#[derive(Args)]
#[command(next_help_heading = "The request")]
pub struct Request {
    /// The content of Body, as `sample` prints it. With -, standard input
    #[arg(long, value_name = "FILE")]
    body: PathBuf,
    /// SOAP headers to add, as XML. Can be repeated
    #[arg(long, value_name = "FILE")]
    header: Vec<PathBuf>,
    /// Where to send it [default: the port's address]
    #[arg(long, value_name = "URL")]
    endpoint: Option<String>,
    /// Send a WS-Security UsernameToken
    #[arg(long, value_name = "USER")]
    username_token: Option<String>,
    /// Send that token's password as a digest
    #[arg(long, requires = "username_token")]
    digest: bool,
    /// Sign with the key and the certificate in this file
    #[arg(long, value_name = "PEM")]
    sign_with: Option<PathBuf>,
    /// Refuse a reply that is not signed with this certificate's key
    #[arg(long, value_name = "PEM")]
    verify_with: Option<PathBuf>,
    /// Print the request, with its secrets masked, and send nothing
    #[arg(long)]
    dry_run: bool,
}

type CapturedOutput = Arc<Mutex<Vec<u8>>>;

fn capture(captured: &CapturedOutput, bytes: Vec<u8>) {
    if let Ok(mut output) = captured.lock() {
        *output = bytes;
    }
}

/// Writes the request down, and ends the call.
struct DryRun {
    output: CapturedOutput,
    url: String,
}

impl Interceptor for DryRun {
    fn request(&self, request: &mut OutgoingRequest<'_>) -> Result<(), InterceptorError> {
        let mut text = format!("POST {}\n", self.url);
        for (name, value) in request.headers.iter() {
            let value = if value.is_sensitive() { "********" } else { value.to_str().unwrap_or("********") };
            text += &format!("{name}: {value}\n");
        }
        capture(&self.output, format!("{text}\n{}", request.masked_envelope()).into_bytes());
        Err("this is a dry run".into())
    }
}

fn elements(path: &Path) -> Result<Vec<Fragment>, Failure> {
    let mut bytes = Vec::new();
    if path == Path::new("-") {
        std::io::stdin().read_to_end(&mut bytes)?;
    } else {
        bytes = read(path)?;
    }
    let elements = decode_document(&bytes, None).and_then(|text| elements_of(&text));
    let elements = elements.map_err(|error| format!("{}: {error}", path.display()))?;
    match elements.first() {
        Some(first) if first.name().local == "Envelope" && first.name().namespace.contains("/soap") => {
            Err(format!("{} is a whole envelope; give only what goes inside Body or Header", path.display()).into())
        }
        _ => Ok(elements),
    }
}

/// The program makes one call, so what it leaks is no loss.
fn describe(target: Target) -> (OperationInfo, Port) {
    let mut info = OperationInfo::named(target.name.leak()).with_action(target.action.leak());
    if let Some(action) = target.addressing_action {
        info = info.addressing_action(action.leak());
    }
    let port = Port::new(target.version);
    (info, target.addressing.map_or(port, |it| port.with_addressing(it)))
}

impl Request {
    fn security(&self) -> Result<Security, Failure> {
        let mut security = Security::new();
        if let Some(user) = &self.username_token {
            security = security.username_token(if self.digest {
                UsernameToken::digest(user, password()?)
            } else {
                UsernameToken::text(user, password()?)
            });
        }
        let in_file = |path: &Path, error| format!("{}: {error}", path.display());
        if let Some(path) = &self.sign_with {
            security = security.sign(Signer::from_pem(&read(path)?).map_err(|error| in_file(path, error))?);
        }
        if let Some(path) = &self.verify_with {
            security = security.verify(Verifier::from_pem(&read(path)?).map_err(|error| in_file(path, error))?);
        }
        Ok(security)
    }

    pub fn run(&self, input: &Input, operation: &OperationArgs) -> Result<(), Failure> {
        let body = elements(&self.body)?;
        let mut settings = input.settings()?;
        let mut http = settings.http.clone();
        // What is meant for the endpoint is not for whoever keeps the contract.
        let origin = |url: &str| Url::parse(url).ok().map(|url| url.origin());
        if self.endpoint.as_deref().is_some_and(|endpoint| origin(endpoint) != origin(&input.entry)) {
            settings.http = for_cross_origin_host(settings.http);
        }
        let contract = Contract::load_partial(&input.entry, &settings)?;
        warn(contract.warnings());
        let target = target(&contract, &operation.name, operation.port.as_deref())?;
        let endpoint =
            self.endpoint.clone().or(target.address.clone()).ok_or("the contract has no address; give --endpoint")?;
        if settings.allow_http || self.dry_run {
            http = http.allow_plain_http();
        } else if Url::parse(&endpoint).is_ok_and(|url| url.scheme() == "http" && !is_loopback(&url)) {
            return Err(
                "plain HTTP is refused except to loopback; give an https --endpoint, or opt in with --allow-http"
                    .into(),
            );
        }
        // Digest would ask the server for a challenge.
        if self.dry_run && input.connection.is_digest() {
            http = for_cross_origin_host(http);
        }
        let needs_reply = !target.is_one_way;
        let (info, port) = describe(target);
        let captured = CapturedOutput::default();
        let builder = Client::builder(&endpoint, port).http(http).interceptor(self.security()?);
        let own = Arc::clone(&captured);
        let mut client = if self.dry_run {
            let url = endpoint.split('?').next().unwrap_or_default().to_owned();
            builder.interceptor(DryRun { output: own, url }).build()?
        } else {
            builder.on_exchange(move |exchange| capture(&own, exchange.reply.clone())).build()?
        };
        for path in &self.header {
            client = elements(path)?.into_iter().fold(client, |client, header| client.with_soap_header(header));
        }
        let result = wsdl_runtime::block_on(call_raw(&client, info, &body));
        let captured = captured.lock().map(|it| it.clone()).unwrap_or_default();
        // A reply that failed its checks is not printed, so that nothing down a pipe takes it for good.
        if !captured.is_empty() && (self.dry_run || result.as_ref().err().is_none_or(|error| error.fault().is_some())) {
            let _ = std::io::stdout().write_all(&[captured.trim_ascii_end(), b"\n"].concat());
        }
        match result {
            Ok(()) if needs_reply && captured.trim_ascii().is_empty() => Err("the reply is empty".into()),
            Err(error) if !self.dry_run || captured.is_empty() => Err(error.into()),
            _ => Ok(()),
        }
    }
}
