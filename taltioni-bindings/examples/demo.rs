//! `cargo xtask demo`: an application's whole life, against the sandbox.

use taltioni_bindings::chrono::Utc;
use taltioni_bindings::{GetHealthRecordItemsPagedRequest, HealthRecordFile, Item, Observation, Value};
use taltioni_sandbox::Sandbox;

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let sandbox = Sandbox::start_with(|options| options.mtom = true)?;
    let client = sandbox.client()?;
    let about = client.about(Default::default()).await?.service_description.unwrap_or_default();
    println!("1. Connect\n   {about} is at {}", sandbox.endpoint());

    let oauth = sandbox.oauth()?;
    let (url, pending) = oauth.authorize().culture("fi-FI").start();
    let callback = sandbox.grant(&url)?;
    let record = client.record(oauth.exchange(pending.callback(&callback)?).await?);
    println!(
        "2. Consent\n   The user grants access at {}, and the code is exchanged for a token",
        sandbox.authorize_url()
    );

    let weight =
        Observation::new("Weight", Utc::now()).with("Weight", Value::number(80.5, "kg")).with_source("Scale", "1");
    weight.check(client.get_health_record_item_types(Default::default()).await?.item_types())?;
    let stored = record.store([weight]).await?;
    println!("3. Store a weight\n   80.5 kg is stored as {}", stored[0].id);

    println!("4. Read this application's weights");
    let criteria = GetHealthRecordItemsPagedRequest { filter_by_application_id: Some(true), .."Weight".into() };
    for weight in record.items(criteria).all().await?.iter().filter_map(Item::as_observation) {
        let (kilograms, time) =
            weight.number("Weight", "kg").zip(weight.effective_date_time).ok_or("not a weight in kg")?;
        println!("   {kilograms} kg at {time:.19} UTC", time = time.to_string());
    }

    let content: Vec<u8> = (0..=255).cycle().take(100_000).collect();
    let id =
        record.upload_file(HealthRecordFile::new("röntgen.bin", "application/octet-stream", content.clone())).await?;
    println!("5. Upload a file\n   {} bytes go over MTOM, and are stored as {id}", content.len());

    let file = record.download_file(&id).await?;
    if file.data.as_deref() != Some(&content) {
        return Err("the file came back changed".into());
    }
    println!("6. Download it\n   {} comes back with the same bytes", file.name.unwrap_or_default());

    record.remove_application_authorization(Default::default()).await?;
    match record.items("Weight").all().await {
        Err(error) if error.is_access_denied() => println!("7. Revoke\n   The token no longer works: access is denied"),
        _ => return Err("the token still works".into()),
    }
    Ok(())
}
