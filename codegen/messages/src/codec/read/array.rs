//! Reading the arrays of SOAP encoding: nested, multi-dimensional, partial or sparse (SOAP 1.1, section 5.4.2).

use std::borrow::Cow;

use super::entries::{EntryType, is_map, is_undeclared_array, read_undeclared_array};
use super::list::{GrowableList, entry_type_of, read_entry, set_leftover};
use crate::codec::decoder::array_layout::ArrayLayout;
use crate::codec::decoder::read_error::ReadResult;
use crate::codec::decoder::reference_index::may_have_id;
use crate::codec::decoder::reorder_buffer::list_children;
use crate::codec::decoder::state::Decoder;
use crate::codec::model::term::{Path, head, tail};
use crate::codec::model::unknown::Unknown;
use crate::codec::traits::value::SlotOperation;
use crate::xml::{Mark, Reader, Result, SOAP_1_2_ENCODING_NAMESPACE, SOAP_ENCODING_NAMESPACE, XmlError};

/// What a place in an array that was not sent counts for against the limit.
const GAP_BYTES: usize = 32;

/// The numbers in `[2,3]`, with `None` for one that is left open.
fn numbers(list: &str) -> Vec<Option<usize>> {
    let list = list.trim().trim_matches(['[', ']']);
    let each = |number: &str| number.trim().parse().ok();
    if list.contains(',') { list.split(',').map(each).collect() } else { list.trim().split(' ').map(each).collect() }
}

/// What the latest start tag says of the sizes, such as `2,3]` or `2 3`.
fn stated_sizes<'a>(xml: &Reader<'a>) -> Cow<'a, str> {
    let after_bracket = |text: &str| text.bytes().rposition(|byte| byte == b'[').map(|at| at + 1);
    let value = |namespace, local| xml.attribute_index(namespace, local).map(|index| xml.value_at(index));
    let of_1_1 = value(SOAP_ENCODING_NAMESPACE, "arrayType").and_then(|it| match it {
        Cow::Borrowed(text) => Some(text[after_bracket(text)?..].into()),
        Cow::Owned(text) => Some(text[after_bracket(&text)?..].to_owned().into()),
    });
    of_1_1.or_else(|| value(SOAP_1_2_ENCODING_NAMESPACE, "arraySize")).unwrap_or_default()
}

/// The place among all entries that `[2,3]` stands for.
fn flat_place(text: &str, sizes: &[Option<usize>]) -> Option<usize> {
    let indexes = Some(numbers(text)).filter(|indexes| indexes.len() == sizes.len())?;
    indexes.into_iter().zip(sizes).try_fold(0usize, |place, (index, size)| {
        let index = index.filter(|index| size.is_none_or(|size| *index < size))?;
        place.checked_mul(size.unwrap_or(0))?.checked_add(index)
    })
}

/// Reads the pending array, or else the next row of the array being read.
pub(crate) fn read_array(list: &mut dyn GrowableList, decoder: &mut Decoder<'_>, path: Path) -> ReadResult {
    if decoder.array_layout.as_ref().is_some_and(|array_layout| !array_layout.sizes.is_empty()) {
        return read_dimension(list, decoder, tail(path), &mut Unknown::default());
    }
    let owner = decoder.xml.local();
    let stated = stated_sizes(&decoder.xml);
    let offset = decoder.xml.attribute(SOAP_ENCODING_NAMESPACE, "offset").map(|it| flat_place(it, &numbers(&stated)));
    if stated.is_empty() && is_map(&decoder.xml) && entry_type_of(list).lacks_key() {
        return Err(decoder.error_at_pending("is a map, and a list has no place for its keys").into());
    }
    let mut unknown = decoder.enter_non_struct(None)?;
    let mut has_surplus = None;
    let outer = decoder.array_layout.take();
    let is_one_number = stated.bytes().all(|byte| byte.is_ascii_digit() || byte == b']');
    let mut is_listed = offset.is_none() && (is_one_number || numbers(&stated).len() == 1);
    while is_listed && decoder.xml.next_child()? {
        is_listed = decoder.xml.attribute(SOAP_ENCODING_NAMESPACE, "position").is_none();
        if !is_listed {
            break;
        } else if may_have_id(&decoder.xml) && is_surplus_target(decoder, &stated, list.count(), &mut has_surplus)? {
            decoder.skip_nested_target()?;
        } else if stated.is_empty() && is_array_of_entries(list, decoder, tail(path))? {
            read_undeclared_array(decoder, head(tail(path)), list.count(), &mut |decoder| {
                read_entry(list, decoder, tail(path), &mut unknown)
            })?;
        } else {
            read_entry(list, decoder, tail(path), &mut unknown)?;
        }
    }
    if !is_listed {
        let sizes = numbers(&stated);
        if sizes.len() > 1 && sizes.len() > path.iter().take_while(|term| term.is_array()).count() {
            return Err(decoder.xml.invalid("the array has more dimensions than the contract's").into());
        }
        let first = offset.unwrap_or(Some(list.count())).ok_or_else(|| misplaced(decoder))?;
        let (array_layout, end) = ArrayLayout::of(decoder, sizes, first, list.count())?;
        decoder.array_layout = Some(array_layout);
        read_dimension(list, decoder, tail(path), &mut unknown)?;
        decoder.xml.go_to(end);
    }
    decoder.array_layout = outer;
    set_leftover(decoder, unknown, owner, list.count());
    Ok(decoder.xml.close()?)
}

/// The list may be a struct with one repeated member, and the pending child that member, sent as an array.
fn is_array_of_entries(list: &mut dyn GrowableList, decoder: &mut Decoder<'_>, entry: Path) -> Result<bool> {
    Ok(is_undeclared_array(decoder, entry)? && entry_type_of(list) != EntryType::Open)
}

/// Whether the pending child is a target that the stated size does not count, after `read` entries.
///
/// An entry can be a target too, so this holds only where the size is that of all children but such targets.
#[cold]
fn is_surplus_target(decoder: &mut Decoder<'_>, stated: &str, read: usize, known: &mut Option<bool>) -> Result<bool> {
    if !decoder.is_independent_element()? {
        return Ok(false);
    }
    if known.is_none() {
        let here = decoder.xml.mark();
        let mut entries = read;
        for mark in list_children(&mut decoder.xml, false)?.0.marks() {
            decoder.xml.return_to(mark)?;
            entries += usize::from(!decoder.is_independent_element()?);
        }
        *known = Some(numbers(stated) == [Some(entries)]);
        decoder.xml.return_to(here)?;
    }
    Ok(*known == Some(true))
}

fn misplaced(decoder: &Decoder<'_>) -> XmlError {
    decoder.xml.invalid("an entry of the array is outside its size, or in another's place")
}

impl ArrayLayout {
    /// `read` entries have been read already, and the first that is left belongs at `next` unless it says otherwise.
    fn of(decoder: &mut Decoder<'_>, sizes: Vec<Option<usize>>, mut next: usize, read: usize) -> Result<(Self, Mark)> {
        let (reorder_buffer, _) = list_children(&mut decoder.xml, false)?;
        let end = decoder.xml.mark();
        let mut cells = Vec::new();
        for mark in reorder_buffer.marks() {
            decoder.xml.return_to(mark)?;
            let stated = decoder.xml.attribute(SOAP_ENCODING_NAMESPACE, "position").map(|it| flat_place(it, &sizes));
            let place = stated.unwrap_or(Some(next)).ok_or_else(|| misplaced(decoder))?;
            cells.push((place, mark));
            next = place.saturating_add(1);
        }
        cells.sort_by_key(|(place, _)| *place);
        // Only the first size may be left open.
        let row = sizes[1..]
            .iter()
            .try_fold(1usize, |row, size| row.checked_mul((*size)?))
            .ok_or_else(|| misplaced(decoder))?;
        let used = cells.last().map_or(read, |(last, _)| last.saturating_add(1));
        let rows = sizes[0].unwrap_or(used.div_ceil(row.max(1)));
        let overlaps =
            cells.windows(2).any(|pair| pair[0].0 == pair[1].0) || cells.first().is_some_and(|it| it.0 < read);
        if overlaps || used > rows.saturating_mul(row) {
            return Err(misplaced(decoder));
        }
        let sizes = [rows - read].into_iter().chain(sizes[1..].iter().flatten().copied()).collect();
        Ok((Self { sizes, cells: cells.into(), next: read }, end))
    }
}

fn read_dimension(
    list: &mut dyn GrowableList,
    decoder: &mut Decoder<'_>,
    entry: Path,
    unknown: &mut Unknown,
) -> ReadResult {
    let size = decoder.array_layout.as_mut().and_then(|array_layout| array_layout.sizes.pop_front()).unwrap_or(0);
    for _ in 0..size {
        let Some(array_layout) = &mut decoder.array_layout else { break };
        if !array_layout.sizes.is_empty() {
            decoder.charge_reference(GAP_BYTES)?;
            // A row has no element, so the latest tag says nothing of it.
            decoder.xml.forget_tag();
            if let Some(row) = list.push(SlotOperation::AddValue) {
                decoder.xml.charge_decoded(size_of_val(row))?;
                row.read(decoder, entry)?;
            }
            continue;
        }
        array_layout.next += 1;
        match array_layout.cells.front().filter(|(place, _)| *place == array_layout.next - 1).map(|(_, mark)| *mark) {
            Some(mark) => {
                array_layout.cells.pop_front();
                decoder.xml.return_to(mark)?;
                read_entry(list, decoder, entry, unknown)?;
            }
            None => {
                decoder.charge_reference(GAP_BYTES)?;
                if let Some(nil) = list.push(SlotOperation::AddNil) {
                    decoder.xml.charge_decoded(size_of_val(nil))?;
                } else if !head(entry).is_nillable {
                    return Err(decoder
                        .xml
                        .invalid("the array has a gap, and the contract's entries cannot be nil")
                        .into());
                }
            }
        }
    }
    if let Some(layout) = &mut decoder.array_layout {
        layout.sizes.push_front(size);
    }
    Ok(())
}
