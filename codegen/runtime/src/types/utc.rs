//! `xs:dateTime` as an instant, for the `date_time = "utc"` setting.

use chrono::{DateTime, Datelike, NaiveDateTime, TimeDelta, Timelike, Utc};

use super::calendar_text::Parts;
use crate::codec::{Decoder, Encoder, Simple};
use crate::xml::{Result, trim};

impl Simple for DateTime<Utc> {
    fn parse(text: &str, decoder: &mut Decoder<'_>) -> Result<Self> {
        instant(trim(text)).ok_or_else(|| decoder.expected("a date and time in whole nanoseconds"))
    }

    fn print(&self, out: &mut String, encoder: &mut Encoder) -> Result<()> {
        let utc = self.naive_utc();
        if utc.nanosecond() >= 1_000_000_000 {
            return Err(encoder.xml.error("a leap second cannot be written as xs:dateTime"));
        }
        // .NET's first and last dates, sent in a local zone, are outside its range in UTC.
        let shifted = |hours, year| Some(utc + TimeDelta::hours(hours)).filter(|local| local.year() == year);
        let (clock, zone) = match utc.year() {
            0 => shifted(14, 1).map(|local| (local, "+14:00")),
            10_000 => shifted(-14, 9999).map(|local| (local, "-14:00")),
            _ => None,
        }
        .unwrap_or((utc, "Z"));
        print_clock(clock, out);
        out.push_str(zone);
        Ok(())
    }
}

fn instant(text: &str) -> Option<DateTime<Utc>> {
    let parts = Parts::parse(text, b"Y-M-DTh:m:s")?;
    match parts.offset.filter(|offset| offset.local_minus_utc() != 0) {
        Some(offset) => Some(parts.date_time()?.checked_sub_offset(offset)?.and_utc()),
        None => Some(parts.date_time()?.and_utc()),
    }
}

/// By hand, as `format!` would be a third of the time that a reply of readings takes to write.
fn print_clock(clock: NaiveDateTime, out: &mut String) {
    if clock.year() < 0 {
        out.push('-');
    }
    let year = clock.year().unsigned_abs();
    push_digits(out, year, (year.max(1).ilog10() + 1).max(4));
    let fields = [clock.month(), clock.day(), clock.hour(), clock.minute(), clock.second()];
    for (separator, value) in ['-', '-', 'T', ':', ':'].into_iter().zip(fields) {
        out.push(separator);
        push_digits(out, value, 2);
    }
    if clock.nanosecond() > 0 {
        out.push('.');
        push_digits(out, clock.nanosecond(), 9);
        out.truncate(out.trim_end_matches('0').len());
    }
}

#[inline]
fn push_digits(out: &mut String, value: u32, width: u32) {
    for place in (0..width).rev() {
        out.push(char::from(b'0' + (value / 10u32.pow(place) % 10) as u8));
    }
}

crate::simple_value!(DateTime<Utc>);
