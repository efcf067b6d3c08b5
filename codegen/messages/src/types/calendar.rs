//! Dates, times and durations, kept as written.

use chrono::{Datelike, FixedOffset, NaiveDate, NaiveDateTime, NaiveTime, SecondsFormat, TimeDelta, Timelike, Utc};

use super::calendar_text::{CalendarParts, DATE_TIME, duration_parts};
use super::invalid_value::InvalidValue;

macro_rules! calendar_type {
    ($(#[$doc:meta])* $name:ident: $xsd:literal, $what:literal, $default:literal, $pattern:expr, $normalize:ident $(, $adapt:path)?) => {
        lexical_type!(
            $(#[$doc])*
            ///
            /// It keeps its zone, or the lack of one. `==` compares the text.
            $name: $xsd, $what, $default, |text| CalendarParts::parse(text, $pattern).is_some(), super::normalize::$normalize $(, $adapt)?
        );

        impl $name {
            /// The zone, if the value has one.
            pub fn offset(&self) -> Option<FixedOffset> {
                self.parts()?.offset
            }

            fn parts(&self) -> Option<CalendarParts<'_>> {
                CalendarParts::parse(&self.0, $pattern)
            }
        }
    };
}

calendar_type!(
    /// `xs:dateTime`, such as `2013-01-01T17:00:00.1234567+02:00`.
    DateTime: "dateTime", "a date and time", "1970-01-01T00:00:00Z", DATE_TIME, clock, super::dotnet::fit_date_time
);
calendar_type!(
    /// `xs:date`, such as `2013-01-31`.
    Date: "date", "a date", "1970-01-01", b"Y-M-D", date
);
calendar_type!(
    /// `xs:time`, such as `17:00:00`.
    Time: "time", "a time of day", "00:00:00", b"h:m:s", clock
);
calendar_type!(
    /// `xs:gYearMonth`, such as `2013-01`.
    GYearMonth: "gYearMonth", "a year and month", "1970-01", b"Y-M", none
);
calendar_type!(
    /// `xs:gYear`, such as `2013`.
    GYear: "gYear", "a year", "1970", b"Y", none
);
calendar_type!(
    /// `xs:gMonthDay`, such as `--01-31`.
    GMonthDay: "gMonthDay", "a month and day", "--01-01", b"--M-D", none
);
calendar_type!(
    /// `xs:gMonth`, such as `--01`.
    GMonth: "gMonth", "a month", "--01", b"--M", month
);
calendar_type!(
    /// `xs:gDay`, such as `---31`.
    GDay: "gDay", "a day of the month", "---01", b"---D", none
);
lexical_type!(
    /// `xs:duration`, such as `P1DT2H30M`. `==` compares the text.
    Duration: "duration", "a duration", "PT0S", |text| duration_parts(text).is_some(), super::normalize::duration
);

impl DateTime {
    /// The date and time on the clock, whatever the zone. `None` if chrono cannot hold it exactly.
    pub fn to_naive(&self) -> Option<NaiveDateTime> {
        self.parts()?.date_time()
    }

    /// The instant. `None` if the value has no zone, or chrono cannot hold it exactly.
    pub fn to_chrono(&self) -> Option<chrono::DateTime<FixedOffset>> {
        self.to_naive()?.and_local_timezone(self.offset()?).single()
    }
}

impl Date {
    /// The day, whatever the zone. `None` if chrono cannot hold it.
    pub fn to_naive(&self) -> Option<NaiveDate> {
        self.parts()?.date()
    }
}

impl Time {
    /// The time on the clock, whatever the zone. `None` if it is finer than a nanosecond.
    pub fn to_naive(&self) -> Option<NaiveTime> {
        self.parts()?.time()
    }
}

impl Duration {
    /// The length. `None` if it counts months or years, or chrono cannot hold it exactly.
    pub fn to_chrono(&self) -> Option<TimeDelta> {
        let (is_negative, [years, months, days, hours, minutes, seconds]) = duration_parts(&self.0)?;
        let (seconds, fraction) = seconds.split_once('.').unwrap_or((seconds, ""));
        let number = |digits: &str| format!("0{digits}").parse::<i64>().ok();
        let fraction = fraction.trim_end_matches('0');
        if number(years)? != 0 || number(months)? != 0 || fraction.len() > 9 {
            return None;
        }
        let length = TimeDelta::try_days(number(days)?)?
            .checked_add(&TimeDelta::try_hours(number(hours)?)?)?
            .checked_add(&TimeDelta::try_minutes(number(minutes)?)?)?
            .checked_add(&TimeDelta::try_seconds(number(seconds)?)?)?
            .checked_add(&TimeDelta::nanoseconds(number(&format!("{fraction:0<9}"))?))?;
        Some(if is_negative { -length } else { length })
    }
}

/// chrono puts a `+` before a year of five digits, which XSD does not.
fn without_plus(text: &str) -> &str {
    text.trim_start_matches('+')
}

/// XSD has no leap seconds, so one counts as the last nanosecond before it.
fn without_leap<T: Timelike>(time: T) -> T {
    time.with_nanosecond(time.nanosecond().min(999_999_999)).unwrap_or(time)
}

impl From<chrono::DateTime<Utc>> for DateTime {
    fn from(instant: chrono::DateTime<Utc>) -> Self {
        Self(format!("{}Z", Self::from(instant.naive_utc())))
    }
}

impl From<NaiveDateTime> for DateTime {
    fn from(clock: NaiveDateTime) -> Self {
        Self(format!("{}T{}", Date::from(clock.date()), Time::from(clock.time())))
    }
}

/// Fails for a zone that XSD cannot write, such as one beyond 14 hours.
impl TryFrom<chrono::DateTime<FixedOffset>> for DateTime {
    type Error = InvalidValue;

    fn try_from(instant: chrono::DateTime<FixedOffset>) -> Result<Self, InvalidValue> {
        if instant.offset().local_minus_utc() % 60 != 0 {
            return Err(InvalidValue("in a zone of whole minutes"));
        }
        without_plus(&instant.to_rfc3339_opts(SecondsFormat::AutoSi, false)).parse()
    }
}

impl From<NaiveDate> for Date {
    fn from(date: NaiveDate) -> Self {
        let sign = if date.year() < 0 { "-" } else { "" };
        Self(format!("{sign}{:04}-{:02}-{:02}", date.year().unsigned_abs(), date.month(), date.day()))
    }
}

impl From<NaiveTime> for Time {
    fn from(time: NaiveTime) -> Self {
        Self(without_leap(time).to_string())
    }
}

impl From<TimeDelta> for Duration {
    fn from(length: TimeDelta) -> Self {
        let sign = if length < TimeDelta::zero() { "-" } else { "" };
        let length = length.abs();
        let fraction = format!(".{:09}", length.subsec_nanos());
        let fraction = fraction.trim_end_matches('0').trim_end_matches('.');
        Self(format!("{sign}PT{}{fraction}S", length.num_seconds()))
    }
}
