//! Reading one occurrence of any value, from where its element points if it is a reference.

use crate::codec::decoder::read_error::ReadError;
use crate::codec::decoder::read_error::ReadResult;
use crate::codec::decoder::reference_index::{reference_of, referred_id};
use crate::codec::decoder::state::Decoder;
use crate::codec::model::deviation::DeviationKind;
use crate::codec::model::term::{Kind, Path, head};
use crate::codec::traits::value::{Value, View};
use crate::xml::{Blob, Result, SERIALIZATION_NAMESPACE, XSD_NAMESPACE, standard_type, trim};

/// Reads one occurrence that has nowhere to be absent.
pub(crate) fn read_required(value: &mut dyn Value, decoder: &mut Decoder<'_>, path: Path) -> ReadResult {
    if decoder.is_nil(path)? && !value.takes_nil() {
        return Err(decoder.unexpected_nil().into());
    }
    decoder.read_value(value, path)
}

/// The same for the outermost value: a document, or the content of a Body.
pub(crate) fn read_into(value: &mut dyn Value, decoder: &mut Decoder<'_>, path: Path) -> Result<()> {
    read_required(value, decoder, path).map_err(ReadError::into_xml_error)
}

impl Decoder<'_> {
    /// Reads one occurrence, from where the pending element points if it does.
    #[inline]
    pub(crate) fn read_value(&mut self, value: &mut dyn Value, path: Path) -> ReadResult {
        if self.xml.may_be_reference() && head(path).is_element() && !value.takes_nil() {
            return self.read_referred(value, path);
        }
        value.read(self, path)
    }

    #[cold]
    fn read_referred(&mut self, value: &mut dyn Value, path: Path) -> ReadResult {
        let Some(attribute) = reference_of(&self.xml) else { return self.read_other_link(value, path) };
        let (namespace, local, _) = self.xml.attribute_at(attribute);
        let is_declared = !self.is_encoded && declares(value.view(), namespace, local);
        // An `href` of the contract's own is the application's to follow. .NET declares `z:Ref` for its serializer.
        if is_declared && (namespace != SERIALIZATION_NAMESPACE || self.is_strict()) {
            return value.read(self, path);
        }
        let Some(id) = referred_id(&self.xml) else { return self.read_part(value, path, attribute) };
        let target = self.target(&id)?;
        if is_declared && target.as_ref().is_none_or(|target| self.leads_back_to(target)) {
            return value.read(self, path);
        }
        if !self.is_encoded {
            self.report_deviation(DeviationKind::Reference)?;
        }
        let local = self.xml.local();
        self.follow(&id, &mut |decoder| decoder.read_value(value, path))?;
        if let Some(kept) = &mut self.leftover.0 {
            local.clone_into(&mut kept.owner);
        }
        self.xml.skip()?;
        Ok(())
    }

    /// The pending element may have an `href` that is neither `#id` nor `cid:`. That is never an empty value.
    fn read_other_link(&mut self, value: &mut dyn Value, path: Path) -> ReadResult {
        let is_link = |(namespace, local, text): (&str, &str, &str)| {
            (local == "href" || (self.is_encoded && local == "ref"))
                && !trim(text).is_empty()
                && !declares(value.view(), namespace, local)
        };
        // XML that the application has stored may have been written with such an attribute from `unknown`.
        let is_message = self.is_encoded || self.attachments.is_some();
        let link = self.xml.attributes().position(is_link);
        let Some(attribute) = link else { return value.read(self, path) };
        if !is_message || !self.xml.is_blank() || self.may_own_link(value.view()) {
            return value.read(self, path);
        }
        if self.attachments.is_some_and(|parts| parts.is_named(trim(self.xml.attribute_at(attribute).2))) {
            return self.read_part(value, path, attribute);
        }
        Err(self.error_at_pending("refers to content that is not in the message").mark_invalid_value().into())
    }

    /// Whether the link may be an attribute of the pending element's own: a subtype's, or a newer contract's.
    fn may_own_link(&self, view: View<'_>) -> bool {
        if self.is_encoded {
            return false;
        }
        let written_type = self.xml.xsi_type().and_then(|name| self.xml.resolve(name)).map(standard_type);
        let has_own_type = written_type.is_some_and(|(namespace, _)| namespace != XSD_NAMESPACE);
        has_own_type
            || matches!(view, View::Record(record, _) if record.shape().first_kind.is_none() || self.xml.attribute_count() > 1)
    }

    /// The MIME part that an attribute names.
    fn part_at(&self, attribute: usize) -> Option<Blob> {
        self.parts()?.find(trim(self.xml.attribute_at(attribute).2))
    }

    fn read_part(&mut self, value: &mut dyn Value, path: Path, attribute: usize) -> ReadResult {
        let part = self.part_at(attribute);
        self.part = Some(part.ok_or_else(|| {
            self.error_at_pending("refers to a MIME part that is not in the message, or is there twice")
        })?);
        if !self.is_encoded {
            self.report_deviation(DeviationKind::Reference)?;
        }
        self.references.followed = Some(self.xml.tag_offset());
        let unread = self.error_at_pending("refers to a MIME part, and is neither binary nor text");
        let read = value.read(self, path);
        if self.part.take().is_some() { Err(unread.into()) } else { read }
    }
}

/// Whether the value has a place of its own for this attribute.
fn declares(view: View<'_>, namespace: &str, local: &str) -> bool {
    match view {
        View::Record(record, _) => {
            (0..record.shape().attributes).map(|index| head(record.member_info(index).path)).any(|term| {
                matches!(term.kind, Kind::AnyAttribute) || (term.namespace == namespace && term.local == local)
            })
        }
        View::Raw(_) => true,
        _ => false,
    }
}
