//! `cargo xtask sandbox`.

use std::process::ExitCode;

use clap::Parser;
use taltioni_sandbox::*;

/// Runs an in-memory Taltioni on loopback, until it is stopped
#[derive(Parser)]
#[command(bin_name = "cargo xtask sandbox")]
struct Cli {
    #[command(flatten)]
    options: Options,
}

fn main() -> ExitCode {
    let chosen = Cli::parse().options;
    let sandbox = match Sandbox::start_with(|options| options.clone_from(&chosen)) {
        Ok(sandbox) => sandbox,
        Err(error) => {
            eprintln!("error: cannot listen on 127.0.0.1:{}: {error}", chosen.port);
            return ExitCode::FAILURE;
        }
    };
    let endpoint = sandbox.endpoint();
    println!(
        "The Taltioni sandbox is running. Ctrl-C stops it, and its data is lost.

  What it holds    http://{}/
  SOAP endpoint    {endpoint}
  Contract         {endpoint}?singleWsdl
  Authorization    {}
  Token            {}

  ApplicationId    {APPLICATION_ID}
  Shared secret    {SHARED_SECRET}
  Access token     {ACCESS_TOKEN} (already granted)
  OAuth client     {CLIENT_ID}
  Username         {USERNAME}
  Password         {PASSWORD}
  Redirect URL     {}, or any on loopback",
        sandbox.address(),
        sandbox.authorize_url(),
        sandbox.token_url(),
        chosen.redirect_uri,
    );
    loop {
        std::thread::park();
    }
}
