//! The lexical forms that one date, time, duration or `hexBinary` value has (XSD 1.0 part 2, sections 3.2.6 to 3.2.15).

use chrono::DateTime;

const MAX_FRACTION_DIGITS: usize = 12;
const UTC_ZONES: [&str; 3] = ["Z", "+00:00", "-00:00"];

/// The forms of the value in `text`, or `None` if `builtin` is none of these types.
///
/// No form drops a digit that counts, and none drops or adds a zone.
pub(super) fn lexical_forms(text: &str, builtin: &str) -> Option<Vec<String>> {
    Some(match builtin {
        "dateTime" | "dateTimeStamp" => {
            let mut forms = calendar_forms(text);
            forms.extend(in_utc(text).iter().flat_map(|utc| calendar_forms(utc)));
            forms
        }
        "time" | "date" | "gYearMonth" | "gYear" | "gMonthDay" | "gMonth" | "gDay" => calendar_forms(text),
        "duration" | "dayTimeDuration" | "yearMonthDuration" => duration_forms(text, builtin),
        "hexBinary" => vec![text.to_ascii_uppercase(), text.to_ascii_lowercase()],
        _ => return None,
    })
}

fn split_zone(text: &str) -> (&str, &str) {
    let zone_length = match text.as_bytes() {
        [.., b'Z'] => 1,
        [.., b'+' | b'-', _, _, b':', _, _] => 6,
        _ => 0,
    };
    text.split_at(text.len() - zone_length)
}

fn calendar_forms(text: &str) -> Vec<String> {
    let (local, zone) = split_zone(text);
    let zones = if UTC_ZONES.contains(&zone) { UTC_ZONES.to_vec() } else { vec![zone] };
    let locals = if local.contains(':') { fraction_forms(local) } else { vec![local.to_owned()] };
    locals.iter().flat_map(|local| zones.iter().map(move |zone| format!("{local}{zone}"))).collect()
}

/// `text` ends in seconds. Each form has another number of zeros after them.
fn fraction_forms(text: &str) -> Vec<String> {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    let fraction = fraction.trim_end_matches('0');
    let with_digits = |digits: usize| match digits {
        0 => whole.to_owned(),
        _ => format!("{whole}.{fraction:0<digits$}"),
    };
    (fraction.len()..=MAX_FRACTION_DIGITS.max(fraction.len())).map(with_digits).collect()
}

/// The same instant, for a pattern that allows only UTC. The fraction stays text, as chrono would cut it.
fn in_utc(text: &str) -> Option<String> {
    let (local, zone) = split_zone(text);
    let (whole, fraction) = local.split_at(local.find('.').unwrap_or(local.len()));
    let utc = DateTime::parse_from_rfc3339(&format!("{whole}{zone}")).ok()?.naive_utc();
    let date = utc.date().to_string();
    Some(format!("{}T{}{fraction}Z", date.trim_start_matches('+'), utc.time()))
}

/// With each choice of the parts that are zero written or left out.
fn duration_forms(text: &str, builtin: &str) -> Vec<String> {
    const UNITS: [char; 6] = ['Y', 'M', 'D', 'H', 'M', 'S'];
    let Some((sign, parts)) = text.split_once('P') else { return Vec::new() };
    let (mut date, mut time) = parts.split_once('T').unwrap_or((parts, ""));
    let mut numbers = ["0"; 6];
    for (index, unit) in UNITS.into_iter().enumerate() {
        let rest = if index < 3 { &mut date } else { &mut time };
        if let Some((number, after)) = rest.split_once(unit) {
            numbers[index] = number;
            *rest = after;
        }
    }
    // Bit `index` of a mask stands for `UNITS[index]`.
    let allowed = match builtin {
        "yearMonthDuration" => 0b00_0011,
        "dayTimeDuration" => 0b11_1100,
        _ => 0b11_1111,
    };
    let is_zero = |number: &str| number.bytes().all(|byte| matches!(byte, b'0' | b'.'));
    let needed: u8 = (0..6).filter(|index| !is_zero(numbers[*index])).map(|index| 1 << index).sum();
    let mut forms = Vec::new();
    for mask in (1..64).filter(|mask| mask & needed == needed && mask & allowed == *mask) {
        let part = |index: usize| match mask >> index & 1 {
            0 => String::new(),
            _ => format!("{}{}", numbers[index], UNITS[index]),
        };
        let date: String = (0..3).map(part).collect();
        let time: String = (3..6).map(part).collect();
        let separator = if time.is_empty() { "" } else { "T" };
        let form = format!("{sign}P{date}{separator}{time}");
        match form.strip_suffix('S') {
            Some(to_seconds) => forms.extend(fraction_forms(to_seconds).into_iter().map(|form| form + "S")),
            None => forms.push(form),
        }
    }
    forms
}
