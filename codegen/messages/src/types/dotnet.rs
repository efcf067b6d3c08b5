//! The lexical forms of times and numbers that .NET reads without changing the value.

use std::fmt::Write;

use crate::codec::Encoder;
use crate::xml::Result;

/// Cuts the `xs:dateTime` that starts at `start` of `out` to .NET's seven decimals, if that is who reads it.
pub(super) fn fit_date_time(out: &mut String, start: usize, encoder: &Encoder) -> Result<()> {
    if !encoder.is_for_dotnet {
        return Ok(());
    }
    let text = &out[start..];
    if text.find('-') != Some(4) || text.starts_with("0000") {
        return Err(encoder.xml.error("the time is outside the years 1 to 9999, so .NET cannot read it"));
    }
    if let Some(point) = text.find('.') {
        let first = start + point + 1;
        let digits = text[point + 1..].bytes().take_while(u8::is_ascii_digit).count();
        out.replace_range(first + digits.min(7)..first + digits, "");
    }
    Ok(())
}

/// Rewrites the `value` that starts at `start` of `out`, where .NET would read another.
#[inline]
pub(super) fn fit_number(out: &mut String, start: usize, value: f64, encoder: &Encoder) {
    let text = &out[start..];
    if !encoder.is_for_dotnet {
        return;
    }
    // It reads this as an integer, which has no sign.
    if text == "-0" {
        out.push_str(".0");
    } else if text.len() > 16 {
        // Its parser does not always round to the nearest, and only 17 digits leave it enough room.
        let digits = text.split('E').next().unwrap_or_default().trim_start_matches(['-', '0', '.']);
        if digits.bytes().filter(u8::is_ascii_digit).count() > 15 {
            out.truncate(start);
            let _ = write!(out, "{value:.16E}");
        }
    }
}
