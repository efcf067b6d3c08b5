//! An application that syncs a glucose meter's readings, for the tests to kill.
//!
//! Its arguments are the endpoint and the number of readings. It prints how many are settled as it goes.

use std::time::Duration;

use taltioni_bindings::chrono::DateTime;
use taltioni_bindings::{Observation, Value, blocking};
use taltioni_sandbox::{ACCESS_TOKEN, APPLICATION_ID, SHARED_SECRET};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, endpoint, count] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("usage: uploader ENDPOINT COUNT".into());
    };
    let client = blocking::Client::builder(endpoint).credentials(APPLICATION_ID, SHARED_SECRET).build()?;
    let reading = |number: u32| {
        let time = DateTime::from_timestamp(1_400_000_000 + i64::from(number) * 300, 0).unwrap_or_default();
        let glucose = Value::number(f64::from(number) / 1000.0, "mmol/l");
        Observation::new("BloodGlucose", time).with("Glucose", glucose).with_source("Meter", number.to_string())
    };
    let sync = client.record(ACCESS_TOKEN).sync((0..count.parse()?).map(reading));
    sync.settle_time(Duration::from_millis(20)).on_progress(|progress| println!("{}", progress.settled)).run()?;
    Ok(())
}
