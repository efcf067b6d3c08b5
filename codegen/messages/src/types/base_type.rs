//! The XSD type under a [`Parsed`](crate::types::Parsed) value, which says when two texts are the same value.

use std::marker::PhantomData;

use chrono::Utc;

use super::calendar::{Date, DateTime, Duration, GDay, GMonth, GMonthDay, GYear, GYearMonth, Time};
use super::calendar_text::{CalendarParts, DATE_TIME, duration_parts};
use super::exact::{Decimal, Integer};
use crate::codec::{Number, Simple};
use crate::xml::trim;

/// No other crate can name it, and so none can implement it.
pub trait BaseType {
    /// What reads and writes the XML.
    type Wire: Simple;

    /// What the user's type is given for the text that `Wire` prints.
    fn for_parsing(text: String) -> String {
        text
    }

    /// Both texts come from `for_parsing`.
    fn is_same_value(left: &str, right: &str) -> bool {
        left == right
    }
}

/// The base of a [`Parsed`](crate::types::Parsed) `xs:token` or `xs:anyURI`, in which white space at the ends does not count.
#[derive(Debug)]
#[non_exhaustive]
pub struct Token;

/// The base of [`Parsed`](crate::types::Parsed) text in which the case of ASCII letters does not count.
#[derive(Debug)]
pub struct IgnoreCase<Base>(PhantomData<Base>);

impl BaseType for Token {
    type Wire = String;

    fn for_parsing(text: String) -> String {
        trim(&text).to_owned()
    }
}

impl<Base: BaseType> BaseType for IgnoreCase<Base> {
    type Wire = Base::Wire;

    fn for_parsing(text: String) -> String {
        Base::for_parsing(text)
    }

    fn is_same_value(left: &str, right: &str) -> bool {
        left.eq_ignore_ascii_case(right)
    }
}

macro_rules! base_types {
    (@one $type:ty, { $($item:item)* }) => {
        impl BaseType for $type {
            type Wire = Self;
            $($item)*
        }
    };
    ($($type:ty),+ => $items:tt) => {$(
        base_types!(@one $type, $items);
    )+};
}

// A value of these is printed in one way only.
base_types!(String, bool, i8, i16, i32, i64, u8, u16, u32, u64, chrono::DateTime<Utc> => {});

base_types!(f32, f64 => {
    // Few types of numbers read an exponent.
    fn for_parsing(text: String) -> String {
        Number::parse(&text).and_then(|number| number.plain()).unwrap_or(text)
    }
});

base_types!(Decimal, Integer => {
    fn is_same_value(left: &str, right: &str) -> bool {
        is_same_number(left, right)
    }
});

base_types!(Date, Time, GYearMonth, GYear, GMonthDay, GMonth, GDay => {
    fn is_same_value(left: &str, right: &str) -> bool {
        canonical_calendar_text(left) == canonical_calendar_text(right)
    }
});

base_types!(DateTime => {
    fn is_same_value(left: &str, right: &str) -> bool {
        canonical_calendar_text(left) == canonical_calendar_text(right)
            || instant(left).is_some_and(|left| Some(left) == instant(right))
    }
});

base_types!(Duration => {
    fn is_same_value(left: &str, right: &str) -> bool {
        let (Some(left), Some(right)) = (duration_parts(left), duration_parts(right)) else { return false };
        left.0 == right.0 && left.1.into_iter().zip(right.1).all(|(left, right)| is_same_number(left, right))
    }
});

fn is_same_number(left: &str, right: &str) -> bool {
    let (Some(left), Some(right)) = (Number::parse(left), Number::parse(right)) else { return false };
    left == right || (left.digits.is_empty() && right.digits.is_empty())
}

/// With `Z` for UTC, and no zeros at the end of a fraction.
fn canonical_calendar_text(text: &str) -> String {
    let text = match text.strip_suffix("+00:00").or(text.strip_suffix("-00:00")) {
        Some(local) => format!("{local}Z"),
        None => text.to_owned(),
    };
    let Some((whole, rest)) = text.split_once('.') else { return text };
    let (fraction, zone) = rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count());
    let fraction = fraction.trim_end_matches('0');
    format!("{whole}{}{fraction}{zone}", if fraction.is_empty() { "" } else { "." })
}

/// `None` for a time with no zone.
fn instant(text: &str) -> Option<chrono::NaiveDateTime> {
    let parts = CalendarParts::parse(text, DATE_TIME)?;
    parts.date_time()?.checked_sub_offset(parts.offset?)
}
