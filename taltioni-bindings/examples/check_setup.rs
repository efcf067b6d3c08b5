//! Find out why access is denied, before asking the user for consent again.

use taltioni_bindings::SetupError;
use taltioni_sandbox::{ACCESS_TOKEN, APPLICATION_ID, Sandbox};

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let sandbox = Sandbox::start()?;
    let client = sandbox.client_builder().credentials(APPLICATION_ID, "last year's secret").build()?;
    let record = client.record(ACCESS_TOKEN);

    if record.latest("Weight").await.is_err_and(|error| error.is_access_denied()) {
        match record.check_setup(&["Weight"], &[]).await {
            Err(SetupError::Token(_)) => println!("Ask the user for consent again."),
            Err(SetupError::Rights { unregistered, .. }) if unregistered.is_empty() => {
                println!("Ask the user for wider consent.");
            }
            Err(SetupError::Other(error)) if error.is_transient() => println!("Check again later: {error}"),
            Err(mistake) => println!("Tell the operator: {mistake}"),
            Ok(()) => println!("The set-up is right."),
        }
    }
    Ok(())
}
