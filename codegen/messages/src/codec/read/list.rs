//! Reading a `Vec` as one value: a collapsed wrapper element, or a run of elements in a choice.

use super::empty_result::check_list;
use super::entries::EntryType;
use crate::codec::decoder::read_error::ReadError;
use crate::codec::decoder::read_error::ReadResult;
use crate::codec::decoder::reference_index::is_array;
use crate::codec::decoder::reorder_buffer::list_children;
use crate::codec::decoder::state::Decoder;
use crate::codec::model::content_model::{MatchScope, eq_ignore_case, matches};
use crate::codec::model::deviation::DeviationKind;
use crate::codec::model::term::{Path, head};
use crate::codec::model::unknown::{KeptElement, KeptInside, Unknown};
use crate::codec::traits::fields::push_entry;
use crate::codec::traits::placeholder::Placeholder;
use crate::codec::traits::value::{Entries, SlotOperation, Value};
use crate::xml::Result;

pub(crate) trait GrowableList: Entries {
    fn push(&mut self, operation: SlotOperation) -> Option<&mut dyn Value>;
}

impl<T: Value + Placeholder> GrowableList for Vec<T> {
    fn push(&mut self, operation: SlotOperation) -> Option<&mut dyn Value> {
        push_entry(self, operation)
    }
}

pub(super) fn entry_type_of(list: &mut dyn GrowableList) -> EntryType {
    let entry_type = EntryType::of(list.push(SlotOperation::AddValue));
    list.push(SlotOperation::RemoveLast);
    entry_type
}

pub(crate) fn read_wrapper(list: &mut dyn GrowableList, decoder: &mut Decoder<'_>, entry: Path) -> ReadResult {
    let owner = decoder.xml.local();
    let is_array = decoder.xml.attribute_count() > 0 && is_array(&decoder.xml);
    let mut unknown = decoder.enter_non_struct(None)?;
    let mut has_exact_entries = None;
    while decoder.xml.next_child()? {
        if matches(entry, &decoder.xml, MatchScope::FirstSet) {
            has_exact_entries = Some(true);
            read_entry(list, decoder, entry, &mut unknown)?;
        } else if has_name_of_entry(list, decoder, entry, is_array)
            && !has_exact(decoder, entry, &mut has_exact_entries)?
        {
            decoder.read_under_name(head(entry))?;
            read_entry(list, decoder, entry, &mut unknown)?;
        } else {
            decoder.report_deviation(DeviationKind::UnknownMember)?;
            let element = decoder.capture()?;
            unknown.kept().elements.push(KeptElement { after: String::new(), count: list.count(), element });
        }
    }
    if unknown.0.is_some() && list.count() == 0 {
        check_list(&unknown, decoder)?;
    }
    set_leftover(decoder, unknown, owner, list.count());
    Ok(decoder.xml.close()?)
}

/// Whether the pending element nearly has the entries' name, or has one that any entry may be given.
#[cold]
fn has_name_of_entry(list: &mut dyn GrowableList, decoder: &Decoder<'_>, entry: Path, is_array: bool) -> bool {
    eq_ignore_case(head(entry).local, decoder.xml.local())
        || (head(entry).is_element() && (is_array || entry_type_of(list).has_generic_name(&decoder.xml)))
}

/// Beside entries that have the contract's name, one that has another is something else.
#[cold]
fn has_exact(decoder: &mut Decoder<'_>, entry: Path, has_exact_entries: &mut Option<bool>) -> Result<bool> {
    let term = head(entry);
    if has_exact_entries.is_none() {
        let here = decoder.xml.mark();
        let (_, names) = list_children(&mut decoder.xml, false)?;
        *has_exact_entries =
            Some(names.iter().any(|(namespace, local)| namespace == term.namespace && *local == term.local));
        decoder.xml.return_to(here)?;
    }
    Ok(*has_exact_entries == Some(true))
}

pub(crate) fn read_run(list: &mut dyn GrowableList, decoder: &mut Decoder<'_>, entry: Path) -> ReadResult {
    let mut unknown = Unknown::default();
    while decoder.next_child()? && matches(entry, &decoder.xml, MatchScope::FirstSet) {
        read_entry(list, decoder, entry, &mut unknown)?;
    }
    set_leftover(decoder, unknown, head(entry).local, list.count());
    Ok(())
}

#[inline]
pub(crate) fn read_entry(
    list: &mut dyn GrowableList,
    decoder: &mut Decoder<'_>,
    entry: Path,
    unknown: &mut Unknown,
) -> ReadResult {
    let index = list.count();
    decoder.xml.set_list_index(index);
    let operation = if decoder.is_nil(entry)? { SlotOperation::AddNil } else { SlotOperation::AddValue };
    let Some(value) = list.push(operation) else { return Ok(decoder.skip_nil_entry(entry)?) };
    decoder.xml.charge_decoded(size_of_val(value))?;
    // Leaving out an entry would move those after it, so no member may recover from an invalid one.
    if let Err(mut error) = decoder.read_value(value, entry) {
        if let ReadError::Xml(error) = &mut error {
            error.take_invalid_value_mark();
        }
        return Err(error);
    }
    if let Some(kept) = decoder.leftover.0.take() {
        decoder.xml.charge_decoded(size_of::<KeptInside>())?;
        unknown.kept().inside.push(KeptInside { field: String::new(), index, of: 0, kept: *kept });
    }
    Ok(())
}

impl Decoder<'_> {
    /// A nillable entry with no `Option` around it is one that the settings say to skip.
    pub(crate) fn skip_nil_entry(&mut self, entry: Path) -> Result<()> {
        if !head(entry).is_nillable {
            return Err(self.unexpected_nil());
        }
        self.read_nil()?;
        self.leftover = Unknown::default();
        Ok(())
    }
}

pub(crate) fn set_leftover(decoder: &mut Decoder<'_>, mut unknown: Unknown, owner: &str, count: usize) {
    if let Some(kept) = &mut unknown.0 {
        kept.owner = owner.to_owned();
        kept.inside.iter_mut().for_each(|inside| inside.of = count);
        decoder.leftover = unknown;
    }
}
