//! The names of an enumeration's variants.

use std::collections::{HashMap, HashSet};

use super::collisions::disambiguate;
use super::identifiers::{symbol_name, variant};
use crate::error::printable;
use crate::model::{ItemKind, Model};

pub(super) const UNLISTED: &str = "Unlisted";

/// The symbols that change what a value means when they stand at one of its ends.
const SIGNS: &str = "+-<>=!*%#";

/// The first edition drops symbols, and numbers the names that then clash in the contract's order.
pub(super) fn variants_by_order(texts: &[&str]) -> Vec<String> {
    disambiguate(texts.iter().map(|text| variant(text).into()), &[UNLISTED])
}

/// Names that are the same in any order. Where several clash, only a value that is spelled as the
/// name keeps it, and the others say more of themselves.
pub(super) fn variants_by_value(texts: &[&str]) -> Vec<String> {
    let mut names: Vec<String> = texts.iter().map(|text| with_signs(text)).collect();
    for longer_name in [with_symbols, with_case] {
        let mut counts: HashMap<String, usize> = HashMap::new();
        names.iter().for_each(|name| *counts.entry(name.to_lowercase()).or_default() += 1);
        for (name, text) in names.iter_mut().zip(texts) {
            if counts[&name.to_lowercase()] > 1 && name != text {
                *name = longer_name(text);
            }
        }
    }
    // `MW` must not send "mW" where "MW" is a value too.
    let values: HashSet<&str> = texts.iter().copied().collect();
    for (name, text) in names.iter_mut().zip(texts) {
        if name != text && values.contains(name.as_str()) {
            name.push_str("Mixed");
        }
    }
    let mut order: Vec<usize> = (0..texts.len()).collect();
    order.sort_by_key(|&index| (names[index] != texts[index], texts[index]));
    let distinct = disambiguate(order.iter().map(|&index| names[index].clone().into()), &[UNLISTED]);
    order.into_iter().zip(distinct).for_each(|(index, name)| names[index] = name);
    names
}

fn with_signs(text: &str) -> String {
    let ascii = deunicode::deunicode_with_tofu(text, " ");
    let is_alphanumeric = |character: char| character.is_ascii_alphanumeric();
    let (Some(first), Some(last)) = (ascii.find(is_alphanumeric), ascii.rfind(is_alphanumeric)) else {
        return variant(text);
    };
    spelled(&ascii, |at, symbol| SIGNS.contains(symbol) && !(first..last).contains(&at))
}

fn with_symbols(text: &str) -> String {
    spelled(&deunicode::deunicode_with_tofu(text, " "), |_, symbol| !symbol.is_ascii_alphanumeric())
}

fn with_case(text: &str) -> String {
    let case = match (text.contains(char::is_lowercase), text.contains(char::is_uppercase)) {
        (true, false) => "Lower",
        (false, true) => "Upper",
        _ => "",
    };
    with_symbols(text) + case
}

fn spelled(ascii: &str, is_spelled: impl Fn(usize, char) -> bool) -> String {
    let mut words = String::new();
    for (at, character) in ascii.char_indices() {
        if is_spelled(at, character) {
            words.extend([" ", symbol_name(character), " "]);
        } else {
            words.push(character);
        }
    }
    variant(&words)
}

/// Describes a variant that has the name which, by value, is another's.
pub(crate) fn misleading_variant(model: &Model) -> Option<String> {
    model.items.iter().find_map(|item| {
        let ItemKind::Enumeration(enumeration) = &item.kind else { return None };
        let texts: Vec<&str> = enumeration.values.iter().map(|value| value.text.as_str()).collect();
        let meanings: HashMap<String, &str> = variants_by_value(&texts).into_iter().zip(texts).collect();
        enumeration.values.iter().find_map(|value| {
            let expected = meanings.get(&value.ident).filter(|expected| **expected != value.text)?;
            Some(printable(&format!(
                "`{}::{}` sends {:?} rather than {expected:?}",
                item.ident, value.ident, value.text
            )))
        })
    })
}

#[cfg(test)]
mod tests {
    use super::variants_by_value;

    #[test]
    fn a_value_has_the_same_name_in_any_order() {
        let mut expected = vec![
            ("A+", "APlus"),
            ("A", "A"),
            ("A-", "AMinus"),
            ("AB+", "AbPlus"),
            ("O\u{2212}", "OMinus"),
            ("-1", "Minus1"),
            ("1", "V1"),
            ("<=5", "LessEqual5"),
            ("<", "Less"),
            ("en-GB", "EnGb"),
            ("1.5", "V1Dot5"),
            ("1-5", "V1Minus5"),
            ("m", "MLower"),
            ("M", "M"),
            ("mg", "MgLower"),
            ("MG", "MgUpper"),
            ("mW", "MWMixed"),
            ("MW", "MwUpper"),
            ("x:y", "XSymbolYLower"),
            ("x;y", "XSymbolYLower2"),
            ("Unlisted", "Unlisted2"),
            ("", "Empty"),
        ];
        for turn in 0..2 * expected.len() {
            expected.rotate_left(1);
            if turn == expected.len() {
                expected.reverse();
            }
            let (texts, names): (Vec<&str>, Vec<&str>) = expected.iter().copied().unzip();
            assert_eq!(variants_by_value(&texts), names);
        }
    }
}
