//! Normalizing the lexical forms that servers send and XSD lacks. Each gives the same value, and never a near one.

use crate::codec::Number;

/// `1.0E-5` and `3.0`, as plain digits.
pub(super) fn number(text: &str) -> Option<String> {
    Number::parse(text)?.plain()
}

pub(super) fn none(_: &str) -> Option<String> {
    None
}

/// `PT-1H-30M`, as `java.time` writes `-PT1H30M`. XSD has no duration whose parts differ in sign.
pub(super) fn duration(text: &str) -> Option<String> {
    let mut negative = "-P".to_owned();
    for part in text.strip_prefix('P')?.split_inclusive(|character: char| character.is_ascii_alphabetic()) {
        match part.strip_prefix('-') {
            Some(magnitude) if magnitude.starts_with(|character: char| character.is_ascii_digit()) => {
                negative.push_str(magnitude)
            }
            None if !part.contains(|character| matches!(character, '1'..='9')) => negative.push_str(part),
            _ => return None,
        }
    }
    Some(negative)
}

/// A space for `T`, a small `z`, and a zone with no colon or no minutes.
pub(super) fn clock(text: &str) -> Option<String> {
    let text = text.to_ascii_uppercase();
    let text = if text.get(..10).is_some_and(|date| !date.contains(':')) { text.replacen(' ', "T", 1) } else { text };
    let clock = text.find(':')?;
    let Some(zone) = text[clock..].find(['+', '-']).map(|at| clock + at) else { return Some(text.replace(" Z", "Z")) };
    let before = text[..zone].trim_end();
    let zone = &text[zone..];
    Some(match zone.split_at_checked(3)? {
        (hours, "") => format!("{before}{hours}:00"),
        (hours, minutes) => format!("{before}{hours}:{}", minutes.trim_start_matches(':')),
    })
}

/// A date with the time at which it starts.
pub(super) fn date(text: &str) -> Option<String> {
    let text = clock(text)?;
    let (date, rest) = text.split_once("T00:00:00")?;
    Some(format!("{date}{}", rest.strip_prefix(".0").map_or(rest, |rest| rest.trim_start_matches('0'))))
}

/// `--05--`, as XSD's first edition had it.
pub(super) fn month(text: &str) -> Option<String> {
    let (month, rest) = text.split_at_checked(4)?;
    Some(format!("{month}{}", rest.strip_prefix("--")?))
}
