//! Reading one occurrence of any value, from where its element points if it is a reference.

use crate::codec::decoder::read_error::ReadError;
use crate::codec::decoder::read_error::ReadResult;
use crate::codec::decoder::reference_index::{reference_of, referred_id};
use crate::codec::decoder::state::Decoder;
use crate::codec::model::deviation::DeviationKind;
use crate::codec::model::term::{Kind, Path, head};
use crate::codec::traits::value::{Value, View};
use crate::xml::{Result, SERIALIZATION_NAMESPACE, trim};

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
        let Some(attribute) = reference_of(&self.xml) else { return value.read(self, path) };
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

    fn read_part(&mut self, value: &mut dyn Value, path: Path, attribute: usize) -> ReadResult {
        let part = self.parts().and_then(|all| all.find(trim(self.xml.attribute_at(attribute).2)));
        self.part =
            Some(part.ok_or_else(|| self.error_at_pending("refers to a MIME part that is not in the message"))?);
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
