//! The XSD types that are Rust primitives (XSD 1.0 part 2, sections 3.2.2, 3.2.4, 3.2.5 and 3.3).

use std::fmt::Write;

use super::dotnet::fit_number;
use crate::codec::{Decoder, Encoder, Simple, Term, xsd};
use crate::xml::{Result, trim};

impl Simple for bool {
    const XSD_TYPE: Term = xsd("boolean");

    #[inline]
    fn parse_fast(text: &str) -> Option<Self> {
        match trim(text) {
            "true" | "1" => Some(true),
            "false" | "0" => Some(false),
            _ => None,
        }
    }

    fn parse(text: &str, decoder: &mut Decoder<'_>) -> Result<Self> {
        let normalized = || trim(text).to_ascii_lowercase().parse().ok();
        Self::parse_fast(text).map_or_else(|| decoder.accept_normalized(normalized(), "a boolean"), Ok)
    }

    fn print(&self, out: &mut String, _: &mut Encoder) -> Result<()> {
        out.extend(self.as_text());
        Ok(())
    }

    #[inline]
    fn as_text(&self) -> Option<&str> {
        Some(if *self { "true" } else { "false" })
    }
}

macro_rules! integers {
    ($($type:ty: $xsd:literal),+) => {$(
        impl Simple for $type {
            const XSD_TYPE: Term = xsd($xsd);
            const IS_CONTEXT_FREE: bool = true;

            #[inline]
            fn parse_fast(text: &str) -> Option<Self> {
                text.parse().ok()
            }

            fn parse(text: &str, decoder: &mut Decoder<'_>) -> Result<Self> {
                if let Some(value) = Self::parse_fast(text) {
                    return Ok(value);
                }
                // Through i128, as XSD lets an unsigned zero be written `-0`.
                let parse = |text: &str| text.parse::<i128>().ok().and_then(|wide| wide.try_into().ok());
                let normalized = || parse(&super::normalize::number(trim(text))?);
                let what = concat!("an integer that fits ", stringify!($type));
                parse(trim(text)).map_or_else(|| decoder.accept_normalized(normalized(), what), Ok)
            }

            fn print(&self, out: &mut String, _: &mut Encoder) -> Result<()> {
                out.push_str(itoa::Buffer::new().format(*self));
                Ok(())
            }
        }
    )+};
}

macro_rules! floats {
    ($($type:ty: $xsd:literal),+) => {$(
        impl Simple for $type {
            const XSD_TYPE: Term = xsd($xsd);
            const IS_CONTEXT_FREE: bool = true;

            fn parse_fast(text: &str) -> Option<Self> {
                match trim(text) {
                    "NaN" => Some(Self::NAN),
                    "INF" | "+INF" => Some(Self::INFINITY),
                    "-INF" => Some(Self::NEG_INFINITY),
                    // Rust would also take `inf` and `nan`, and turn `1e999` into infinity.
                    digits => digits.parse().ok().filter(|value: &Self| value.is_finite()),
                }
            }

            fn parse(text: &str, decoder: &mut Decoder<'_>) -> Result<Self> {
                let has_digits = || text.bytes().any(|byte| byte.is_ascii_digit());
                let as_a_word = || if has_digits() { None } else { trim(text).parse().ok() };
                let what = concat!("a number that fits ", stringify!($type));
                Self::parse_fast(text).map_or_else(|| decoder.accept_normalized(as_a_word(), what), Ok)
            }

            fn print(&self, out: &mut String, encoder: &mut Encoder) -> Result<()> {
                let start = out.len();
                match *self {
                    value if value.is_nan() => out.push_str("NaN"),
                    Self::INFINITY => out.push_str("INF"),
                    Self::NEG_INFINITY => out.push_str("-INF"),
                    // As few digits as `Display` gives, and sooner. In this range it writes no exponent.
                    value if encoder.xml.uses_fast_paths && (1e-4..1e7).contains(&value.abs()) => {
                        let mut buffer = zmij::Buffer::new();
                        let digits = buffer.format_finite(value);
                        out.push_str(digits.strip_suffix(".0").unwrap_or(digits));
                    }
                    value if value == 0.0 || (1e-5..1e15).contains(&value.abs()) => _ = write!(out, "{value}"),
                    value => _ = write!(out, "{value:E}"),
                }
                fit_number(out, start, f64::from(*self), encoder);
                Ok(())
            }
        }
    )+};
}

integers!(i8: "byte", i16: "short", i32: "int", i64: "long");
integers!(u8: "unsignedByte", u16: "unsignedShort", u32: "unsignedInt", u64: "unsignedLong");
floats!(f32: "float", f64: "double");
crate::simple_value!(bool, i8, i16, i32, i64, u8, u16, u32, u64, f32, f64);
