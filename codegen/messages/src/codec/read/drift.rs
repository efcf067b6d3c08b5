//! What the reading of a struct does when a message is not as its contract says.

use super::complex::StructReader;
use crate::codec::decoder::read_error::ReadResult;
use crate::codec::decoder::read_error::RecoveryLevel;
use crate::codec::decoder::state::Decoder;
use crate::codec::model::content_model::{MatchScope, eq_ignore_case, matches};
use crate::codec::model::deviation::{DeviationKind, Strictness};
use crate::codec::model::member_info::Occurs;
use crate::codec::model::term::{Kind, Term, head};
use crate::codec::model::unknown::KeptElement;
use crate::codec::traits::value::{SlotOperation, Value, View};
use crate::xml::{
    Fragment, Mark, Result, SOAP_1_2_ENCODING_NAMESPACE, SOAP_ENCODING_NAMESPACE, XmlError, XmlErrorKind, trim,
};

const DIFFGRAM_NAMESPACE: &str = "urn:schemas-microsoft-com:xml-diffgram-v1";

impl StructReader<'_> {
    pub(super) fn term(&self, member: usize) -> &'static Term {
        head(self.record.member_info(member).path)
    }

    fn has_room(&self, member: usize) -> bool {
        self.record.member_info(member).occurs == Occurs::Repeated || !self.seen.contains(member)
    }

    /// The member as the generator's settings name it.
    fn settings_key(&self, member: usize) -> String {
        let field = self.record.member_info(member).field.trim_start_matches("r#");
        format!(
            "\"{}.{}\"",
            self.shape.name.local,
            Some(self.term(member).local).filter(|it| !it.is_empty()).unwrap_or(field)
        )
    }

    pub(super) fn read_type(&mut self, decoder: &mut Decoder<'_>) -> Result<()> {
        let own = &self.shape.name;
        let Some(written) = decoder.written_type()? else { return Ok(()) };
        match written {
            Ok(name) if name.is(own.namespace, own.local) => Ok(()),
            Ok(name) if self.is_map_type(&name) => {
                self.unknown.kept().xsi_type = Some(name);
                decoder.report_deviation(DeviationKind::OtherShape)
            }
            // An anonymous type has no name to give, so a server that must give one makes it up.
            Ok(name) if decoder.is_encoded && (name.local == own.local || is_of_soap_encoding(&name.namespace)) => {
                Ok(())
            }
            Ok(name) if eq_ignore_case(&name.local, own.local) => decoder.report_deviation(DeviationKind::OtherName),
            Ok(name) => {
                decoder.report_deviation(DeviationKind::UnknownType)?;
                self.unknown.kept().xsi_type = Some(name);
                Ok(())
            }
            Err(_) if own.is_abstract => Err(decoder.xml.invalid("xsi:type is not a name with a declared prefix")),
            Err(_) => decoder.report_deviation(DeviationKind::UnknownType),
        }
    }

    /// The attribute being read has no member of exactly its name.
    pub(super) fn read_unnamed_attribute(&mut self, decoder: &mut Decoder<'_>) -> ReadResult {
        let members = 0..self.shape.attributes;
        if let Some(wildcard) = members.clone().find(|&it| matches!(self.term(it).kind, Kind::AnyAttribute)) {
            self.read_member(decoder, wildcard)?;
            return Ok(decoder.keep_prefixes(&mut self.unknown)?);
        }
        if decoder.is_id_of_header() {
            return Ok(());
        }
        let local = decoder.xml.attribute_at(decoder.attribute_index).1;
        // Looking back first, from here, passes each attribute about once however many have this name.
        let mut others =
            (0..decoder.attribute_index).rev().chain(decoder.attribute_index + 1..decoder.xml.attribute_count());
        let mut is_alone = || !others.any(|other| eq_ignore_case(decoder.xml.attribute_at(other).1, local));
        let mut near = members.filter(|&it| eq_ignore_case(self.term(it).local, local));
        match (near.next(), near.next()) {
            (Some(member), None) if is_alone() => {
                decoder.report_attribute_deviation(DeviationKind::OtherName)?;
                self.read_member(decoder, member)
            }
            _ => {
                decoder.report_attribute_deviation(DeviationKind::UnknownMember)?;
                Ok(decoder.keep_attribute(&mut self.unknown)?)
            }
        }
    }

    /// `first` takes the pending child, and is a wildcard or a member that may be full.
    pub(super) fn find_better_than(&self, first: usize, decoder: &Decoder<'_>) -> Option<usize> {
        let info = self.record.member_info(first);
        let xml = &decoder.xml;
        let is_full = self.record.get(first).count() as u64 >= self.term(first).rules().occurs.1;
        let is_named = |&member: &usize| !self.term(member).is_wildcard();
        // A valid message cannot get past a required member without it.
        let later = first + 1..self.shape.members;
        let barrier = later.clone().find(|&member| !self.record.member_info(member).may_be_absent);
        let mut reachable = later.clone().take_while(|&member| barrier.is_none_or(|barrier| member <= barrier));
        if is_named(&first) || info.occurs == Occurs::Once {
            return reachable.find(|&member| is_full && self.takes(member, xml)).or(Some(first));
        }
        let is_owed =
            |&member: &usize| is_named(&member) || is_full || self.record.member_info(member).occurs == Occurs::Once;
        if let Some(member) = reachable.filter(is_owed).find(|&member| self.takes(member, xml)) {
            return Some(member);
        }
        if decoder.is_strict() {
            return Some(first);
        }
        // An empty member of that name wins over the wildcard, wherever it is.
        let is_waiting = |member: usize| {
            is_named(&member)
                && !self.seen.contains(member)
                && matches(self.record.member_info(member).path, xml, MatchScope::FirstSet)
        };
        let is_out_of_order = (self.shape.attributes..first).any(is_waiting);
        let waiting = later.into_iter().find(|&member| is_waiting(member));
        if is_out_of_order { waiting } else { waiting.or(Some(first)) }
    }

    /// The pending child has a name that the content model lacks.
    #[cold]
    pub(super) fn read_unknown_element(&mut self, decoder: &mut Decoder<'_>) -> ReadResult {
        let local = decoder.xml.local();
        let near = decoder
            .content
            .content_model
            .and_then(|content_model| content_model().find(&|it| eq_ignore_case(it.local, local)));
        if near.is_some() || self.may_have_another_name(decoder) {
            decoder.request_reread(RecoveryLevel::Names)?;
        }
        // For a typed DataSet, .NET's contract has a wildcard for the data, and .NET sends it inside a diffgram.
        let is_diffgram = decoder.xml.is(DIFFGRAM_NAMESPACE, "diffgram");
        let mut members = self.shape.attributes..self.shape.members;
        if let Some(wildcard) = members.find(|&it| is_diffgram && self.term(it).is_wildcard() && self.has_room(it)) {
            decoder.report_deviation(DeviationKind::OtherName)?;
            self.cursor = Some(wildcard);
            return self.read_member(decoder, wildcard);
        }
        decoder.report_deviation(DeviationKind::UnknownMember).map_err(|error| match near {
            Some(term) => error.with_hint(format!("the contract has {}", term.name())),
            None => error,
        })?;
        Ok(self.keep(decoder)?)
    }

    fn keep(&mut self, decoder: &mut Decoder<'_>) -> Result<()> {
        decoder.capture().map(|element| self.keep_element(element))
    }

    pub(super) fn keep_element(&mut self, element: Fragment) {
        let place = |index| (self.record.member_info(index).field, self.record.get(index).count());
        let (after, count) = self.cursor.map_or(("", 0), place);
        self.unknown.kept().elements.push(KeptElement { after: after.to_owned(), count, element });
    }

    /// The pending child is of the content model, and of no member from the cursor on.
    #[cold]
    pub(super) fn read_out_of_order(&mut self, decoder: &mut Decoder<'_>) -> ReadResult {
        let fitting: Vec<usize> = (self.shape.attributes..self.shape.members)
            .filter(|&member| matches(self.record.member_info(member).path, &decoder.xml, MatchScope::FirstSet))
            .collect();
        let has_named = fitting.iter().any(|&member| !self.term(member).is_wildcard());
        let is_free = |&&member: &&usize| self.has_room(member) && self.term(member).is_wildcard() != has_named;
        if let Some(&member) = fitting.iter().find(is_free) {
            if !self.shape.any_order && !matches!(self.term(member).kind, Kind::Attachment) {
                decoder.report_out_of_order()?;
            }
            if let Some(mixed) = &mut decoder.content.mixed {
                mixed.assign(member);
            }
            return self.read_member(decoder, member);
        }
        if (self.shape.content_model)().has_groups() {
            decoder.request_reread(RecoveryLevel::NamesAndOrder)?;
        }
        if fitting.is_empty() {
            return Err(decoder.error_at_pending(DeviationKind::OutOfOrder.description()).into());
        }
        if has_named {
            return Ok(self.read_extra_occurrence(decoder, &fitting)?);
        }
        decoder.report_deviation(DeviationKind::UnknownMember)?;
        Ok(self.keep(decoder)?)
    }

    /// The pending child is of the `fitting` members, which are full. Which occurrence is meant cannot be told.
    fn read_extra_occurrence(&mut self, decoder: &mut Decoder<'_>, fitting: &[usize]) -> Result<()> {
        // A second branch of a choice contradicts the first, and a field that is `None` would deny what was sent.
        let has_value = |&member: &usize| {
            let first = self.record.get(member).entry(0);
            matches!(self.term(member).kind, Kind::Element)
                && first.is_some_and(|value| !matches!(value.view(), View::Nothing))
        };
        let can_be_kept = fitting.iter().any(has_value);
        if can_be_kept && decoder.strictness == Strictness::Tolerant {
            decoder.record_deviation(DeviationKind::ExtraOccurrence, "");
            return self.keep(decoder);
        }
        let error = decoder.error_at_pending(DeviationKind::ExtraOccurrence.description());
        if !can_be_kept {
            return Err(error);
        }
        Err(decoder.add_hint(error, || "`Strictness::Tolerant` reads the first, and keeps the others".to_owned()))
    }

    /// The pending element is nil, and the member's type has no value for that.
    pub(super) fn read_nil(&mut self, decoder: &mut Decoder<'_>, member: usize) -> Result<()> {
        let info = self.record.member_info(member);
        match info.occurs {
            Occurs::Repeated => decoder.skip_nil_entry(info.path)?,
            Occurs::Once if !self.can_be_empty(member) => {
                return Err(self.hint_at_optional(decoder, member, decoder.unexpected_nil()));
            }
            Occurs::Once => return decoder.read_nil(),
            Occurs::Optional => decoder.read_nil()?,
        }
        let is_left_out = decoder.leftover.0.is_none();
        if is_left_out && let Some(mixed) = &mut decoder.content.mixed {
            mixed.leave_out_latest();
        }
        Ok(())
    }

    /// Whether its field is an `Option` or a `Vec`.
    fn can_be_empty(&self, member: usize) -> bool {
        let has_empty_value = |value: &dyn Value| value.takes_nil() || matches!(value.view(), View::List(_));
        self.record.member_info(member).occurs != Occurs::Once
            || self.record.get(member).entry(0).is_some_and(has_empty_value)
    }

    fn hint_at_optional(&self, decoder: &Decoder<'_>, member: usize, error: XmlError) -> XmlError {
        decoder.add_hint(error, || {
            format!("the generator's setting `optional = [{}]` gets past it", self.settings_key(member))
        })
    }

    /// Reading the member from `start` has failed. Leaves it `None` where that invents and hides nothing.
    #[cold]
    pub(super) fn recover_from_error(
        &mut self,
        decoder: &mut Decoder<'_>,
        member: usize,
        start: Mark,
        deviations: usize,
        mut error: XmlError,
    ) -> Result<()> {
        let info = self.record.member_info(member);
        let term = self.term(member);
        // Simple content is the value of the element around it, whose own member answers for it.
        if matches!(term.kind, Kind::Text) || error.kind() != XmlErrorKind::Invalid {
            return Err(error);
        }
        let is_invalid_value = error.take_invalid_value_mark();
        let is_nullable = info.occurs == Occurs::Optional
            || (info.occurs == Occurs::Once && self.record.get(member).entry(0).is_some_and(|it| it.takes_nil()));
        let is_optional_value = is_nullable && is_invalid_value;
        if !is_nullable || (decoder.is_strict() && !decoder.gives_hints) {
            return Err(self.hint_at_retype(decoder, member, start, error, is_optional_value));
        }
        let is_empty = if term.is_attribute() {
            trim(decoder.xml.attribute_at(decoder.attribute_index).2).is_empty()
        } else {
            decoder.xml.return_to(start)?;
            term.is_element() && decoder.xml.is_blank() && decoder.has_only_serialization_attributes()
        };
        if is_empty && decoder.is_strict() && !error.has_hint() {
            return Err(decoder.hint_at_strictness(error, Strictness::Lenient));
        }
        if decoder.is_strict() || !(is_empty || (is_invalid_value && decoder.strictness == Strictness::Tolerant)) {
            return Err(self.hint_at_retype(decoder, member, start, error, is_optional_value));
        }
        decoder.deviations.truncate(deviations);
        decoder.leftover = Default::default();
        self.record.fill(member, SlotOperation::RemoveLast);
        self.keep_invalid_value(decoder, member, is_empty)
    }

    /// Names the setting that makes the member raw XML, unless another is named already or that would fail too.
    fn hint_at_retype(
        &self,
        decoder: &mut Decoder<'_>,
        member: usize,
        start: Mark,
        error: XmlError,
        is_optional_value: bool,
    ) -> XmlError {
        let term = self.term(member);
        if !decoder.gives_hints || error.has_hint() || !(term.is_element() || matches!(term.kind, Kind::Attribute)) {
            return error;
        }
        if term.is_element() && decoder.xml.return_to(start).and_then(|()| decoder.capture()).is_err() {
            return error.with_hint("");
        }
        let tolerant = if is_optional_value { "`Strictness::Tolerant` reads it as `None`, and " } else { "" };
        let key = self.settings_key(member);
        error.with_hint(format!("{tolerant}the generator's `[retype]` setting {key} = \"fragment\" keeps it"))
    }

    fn keep_invalid_value(&mut self, decoder: &mut Decoder<'_>, member: usize, is_empty: bool) -> Result<()> {
        let kind = if is_empty { DeviationKind::EmptyValue } else { DeviationKind::UnfitValue };
        if self.term(member).is_attribute() {
            decoder.report_attribute_deviation(kind)?;
            return if is_empty { Ok(()) } else { decoder.keep_attribute(&mut self.unknown) };
        }
        decoder.report_deviation(kind)?;
        if is_empty {
            if let Some(mixed) = &mut decoder.content.mixed {
                mixed.leave_out_latest();
            }
            return decoder.xml.skip().map(drop);
        }
        let after = self.record.member_info(member).field.to_owned();
        let element = decoder.capture()?;
        self.unknown.kept().elements.push(KeptElement { after, count: 0, element });
        Ok(())
    }

    #[cold]
    pub(super) fn report_missing_members(&self, decoder: &mut Decoder<'_>, is_group: bool) -> ReadResult {
        for member in
            (0..self.shape.members).filter(|&it| !self.seen.contains(it) && !self.record.member_info(it).may_be_absent)
        {
            let field = self.record.member_info(member).field;
            let term = self.term(member);
            let name = if term.local.is_empty() { field } else { term.local };
            // SOAP encoding lets an accessor be left out for nil (SOAP 1.1, section 5.5).
            if self.can_be_empty(member) && decoder.is_encoded {
                continue;
            } else if self.can_be_empty(member) && !decoder.is_strict() {
                decoder.record_missing_member(name);
                continue;
            } else if is_group {
                decoder.request_reread(RecoveryLevel::NamesAndOrder)?;
            }
            let mut kept =
                self.unknown.elements().map(|it| it.name()).chain(self.unknown.attributes().iter().map(|it| &it.name));
            let near = kept.find(|it| eq_ignore_case(&it.local, name));
            let near = near.map(|it| format!(" (it is {}, and there is {:.300})", term.name(), it.to_string()));
            let error =
                decoder.xml.invalid(format!("the required member {name} is missing{}", near.unwrap_or_default()));
            if self.can_be_empty(member) {
                return Err(decoder.hint_at_strictness(error, Strictness::Lenient).into());
            }
            return Err(self.hint_at_optional(decoder, member, error).into());
        }
        Ok(())
    }
}

fn is_of_soap_encoding(namespace: &str) -> bool {
    matches!(namespace, SOAP_ENCODING_NAMESPACE | SOAP_1_2_ENCODING_NAMESPACE)
}

impl Decoder<'_> {
    fn has_only_serialization_attributes(&mut self) -> bool {
        (0..self.xml.attribute_count()).all(|index| matches!(self.is_serialization_attribute(index), Ok(true)))
    }

    fn record_missing_member(&mut self, name: &str) {
        let listed = self.deviations.len();
        self.record_deviation(DeviationKind::MissingMember, "");
        // A group ends at another member's child, which is no part of the path.
        for deviation in self.deviations[listed..].iter_mut().filter(|it| it.kind == DeviationKind::MissingMember) {
            deviation.path = format!("{}/{name}", self.xml.entered_path());
        }
    }
}
