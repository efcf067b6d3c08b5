//! The XSD types that are Rust primitives.

use std::fmt::Write;

use super::dotnet::fit_number;
use crate::codec::{Decoder, Encoder, Simple};
use crate::xml::{Result, trim};

impl Simple for bool {
    fn parse(text: &str, decoder: &mut Decoder<'_>) -> Result<Self> {
        match trim(text) {
            "true" | "1" => Ok(true),
            "false" | "0" => Ok(false),
            _ => Err(decoder.expected("a boolean")),
        }
    }

    fn print(&self, out: &mut String, _: &mut Encoder) -> Result<()> {
        out.push_str(if *self { "true" } else { "false" });
        Ok(())
    }
}

macro_rules! integers {
    ($($type:ty),+) => {$(
        impl Simple for $type {
            fn parse(text: &str, decoder: &mut Decoder<'_>) -> Result<Self> {
                // Through i128, as XSD lets an unsigned zero be written `-0`.
                let value = trim(text).parse::<i128>().ok().and_then(|wide| wide.try_into().ok());
                value.ok_or_else(|| decoder.expected(concat!("an integer that fits ", stringify!($type))))
            }

            fn print(&self, out: &mut String, _: &mut Encoder) -> Result<()> {
                let _ = write!(out, "{self}");
                Ok(())
            }
        }
    )+};
}

macro_rules! floats {
    ($($type:ty),+) => {$(
        impl Simple for $type {
            fn parse(text: &str, decoder: &mut Decoder<'_>) -> Result<Self> {
                let value = match trim(text) {
                    "NaN" => Some(Self::NAN),
                    "INF" | "+INF" => Some(Self::INFINITY),
                    "-INF" => Some(Self::NEG_INFINITY),
                    // Rust would also take `inf` and `nan`, and turn `1e999` into infinity.
                    digits => digits.parse().ok().filter(|value: &Self| value.is_finite()),
                };
                value.ok_or_else(|| decoder.expected(concat!("a number that fits ", stringify!($type))))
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

integers!(i8, i16, i32, i64, u8, u16, u32, u64);
floats!(f32, f64);
crate::simple_value!(bool, i8, i16, i32, i64, u8, u16, u32, u64, f32, f64);
