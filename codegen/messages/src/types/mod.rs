//! The XSD types that Rust has no exact match for.

/// A type that keeps a checked lexical form, so that no digit and no zone is ever lost.
macro_rules! lexical_type {
    ($(#[$doc:meta])* $name:ident: $xsd:literal, $what:literal, $default:literal, $is_valid:expr, $normalize:path $(, $adapt:path)?) => {
        $(#[$doc])*
        #[derive(Debug, Clone, PartialEq, Eq, Hash)]
        #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
        #[cfg_attr(feature = "serde", serde(try_from = "String", into = "String"))]
        pub struct $name(String);

        impl $name {
            /// The value as it is written in XML.
            pub fn as_str(&self) -> &str {
                &self.0
            }
        }

        impl Default for $name {
            fn default() -> Self {
                Self($default.to_owned())
            }
        }

        impl std::str::FromStr for $name {
            type Err = $crate::types::InvalidValue;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                let text = $crate::xml::trim(text);
                if $is_valid(text) { Ok(Self(text.to_owned())) } else { Err($crate::types::InvalidValue($what)) }
            }
        }

        impl TryFrom<String> for $name {
            type Error = $crate::types::InvalidValue;

            fn try_from(text: String) -> Result<Self, Self::Error> {
                text.parse()
            }
        }

        impl From<$name> for String {
            fn from(value: $name) -> Self {
                value.0
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(&self.0)
            }
        }

        impl $crate::codec::Simple for $name {
            const XSD_TYPE: $crate::codec::Term = $crate::codec::xsd($xsd);
            const IS_CONTEXT_FREE: bool = true;

            fn parse_fast(text: &str) -> Option<Self> {
                text.parse().ok()
            }

            fn parse(text: &str, decoder: &mut $crate::codec::Decoder<'_>) -> Result<Self, $crate::XmlError> {
                let normalized = || $normalize($crate::xml::trim(text)).into_iter().find_map(|it: String| it.parse().ok());
                text.parse().or_else(|_| decoder.accept_normalized(normalized(), $what))
            }

            fn print(&self, out: &mut String, _encoder: &mut $crate::codec::Encoder) -> Result<(), $crate::XmlError> {
                out.push_str(&self.0);
                $($adapt(out, out.len() - self.0.len(), _encoder)?;)?
                Ok(())
            }
        }

        $crate::simple_value!($name);
    };
}

mod base_type;
mod binary;
mod calendar;
mod calendar_text;
mod containers;
#[cfg(feature = "dataset")]
mod data_set;
mod dotnet;
mod exact;
mod invalid_value;
mod normalize;
mod or_nil;
mod parsed;
mod primitive;
#[cfg(feature = "serde")]
// Code that be48862 and 27a9c4d generated names it here.
#[doc(hidden)]
pub mod serde_floats;
mod utc;

pub use base_type::{IgnoreCase, Token};
pub use binary::{Binary, HexBinary};
pub use calendar::{Date, DateTime, Duration, GDay, GMonth, GMonthDay, GYear, GYearMonth, Time};
#[cfg(feature = "validate")]
pub(crate) use calendar_text::{CalendarParts, duration_parts};
pub use containers::{List, MixedText, Nillable};
#[cfg(feature = "dataset")]
pub use data_set::{DataRow, DataSet, DataTable};
pub use exact::{Decimal, Integer};
pub use invalid_value::InvalidValue;
pub use or_nil::OrNil;
pub use parsed::Parsed;

/// `xs:dateTime` under the `date_time = "utc"` setting. A value with no zone is read as UTC.
pub type UtcDateTime = chrono::DateTime<chrono::Utc>;

/// Whether `text` is a value of the XSD type that `T` stands for.
pub fn is_valid<T: crate::codec::Simple>(text: &str) -> bool {
    T::parse(text, &mut crate::codec::Decoder::of_text()).is_ok()
}

/// A built-in value can be a document too, and so go in an `anyType`.
macro_rules! roots {
    ($($type:ty),+) => {$(
        impl crate::codec::RootPath for $type {
            const PATH: crate::codec::Path = &[<Self as crate::codec::Simple>::XSD_TYPE];
        }
    )+};
}

roots!(
    String,
    bool,
    i8,
    i16,
    i32,
    i64,
    u8,
    u16,
    u32,
    u64,
    f32,
    f64,
    Decimal,
    Integer,
    Binary,
    HexBinary,
    crate::xml::QName
);
roots!(UtcDateTime, DateTime, Date, Time, Duration, GYearMonth, GYear, GMonthDay, GMonth, GDay);
