//! Refusing what is in `unknown` and has a place in the type.
//!
//! An `unknown` can come from outside through serde. Written as it is, it could put a second `<account>` beside the
//! field's, or a value that no check of the field has seen. The one exception is an invalid value that `Tolerant` kept.

use crate::codec::encoder::Encoder;
use crate::codec::model::content_model::declares;
use crate::codec::model::term::{Kind, Path, head, tail};
use crate::codec::model::unknown::{Kept, KeptElement};
use crate::codec::traits::value::Record;
use crate::xml::{Attribute, QName, Result, Writer, XmlError};

/// Checks the `unknown` of a struct.
pub(super) fn check_struct(record: &dyn Record, kept: &Kept, encoder: &Encoder) -> Result<()> {
    let (attributes, bindings) = kept.attributes_and_bindings();
    for attribute in attributes {
        let has_its_name = |&member: &usize| {
            let term = head(record.member_info(member).path);
            matches!(term.kind, Kind::Attribute) && attribute.name.is(term.namespace, term.local)
        };
        if let Some(member) = (0..record.shape().attributes).find(has_its_name)
            && !is_invalid_attribute(record, member, attribute, bindings)?
        {
            return Err(declared(encoder, "attribute", &attribute.name));
        }
    }

    let mut members_with_invalid_value = Vec::new();
    for element in &kept.elements {
        let name = element.element.name();
        if !(record.shape().content_model)().declares(name) && !is_declared_by_parent(encoder, name) {
            continue;
        }
        match member_of_invalid_element(record, kept, element, encoder) {
            Some(member) if !members_with_invalid_value.contains(&member) => members_with_invalid_value.push(member),
            _ => return Err(declared(encoder, "element", name)),
        }
    }
    Ok(())
}

/// Checks what was kept between the entries of the list at `path`.
pub(super) fn check_list(path: Path, kept: &Kept, encoder: &Encoder) -> Result<()> {
    // Every child of such an array is an entry, whatever its name (SOAP 1.1, section 5.4.2).
    let is_array = encoder.encoding.is_some() && head(path).is_array();
    let has_no_wrapper = matches!(head(path).kind, Kind::Run);
    for name in kept.elements.iter().map(|kept| kept.element.name()) {
        if is_array || declares(tail(path), name) || (has_no_wrapper && is_declared_by_parent(encoder, name)) {
            return Err(declared(encoder, "element", name));
        }
    }
    Ok(())
}

/// What a group keeps lands among the children of the element around it.
fn is_declared_by_parent(encoder: &Encoder, name: &QName) -> bool {
    encoder.content_model.is_some_and(|content_model| content_model().declares(name))
}

fn declared(encoder: &Encoder, what: &str, name: &QName) -> XmlError {
    encoder.xml.error(format!(
        "`unknown` has the {what} {:.100}, which the contract declares; give the value in its field, and reset `unknown`",
        name.local
    ))
}

/// The member for which `Tolerant` would have kept `element`, if there is one.
fn member_of_invalid_element(
    record: &dyn Record,
    kept: &Kept,
    element: &KeptElement,
    encoder: &Encoder,
) -> Option<usize> {
    let member = (0..record.shape().members).find(|&member| record.member_info(member).field == element.after)?;
    let was_nil = kept.inside.iter().any(|inside| inside.field == element.after && inside.kept.owner_was_nil);
    if element.count > 0 || was_nil || !declares(record.member_info(member).path, element.element.name()) {
        return None;
    }
    record.is_invalid_value(member, element.element.as_xml(), encoder.encoding.is_some()).then_some(member)
}

fn is_invalid_attribute(
    record: &dyn Record,
    member: usize,
    attribute: &Attribute,
    bindings: &[Attribute],
) -> Result<bool> {
    let mut writer = Writer::new();
    writer.start_declaring("", "element", bindings)?;
    writer.attribute("", "attribute", &attribute.value)?;
    writer.end();
    Ok(record.is_invalid_value(member, &writer.finish().into_text()?, false))
}
