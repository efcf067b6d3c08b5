//! Correct an item, delete it, change the profile, and give up the consent.

use taltioni_bindings::chrono::Utc;
use taltioni_bindings::{Allergy, Item};
use taltioni_sandbox::{ACCESS_TOKEN, PERSONAL_ID, Sandbox};

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let sandbox = Sandbox::start()?;
    let record = sandbox.client()?.record(ACCESS_TOKEN);
    println!("The right person: {}", record.has_personal_identifier(PERSONAL_ID).await?);
    record.store([Allergy::new("Birch", Utc::now())]).await?;

    if let Some(Item::Allergy(mut allergy)) = record.latest("Allergy").await? {
        allergy.notes = Some("Worst in May".into());
        let stored = record.update(allergy).await?;
        println!("Still there: {}", record.get("Allergy", &stored.id).await?.is_some());
        record.delete([&stored]).await?;
    }
    let born = "1970-01-01".parse()?;
    let profile = record.edit_profile(|profile| profile.set_birth_date(born)).await?;
    println!("Born on {:?}", profile.birth_date());
    Ok(record.revoke().await?)
}
