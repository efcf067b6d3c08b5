//! Writing a simple value as an element, an attribute or simple content.

use crate::codec::encoder::Encoder;
use crate::codec::model::pattern::lexical_form_for_patterns;
use crate::codec::model::rules::Rules;
use crate::codec::model::term::{Kind, Path, Term, head};
use crate::codec::traits::simple::{Simple, with_text};
use crate::codec::traits::value::Lexical;
use crate::xml::{Result, XmlError};

#[inline]
pub fn write_simple<T: Simple>(value: &T, encoder: &mut Encoder, path: Path) -> Result<()> {
    let term = head(path);
    if encoder.xml.uses_fast_paths && term.pattern_rules().is_none() {
        match (term.kind, value.as_text()) {
            (Kind::Attribute, Some(text)) => return encoder.xml.attribute(term.namespace, term.local, text),
            (Kind::Element | Kind::AnyName, text) if encoder.needs_no_attributes() => {
                if let Some(text) = text {
                    encoder.xml.leaf(term.namespace, term.local, text);
                    return Ok(());
                } else if T::IS_CONTEXT_FREE && write_printed(value, encoder, term).is_ok() {
                    return Ok(());
                }
            }
            _ => {}
        }
    }
    write_slow(value, encoder, term)
}

/// An error of this would lack the element's name, and comes again from the slow path.
fn write_printed<T: Simple>(value: &T, encoder: &mut Encoder, term: &Term) -> Result<()> {
    with_text(value, encoder, |encoder, text| {
        encoder.xml.leaf(term.namespace, term.local, text);
        Ok(())
    })
}

#[inline(never)]
fn write_slow<T: Simple>(value: &T, encoder: &mut Encoder, term: &Term) -> Result<()> {
    let is_element = !matches!(term.kind, Kind::Attribute | Kind::Text);
    if is_element {
        if let Some(kept) = &mut encoder.leftover {
            kept.xsi_type.take_if(|name| !value.is_of(name));
        }
        encoder.start_non_struct(term, false)?;
    }
    match term.pattern_rules() {
        Some(rules) => write_to_pattern(value, encoder, term, rules)?,
        None if matches!(term.kind, Kind::Attribute) => {
            let mut is_printed = false;
            let written = with_text(value, encoder, |encoder, text| {
                is_printed = true;
                encoder.xml.attribute(term.namespace, term.local, text)
            });
            // The writer's own errors have the attribute's name already.
            written.map_err(|error| if is_printed { error } else { error.in_attribute(term.local) })?;
        }
        None => value.write_content(encoder)?,
    }
    if is_element {
        encoder.xml.end();
    }
    Ok(())
}

#[cold]
fn write_to_pattern(value: &dyn Lexical, encoder: &mut Encoder, term: &Term, rules: &Rules) -> Result<()> {
    let mut printed = String::new();
    let is_attribute = matches!(term.kind, Kind::Attribute);
    let located = |error: XmlError| if is_attribute { error.in_attribute(term.local) } else { error };
    value.print_text(&mut printed, encoder).map_err(located)?;
    let text = lexical_form_for_patterns(&printed, rules).ok_or_else(|| {
        // A test of 27a9c4d looks for these words.
        located(encoder.xml.error("no spelling of the value fits the contract's pattern"))
    })?;
    if is_attribute {
        return encoder.xml.attribute(term.namespace, term.local, &text);
    }
    encoder.xml.text(&text);
    Ok(())
}
