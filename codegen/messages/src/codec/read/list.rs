//! A `Vec` as one value: a collapsed wrapper element, or a run of elements in a choice.

use crate::codec::decoder::reorder_buffer::survey;
use crate::codec::decoder::state::Decoder;
use crate::codec::model::content_model::{Reach, is_same_but_for_case, matches};
use crate::codec::model::deviation::DeviationKind;
use crate::codec::model::term::{Path, head};
use crate::codec::model::unknown::{KeptElement, KeptInside, Unknown};
use crate::codec::traits::fields::push_entry;
use crate::codec::traits::value::{Entries, Value, Want};
use crate::xml::Result;

pub(crate) trait Growing: Entries {
    fn push(&mut self, want: Want) -> Option<&mut dyn Value>;
}

impl<T: Value + Default> Growing for Vec<T> {
    fn push(&mut self, want: Want) -> Option<&mut dyn Value> {
        push_entry(self, want)
    }
}

pub(crate) fn read_wrapper(list: &mut dyn Growing, decoder: &mut Decoder<'_>, entry: Path) -> Result<()> {
    let owner = decoder.xml.local();
    let (mut unknown, mut has_exact_entries) = (decoder.enter_plain(None)?, None);
    while decoder.xml.next_child()? {
        if matches(entry, &decoder.xml, Reach::First) {
            has_exact_entries = Some(true);
            read_entry(list, decoder, entry, &mut unknown)?;
        } else if is_misnamed_entry(decoder, entry, &mut has_exact_entries)? {
            decoder.read_as(head(entry))?;
            read_entry(list, decoder, entry, &mut unknown)?;
        } else {
            decoder.deviate(DeviationKind::UnknownMember)?;
            let element = decoder.capture()?;
            unknown.kept().elements.push(KeptElement { after: String::new(), count: list.count(), element });
        }
    }
    leave_over(decoder, unknown, owner, list.count());
    decoder.xml.close()
}

/// Beside entries that have the contract's name, one that nearly has it is something else.
#[cold]
fn is_misnamed_entry(decoder: &mut Decoder<'_>, entry: Path, has_exact_entries: &mut Option<bool>) -> Result<bool> {
    let term = head(entry);
    if !is_same_but_for_case(term.local, decoder.xml.local()) {
        return Ok(false);
    }
    if has_exact_entries.is_none() {
        let here = decoder.xml.mark();
        let (_, names) = survey(&mut decoder.xml, false)?;
        *has_exact_entries =
            Some(names.iter().any(|(namespace, local)| namespace == term.namespace && *local == term.local));
        decoder.xml.return_to(here)?;
    }
    Ok(*has_exact_entries == Some(false))
}

pub(crate) fn read_run(list: &mut dyn Growing, decoder: &mut Decoder<'_>, entry: Path) -> Result<()> {
    let mut unknown = Unknown::default();
    while decoder.next_child()? && matches(entry, &decoder.xml, Reach::First) {
        read_entry(list, decoder, entry, &mut unknown)?;
    }
    leave_over(decoder, unknown, head(entry).local, list.count());
    Ok(())
}

#[inline]
pub(crate) fn read_entry(
    list: &mut dyn Growing,
    decoder: &mut Decoder<'_>,
    entry: Path,
    unknown: &mut Unknown,
) -> Result<()> {
    let index = list.count();
    decoder.xml.set_list_index(index);
    let want = if decoder.is_nil(entry)? { Want::Nil } else { Want::Value };
    let Some(value) = list.push(want) else { return decoder.skip_nil_entry(entry) };
    // Leaving out an entry would move those after it, so no one reads around it.
    decoder.read_value(value, entry).map_err(|mut error| {
        error.take_unfit();
        error
    })?;
    if let Some(kept) = decoder.leftover.0.take() {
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

pub(crate) fn leave_over(decoder: &mut Decoder<'_>, mut unknown: Unknown, owner: &str, count: usize) {
    if let Some(kept) = &mut unknown.0 {
        kept.owner = owner.to_owned();
        kept.inside.iter_mut().for_each(|inside| inside.of = count);
        decoder.leftover = unknown;
    }
}
