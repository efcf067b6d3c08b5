//! `xs:dateTime` as an instant, for the `date_time = "utc"` setting.

use chrono::{DateTime, Datelike, NaiveDateTime, TimeDelta, Timelike, Utc};

use super::calendar_text::Parts;
use super::dotnet::fit_date_time;
use crate::codec::{Decoder, Encoder, Simple, Term, xsd};
use crate::xml::{Result, trim};

impl Simple for DateTime<Utc> {
    const XSD_TYPE: Term = xsd("dateTime");

    fn parse(text: &str, decoder: &mut Decoder<'_>) -> Result<Self> {
        let respelled = || instant(&super::respell::clock(trim(text))?);
        instant(trim(text)).map_or_else(|| decoder.respelled(respelled(), "a date and time in whole nanoseconds"), Ok)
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
        let start = out.len();
        print_clock(clock, out);
        out.push_str(zone);
        fit_date_time(out, start, encoder)
    }
}

fn instant(text: &str) -> Option<DateTime<Utc>> {
    let parts = Parts::parse(text, b"Y-M-DTh:m:s")?;
    match parts.offset.filter(|offset| offset.local_minus_utc() != 0) {
        Some(offset) => Some(parts.date_time()?.checked_sub_offset(offset)?.and_utc()),
        None => Some(parts.date_time()?.and_utc()),
    }
}

/// By hand, as `format!` is slow and a reading has three of these.
fn print_clock(clock: NaiveDateTime, out: &mut String) {
    if clock.year() < 0 {
        out.push('-');
    }
    let year = clock.year().unsigned_abs();
    if year > 9999 {
        out.push_str(&(year / 10_000).to_string());
    }
    push_digits::<4>(out, year);
    let fields = [clock.month(), clock.day(), clock.hour(), clock.minute(), clock.second()];
    for (separator, value) in ['-', '-', 'T', ':', ':'].into_iter().zip(fields) {
        out.push(separator);
        push_digits::<2>(out, value);
    }
    if clock.nanosecond() > 0 {
        out.push('.');
        push_digits::<9>(out, clock.nanosecond());
        out.truncate(out.trim_end_matches('0').len());
    }
}

/// Appends the last `WIDTH` digits of `value`.
#[inline]
fn push_digits<const WIDTH: usize>(out: &mut String, mut value: u32) {
    let mut digits = [0; WIDTH];
    for digit in digits.iter_mut().rev() {
        (*digit, value) = (b'0' + (value % 10) as u8, value / 10);
    }
    out.extend(digits.map(char::from));
}

crate::simple_value!(DateTime<Utc>);
