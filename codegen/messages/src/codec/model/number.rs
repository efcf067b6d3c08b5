//! A decimal number of any size, for comparing and rewriting lexical forms exactly.

/// A decimal number of any size: `0.digits` times ten to the `point`.
#[derive(PartialEq)]
pub(crate) struct Number {
    pub(crate) is_negative: bool,
    /// With no zeros at either end, so empty for zero.
    pub(crate) digits: String,
    pub(crate) point: i64,
}

impl Number {
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let (mantissa, exponent) = text.split_once(['E', 'e']).unwrap_or((text, "0"));
        let unsigned = mantissa.strip_prefix(['+', '-']).unwrap_or(mantissa);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let all = [whole, fraction].concat();
        if all.is_empty() || !all.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        let digits = all.trim_matches('0').to_owned();
        let leading = all.len() - all.trim_start_matches('0').len();
        let point = whole.len() as i64 - leading as i64 + i64::from(exponent.parse::<i32>().ok()?);
        Some(Self { is_negative: mantissa.starts_with('-'), point: if digits.is_empty() { 0 } else { point }, digits })
    }

    /// The digits before and after a point at `place`. `None` if that takes absurdly many zeros.
    pub(crate) fn split_at(&self, place: i64) -> Option<(String, String)> {
        let distance = usize::try_from(place.unsigned_abs()).ok().filter(|it| *it <= self.digits.len() + 400)?;
        Some(match self.digits.split_at_checked(distance) {
            _ if place < 0 => (String::new(), "0".repeat(distance) + &self.digits),
            Some((whole, fraction)) => (whole.to_owned(), fraction.to_owned()),
            None => (format!("{:0<distance$}", self.digits), String::new()),
        })
    }

    /// As an `xs:decimal`, with no exponent.
    pub(crate) fn plain(&self) -> Option<String> {
        let (whole, fraction) = self.split_at(self.point)?;
        let sign = if self.is_negative { "-" } else { "" };
        let point = if fraction.is_empty() { "" } else { "." };
        Some(format!("{sign}{whole:0>1}{point}{fraction}"))
    }
}
