//! Reading an application's own type exactly, or not at all.

use yaserde::{YaDeserialize, YaSerialize};

use super::compare::first_loss;
use super::probe::{AtRiskText, Prober};
use super::run::{EMPTY_PROBE, EndOfInput, Outcome, PROBE, mismatch, redacted_error, run};
use super::tree::Element;
use super::write::to_string;
use crate::xml::XmlError;

const OWN_TEXT: &str = "\u{E000}own text\u{E000}";
const CHILD_TEXT: &str = "\u{E000}child's text\u{E000}";

/// Reads a yaserde type, and fails unless writing it gives back every element, attribute and value.
///
/// So an element that the type has no field for is an error too. An error never quotes a value.
pub fn from_str_checked<T: YaDeserialize + YaSerialize>(xml: &str) -> Result<T, XmlError> {
    let (value, input) = read::<T>(xml, false)?;
    match first_loss(&input, &Element::parse(&to_string(&value)?)?) {
        None => Ok(value),
        Some(path) => Err(mismatch::<T>("it would be dropped or changed", path)),
    }
}

/// Reads a yaserde type, keeping white space in text. An error never quotes a value.
///
/// What the type has no field for is skipped, and of a repeated element the last counts. It cannot
/// see into an optional flattened field, nor an enum in an attribute, a flattened field or another
/// enum. There, derived code takes a bad value for `None` or the default: use [`from_str_checked`].
///
/// It learns how the type reads from the errors of yaserde_derive 0.13.2, and fails if it meets those of another.
pub fn from_str<T: YaDeserialize>(xml: &str) -> Result<T, XmlError> {
    read(xml, true).map(|(value, _)| value)
}

/// Gives the value, and the document as the type was given it.
fn read<T: YaDeserialize>(xml: &str, is_only_check: bool) -> Result<(T, Element), XmlError> {
    let mut root = Element::parse(xml)?;
    let mut prober = Prober::<T>::new(xml.len(), is_only_check);
    prober.prepare(&mut root)?;
    let prepared = root.to_xml();
    let mut result = run::<T>(&prepared, EndOfInput::Failure);
    // A flattened enum ends with the document. It is safe to tell only that one so.
    if Outcome::of(&result) == Outcome::NeedsMoreInput
        && prober.run_probe(PROBE)?.is_of_enum()
        && prober.run_probe(&[&prepared, EMPTY_PROBE, PROBE].concat())?.is_of_enum()
    {
        result = run::<T>(&prepared, EndOfInput::EndOfDocument);
    }
    let value = result.map_err(|error| redacted_error::<T>(&error))?;
    let mut at_risk_texts: Vec<AtRiskText> = std::mem::take(&mut prober.at_risk_texts).into_values().collect();
    at_risk_texts.sort_by(|one, other| one.route.cmp(&other.route));
    if let Some(at_risk) = first_flattened_string(&mut root, &at_risk_texts, &mut prober)? {
        let why = "yaserde would trim this text or change its line ends, as it is in a flattened field";
        return Err(mismatch::<T>(why, at_risk.path.clone()));
    }
    Ok((value, root))
}

/// Finds text that may be anything, and yet must be there. What nothing reads need not be.
fn first_flattened_string<'s, T: YaDeserialize>(
    root: &mut Element,
    at_risk_texts: &'s [AtRiskText],
    prober: &mut Prober<T>,
) -> Result<Option<&'s AtRiskText>, XmlError> {
    let is_missed = |root: &mut Element, prober: &mut Prober<T>| {
        let xml = marked(root, at_risk_texts).replace(OWN_TEXT, " ").replace(CHILD_TEXT, EMPTY_PROBE);
        Ok::<_, XmlError>(prober.run_probe(&xml)? == Outcome::Rejected)
    };
    match at_risk_texts {
        [] => Ok(None),
        _ if !is_missed(root, prober)? => Ok(None),
        [only] if prober.run_probe(&marked(root, at_risk_texts))? != Outcome::Rejected => Ok(Some(only)),
        [_] => Ok(None),
        _ => {
            let (front, back) = at_risk_texts.split_at(at_risk_texts.len() / 2);
            first_flattened_string(root, front, prober)?
                .map_or_else(|| first_flattened_string(root, back, prober), |it| Ok(Some(it)))
        }
    }
}

/// The document with a mark in place of each text that is at risk.
fn marked(root: &mut Element, at_risk_texts: &[AtRiskText]) -> String {
    let swap = |root: &mut Element, at_risk: &AtRiskText, mut texts: Vec<String>| {
        let element = at_risk.route.iter().fold(root, |element, &index| &mut element.children[index]);
        texts.resize(element.texts.len(), String::new());
        std::mem::replace(&mut element.texts, texts)
    };
    let mark = |it: &AtRiskText| vec![if it.is_struct_text { OWN_TEXT } else { CHILD_TEXT }.to_owned()];
    let originals: Vec<_> = at_risk_texts.iter().map(|it| swap(root, it, mark(it))).collect();
    let xml = root.to_xml();
    at_risk_texts.iter().zip(originals).for_each(|(it, texts)| drop(swap(root, it, texts)));
    xml
}
