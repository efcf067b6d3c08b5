//! The guard against a result that reads as empty only because its data has gone to `unknown`.
//!
//! A caller would take it for "there is nothing". It holds for the Body of a reply, and not for stored XML.

use crate::codec::decoder::state::Decoder;
use crate::codec::model::content_model::eq_ignore_case;
use crate::codec::model::deviation::{DeviationKind, Strictness};
use crate::codec::model::term::Term;
use crate::codec::model::unknown::{Kept, Unknown};
use crate::codec::traits::value::{Record, Slot, Value, View};
use crate::xml::{Fragment, Node, Reader, Result, XSI_NAMESPACE, is_draft_xsi, trim};

/// Checks the whole result, once it is read.
pub(crate) fn check_result(value: &dyn Value, decoder: &mut Decoder<'_>) -> Result<()> {
    // Whatever goes to `unknown` is a deviation, and a result with no members has nothing to miss.
    if decoder.deviations.is_empty() || matches!(value.view(), View::Record(record, _) if record.shape().members == 0) {
        return Ok(());
    }
    let is_reported = decoder.deviations.iter().any(|deviation| deviation.kind == DeviationKind::EmptyResult);
    if !is_reported && is_empty(value) && (keeps_data(value) || unknown_has_data(&decoder.leftover)) {
        return decoder.report_empty_result();
    }
    Ok(())
}

/// Checks the entered wrapper of a list that has no entries.
pub(super) fn check_list(unknown: &Unknown, decoder: &mut Decoder<'_>) -> Result<()> {
    if unknown_has_data(unknown) { decoder.report_empty_result() } else { Ok(()) }
}

/// Checks the entered struct, none of whose children was a member.
///
/// They may be new members, so it passes unless its own are inside them, or they are the entries of a list or a map.
#[cold]
pub(super) fn check_struct(record: &dyn Record, unknown: &Unknown, decoder: &mut Decoder<'_>) -> Result<()> {
    if !decoder.is_reply || record.shape().members == record.shape().attributes {
        return Ok(());
    }
    let hides_members = |element: &Fragment| {
        let is_entry = element.name().local == "item";
        let is_member = |xml: &Reader<'_>| is_entry || has_member(record, xml.local());
        has_data(element) && any_node(element, &is_member, &|_| false)
    };
    if unknown.elements().any(hides_members) { decoder.report_empty_result() } else { Ok(()) }
}

impl Decoder<'_> {
    #[cold]
    fn report_empty_result(&mut self) -> Result<()> {
        if !self.is_reply {
            return Ok(());
        }
        if self.strictness == Strictness::Tolerant {
            self.record_deviation(DeviationKind::EmptyResult, "");
            return Ok(());
        }
        let is_unknown = |kind| kind == DeviationKind::UnknownMember;
        let latest = self.deviations.iter().rfind(|deviation| is_unknown(deviation.kind));
        let cause = latest.map(|deviation| format!(" ({deviation})")).unwrap_or_default();
        let error = self.xml.invalid(format!("the value {}{cause}", DeviationKind::EmptyResult.description()));
        Err(self.add_hint(error, || "`Strictness::Tolerant` gives it, with its data in `unknown`".to_owned()))
    }
}

fn has_member(record: &dyn Record, local: &str) -> bool {
    (record.shape().content_model)().find(&|term: &Term| eq_ignore_case(term.local, local)).is_some()
}

fn entries(slot: Slot<'_>) -> impl Iterator<Item = &dyn Value> {
    (0..).map_while(move |index| slot.entry(index))
}

fn member_values(record: &dyn Record) -> impl Iterator<Item = &dyn Value> {
    (0..record.shape().members).flat_map(|member| entries(record.get(member)))
}

fn is_empty(value: &dyn Value) -> bool {
    match value.view() {
        View::Nothing | View::Blank => true,
        View::Text(_) | View::Raw(_) => false,
        // An element that can have no content says something by being there.
        View::Record(record, _) => record.shape().members > 0 && member_values(record).all(is_empty),
        View::List(list) => entries(Slot::Many(list)).all(is_empty),
        View::Variant(inner, _) => is_empty(inner),
        View::Opaque => value.takes_nil(),
    }
}

fn keeps_data(value: &dyn Value) -> bool {
    match value.view() {
        View::Record(record, unknown) => {
            // Servers add attributes such as an ID to any result, so only a member that was sent as one counts.
            unknown.attributes().iter().any(|attribute| has_member(record, &attribute.name.local))
                || unknown_has_data(unknown)
                || member_values(record).any(keeps_data)
        }
        View::List(list) => entries(Slot::Many(list)).any(keeps_data),
        View::Variant(inner, _) => keeps_data(inner),
        _ => false,
    }
}

fn unknown_has_data(unknown: &Unknown) -> bool {
    unknown.0.as_deref().is_some_and(kept_has_data)
}

fn kept_has_data(kept: &Kept) -> bool {
    kept.elements.iter().any(|kept| has_data(&kept.element))
        || kept.inside.iter().any(|inside| kept_has_data(&inside.kept))
}

/// Whether it has text, or an attribute that is not `xsi`'s, at any depth.
fn has_data(element: &Fragment) -> bool {
    let has_attribute = |xml: &Reader<'_>| {
        xml.attributes().any(|(namespace, ..)| namespace != XSI_NAMESPACE && !is_draft_xsi(namespace))
    };
    any_node(element, &has_attribute, &|text| !trim(text).is_empty())
}

fn any_node(element: &Fragment, is_tag: &dyn Fn(&Reader<'_>) -> bool, is_text: &dyn Fn(&str) -> bool) -> bool {
    let search = |mut xml: Reader<'_>| -> Result<bool> {
        xml.root()?;
        while xml.depth() > 0 {
            match xml.next_node()? {
                Node::Element if is_tag(&xml) => return Ok(true),
                Node::Element => xml.enter(),
                Node::Text(text) if is_text(&text) => return Ok(true),
                Node::Text(_) => {}
                Node::End => xml.close()?,
            }
        }
        Ok(false)
    };
    search(element.reader_at_start()).unwrap_or(true)
}
