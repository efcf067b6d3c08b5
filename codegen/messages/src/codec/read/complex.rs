//! Reading a struct: matching attributes and children to members.

use std::convert::Infallible;
use std::mem;

use super::bound_parts::read_bound_parts;
use super::member_set::Seen;
use crate::codec::decoder::reorder_buffer::{Care, Plan};
use crate::codec::decoder::state::{Content, Decoder};
use crate::codec::model::content_model::{Reach, matches};
use crate::codec::model::deviation::DeviationKind;
use crate::codec::model::member_info::{Occurs, Particle};
use crate::codec::model::term::{Kind, Path, head};
use crate::codec::model::unknown::{KeptInside, Unknown};
use crate::codec::traits::value::{Record, Shape, Want};
use crate::xml::{Mark, Reader, Result, SERIALIZATION_NAMESPACE, XmlError, is_same};

const RPC_NAMESPACE: &str = "http://www.w3.org/2003/05/soap-rpc";

/// Fills `record`, and gives what the contract lacks.
pub fn read_complex(record: &mut dyn Record, decoder: &mut Decoder<'_>, path: Path) -> Result<Unknown> {
    let mut reading = Reading::new(record);
    match head(path).kind {
        Kind::Group(_) if decoder.content.outline.is_some() => {
            reading.read_children(decoder, true)?;
            reading.check_required(decoder, true)?;
        }
        // The parts of a Body.
        Kind::Group(_) => reading.read_content(decoder, false)?,
        _ => {
            decoder.text_default = head(path).default;
            reading.read_element(decoder)?;
        }
    }
    if reading.shape.has_bound_parts {
        read_bound_parts(reading.record, decoder)?;
    }
    Ok(reading.finish())
}

/// The member of `record` for the pending element, a SOAP header.
pub(crate) fn header_member(record: &dyn Record, xml: &Reader<'_>) -> Option<usize> {
    (0..record.shape().members).find(|&index| matches(record.particle(index).path, xml, Reach::First))
}

/// Reads the pending element, a SOAP header, if `record` has a member for it.
pub(crate) fn read_header(record: &mut dyn Record, decoder: &mut Decoder<'_>) -> Result<()> {
    match header_member(record, &decoder.xml) {
        Some(index) if record.get(index).count() > 0 => Err(decoder.about_pending("occurs twice")),
        Some(index) => Reading::new(record).read_member(decoder, index),
        None => Ok(()),
    }
}

pub(super) struct Reading<'r> {
    pub(super) record: &'r mut dyn Record,
    pub(super) shape: &'static Shape,
    /// The furthest member that a child has been read into.
    pub(super) cursor: Option<usize>,
    pub(super) seen: Seen,
    required_seen: usize,
    pub(super) unknown: Unknown,
}

impl<'r> Reading<'r> {
    #[inline]
    fn new(record: &'r mut dyn Record) -> Self {
        let shape = record.shape();
        Self { record, shape, cursor: None, seen: Seen::default(), required_seen: 0, unknown: Unknown::default() }
    }

    fn read_element(&mut self, decoder: &mut Decoder<'_>) -> Result<()> {
        decoder.xml.enter();
        if decoder.xml.attribute_count() > 0 {
            self.read_attributes(decoder)?;
        }
        match self.shape.first_kind {
            Some(Kind::Text) => {
                self.read_member(decoder, self.shape.attributes)?;
                self.check_required(decoder, false)?;
            }
            first_kind => self.read_content(decoder, matches!(first_kind, Some(Kind::MixedText)))?,
        }
        decoder.xml.close()
    }

    #[inline]
    fn read_content(&mut self, decoder: &mut Decoder<'_>, is_mixed: bool) -> Result<()> {
        let (start, deviations) = (decoder.xml.mark(), decoder.deviations.len());
        let known_care = if decoder.cares.is_empty() { None } else { decoder.cares.get(&start.offset).copied() };
        let outer =
            mem::replace(&mut decoder.content, Content::new(self.shape.outline, known_care.unwrap_or_default()));
        let mut result = self.read_once(decoder, is_mixed);
        while result.is_err() && decoder.content.wanted > decoder.content.care {
            self.start_over(decoder, start, deviations);
            decoder.content = Content::new(self.shape.outline, decoder.content.wanted);
            result = self.read_once(decoder, is_mixed);
        }
        decoder.content = outer;
        result
    }

    #[inline]
    fn read_once(&mut self, decoder: &mut Decoder<'_>, is_mixed: bool) -> Result<()> {
        if decoder.content.care > Care::None || is_mixed {
            self.prepare(decoder, is_mixed)?;
        }
        self.read_children(decoder, false)?;
        if is_mixed {
            self.read_member(decoder, self.shape.attributes)?;
        }
        self.check_required(decoder, false)
    }

    #[cold]
    fn prepare(&self, decoder: &mut Decoder<'_>, is_mixed: bool) -> Result<()> {
        let care = decoder.content.care;
        if care > Care::None {
            decoder.content.plan = Some(Box::new(Plan::new(&mut decoder.xml, (self.shape.outline)(), care, is_mixed)?));
        }
        decoder.content.mixed = is_mixed.then(Box::default);
        Ok(())
    }

    /// Forgets the children, and keeps the attributes.
    #[cold]
    fn start_over(&mut self, decoder: &mut Decoder<'_>, start: Mark, deviations: usize) {
        decoder.cares.insert(start.offset, decoder.content.wanted);
        decoder.xml.go_to(start);
        decoder.deviations.truncate(deviations);
        (self.cursor, decoder.leftover) = (None, Unknown::default());
        for index in (self.shape.attributes..self.shape.members).filter(|&index| self.seen.remove(index)) {
            self.required_seen -= usize::from(!self.record.particle(index).may_be_absent);
            (0..self.record.get(index).count()).for_each(|_| _ = self.record.fill(index, Want::Undo));
        }
        self.unknown.forget_children();
    }

    fn read_attributes(&mut self, decoder: &mut Decoder<'_>) -> Result<()> {
        if decoder.xml.type_index().is_some() && !decoder.xml.has_type(self.shape.name.namespace, self.shape.name.local)
        {
            self.read_type(decoder)?;
        }
        for index in 0..decoder.xml.attribute_count() {
            let (namespace, local, _) = decoder.xml.attribute_at(index);
            // .NET refuses a message in which two objects have one ID.
            let is_copied_id = (local, namespace) == ("Id", SERIALIZATION_NAMESPACE) && decoder.references.is_copying();
            let named = self.find_attribute(namespace, local).filter(|_| !is_copied_id);
            decoder.attribute_index = index;
            match named {
                Some((member, particle)) => self.read_attribute(decoder, member, particle)?,
                _ if decoder.is_framing(index)? => {}
                _ => self.read_unnamed_attribute(decoder)?,
            }
        }
        Ok(())
    }

    #[inline]
    fn read_attribute(&mut self, decoder: &mut Decoder<'_>, member: usize, particle: &Particle) -> Result<()> {
        let text = decoder.xml.attribute_at(decoder.attribute_index).2;
        if self.record.fill(member, Want::Value).is_some_and(|value| value.set_plain(text)) {
            self.note_seen(member, particle);
            return Ok(());
        }
        self.read_member(decoder, member)
    }

    #[inline]
    fn find_attribute(&self, namespace: &str, local: &str) -> Option<(usize, &'static Particle)> {
        let mut from = 0;
        loop {
            let (member, particle) = self.record.candidate(from..self.shape.attributes, local)?;
            let term = head(particle.path);
            if matches!(term.kind, Kind::Attribute) && is_same(term.namespace, namespace) {
                return Some((member, particle));
            }
            from = member + 1;
        }
    }

    /// A group ends at the first child that is another member's. An element ends at its end tag.
    #[inline]
    fn read_children(&mut self, decoder: &mut Decoder<'_>, is_group: bool) -> Result<()> {
        loop {
            self.read_leaves(decoder);
            if !decoder.next_child()? {
                break;
            }
            // It only names the accessor that follows.
            if decoder.is_encoded && decoder.xml.is(RPC_NAMESPACE, "result") {
                decoder.xml.skip()?;
                continue;
            }
            let found = self.find_ahead(decoder);
            if let (Some(mixed), false) = (&mut decoder.content.mixed, is_group) {
                mixed.assign(found.map(|(index, _)| index).or(self.cursor).unwrap_or(0));
            }
            if let Some((index, particle)) = found {
                self.cursor = Some(index);
                self.read_particle(decoder, index, particle)?;
            } else if !decoder.content.outline.is_some_and(|outline| outline().matches(&decoder.xml, Reach::Anywhere)) {
                self.read_stranger(decoder)?;
            } else if is_group {
                break;
            } else {
                self.read_out_of_order(decoder)?;
            }
        }
        Ok(())
    }

    /// Reads on while each child is a later member's, and plainly valid text. The rest is for the general way.
    #[inline(never)]
    fn read_leaves(&mut self, decoder: &mut Decoder<'_>) -> Option<Infallible> {
        let mut leaves = decoder.xml.leaves().filter(|_| decoder.content.is_regular())?;
        let mut from = self.cursor.unwrap_or(self.shape.attributes);
        loop {
            let rest = leaves.peek()?;
            let (index, particle) = self.record.candidate_for(from, rest)?;
            let term = head(particle.path);
            if !matches!(term.kind, Kind::Element) || particle.occurs == Occurs::Repeated || self.cursor == Some(index)
            {
                return None;
            }
            // Where the text is not taken, the general way fills the member anew.
            let set = |text: &str| self.record.fill(index, Want::Value).is_some_and(|value| value.set_plain(text));
            // SOAP encoding has a type on everything, and gets the declared one again when it is written.
            let own_type = || term.rules?.encoded_type.filter(|_| decoder.is_encoded && !term.is_open());
            leaves.take(rest, (term.namespace, term.local), own_type, set)?;
            (self.cursor, from) = (Some(index), index + 1);
            self.note_seen(index, particle);
        }
    }

    #[inline(always)]
    fn note_seen(&mut self, index: usize, particle: &Particle) {
        self.required_seen += usize::from(self.seen.insert(index) && !particle.may_be_absent);
    }

    #[inline]
    fn find_ahead(&self, decoder: &Decoder<'_>) -> Option<(usize, &'static Particle)> {
        let (mut from, xml) = (self.cursor.unwrap_or(self.shape.attributes), &decoder.xml);
        loop {
            let (index, particle) = self.record.candidate(from..self.shape.members, xml.local())?;
            let term = head(particle.path);
            let is_match = match term.kind {
                _ if self.has_just_filled(index, particle) => false,
                Kind::Element => xml.is_in(term.namespace),
                _ => matches(particle.path, xml, Reach::First),
            };
            if !is_match {
                from = index + 1;
            } else if term.is_wildcard() || (term.rules.is_some() && self.cursor == Some(index)) {
                return self.find_better_than(index, decoder).map(|better| (better, self.record.particle(better)));
            } else {
                return Some((index, particle));
            }
        }
    }

    #[inline]
    fn has_just_filled(&self, index: usize, particle: &Particle) -> bool {
        self.cursor == Some(index) && particle.occurs != Occurs::Repeated
    }

    pub(super) fn takes(&self, index: usize, xml: &Reader<'_>) -> bool {
        let particle = self.record.particle(index);
        !self.has_just_filled(index, particle) && matches(particle.path, xml, Reach::First)
    }

    pub(super) fn read_member(&mut self, decoder: &mut Decoder<'_>, index: usize) -> Result<()> {
        self.read_particle(decoder, index, self.record.particle(index))
    }

    #[inline]
    fn read_particle(&mut self, decoder: &mut Decoder<'_>, index: usize, particle: &Particle) -> Result<()> {
        let Particle { occurs, path, .. } = *particle;
        self.note_seen(index, particle);
        if occurs == Occurs::Repeated && head(path).is_element() {
            decoder.xml.set_list_index(self.record.get(index).count());
        }
        let (start, deviations) = (decoder.xml.mark(), decoder.deviations.len());
        let want = if decoder.is_nil(path)? { Want::Nil } else { Want::Value };
        let read = match self.record.fill(index, want) {
            Some(value) => decoder.read_value(value, path),
            None => self.read_nil(decoder, index),
        };
        if let Err(error) = read {
            return self.read_around(decoder, index, (start, deviations), error);
        }
        if decoder.leftover.0.is_some() {
            self.take_leftover(decoder, index);
        }
        Ok(())
    }

    #[cold]
    fn take_leftover(&mut self, decoder: &mut Decoder<'_>, member: usize) {
        if let Some(kept) = decoder.leftover.0.take() {
            let (field, index) =
                (self.record.particle(member).field, self.record.get(member).count().saturating_sub(1));
            // `of` holds the member's number until `finish` knows the length of its list.
            self.unknown.kept().inside.push(KeptInside { field: field.to_owned(), index, of: member, kept: *kept });
        }
    }

    #[inline]
    fn check_required(&self, decoder: &mut Decoder<'_>, is_group: bool) -> Result<()> {
        if self.required_seen == self.shape.required { Ok(()) } else { self.account_for_missing(decoder, is_group) }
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
    /// An error that makes the innermost complex element start over with `care`, unless it has had that.
    pub(super) fn ask_for(&mut self, care: Care) -> Result<()> {
        if self.content.care >= care || (self.is_strict() && !self.is_encoded) {
            return Ok(());
        }
        self.content.wanted = care;
        Err(XmlError::invalid(DeviationKind::OutOfOrder.complaint()))
    }
}
