//! Reading a struct: matching attributes and children to members.

use std::collections::HashSet;
use std::mem;

use super::decoder::{Content, Decoder};
use super::member::{Complex, Occurs, Particle, Record, Shape, particle_of};
use super::term::{Kind, Path, Reach, head, matches};
use super::unknown::{KeptElement, KeptInside, Unknown};
use crate::xml::{Reader, Result};

/// Whether the pending element belongs to the content of `T`.
pub fn matches_complex<T: Complex>(xml: &Reader<'_>, reach: Reach) -> bool {
    matches_members(T::MEMBERS.len(), particle_of::<T>, xml, reach)
}

fn matches_members(count: usize, particle: fn(usize) -> &'static Particle, xml: &Reader<'_>, reach: Reach) -> bool {
    for particle in (0..count).map(particle) {
        if matches(particle.path, xml, reach) {
            return true;
        }
        if reach == Reach::First && !particle.may_be_absent {
            break;
        }
    }
    false
}

/// Fills `record`, and gives what the contract lacks.
pub fn read_complex(record: &mut dyn Record, decoder: &mut Decoder<'_>, path: Path) -> Result<Unknown> {
    let mut reading = Reading::new(record);
    if let Kind::Group(_) = head(path).kind {
        reading.read_children(decoder, true)?;
        reading.check_required(decoder)?;
    } else {
        decoder.text_default = head(path).default;
        reading.read_element(decoder)?;
    }
    Ok(reading.finish())
}

/// Reads the pending element, a SOAP header, if `record` has a member for it.
pub(crate) fn read_header(record: &mut dyn Record, decoder: &mut Decoder<'_>) -> Result<()> {
    let mut members = 0..record.shape().members;
    match members.find(|&index| matches(record.particle(index).path, &decoder.xml, Reach::First)) {
        Some(index) if record.get(index).count() > 0 => Err(decoder.about_pending("occurs twice")),
        Some(index) => Reading::new(record).read_member(decoder, index),
        None => Ok(()),
    }
}

struct Reading<'r> {
    record: &'r mut dyn Record,
    shape: &'static Shape,
    /// The furthest member that a child has been read into.
    cursor: Option<usize>,
    seen: Seen,
    required_seen: usize,
    unknown: Unknown,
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
        let first = self.shape.attributes;
        let first_kind = (first < self.shape.members).then(|| head(self.record.particle(first).path).kind);
        if let Some(Kind::Text) = first_kind {
            self.read_member(decoder, first)?;
        } else {
            let mixed = matches!(first_kind, Some(Kind::MixedText)).then(Vec::new);
            let outer = mem::replace(&mut decoder.content, Content { knows: Some(self.shape.test), mixed });
            self.read_children(decoder, false)?;
            if decoder.content.mixed.is_some() {
                self.read_member(decoder, first)?;
            }
            decoder.content = outer;
        }
        self.check_required(decoder)?;
        decoder.xml.close()
    }

    fn read_attributes(&mut self, decoder: &mut Decoder<'_>) -> Result<()> {
        let own_name = &self.shape.name;
        if let Some(name) = decoder.xsi_type()?.filter(|name| !name.is(own_name.namespace, own_name.local)) {
            if decoder.is_strict {
                return Err(decoder.xml.invalid("xsi:type names a type that the contract does not allow here"));
            }
            self.unknown.kept().xsi_type = Some(name);
        }
        for index in 0..decoder.xml.attribute_count() {
            let (namespace, local, _) = decoder.xml.attribute_at(index);
            // A wildcard comes after the named attributes.
            let member = (0..self.shape.attributes).find(|&member| match head(self.record.particle(member).path) {
                term if matches!(term.kind, Kind::Attribute) => term.local == local && term.namespace == namespace,
                _ => !decoder.is_framing(index),
            });
            decoder.attribute_index = index;
            match member {
                Some(member) => self.read_member(decoder, member)?,
                None if decoder.is_framing(index) => {}
                None => decoder.keep_attribute(index, &mut self.unknown)?,
            }
        }
        Ok(())
    }

    /// A group ends at the first child that is another member's. An element ends at its end tag.
    #[inline]
    fn read_children(&mut self, decoder: &mut Decoder<'_>, is_group: bool) -> Result<()> {
        while decoder.next_child()? {
            if let Some(index) = self.find_ahead(&decoder.xml) {
                self.cursor = Some(index);
                self.read_member(decoder, index)?;
            } else if !decoder.content.knows.is_none_or(|knows| knows(&decoder.xml, Reach::Anywhere)) {
                self.keep_unknown(decoder)?;
            } else if is_group {
                break;
            } else {
                self.read_out_of_order(decoder)?;
            }
        }
        Ok(())
    }

    #[inline]
    fn find_ahead(&self, xml: &Reader<'_>) -> Option<usize> {
        let mut wildcard = None;
        for index in self.cursor.unwrap_or(self.shape.attributes)..self.shape.members {
            let particle = self.record.particle(index);
            let is_full = self.cursor == Some(index) && particle.occurs != Occurs::Repeated;
            if is_full || !matches(particle.path, xml, Reach::First) {
                continue;
            }
            // A wildcard that may be left out gives way to a later member of that name.
            if !head(particle.path).is_wildcard() || particle.occurs == Occurs::Once {
                return Some(index);
            }
            wildcard = wildcard.or(Some(index));
        }
        wildcard
    }

    fn read_out_of_order(&mut self, decoder: &mut Decoder<'_>) -> Result<()> {
        let mut earlier = (self.shape.attributes..self.shape.members)
            .map(|index| (index, self.record.particle(index)))
            .filter(|(_, particle)| matches(particle.path, &decoder.xml, Reach::First));
        let only_wildcards = earlier.clone().all(|(_, particle)| head(particle.path).is_wildcard());
        let is_known = earlier.clone().next().is_some();
        match earlier.find(|(index, particle)| particle.occurs == Occurs::Repeated || !self.seen.contains(*index)) {
            _ if is_known && only_wildcards => self.keep_unknown(decoder),
            Some((index, _)) if self.shape.any_order || !decoder.is_strict => self.read_member(decoder, index),
            None if is_known => Err(decoder.about_pending("occurs more often than the contract allows")),
            _ => Err(decoder.about_pending("is out of order")),
        }
    }

    fn keep_unknown(&mut self, decoder: &mut Decoder<'_>) -> Result<()> {
        let element = decoder.capture_unknown()?;
        let place = |index| (self.record.particle(index).field, self.record.get(index).count());
        let (after, count) = self.cursor.map_or(("", 0), place);
        self.unknown.kept().elements.push(KeptElement { after: after.to_owned(), count, element });
        Ok(())
    }

    #[inline]
    fn read_member(&mut self, decoder: &mut Decoder<'_>, index: usize) -> Result<()> {
        let Particle { field, occurs, path, .. } = *self.record.particle(index);
        self.seen.insert(index);
        self.required_seen += usize::from(occurs == Occurs::Once);
        if occurs == Occurs::Repeated && head(path).is_element() {
            decoder.xml.set_list_index(self.record.get(index).count());
        }
        match (self.record.fill(index, decoder.is_nil(path)?), occurs) {
            (Some(value), _) => value.read(decoder, path)?,
            (None, Occurs::Optional) => decoder.read_nil()?,
            (None, Occurs::Repeated) => decoder.skip_nil_entry(path)?,
            (None, Occurs::Once) => return Err(decoder.unexpected_nil()),
        }
        if !decoder.leftover.is_empty() {
            self.take_leftover(decoder, index, field);
        }
        Ok(())
    }

    #[cold]
    fn take_leftover(&mut self, decoder: &mut Decoder<'_>, member: usize, field: &str) {
        if let Some(kept) = decoder.leftover.0.take() {
            let index = self.record.get(member).count().saturating_sub(1);
            // `of` holds the member's number until `finish` knows the length of its list.
            self.unknown.kept().inside.push(KeptInside { field: field.to_owned(), index, of: member, kept: *kept });
        }
    }

    #[inline]
    fn check_required(&self, decoder: &Decoder<'_>) -> Result<()> {
        if self.required_seen == self.shape.required {
            return Ok(());
        }
        let missing = (0..self.shape.members)
            .filter(|&index| !self.seen.contains(index))
            .map(|index| self.record.particle(index))
            .find(|particle| particle.occurs == Occurs::Once);
        let name = missing.map_or("", |particle| match head(particle.path).local {
            "" => particle.field,
            local => local,
        });
        Err(decoder.xml.invalid(format!("the required member {name} is missing")))
    }

    #[inline]
    fn finish(mut self) -> Unknown {
        for inside in self.unknown.0.iter_mut().flat_map(|kept| &mut kept.inside) {
            inside.of = self.record.get(inside.of).count();
        }
        self.unknown
    }
}

/// A set of member indexes that allocates only for very wide types.
#[derive(Default)]
struct Seen {
    first: u128,
    #[allow(clippy::box_collection, reason = "keeps the stack frame of each nesting level small")]
    rest: Option<Box<HashSet<usize>>>,
}

impl Seen {
    #[inline]
    fn insert(&mut self, index: usize) {
        if index < 128 {
            self.first |= 1 << index;
        } else {
            self.rest.get_or_insert_default().insert(index);
        }
    }

    fn contains(&self, index: usize) -> bool {
        if index < 128 {
            return self.first & (1 << index) != 0;
        }
        self.rest.as_ref().is_some_and(|rest| rest.contains(&index))
    }
}
