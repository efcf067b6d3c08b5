//! Writing a struct: its members in schema order, and what was kept in between.

use std::collections::HashMap;

use super::declared::check_struct;
use crate::codec::encoder::Encoder;
use crate::codec::model::content_model::eq_ignore_case;
use crate::codec::model::term::{Kind, Path, Term, head};
use crate::codec::model::unknown::{Kept, KeptElement, KeptInside, Unknown};
use crate::codec::traits::value::{Record, Slot, View};
use crate::xml::{QName, Result};

pub fn write_complex(record: &dyn Record, unknown: &Unknown, encoder: &mut Encoder, path: Path) -> Result<()> {
    let term = head(path);
    let kept = unknown.0.as_deref();
    // A struct keeps its own; this was for a nil or a variant that it has replaced.
    if encoder.leftover.is_some() {
        encoder.leftover = None;
    }
    let has_element = !matches!(term.kind, Kind::Group(_));
    if has_element {
        encoder.xml.check_depth()?;
        if kept.is_some() || (encoder.encoding.is_some() && term.is_array()) {
            start_with_attributes(record, kept, term, encoder)?;
        } else {
            encoder.xml.start(term.namespace, term.local);
            encoder.write_type(term, false)?;
        }
        if encoder.next_is_nil {
            encoder.mark_nil()?;
        }
    }
    let outer_content_model = encoder.content_model;
    if has_element || outer_content_model.is_none() {
        encoder.content_model = Some(record.shape().content_model);
    }
    match kept {
        None => record.write_members(encoder)?,
        Some(kept) => write_members_and_kept(record, kept, encoder)?,
    }
    encoder.content_model = outer_content_model;
    if has_element {
        encoder.xml.end();
    }
    Ok(())
}

#[inline(never)]
fn start_with_attributes(record: &dyn Record, kept: Option<&Kept>, term: &Term, encoder: &mut Encoder) -> Result<()> {
    let has_type = encoder.start_with_kept(term, kept, &|name| has_attribute(record, name))?;
    encoder.write_encoding_attributes(term, has_type)?;
    // An array that is not collapsed has its entries as its last member.
    if term.is_array()
        && encoder.encoding.is_some()
        && let Some(last) = record.shape().members.checked_sub(1)
        && let Slot::Many(entries) = record.get(last)
    {
        encoder.write_array_attributes(entries, record.member_info(last).path)?;
    }
    Ok(())
}

fn has_attribute(record: &dyn Record, name: &QName) -> bool {
    (0..record.shape().attributes).any(|member| {
        let term = head(record.member_info(member).path);
        name.is(term.namespace, term.local) && record.get(member).count() > 0
    })
}

#[derive(Default)]
struct KeptForField<'k> {
    elements: Vec<&'k KeptElement>,
    inside: Vec<&'k KeptInside>,
}

#[inline(never)]
fn write_members_and_kept(record: &dyn Record, kept: &Kept, encoder: &mut Encoder) -> Result<()> {
    check_struct(record, kept, encoder)?;
    let mut by_field: HashMap<&str, KeptForField<'_>> = HashMap::new();
    kept.elements.iter().for_each(|it| by_field.entry(&it.after).or_default().elements.push(it));
    kept.inside.iter().for_each(|it| by_field.entry(&it.field).or_default().inside.push(it));
    for member in 0..record.shape().members {
        let info = record.member_info(member);
        let term = head(info.path);
        if !term.is_attribute() && !matches!(term.kind, Kind::MixedText) {
            let leading = by_field.remove("").unwrap_or_default();
            leading.elements.iter().for_each(|kept| encoder.xml.fragment(&kept.element));
        }
        let kept = by_field.remove(info.field).unwrap_or_default();
        write_member(record.get(member), info.path, kept, encoder)?;
    }
    // What is left followed a member that the contract no longer has, or there are no members.
    for kept in kept.elements.iter().filter(|kept| by_field.contains_key(kept.after.as_str())) {
        encoder.xml.fragment(&kept.element);
    }
    Ok(())
}

fn write_member(mut slot: Slot<'_>, path: Path, mut kept: KeptForField<'_>, encoder: &mut Encoder) -> Result<()> {
    // An invalid value goes back as it came, until the field is given another.
    let is_own = |local: &str| match head(path).kind {
        Kind::Group(content_model) => content_model().find(&|term| eq_ignore_case(term.local, local)).is_some(),
        _ => eq_ignore_case(head(path).local, local),
    };
    let is_invalid_value = |kept: &&KeptElement| kept.count == 0 && is_own(&kept.element.name().local);
    match slot {
        Slot::One(value) if matches!(value.view(), View::Nothing) && kept.elements.iter().any(is_invalid_value) => {
            slot = Slot::Absent
        }
        Slot::One(_) => kept.elements.retain(|kept| !is_invalid_value(kept)),
        _ => {}
    }
    let mut elements = kept.elements.into_iter().peekable();
    let mut inside = kept.inside.into_iter().peekable();
    for (index, value) in (0..).map_while(|index| slot.entry(index)).enumerate() {
        let own = inside.next_if(|inside| inside.index == index);
        match slot {
            Slot::Many(_) => encoder.set_leftover_for_entry(own, slot.count())?,
            _ => encoder.leftover = own.map(|own| Box::new(own.kept.clone())),
        }
        value.write(encoder, path)?;
        while let Some(kept) = elements.next_if(|kept| kept.count <= index + 1) {
            encoder.xml.fragment(&kept.element);
        }
    }
    match (slot, inside.next()) {
        // Nil reads as `None`, which is left out unless the nil element had attributes.
        (Slot::Absent, Some(own)) if own.kept.owner_was_nil && head(path).is_element() => {
            encoder.leftover = Some(Box::new(own.kept.clone()));
            encoder.write_nil(head(path))?;
        }
        (Slot::Many(entries), beyond) if entries.count() > 0 => {
            encoder.set_leftover_for_entry(beyond, entries.count())?
        }
        _ => {}
    }
    encoder.leftover = None;
    elements.for_each(|kept| encoder.xml.fragment(&kept.element));
    Ok(())
}
