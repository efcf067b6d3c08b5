//! The XSD types that are Rust primitives.

use std::fmt::Write;

use super::dotnet::fit_number;
use crate::codec::{Decoder, Encoder, Simple, Term, xsd};
use crate::xml::{Result, trim};

impl Simple for bool {
    const XSD_TYPE: Term = xsd("boolean");

    fn parse(text: &str, decoder: &mut Decoder<'_>) -> Result<Self> {
        match trim(text) {
            "true" | "1" => Ok(true),
            "false" | "0" => Ok(false),
            other => decoder.respelled(other.to_ascii_lowercase().parse().ok(), "a boolean"),
        }
    }

    fn print(&self, out: &mut String, _: &mut Encoder) -> Result<()> {
        out.push_str(if *self { "true" } else { "false" });
        Ok(())
    }
}

macro_rules! integers {
    ($($type:ty: $xsd:literal),+) => {$(
        impl Simple for $type {
            const XSD_TYPE: Term = xsd($xsd);

            fn parse(text: &str, decoder: &mut Decoder<'_>) -> Result<Self> {
                // Through i128, as XSD lets an unsigned zero be written `-0`.
                let parse = |text: &str| text.parse::<i128>().ok().and_then(|wide| wide.try_into().ok());
                let respelled = || parse(&super::respell::number(trim(text))?);
                let what = concat!("an integer that fits ", stringify!($type));
                parse(trim(text)).map_or_else(|| decoder.respelled(respelled(), what), Ok)
            }

            fn print(&self, out: &mut String, _: &mut Encoder) -> Result<()> {
                let _ = write!(out, "{self}");
                Ok(())
            }
        }
    )+};
}

macro_rules! floats {
    ($($type:ty: $xsd:literal),+) => {$(
        impl Simple for $type {
            const XSD_TYPE: Term = xsd($xsd);

            fn parse(text: &str, decoder: &mut Decoder<'_>) -> Result<Self> {
                let value = match trim(text) {
                    "NaN" => Some(Self::NAN),
                    "INF" | "+INF" => Some(Self::INFINITY),
                    "-INF" => Some(Self::NEG_INFINITY),
                    // Rust would also take `inf` and `nan`, and turn `1e999` into infinity.
                    digits => digits.parse().ok().filter(|value: &Self| value.is_finite()),
                };
                let as_a_word = || trim(text).parse().ok().filter(|_| !text.contains(|it: char| it.is_ascii_digit()));
                value.map_or_else(|| decoder.respelled(as_a_word(), concat!("a number that fits ", stringify!($type))), Ok)
            }

            fn print(&self, out: &mut String, encoder: &mut Encoder) -> Result<()> {
                let start = out.len();
                let _ = match *self {
                    value if value.is_nan() => write!(out, "NaN"),
                    Self::INFINITY => write!(out, "INF"),
                    Self::NEG_INFINITY => write!(out, "-INF"),
                    value if value == 0.0 || (1e-5..1e15).contains(&value.abs()) => write!(out, "{value}"),
                    value => write!(out, "{value:E}"),
                };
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
