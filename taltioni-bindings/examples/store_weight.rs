//! The guide's scenario 2: store a weight from an electronic scale.

use taltioni_bindings::chrono::Utc;
use taltioni_bindings::{Client, DeviceInformation, Observation, Value};
use taltioni_sandbox::{ACCESS_TOKEN, APPLICATION_ID, SHARED_SECRET, Sandbox};

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let sandbox = Sandbox::start()?;
    let client = Client::builder(sandbox.endpoint()).credentials(APPLICATION_ID, SHARED_SECRET).build()?;

    let mut weight =
        Observation::new("Weight", Utc::now()).with("Weight", Value::number(80.5, "kg")).with_source("Scale", "1");
    let scale = DeviceInformation { model: Some("MyScale 1.0".into()), ..Default::default() };
    weight.audit_info.get_or_insert_default().device_information = Some(scale);
    weight.check(client.get_health_record_item_types(Default::default()).await?.item_types())?;

    let stored = client.record(ACCESS_TOKEN).store([weight]).await?;
    println!("Stored as {}", stored[0].id);
    Ok(())
}
