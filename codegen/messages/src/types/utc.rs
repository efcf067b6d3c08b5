//! `xs:dateTime` as an instant, for the `date_time = "utc"` setting.

use chrono::{DateTime, Datelike, NaiveDateTime, TimeDelta, Timelike, Utc};

use super::calendar_text::{CalendarParts, DATE_TIME};
use super::dotnet::fit_date_time;
use crate::codec::{Decoder, Encoder, Simple, Term, xsd};
use crate::xml::{Result, trim};

impl Simple for DateTime<Utc> {
    const XSD_TYPE: Term = xsd("dateTime");
    const IS_CONTEXT_FREE: bool = true;

    #[inline]
    fn parse_fast(text: &str) -> Option<Self> {
        instant(text)
    }

    fn parse(text: &str, decoder: &mut Decoder<'_>) -> Result<Self> {
        let normalized = || instant(&super::normalize::clock(trim(text))?);
        instant(trim(text))
            .map_or_else(|| decoder.accept_normalized(normalized(), "a date and time in whole nanoseconds"), Ok)
    }

    fn print(&self, out: &mut String, encoder: &mut Encoder) -> Result<()> {
        let utc = self.naive_utc();
        if utc.nanosecond() >= 1_000_000_000 {
            return Err(encoder.xml.error("a leap second cannot be written as xs:dateTime"));
        }
        // .NET's first and last dates, sent in a local zone, are outside its range in UTC.
        let shifted = |hours, year| Some(utc + TimeDelta::hours(hours)).filter(|local| local.year() == year);
        let far = match utc.year() {
            0 => shifted(14, 1).map(|local| (local, "+14:00")),
            10_000 => shifted(-14, 9999).map(|local| (local, "-14:00")),
            _ => None,
        };
        let start = out.len();
        print_clock(far.map_or(utc, |(local, _)| local), out);
        match far {
            Some((_, zone)) => out.push_str(zone),
            None => out.push('Z'),
        }
        fit_date_time(out, start, encoder)
    }
}

fn instant(text: &str) -> Option<DateTime<Utc>> {
    let parts = CalendarParts::parse(text, DATE_TIME)?;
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
    let mut text = *b"0000-00-00T00:00:00.000000000000";
    let date = clock.date();
    let time = clock.time();
    let nanos = clock.nanosecond();
    let mut put = |at: usize, value: u32| text[at..at + 2].copy_from_slice(&DIGIT_PAIRS[value as usize % 100]);
    let fields = [year / 100, year, date.month(), date.day(), time.hour(), time.minute(), time.second()];
    [0, 2, 5, 8, 11, 14, 17].into_iter().zip(fields).for_each(|(at, value)| put(at, value));
    let mut length = 19;
    if nanos > 0 {
        let fields = [nanos / 10_000_000, nanos / 100_000, nanos / 1000, nanos / 10, nanos % 10 * 10];
        [20, 22, 24, 26, 28].into_iter().zip(fields).for_each(|(at, value)| put(at, value));
        length = text[..29].iter().rposition(|&digit| digit != b'0').map_or(length, |last| last + 1);
    }
    // All of it is checked, as that goes a word at a time.
    out.push_str(std::str::from_utf8(&text).map_or("", |text| &text[..length]));
}

static DIGIT_PAIRS: [[u8; 2]; 100] = {
    let mut pairs = [[0; 2]; 100];
    let mut value = 0;
    while value < 100 {
        pairs[value as usize] = [b'0' + value / 10, b'0' + value % 10];
        value += 1;
    }
    pairs
};

crate::simple_value!(DateTime<Utc>);
