//! Types that the fixtures' settings name.

use std::fmt;
use std::num::ParseFloatError;
use std::str::FromStr;

/// An amount that prints fewer digits than it holds.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Cents(pub f64);

impl FromStr for Cents {
    type Err = ParseFloatError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        text.parse().map(Self)
    }
}

impl fmt::Display for Cents {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.2}", self.0)
    }
}
