//! Finding a lexical form of a value that matches its pattern (XSD 1.0 part 2, section 4.3.4).
//!
//! The generator turns each pattern into an automaton over the few characters that such a value can
//! have, so that writing needs no regex engine. `;` divides the states, of which the first is the start.
//! A state is words: `$` if it accepts, and `abc>2` for the characters that lead to state 2.

use super::lexical_forms::lexical_forms;
use super::number::Number;
use super::rules::Rules;

/// Every character that a number or a boolean can have.
pub const PATTERN_ALPHABET: &str = "0123456789+-.EeINFatrufls";
/// What dates, times, durations and `hexBinary` have besides.
pub const PATTERN_ALPHABET_EXTENSION: &str = ":TZPYMDHSABCbcd";
const MAX_ZEROS: usize = 40;

struct Automaton(Vec<&'static str>);

impl Automaton {
    /// The state after `text`, unless no value starts so.
    fn run(&self, text: &str) -> Option<&'static str> {
        text.chars().try_fold(*self.0.first()?, |state, character| {
            let mut edges = state.split(' ').filter_map(|word| word.split_once('>'));
            self.0.get(edges.find(|(from, _)| from.contains(character))?.1.parse::<usize>().ok()?).copied()
        })
    }
}

/// The first lexical form of the value in `text` that fits, which is `text` itself if that does.
pub(crate) fn match_patterns(text: &str, rules: &Rules) -> Option<String> {
    let automata: Vec<_> = rules.spellings.iter().map(|states| Automaton(states.split(';').collect())).collect();
    let may_start = |text: &str| automata.iter().all(|it| it.run(text).is_some());
    let fits = |text: &String| automata.iter().all(|it| it.run(text).is_some_and(|state| state.starts_with('$')));
    let as_digit = match text {
        "true" => "1",
        "false" => "0",
        _ => text,
    };
    if let Some(found) = [text, as_digit].map(str::to_owned).into_iter().find(fits) {
        return Some(found);
    }
    if let Some(forms) = lexical_forms(text, rules.builtin) {
        // Where none fits, as with a clock's nanoseconds, the value is left whole to the server and to validation.
        return Some(forms.into_iter().find(fits).unwrap_or_else(|| text.to_owned()));
    }
    if rules.builtin == "boolean" {
        return None;
    }
    let number = Number::parse(text)?;
    let is_float = matches!(rules.builtin, "float" | "double");
    // The point may stand after the first digit, before it, or after the last, with an exponent to make up for it.
    let shifts = [number.point - 1, number.point, number.point - number.digits.len() as i64];
    let shifts: &[i64] = if is_float { &shifts } else { &[] };
    let exponents = shifts.iter().flat_map(|&shift| exponents(shift).map(move |exponent| (shift, exponent)));
    for (shift, exponent) in [(0, String::new())].into_iter().chain(exponents) {
        let Some((whole, fraction)) = number.split_at(number.point - shift) else { continue };
        let signs: &[&str] = if number.is_negative { &["-"] } else { &["", "+"] };
        let starts =
            signs.iter().flat_map(|sign| (0..MAX_ZEROS).map(move |zeros| [sign, &*"0".repeat(zeros)].concat()));
        for start in starts.map(|start| start + &whole).filter(|start| may_start(start)) {
            let has_whole = start.ends_with(|it: char| it.is_ascii_digit());
            let without_point = format!("{start}{exponent}");
            if has_whole && fraction.is_empty() && fits(&without_point) {
                return Some(without_point);
            }
            if !is_float && rules.builtin != "decimal" {
                continue;
            }
            let zeros = usize::from(!has_whole && fraction.is_empty())..MAX_ZEROS;
            let mut with_point = zeros.map(|zeros| format!("{start}.{fraction}{}{exponent}", "0".repeat(zeros)));
            if let Some(found) = with_point.find(fits) {
                return Some(found);
            }
        }
    }
    None
}

fn exponents(value: i64) -> impl Iterator<Item = String> {
    let signs: &[&str] = if value < 0 { &["-"] } else { &["", "+"] };
    let digits = value.unsigned_abs();
    let forms = ['E', 'e'].into_iter().flat_map(move |letter| signs.iter().map(move |sign| (letter, sign)));
    forms.flat_map(move |(letter, sign)| (1..=3).map(move |width| format!("{letter}{sign}{digits:0width$}")))
}

/// `text`, or the same value in a lexical form that matches its pattern.
pub(crate) fn lexical_form_for_patterns(text: &str, rules: &Rules) -> Option<String> {
    match rules.item {
        _ if rules.item.unwrap_or(rules).spellings.is_empty() => Some(text.to_owned()),
        Some(item) => Some(
            text.split_ascii_whitespace().map(|it| match_patterns(it, item)).collect::<Option<Vec<_>>>()?.join(" "),
        ),
        None => match_patterns(text, rules),
    }
}
