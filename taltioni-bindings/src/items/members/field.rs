//! The value of one field, and when two are the same.

use sha2::{Digest, Sha256};
use wsdl_runtime::__internal::{Root, Value, covers};
use wsdl_runtime::chrono::{Datelike, TimeDelta};
use wsdl_runtime::to_xml;
use wsdl_runtime::types::{Binary, UtcDateTime};

use crate::generated::data::{CodedValue, CustomPropertyValue, Gender, ItemValueType};

pub(super) enum Field<'a> {
    Text(&'a str),
    Flag(bool),
    Number(f64),
    Time(UtcDateTime),
    Data(&'a Binary),
    Struct { value: &'a (dyn Value + Sync), xml: String },
}

impl<'a> Field<'a> {
    fn of_struct<T: Root + Sync>(value: &'a T) -> Self {
        // One that cannot be written is refused when it is sent. Until then it only has to differ from others.
        Self::Struct { value, xml: to_xml(value).unwrap_or_else(|_| format!("{value:?}")) }
    }

    pub(super) fn is_kept_as(&self, stored: &Field<'_>, may_be_rounded: bool) -> bool {
        match (self, stored) {
            (Self::Time(given), Field::Time(stored)) => is_same_time(*given, *stored),
            (Self::Number(given), Field::Number(stored)) => {
                given == stored || (given.is_nan() && stored.is_nan()) || (may_be_rounded && rounds_to(*given, *stored))
            }
            (Self::Struct { value: given, .. }, Field::Struct { value: stored, .. }) => covers(*stored, *given),
            _ => self.is_identical(stored),
        }
    }

    pub(super) fn is_identical(&self, other: &Field<'_>) -> bool {
        match (self, other) {
            (Self::Text(own), Field::Text(other)) => own == other,
            (Self::Flag(own), Field::Flag(other)) => own == other,
            (Self::Number(own), Field::Number(other)) => own.to_bits() == other.to_bits(),
            (Self::Time(own), Field::Time(other)) => own == other,
            (Self::Data(own), Field::Data(other)) => !own.is_streamed() && own == other,
            (Self::Struct { xml: own, .. }, Field::Struct { xml: other, .. }) => own == other,
            _ => false,
        }
    }

    /// A service may give these for a field that was left out, or leave them out when they were given.
    pub(super) fn is_blank(&self, name: &str) -> bool {
        match self {
            Self::Text(text) => text.is_empty(),
            Self::Flag(flag) => !flag && (name == "private" || name == "read_only"),
            _ => false,
        }
    }

    pub(super) fn is_dotnet_default(&self) -> bool {
        match self {
            Self::Text(text) => *text == Gender::Unknown.as_str(),
            Self::Flag(flag) => !flag,
            Self::Number(number) => *number == 0.0,
            Self::Time(time) => time.year() <= 1,
            Self::Data(data) => data.is_empty(),
            Self::Struct { .. } => false,
        }
    }

    pub(super) fn hash_into(&self, hasher: &mut Sha256) {
        let mut add = |bytes: &[u8]| {
            hasher.update((bytes.len() as u64).to_be_bytes());
            hasher.update(bytes);
        };
        match self {
            Self::Text(text) => add(text.as_bytes()),
            Self::Flag(flag) => add(&[u8::from(*flag)]),
            Self::Number(number) => add(&number.to_be_bytes()),
            Self::Time(time) => add(&time.timestamp_micros().to_be_bytes()),
            Self::Data(data) => add(data),
            Self::Struct { xml, .. } => add(xml.as_bytes()),
        }
    }
}

/// Whether `stored` is `given` in .NET's ticks of 100 ns, in milliseconds, or in SQL Server's ticks of 1/300 s.
pub(crate) fn is_same_time(given: UtcDateTime, stored: UtcDateTime) -> bool {
    const MILLISECOND: u32 = 1_000_000;
    let difference = (given - stored).abs();
    let nanoseconds = stored.timestamp_subsec_nanos();
    // .NET shows a tick of SQL Server's as .000, .003 or .007, or with all its digits.
    let past_tick = u64::from(nanoseconds) * 3 % 10_000_000;
    let is_sql_tick = past_tick.min(10_000_000 - past_tick) <= u64::from(MILLISECOND);
    difference <= TimeDelta::microseconds(1)
        || (nanoseconds.is_multiple_of(MILLISECOND) && difference < TimeDelta::milliseconds(1))
        || (is_sql_tick && difference <= TimeDelta::microseconds(2500))
}

/// Whether `stored` is `given` cut or rounded to some number of decimals.
fn rounds_to(given: f64, stored: f64) -> bool {
    let decimals = stored.to_string().split_once('.').map_or(0, |(_, decimals)| decimals.len());
    let step = 0.1_f64.powi(i32::try_from(decimals).unwrap_or(i32::MAX));
    (given - stored).abs() < step * 0.999_999
}

/// The types of the generated structs' fields.
pub(super) trait ToFields {
    fn push_fields<'a>(&'a self, name: &'static str, fields: &mut Vec<(&'static str, Field<'a>)>);
}

macro_rules! to_fields {
    ($($type:ty: $value:ident => $field:expr;)+) => {$(
        impl ToFields for $type {
            fn push_fields<'a>(&'a self, name: &'static str, fields: &mut Vec<(&'static str, Field<'a>)>) {
                let $value = self;
                fields.push((name, $field));
            }
        }
    )+};
}

to_fields! {
    String: text => Field::Text(text);
    Gender: gender => Field::Text(gender.as_str());
    ItemValueType: value_type => Field::Text(value_type.as_str());
    bool: flag => Field::Flag(*flag);
    f64: number => Field::Number(*number);
    i32: number => Field::Number(f64::from(*number));
    UtcDateTime: time => Field::Time(*time);
    Binary: data => Field::Data(data);
    CodedValue: code => Field::of_struct(code);
    CustomPropertyValue: property => Field::of_struct(property);
}

impl<T: ToFields> ToFields for Option<T> {
    fn push_fields<'a>(&'a self, name: &'static str, fields: &mut Vec<(&'static str, Field<'a>)>) {
        if let Some(value) = self {
            value.push_fields(name, fields);
        }
    }
}

impl<T: ToFields> ToFields for Vec<T> {
    fn push_fields<'a>(&'a self, name: &'static str, fields: &mut Vec<(&'static str, Field<'a>)>) {
        for value in self {
            value.push_fields(name, fields);
        }
    }
}
