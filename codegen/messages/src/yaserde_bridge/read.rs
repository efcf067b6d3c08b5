//! Reading an application's own type exactly, or not at all.

use yaserde::{YaDeserialize, YaSerialize};

use super::compare::first_loss;
use super::probe::{Survey, Suspect};
use super::run::{EMPTY_PROBE, Ending, PROBE, Then, misfit, run, without_values};
use super::tree::Element;
use super::write::to_string;
use crate::xml::XmlError;

const OWN_TEXT: &str = "\u{E000}own text\u{E000}";
const CHILD_S_TEXT: &str = "\u{E000}child's text\u{E000}";

/// Reads a yaserde type, and fails unless writing it gives back every element, attribute and value.
///
/// So an element that the type has no field for is an error too. An error never quotes a value.
pub fn from_str_checked<T: YaDeserialize + YaSerialize>(xml: &str) -> Result<T, XmlError> {
    let (value, input) = read::<T>(xml)?;
    match first_loss(&input, &Element::parse(&to_string(&value)?)?) {
        None => Ok(value),
        Some(path) => Err(misfit::<T>("it would be dropped or changed", path)),
    }
}

/// Reads a yaserde type, keeping white space in text. An error never quotes a value.
///
/// What the type has no field for is skipped, and of a repeated element the last counts. It cannot
/// see into an optional flattened field, nor an enum in an attribute, a flattened field or another
/// enum. There, derived code takes a bad value for `None` or the default: use [`from_str_checked`].
pub fn from_str<T: YaDeserialize>(xml: &str) -> Result<T, XmlError> {
    read(xml).map(|(value, _)| value)
}

/// Gives the value, and the document as the type was given it.
fn read<T: YaDeserialize>(xml: &str) -> Result<(T, Element), XmlError> {
    let (mut root, mut survey) = (Element::parse(xml)?, Survey::<T>::new(xml.len()));
    survey.prepare(&mut root)?;
    let prepared = root.to_xml();
    let mut result = run::<T>(&prepared, Then::Failure);
    // A flattened enum ends with the document. It is safe to tell only that one so.
    if Ending::of(&result) == Ending::WantsMore
        && survey.try_out(PROBE)?.is_enum_s()
        && survey.try_out(&[&prepared, EMPTY_PROBE, PROBE].concat())?.is_enum_s()
    {
        result = run::<T>(&prepared, Then::EndOfDocument);
    }
    let value = result.map_err(|error| without_values::<T>(&error))?;
    let mut suspects: Vec<Suspect> = std::mem::take(&mut survey.suspects).into_values().collect();
    suspects.sort_by(|one, other| one.route.cmp(&other.route));
    if let Some(suspect) = first_flattened_string(&mut root, &suspects, &mut survey)? {
        let why = "yaserde would trim this text or change its line ends, as it is in a flattened field";
        return Err(misfit::<T>(why, suspect.path.clone()));
    }
    Ok((value, root))
}

/// Finds text that may be anything, and yet must be there. What nothing reads need not be.
fn first_flattened_string<'s, T: YaDeserialize>(
    root: &mut Element,
    suspects: &'s [Suspect],
    survey: &mut Survey<T>,
) -> Result<Option<&'s Suspect>, XmlError> {
    let is_missed = |root: &mut Element, survey: &mut Survey<T>| {
        let xml = marked(root, suspects).replace(OWN_TEXT, " ").replace(CHILD_S_TEXT, EMPTY_PROBE);
        Ok::<_, XmlError>(survey.try_out(&xml)? == Ending::Objection)
    };
    match suspects {
        [] => Ok(None),
        _ if !is_missed(root, survey)? => Ok(None),
        [only] => Ok((survey.try_out(&marked(root, suspects))? != Ending::Objection).then_some(only)),
        _ => {
            let (front, back) = suspects.split_at(suspects.len() / 2);
            first_flattened_string(root, front, survey)?
                .map_or_else(|| first_flattened_string(root, back, survey), |it| Ok(Some(it)))
        }
    }
}

/// The document with a mark in place of each suspect's text.
fn marked(root: &mut Element, suspects: &[Suspect]) -> String {
    let swap = |root: &mut Element, suspect: &Suspect, mut texts: Vec<String>| {
        let element = suspect.route.iter().fold(root, |element, &index| &mut element.children[index]);
        texts.resize(element.texts.len(), String::new());
        std::mem::replace(&mut element.texts, texts)
    };
    let mark = |it: &Suspect| vec![if it.is_struct_s_own { OWN_TEXT } else { CHILD_S_TEXT }.to_owned()];
    let originals: Vec<_> = suspects.iter().map(|it| swap(root, it, mark(it))).collect();
    let xml = root.to_xml();
    suspects.iter().zip(originals).for_each(|(it, texts)| drop(swap(root, it, texts)));
    xml
}
