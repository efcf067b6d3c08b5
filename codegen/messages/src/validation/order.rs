//! Comparing two values of an XSD type, whatever their lexical forms.

use std::cmp::Ordering;

use chrono::{Months, NaiveDate, NaiveDateTime, TimeDelta};

use crate::codec::Number;
use crate::types::{CalendarParts, duration_parts};

/// `None` where XSD gives the two no order.
pub(super) fn compare(builtin: &str, one: &str, other: &str) -> Option<Ordering> {
    let form: &[u8] = match builtin {
        "float" => return one.parse::<f32>().ok()?.partial_cmp(&other.parse().ok()?),
        "double" => return one.parse::<f64>().ok()?.partial_cmp(&other.parse().ok()?),
        "boolean" => return Some(matches!(one, "true" | "1").cmp(&matches!(other, "true" | "1"))),
        "hexBinary" => return if one.eq_ignore_ascii_case(other) { Some(Ordering::Equal) } else { None },
        "duration" | "dayTimeDuration" | "yearMonthDuration" => return durations(one, other),
        "dateTime" | "dateTimeStamp" => b"Y-M-DTh:m:s",
        "date" => b"Y-M-D",
        "time" => b"h:m:s",
        "gYearMonth" => b"Y-M",
        "gYear" => b"Y",
        "gMonthDay" => b"--M-D",
        "gMonth" => b"--M",
        "gDay" => b"---D",
        _ if is_number(builtin) => return Some(numbers(&Number::parse(one)?, &Number::parse(other)?)),
        _ => return if one == other { Some(Ordering::Equal) } else { None },
    };
    // A time with no zone is taken as UTC, where XSD would leave 14 hours undecided.
    let instant = |text| {
        let parts = CalendarParts::parse(text, form)?;
        parts
            .date_time()?
            .checked_sub_signed(TimeDelta::seconds(parts.offset.map_or(0, |it| it.local_minus_utc().into())))
    };
    Some(instant(one)?.cmp(&instant(other)?))
}

fn is_number(builtin: &str) -> bool {
    ["decimal", "integer", "long", "int", "short", "byte"].iter().any(|it| builtin.to_ascii_lowercase().ends_with(it))
}

fn numbers(one: &Number, other: &Number) -> Ordering {
    let sign = |number: &Number| {
        if number.digits.is_empty() {
            0
        } else if number.is_negative {
            -1
        } else {
            1
        }
    };
    let by_size = (one.point, &one.digits).cmp(&(other.point, &other.digits));
    sign(one).cmp(&sign(other)).then(if sign(one) < 0 { by_size.reverse() } else { by_size })
}

/// Months differ in length, so XSD adds both to four dates, and orders them if all agree (part 2, section 3.2.6.2).
fn durations(one: &str, other: &str) -> Option<Ordering> {
    let from = |(year, month)| {
        let start = NaiveDate::from_ymd_opt(year, month, 1)?.and_hms_opt(0, 0, 0)?;
        Some(after(start, one)?.cmp(&after(start, other)?))
    };
    let [first, rest @ ..] = [(1696, 9), (1697, 2), (1903, 3), (1903, 7)].map(from);
    if rest.iter().all(|order| *order == first) { first } else { None }
}

fn after(start: NaiveDateTime, duration: &str) -> Option<NaiveDateTime> {
    let (is_negative, parts) = duration_parts(duration)?;
    let [years, months, days, hours, minutes, seconds] = parts.map(|part| part.parse::<f64>().unwrap_or(f64::NAN));
    let months = Months::new((years * 12.0 + months) as u32);
    let rest =
        std::time::Duration::try_from_secs_f64(((days * 24.0 + hours) * 60.0 + minutes) * 60.0 + seconds).ok()?;
    let rest = TimeDelta::from_std(rest).ok()?;
    if is_negative {
        start.checked_sub_months(months)?.checked_sub_signed(rest)
    } else {
        start.checked_add_months(months)?.checked_add_signed(rest)
    }
}
