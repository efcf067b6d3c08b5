//! The guide's scenario 1: fetch the weights that this application has stored.

use taltioni_bindings::chrono::Utc;
use taltioni_bindings::{Client, GetHealthRecordItemsRequest, Observation, Value};
use taltioni_sandbox::{ACCESS_TOKEN, APPLICATION_ID, SHARED_SECRET, Sandbox};

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let sandbox = Sandbox::start()?;
    let client = Client::builder(sandbox.endpoint()).credentials(APPLICATION_ID, SHARED_SECRET).build()?;
    let record = client.record(ACCESS_TOKEN);
    record
        .store([80.5, 80.1].map(|kg| Observation::new("Weight", Utc::now()).with("Weight", Value::number(kg, "kg"))))
        .await?;

    let request = GetHealthRecordItemsRequest {
        item_types: Some(vec!["Weight".into()]),
        filter_by_application_id: Some(true),
        ..Default::default()
    };
    let data = record.get_health_record_items(request).await?.health_record_data.unwrap_or_default();
    for weight in data.observations() {
        println!("{:?}: {:?} kg", weight.effective_date_time, weight.number("Weight", "kg"));
    }
    Ok(())
}
