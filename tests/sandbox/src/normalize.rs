//! What a database may do to the values that it is given, as the options say.

use taltioni_bindings::Item;
use taltioni_bindings::chrono::{DateTime, SubsecRound, TimeDelta, Utc};

use crate::options::Options;
use crate::record::with_any_kind;

pub(crate) fn item(item: &mut Item, options: &Options) {
    with_any_kind!(&mut *item, item => {
        item.effective_date_time = item.effective_date_time.map(|effective| time(effective, options));
        if let Some(audit) = &mut item.audit_info {
            audit.source_system = audit.source_system.take().map(|system| source(system, None, options));
            let limit = options.max_source_id_length;
            audit.id_in_source_system = audit.id_in_source_system.take().map(|id| source(id, limit, options));
        }
    });
    match item {
        Item::Observation(observation) => {
            for value in observation.observation_items.iter_mut().flatten() {
                value.number_value = value.number_value.map(|given| number(given, options));
                value.date_value = value.date_value.map(|given| time(given, options));
            }
        }
        Item::LabTestResult(result) => {
            for value in result.lab_test_result_values.iter_mut().flatten() {
                value.measurement = value.measurement.map(|given| number(given, options));
            }
        }
        _ => {}
    }
}

fn source(text: String, limit: Option<usize>, options: &Options) -> String {
    let text = if options.lowercase_sources { text.to_lowercase() } else { text };
    text.chars().take(limit.unwrap_or(usize::MAX)).collect()
}

fn number(number: f64, options: &Options) -> f64 {
    let Some(decimals) = options.decimals else { return number };
    // Through the decimal text, as scaling would turn 4.35 into 4.34.
    let text = number.to_string();
    let end = text.find('.').map_or(text.len(), |point| text.len().min(point + 1 + usize::from(decimals)));
    text[..end].parse().unwrap_or(number)
}

/// SQL Server keeps ticks of 1/300 s, and .NET shows them as .000, .003 and .007.
pub(crate) fn time(time: DateTime<Utc>, options: &Options) -> DateTime<Utc> {
    if !options.sql_datetime {
        return time;
    }
    let ticks = (i64::from(time.timestamp_subsec_nanos()) * 3 + 5_000_000) / 10_000_000;
    time.trunc_subsecs(0) + TimeDelta::milliseconds((ticks * 10 + 1) / 3)
}
