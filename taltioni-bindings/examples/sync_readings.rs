//! Upload a glucose meter's memory, as often as it is plugged in.

use taltioni_bindings::chrono::{DateTime, TimeDelta, Utc};
use taltioni_bindings::operations::StoreHealthRecordItems;
use taltioni_bindings::{Observation, Value};
use taltioni_sandbox::{ACCESS_TOKEN, Failure, Sandbox};

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let sandbox = Sandbox::start_with(|options| options.max_request_bytes = 65_536)?;
    sandbox.fail_next_of::<StoreHealthRecordItems>([Failure::HangUpAfter]);
    let record = sandbox.client()?.record(ACCESS_TOKEN);

    let first: DateTime<Utc> = "2013-01-01T06:00:00Z".parse()?;
    let reading = |number: i64| {
        Observation::new("BloodGlucose", first + TimeDelta::minutes(5 * number))
            .with("Glucose", Value::number(5.4, "mmol/l"))
            .with_source("Meter 4711", number.to_string())
    };
    for in_memory in [300, 320] {
        let sync = record.sync((0..in_memory).map(reading));
        let report = sync.on_progress(|progress| eprint!("{} of {}\r", progress.settled, progress.total)).await?;
        println!("{report}");
    }
    Ok(())
}
