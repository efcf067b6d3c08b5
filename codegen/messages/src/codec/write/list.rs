//! Writing a `Vec`: its entries, any wrapper element, and what was kept between them.

use super::declared::check_list;
use crate::codec::encoder::Encoder;
use crate::codec::model::term::{Kind, Path, head, tail};
use crate::codec::model::unknown::Kept;
use crate::codec::traits::value::Entries;
use crate::xml::Result;

pub(crate) fn write_list(list: &dyn Entries, encoder: &mut Encoder, path: Path) -> Result<()> {
    if let Kind::Run = head(path).kind {
        let kept = encoder.leftover.take().filter(|kept| kept.owner == head(tail(path)).local);
        return write_entries(list, encoder, path, kept.as_deref());
    }
    if encoder.encoding.is_some() && head(path).rules().is_row {
        return write_entries(list, encoder, path, None);
    }
    let kept = encoder.start_non_struct(head(path), false)?;
    if encoder.encoding.is_some() && head(path).is_array() {
        encoder.write_array_attributes(list, tail(path))?;
    }
    write_entries(list, encoder, path, kept.as_deref())?;
    encoder.xml.end();
    Ok(())
}

fn write_entries(list: &dyn Entries, encoder: &mut Encoder, path: Path, kept: Option<&Kept>) -> Result<()> {
    let entry = tail(path);
    let Some(kept) = kept else {
        write_each(list, encoder, entry)?;
        encoder.leftover = None;
        return Ok(());
    };
    check_list(path, kept, encoder)?;
    let mut elements = kept.elements.iter().peekable();
    let mut inside = kept.inside.iter().peekable();
    let mut index = 0;
    while let Some(value) = list.entry(index) {
        while let Some(kept) = elements.next_if(|kept| kept.count <= index) {
            encoder.xml.fragment(&kept.element);
        }
        encoder.set_leftover_for_entry(inside.next_if(|inside| inside.index == index), list.count())?;
        value.write(encoder, entry)?;
        index += 1;
    }
    elements.for_each(|kept| encoder.xml.fragment(&kept.element));
    // Anything still kept was for an entry beyond the end of a list that has shrunk.
    let beyond = if index > 0 { inside.next() } else { None };
    encoder.set_leftover_for_entry(beyond, index)
}

pub(crate) fn write_each(entries: &dyn Entries, encoder: &mut Encoder, path: Path) -> Result<()> {
    let start = encoder.xml.length();
    let mut written = 0;
    while let Some(value) = entries.entry(written) {
        value.write(encoder, path)?;
        written += 1;
        encoder.reserve_for_list(start, written, || entries.count());
    }
    Ok(())
}
