//! Fetch only what is new or changed since last time.

use taltioni_bindings::chrono::Utc;
use taltioni_bindings::{Mark, Observation, Value};
use taltioni_sandbox::{ACCESS_TOKEN, Sandbox};

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let sandbox = Sandbox::start()?;
    let record = sandbox.client()?.record(ACCESS_TOKEN);

    // An application keeps this text beside the user's token.
    let mut saved = Mark::start("Weight").to_string();
    for kilograms in [80.5, 80.1] {
        record.store([Observation::new("Weight", Utc::now()).with("Weight", Value::number(kilograms, "kg"))]).await?;

        let changes = record.changes_since(&saved.parse()?).await?;
        for weight in changes.items.iter().filter_map(|item| item.as_observation()) {
            println!("New or changed: {:?} kg", weight.number("Weight", "kg"));
        }
        saved = changes.mark.to_string();
    }
    Ok(())
}
