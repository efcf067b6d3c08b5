//! Numbers of any size, which never pass through a float.

use super::invalid_value::InvalidValue;

lexical_type!(
    /// `xs:decimal`, digit for digit. `==` compares the text, so `1.5` and `1.50` differ.
    ///
    /// For arithmetic, parse [`as_str`](Self::as_str) with the decimal crate of your choice.
    Decimal: "decimal", "a decimal number", "0", is_decimal, super::normalize::number
);

lexical_type!(
    /// `xs:integer` and its unbounded kin, digit for digit. `==` compares the text.
    Integer: "integer", "an integer", "0", is_integer, super::normalize::number
);

fn unsigned(text: &str) -> &str {
    text.strip_prefix(['+', '-']).unwrap_or(text)
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_integer(text: &str) -> bool {
    !unsigned(text).is_empty() && is_digits(unsigned(text))
}

fn is_decimal(text: &str) -> bool {
    let (whole, fraction) = unsigned(text).split_once('.').unwrap_or((unsigned(text), ""));
    whole.len() + fraction.len() > 0 && is_digits(whole) && is_digits(fraction)
}

impl Decimal {
    /// The nearest `f64`, which may not be exact.
    pub fn to_f64_lossy(&self) -> f64 {
        self.0.parse().unwrap_or(f64::NAN)
    }
}

macro_rules! conversions {
    ($($primitive:ty),+) => {$(
        impl From<$primitive> for Decimal {
            fn from(value: $primitive) -> Self {
                Self(value.to_string())
            }
        }

        impl From<$primitive> for Integer {
            fn from(value: $primitive) -> Self {
                Self(value.to_string())
            }
        }

        impl TryFrom<&Integer> for $primitive {
            type Error = InvalidValue;

            fn try_from(value: &Integer) -> Result<Self, InvalidValue> {
                value.0.parse().map_err(|_| InvalidValue(concat!("an integer that fits ", stringify!($primitive))))
            }
        }
    )+};
}

conversions!(i32, i64, i128, u32, u64, u128, usize);
