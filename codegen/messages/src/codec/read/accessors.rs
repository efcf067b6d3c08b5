//! Children of a struct that are known by their place and not by their name, and those that are no members at all.

use super::complex::StructReader;
use super::entries::{EntryType, is_undeclared_array, read_undeclared_array};
use crate::codec::decoder::read_error::ReadResult;
use crate::codec::decoder::reference_index::{id_of, may_have_id};
use crate::codec::decoder::reorder_buffer::ReorderBuffer;
use crate::codec::decoder::state::Decoder;
use crate::codec::model::content_model::eq_ignore_case;
use crate::codec::model::member_info::Occurs;
use crate::codec::model::term::Kind;
use crate::codec::traits::value::SlotOperation;
use crate::xml::{Result, trim};

const RPC_NAMESPACE: &str = "http://www.w3.org/2003/05/soap-rpc";

/// The depth of the rpc wrapper: inside Envelope and Body.
const WRAPPER_DEPTH: usize = 3;

impl Decoder<'_> {
    /// Whether the entered element is the wrapper of an rpc/encoded reply.
    fn is_in_rpc_wrapper(&self) -> bool {
        let depth = self.xml.depth() - usize::from(self.xml.is_pending());
        self.rpc_wrapper.is_some() && depth == WRAPPER_DEPTH && !self.references.is_copying()
    }
}

impl StructReader<'_> {
    /// In SOAP encoding, consumes the pending child if it is no accessor. Gives whether it did.
    #[inline]
    pub(super) fn skip_non_accessor(&self, decoder: &mut Decoder<'_>) -> Result<bool> {
        // It only names the accessor that follows (SOAP 1.2 part 2, section 4.2.2).
        if decoder.xml.is(RPC_NAMESPACE, "result") {
            return decoder.xml.skip().map(|_| true);
        }
        if !may_have_id(&decoder.xml) || !self.is_target(decoder)? {
            return Ok(false);
        }
        decoder.skip_nested_target().map(|()| true)
    }

    /// Whether the pending child is only there to be referred to. Delphi puts such elements beside their referrers.
    fn is_target(&self, decoder: &mut Decoder<'_>) -> Result<bool> {
        let local = decoder.xml.local();
        if id_of(&decoder.xml).is_none() || (self.shape.content_model)().find(&|term| term.local == local).is_some() {
            return Ok(false);
        }
        match decoder.rpc_wrapper {
            // There is one result, so what the wrapper refers to is not that.
            Some(wrapper) if matches!(self.shape.first_kind, Some(Kind::AnyName)) && decoder.is_in_rpc_wrapper() => {
                Ok(decoder.first_referrer()?.is_some_and(|referrer| referrer > wrapper))
            }
            _ => decoder.is_independent_element(),
        }
    }

    /// Whether the pending child, which has no member's name, may be a member all the same.
    pub(super) fn may_have_another_name(&mut self, decoder: &Decoder<'_>) -> bool {
        decoder.is_in_rpc_wrapper() || self.entry_type().is_some_and(|entry| entry.has_generic_name(&decoder.xml))
    }

    /// Names the children in `buffer` that are known by their place. The reader is at the end tag, and stays there.
    pub(super) fn name_by_place(&mut self, decoder: &mut Decoder<'_>, buffer: &mut ReorderBuffer) -> Result<()> {
        if decoder.is_in_rpc_wrapper() {
            self.name_results(decoder, buffer)?;
        } else if buffer.children.iter().all(|child| !child.is_known())
            && let Some(entry_type) = self.entry_type()
        {
            for child in &mut buffer.children {
                decoder.xml.return_to(child.mark)?;
                if entry_type.has_generic_name(&decoder.xml) {
                    child.alias = Some(self.term(self.shape.attributes));
                }
            }
        }
        decoder.xml.go_to(buffer.end);
        Ok(())
    }

    /// The result comes first, under any name, and the other parts follow in order (SOAP 1.1, section 7.1).
    fn name_results(&self, decoder: &mut Decoder<'_>, buffer: &mut ReorderBuffer) -> Result<()> {
        let parts: Vec<_> = (0..self.shape.members).map(|member| self.term(member)).collect();
        if !parts.iter().all(|part| matches!(part.kind, Kind::Element | Kind::Attachment)) {
            return Ok(());
        }
        // Each accessor's place in the buffer, its name, and the part that has this name.
        let mut accessors = Vec::new();
        let mut result_name = None;
        for (index, child) in buffer.children.iter_mut().enumerate() {
            decoder.xml.return_to(child.mark)?;
            let local = decoder.xml.local();
            if decoder.xml.is(RPC_NAMESPACE, "result") {
                // It is no near miss for a part that is named `result`.
                child.alias = None;
                decoder.xml.enter();
                result_name = trim(&decoder.xml.text()?).rsplit(':').next().map(str::to_owned);
            } else if !self.is_target(decoder)? {
                let exact = parts.iter().position(|part| part.local == local);
                accessors.push((
                    index,
                    local,
                    exact.or(parts.iter().position(|part| eq_ignore_case(part.local, local))),
                ));
            }
        }
        let is_missing = |&part: &usize| parts[part].is_element() && accessors.iter().all(|sent| sent.2 != Some(part));
        let missing: Vec<usize> = (0..parts.len()).filter(is_missing).collect();
        let result = accessors.iter().position(|sent| result_name.as_ref().is_none_or(|name| name == sent.1));
        let is_in_order = accessors.len() == parts.iter().filter(|part| part.is_element()).count()
            && result == Some(0)
            && accessors.iter().enumerate().all(|(place, sent)| sent.2.is_none_or(|part| part == place));
        for (place, &(index, ..)) in accessors.iter().enumerate().filter(|(_, sent)| sent.2.is_none()) {
            let part = match missing[..] {
                _ if is_in_order => place,
                [part] | [part @ 0, ..] if result == Some(place) => part,
                _ => continue,
            };
            buffer.children[index].alias = Some(parts[part]);
        }
        Ok(())
    }

    /// The type of its entries, if all that the struct can contain is one repeated element.
    fn entry_type(&mut self) -> Option<EntryType> {
        let member = self.shape.attributes;
        let is_list = self.shape.members == member + 1
            && self.record.member_info(member).occurs == Occurs::Repeated
            && self.term(member).is_element();
        if is_list { Some(self.entry_type_of(member)) } else { None }
    }

    fn entry_type_of(&mut self, member: usize) -> EntryType {
        let entry_type = EntryType::of(self.record.fill(member, SlotOperation::AddValue));
        self.record.fill(member, SlotOperation::RemoveLast);
        entry_type
    }

    /// In SOAP encoding, reads the pending child if it is an array of the repeated `member`. Gives whether it did.
    #[inline(never)]
    pub(super) fn read_member_from_array(&mut self, decoder: &mut Decoder<'_>, member: usize) -> ReadResult<bool> {
        let path = self.record.member_info(member).path;
        if !is_undeclared_array(decoder, path)? || self.entry_type_of(member) == EntryType::Open {
            return Ok(false);
        }
        let count = self.record.get(member).count();
        read_undeclared_array(decoder, self.term(member), count, &mut |decoder| self.read_member(decoder, member))?;
        Ok(true)
    }
}
