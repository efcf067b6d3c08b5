//! A `Vec` as one value: a collapsed wrapper element, or a run of elements in a choice.

use super::decoder::Decoder;
use super::deviation::DeviationKind;
use super::encoded::read_array;
use super::encoder::Encoder;
use super::member::{Entries, Want, push_entry, write_each};
use super::plan::survey;
use super::term::{Kind, Path, Reach, head, is_same_but_for_case, matches, tail};
use super::unknown::{Kept, KeptElement, KeptInside, Unknown};
use super::value::{Value, View};
use crate::xml::Result;

pub(super) trait Growing: Entries {
    fn push(&mut self, want: Want) -> Option<&mut dyn Value>;
}

impl<T: Value + Default> Growing for Vec<T> {
    fn push(&mut self, want: Want) -> Option<&mut dyn Value> {
        push_entry(self, want)
    }
}

impl<T: Value + Default> Value for Vec<T> {
    fn read(&mut self, decoder: &mut Decoder<'_>, path: Path) -> Result<()> {
        match head(path).kind {
            Kind::Run => read_run(self, decoder, tail(path)),
            _ if decoder.is_encoded => read_array(self, decoder, path),
            _ => read_wrapper(self, decoder, tail(path)),
        }
    }

    fn write(&self, encoder: &mut Encoder, path: Path) -> Result<()> {
        write_list(self, encoder, path)
    }

    fn view(&self) -> View<'_> {
        View::List(self)
    }
}

fn read_wrapper(list: &mut dyn Growing, decoder: &mut Decoder<'_>, entry: Path) -> Result<()> {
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

fn read_run(list: &mut dyn Growing, decoder: &mut Decoder<'_>, entry: Path) -> Result<()> {
    let mut unknown = Unknown::default();
    while decoder.next_child()? && matches(entry, &decoder.xml, Reach::First) {
        read_entry(list, decoder, entry, &mut unknown)?;
    }
    leave_over(decoder, unknown, head(entry).local, list.count());
    Ok(())
}

#[inline]
pub(super) fn read_entry(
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
    pub(super) fn skip_nil_entry(&mut self, entry: Path) -> Result<()> {
        if !head(entry).is_nillable {
            return Err(self.unexpected_nil());
        }
        self.read_nil()?;
        self.leftover = Unknown::default();
        Ok(())
    }
}

pub(super) fn leave_over(decoder: &mut Decoder<'_>, mut unknown: Unknown, owner: &str, count: usize) {
    if let Some(kept) = &mut unknown.0 {
        kept.owner = owner.to_owned();
        kept.inside.iter_mut().for_each(|inside| inside.of = count);
        decoder.leftover = unknown;
    }
}

fn write_list(list: &dyn Entries, encoder: &mut Encoder, path: Path) -> Result<()> {
    if let Kind::Run = head(path).kind {
        let kept = encoder.leftover.take().filter(|kept| kept.owner == head(tail(path)).local);
        return write_entries(list, encoder, tail(path), kept.as_deref());
    }
    if encoder.encoding.is_some() && head(path).rules().is_row {
        return write_entries(list, encoder, tail(path), None);
    }
    let kept = encoder.start_plain(head(path), false)?;
    if encoder.encoding.is_some() && head(path).is_array() {
        encoder.describe_array(list, tail(path))?;
    }
    write_entries(list, encoder, tail(path), kept.as_deref())?;
    encoder.xml.end();
    Ok(())
}

fn write_entries(list: &dyn Entries, encoder: &mut Encoder, entry: Path, kept: Option<&Kept>) -> Result<()> {
    let Some(kept) = kept else { return write_each(list, encoder, entry).map(|()| encoder.leftover = None) };
    let (mut elements, mut inside) = (kept.elements.iter().peekable(), kept.inside.iter().peekable());
    let mut index = 0;
    while let Some(value) = list.entry(index) {
        while let Some(kept) = elements.next_if(|kept| kept.count <= index) {
            encoder.xml.fragment(&kept.element);
        }
        encoder.hand_over(inside.next_if(|inside| inside.index == index), list.count())?;
        value.write(encoder, entry)?;
        index += 1;
    }
    elements.for_each(|kept| encoder.xml.fragment(&kept.element));
    // Anything still kept was for an entry beyond the end of a list that has shrunk.
    encoder.hand_over(inside.next().filter(|_| index > 0), index)
}
