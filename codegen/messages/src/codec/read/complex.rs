//! Reading a struct: matching attributes and children to members.

use std::convert::Infallible;
use std::mem;

use super::bound_parts::read_bound_parts;
use super::empty_result::check_struct;
use super::member_set::MemberSet;
use crate::codec::decoder::read_error::ReadError;
use crate::codec::decoder::read_error::ReadResult;
use crate::codec::decoder::read_error::RecoveryLevel;
use crate::codec::decoder::reorder_buffer::ReorderBuffer;
use crate::codec::decoder::state::{ContentState, Decoder};
use crate::codec::model::content_model::{MatchScope, matches};
use crate::codec::model::member_info::{MemberInfo, Occurs};
use crate::codec::model::term::{Kind, Path, head};
use crate::codec::model::unknown::{Kept, KeptInside, Unknown};
use crate::codec::traits::value::{Record, Shape, SlotOperation};
use crate::xml::{Mark, Reader, Result, SERIALIZATION_NAMESPACE, bytes_eq};

/// Fills `record`, and gives what the contract lacks.
pub fn read_complex(record: &mut dyn Record, decoder: &mut Decoder<'_>, path: Path) -> ReadResult<Unknown> {
    let mut reader = StructReader::new(record);
    match head(path).kind {
        Kind::Group(_) if decoder.content.content_model.is_some() => {
            reader.read_children(decoder, true)?;
            reader.check_required(decoder, true)?;
        }
        // The parts of a Body.
        Kind::Group(_) => reader.read_content(decoder, false)?,
        _ => {
            decoder.text_default = head(path).default;
            reader.read_element(decoder)?;
        }
    }
    if reader.shape.has_bound_parts {
        read_bound_parts(reader.record, decoder)?;
    }
    if reader.unknown.0.is_some() {
        decoder.xml.charge_decoded(size_of::<Kept>())?;
    }
    Ok(reader.finish())
}

/// The member of `record` for the pending element, a SOAP header.
pub(crate) fn header_member(record: &dyn Record, xml: &Reader<'_>) -> Option<usize> {
    (0..record.shape().members).find(|&index| matches(record.member_info(index).path, xml, MatchScope::FirstSet))
}

/// Reads the pending element, a SOAP header, if `record` has a member for it.
pub(crate) fn read_header(record: &mut dyn Record, decoder: &mut Decoder<'_>) -> Result<()> {
    match header_member(record, &decoder.xml) {
        Some(index) if record.get(index).count() > 0 => Err(decoder.error_at_pending("occurs twice")),
        Some(index) => StructReader::new(record).read_member(decoder, index).map_err(ReadError::into_xml_error),
        None => Ok(()),
    }
}

pub(super) struct StructReader<'r> {
    pub(super) record: &'r mut dyn Record,
    pub(super) shape: &'static Shape,
    /// The furthest member that a child has been read into.
    pub(super) cursor: Option<usize>,
    pub(super) seen: MemberSet,
    required_seen: usize,
    pub(super) unknown: Unknown,
}

impl<'r> StructReader<'r> {
    #[inline]
    fn new(record: &'r mut dyn Record) -> Self {
        let shape = record.shape();
        Self { record, shape, cursor: None, seen: MemberSet::default(), required_seen: 0, unknown: Unknown::default() }
    }

    fn read_element(&mut self, decoder: &mut Decoder<'_>) -> ReadResult {
        decoder.xml.enter();
        if decoder.xml.attribute_count() > 0 {
            self.read_attributes(decoder)?;
            if self.unknown.xsi_type().is_some_and(|name| self.is_map_type(name)) {
                self.read_map(decoder)?;
                return Ok(decoder.xml.close()?);
            }
        }
        match self.shape.first_kind {
            Some(Kind::Text) => {
                self.read_member(decoder, self.shape.attributes)?;
                self.check_required(decoder, false)?;
            }
            first_kind => self.read_content(decoder, matches!(first_kind, Some(Kind::MixedText)))?,
        }
        if self.unknown.0.is_some() && self.cursor.is_none() {
            check_struct(self.record, &self.unknown, decoder)?;
        }
        Ok(decoder.xml.close()?)
    }

    #[inline]
    fn read_content(&mut self, decoder: &mut Decoder<'_>, is_mixed: bool) -> ReadResult {
        let start = decoder.xml.mark();
        let deviations = decoder.deviations.len();
        let budget_used = decoder.xml.budget.used;
        let known_level =
            if decoder.recovery_levels.is_empty() { None } else { decoder.recovery_levels.get(&start.offset).copied() };
        let outer = mem::replace(
            &mut decoder.content,
            ContentState::new(self.shape.content_model, known_level.unwrap_or_default()),
        );
        let mut result = self.read_once(decoder, is_mixed);
        while let Err(ReadError::Reread(level)) = result {
            decoder.recovery_levels.insert(start.offset, level);
            self.rewind(decoder, start, deviations);
            decoder.xml.budget.used = budget_used;
            decoder.content = ContentState::new(self.shape.content_model, level);
            result = self.read_once(decoder, is_mixed);
        }
        decoder.content = outer;
        result
    }

    #[inline]
    fn read_once(&mut self, decoder: &mut Decoder<'_>, is_mixed: bool) -> ReadResult {
        if decoder.content.recovery > RecoveryLevel::None || is_mixed {
            self.prepare(decoder, is_mixed)?;
        }
        self.read_children(decoder, false)?;
        if is_mixed {
            decoder.keep_prefixes_in_mixed_text(&mut self.unknown)?;
            self.read_member(decoder, self.shape.attributes)?;
        }
        self.check_required(decoder, false)
    }

    #[cold]
    fn prepare(&mut self, decoder: &mut Decoder<'_>, is_mixed: bool) -> Result<()> {
        let recovery = decoder.content.recovery;
        if recovery > RecoveryLevel::None {
            let mut buffer = ReorderBuffer::new(&mut decoder.xml, (self.shape.content_model)(), recovery, is_mixed)?;
            if recovery == RecoveryLevel::Names {
                self.name_by_place(decoder, &mut buffer)?;
            }
            decoder.content.reorder_buffer = Some(Box::new(buffer));
        }
        decoder.content.mixed = if is_mixed { Some(Box::default()) } else { None };
        Ok(())
    }

    /// Forgets the children, and keeps the attributes.
    #[cold]
    fn rewind(&mut self, decoder: &mut Decoder<'_>, start: Mark, deviations: usize) {
        decoder.xml.go_to(start);
        decoder.deviations.truncate(deviations);
        self.cursor = None;
        decoder.leftover = Unknown::default();
        for index in (self.shape.attributes..self.shape.members).filter(|&index| self.seen.remove(index)) {
            self.required_seen -= usize::from(!self.record.member_info(index).may_be_absent);
            for _ in 0..self.record.get(index).count() {
                self.record.fill(index, SlotOperation::RemoveLast);
            }
        }
        self.unknown.forget_children();
    }

    fn read_attributes(&mut self, decoder: &mut Decoder<'_>) -> ReadResult {
        if decoder.xml.type_index().is_some() && !decoder.xml.has_type(self.shape.name.namespace, self.shape.name.local)
        {
            self.read_type(decoder)?;
        }
        for index in 0..decoder.xml.attribute_count() {
            let (namespace, local, _) = decoder.xml.attribute_at(index);
            // .NET refuses a message in which two objects have one ID.
            let is_copied_id = (local, namespace) == ("Id", SERIALIZATION_NAMESPACE) && decoder.references.is_copying();
            let named = if is_copied_id { None } else { self.find_attribute(namespace, local) };
            decoder.attribute_index = index;
            match named {
                Some((member, info)) => self.read_attribute(decoder, member, info)?,
                _ if decoder.is_serialization_attribute(index)? => {}
                _ => self.read_unnamed_attribute(decoder)?,
            }
        }
        Ok(())
    }

    #[inline]
    fn read_attribute(&mut self, decoder: &mut Decoder<'_>, member: usize, info: &MemberInfo) -> ReadResult {
        let text = decoder.xml.attribute_at(decoder.attribute_index).2;
        if decoder.xml.uses_fast_paths
            && self.record.fill(member, SlotOperation::AddValue).is_some_and(|value| value.set_fast(text))
        {
            self.note_seen(member, info);
            return Ok(());
        }
        self.read_member(decoder, member)
    }

    #[inline]
    fn find_attribute(&self, namespace: &str, local: &str) -> Option<(usize, &'static MemberInfo)> {
        let mut from = 0;
        loop {
            let (member, info) = self.record.candidate(from..self.shape.attributes, local)?;
            let term = head(info.path);
            if matches!(term.kind, Kind::Attribute) && bytes_eq(term.namespace, namespace) {
                return Some((member, info));
            }
            from = member + 1;
        }
    }

    /// A group ends at the first child that is another member's. An element ends at its end tag.
    #[inline]
    fn read_children(&mut self, decoder: &mut Decoder<'_>, is_group: bool) -> ReadResult {
        loop {
            self.read_leaves_fast(decoder);
            if !decoder.next_child()? {
                break;
            }
            if decoder.is_encoded && self.skip_non_accessor(decoder)? {
                continue;
            }
            let found = self.find_ahead(decoder);
            if !is_group && let Some(mixed) = &mut decoder.content.mixed {
                mixed.assign(found.map(|(index, _)| index).or(self.cursor).unwrap_or(0));
            }
            if let Some((index, info)) = found {
                self.cursor = Some(index);
                self.read_known_member(decoder, index, info)?;
            } else if !decoder
                .content
                .content_model
                .is_some_and(|content_model| content_model().matches(&decoder.xml, MatchScope::Anywhere))
            {
                self.read_unknown_element(decoder)?;
            } else if is_group {
                break;
            } else {
                self.read_out_of_order(decoder)?;
            }
        }
        Ok(())
    }

    /// The fast path: it reads on while each child is a later member's, and is valid text with no reference in it.
    #[inline(never)]
    fn read_leaves_fast(&mut self, decoder: &mut Decoder<'_>) -> Option<Infallible> {
        if !decoder.content.is_regular() {
            return None;
        }
        let mut leaves = decoder.xml.leaf_reader()?;
        let mut from = self.cursor.unwrap_or(self.shape.attributes);
        loop {
            let rest = leaves.peek()?;
            let (index, info) = self.record.candidate_for(from, rest)?;
            let term = head(info.path);
            if !matches!(term.kind, Kind::Element) || info.occurs == Occurs::Repeated || self.cursor == Some(index) {
                return None;
            }
            // Where the text is not taken, the slow path fills the member anew.
            let set =
                |text: &str| self.record.fill(index, SlotOperation::AddValue).is_some_and(|value| value.set_fast(text));
            // SOAP encoding has a type on everything, and gets the declared one again when it is written.
            let own_type =
                || if decoder.is_encoded && !term.is_any_simple_type() { term.rules?.encoded_type } else { None };
            leaves.take(rest, (term.namespace, term.local), own_type, set)?;
            self.cursor = Some(index);
            from = index + 1;
            self.note_seen(index, info);
        }
    }

    #[inline(always)]
    fn note_seen(&mut self, index: usize, info: &MemberInfo) {
        self.required_seen += usize::from(self.seen.insert(index) && !info.may_be_absent);
    }

    #[inline]
    fn find_ahead(&self, decoder: &Decoder<'_>) -> Option<(usize, &'static MemberInfo)> {
        let mut from = self.cursor.unwrap_or(self.shape.attributes);
        let xml = &decoder.xml;
        loop {
            let (index, info) = self.record.candidate(from..self.shape.members, xml.local())?;
            let term = head(info.path);
            let is_match = match term.kind {
                _ if self.has_just_filled(index, info) => false,
                Kind::Element => xml.is_in(term.namespace),
                _ => matches(info.path, xml, MatchScope::FirstSet),
            };
            if !is_match {
                from = index + 1;
            } else if term.is_wildcard() || (term.rules.is_some() && self.cursor == Some(index)) {
                return self.find_better_than(index, decoder).map(|better| (better, self.record.member_info(better)));
            } else {
                return Some((index, info));
            }
        }
    }

    #[inline]
    fn has_just_filled(&self, index: usize, info: &MemberInfo) -> bool {
        self.cursor == Some(index) && info.occurs != Occurs::Repeated
    }

    pub(super) fn takes(&self, index: usize, xml: &Reader<'_>) -> bool {
        let info = self.record.member_info(index);
        !self.has_just_filled(index, info) && matches(info.path, xml, MatchScope::FirstSet)
    }

    pub(super) fn read_member(&mut self, decoder: &mut Decoder<'_>, index: usize) -> ReadResult {
        self.read_known_member(decoder, index, self.record.member_info(index))
    }

    #[inline]
    fn read_known_member(&mut self, decoder: &mut Decoder<'_>, index: usize, info: &MemberInfo) -> ReadResult {
        let MemberInfo { occurs, path, .. } = *info;
        self.note_seen(index, info);
        if occurs == Occurs::Repeated && head(path).is_element() {
            if decoder.is_encoded && self.read_member_from_array(decoder, index)? {
                return Ok(());
            }
            decoder.xml.set_list_index(self.record.get(index).count());
        }
        let start = decoder.xml.mark();
        let deviations = decoder.deviations.len();
        let operation = if decoder.is_nil(path)? { SlotOperation::AddNil } else { SlotOperation::AddValue };
        let read = match self.record.fill(index, operation) {
            Some(value) => {
                if occurs == Occurs::Repeated {
                    decoder.xml.charge_decoded(size_of_val(value))?;
                }
                decoder.read_value(value, path)
            }
            None => self.read_nil(decoder, index).map_err(ReadError::Xml),
        };
        match read {
            Ok(()) => {}
            Err(ReadError::Xml(error)) => return Ok(self.recover_from_error(decoder, index, start, deviations, error)?),
            Err(reread) => return Err(reread),
        }
        if decoder.leftover.0.is_some() {
            decoder.xml.charge_decoded(size_of::<KeptInside>())?;
            self.take_leftover(decoder, index);
        }
        Ok(())
    }

    #[cold]
    fn take_leftover(&mut self, decoder: &mut Decoder<'_>, member: usize) {
        if let Some(kept) = decoder.leftover.0.take() {
            let field = self.record.member_info(member).field;
            let index = self.record.get(member).count().saturating_sub(1);
            // `of` holds the member's number until `finish` knows the length of its list.
            self.unknown.kept().inside.push(KeptInside { field: field.to_owned(), index, of: member, kept: *kept });
        }
    }

    #[inline]
    pub(super) fn check_required(&self, decoder: &mut Decoder<'_>, is_group: bool) -> ReadResult {
        if self.required_seen == self.shape.required { Ok(()) } else { self.report_missing_members(decoder, is_group) }
    }

    #[inline]
    fn finish(&mut self) -> Unknown {
        if let Some(kept) = &mut self.unknown.0 {
            kept.inside.iter_mut().for_each(|inside| inside.of = self.record.get(inside.of).count());
        }
        mem::take(&mut self.unknown)
    }
}

impl Decoder<'_> {
    /// Makes the innermost complex element read its children again at this level, unless it is at that already.
    pub(super) fn request_reread(&mut self, recovery: RecoveryLevel) -> ReadResult {
        if self.content.recovery >= recovery || (self.is_strict() && !self.is_encoded) {
            return Ok(());
        }
        Err(ReadError::Reread(recovery))
    }
}
