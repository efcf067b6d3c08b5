//! The state of one encoding, and the steps that every kind of value shares.

use crate::codec::model::term::{ContentModel, Term};
use crate::codec::model::unknown::{Kept, KeptInside};
use crate::xml::{
    QName, Result, SOAP_1_1_NAMESPACE, SOAP_1_2_ENCODING_NAMESPACE, SOAP_1_2_NAMESPACE, SOAP_ENCODING_NAMESPACE,
    Writer, XSD_NAMESPACE, XSI_NAMESPACE,
};

/// A version of SOAP encoding.
#[derive(Clone, Copy, PartialEq)]
pub enum Encoding {
    V1_1,
    V1_2,
}

impl Encoding {
    pub(super) fn namespace(self) -> &'static str {
        if self == Self::V1_1 { SOAP_ENCODING_NAMESPACE } else { SOAP_1_2_ENCODING_NAMESPACE }
    }

    pub(super) fn envelope_namespace(self) -> &'static str {
        if self == Self::V1_1 { SOAP_1_1_NAMESPACE } else { SOAP_1_2_NAMESPACE }
    }
}

#[derive(Default)]
pub struct Encoder {
    pub(super) encoding: Option<Encoding>,
    /// The outermost elements say which encoding that is.
    pub(super) states_encoding: bool,
    pub(crate) xml: Writer,
    /// The `xsi:type` for the next element.
    pub(super) subtype: Option<&'static Term>,
    /// The next struct is the attributes of a nil element.
    pub(crate) next_is_nil: bool,
    /// What was kept on behalf of the next element.
    pub(super) leftover: Option<Box<Kept>>,
    /// That of the innermost struct that is an element, or else of the outermost group.
    pub(super) content_model: Option<fn() -> ContentModel>,
    pub(super) scratch: String,
    /// Write values so that .NET reads them as they are, or refuse.
    pub(crate) is_for_dotnet: bool,
    /// A client will send it, so it may have streamed content.
    pub(crate) may_stream: bool,
}

impl Encoder {
    pub(crate) fn new() -> Self {
        Self::default()
    }

    /// Starts an element that has no struct, and gives what was kept for it.
    #[inline]
    pub(super) fn start_non_struct(&mut self, term: &Term, is_nil: bool) -> Result<Option<Box<Kept>>> {
        if self.leftover.is_some() {
            return self.start_with_leftover(term, is_nil);
        }
        self.xml.start(term.namespace, term.local);
        if self.encoding.is_some() {
            self.write_type(term, is_nil)?;
        }
        Ok(None)
    }

    /// Whether an element that has no struct would have no attributes.
    #[inline]
    pub(super) fn needs_no_attributes(&self) -> bool {
        self.leftover.is_none() && self.encoding.is_none()
    }

    /// Gives the open start tag any subtype, and what SOAP encoding asks for.
    #[inline]
    pub(super) fn write_type(&mut self, term: &Term, is_nil: bool) -> Result<()> {
        let subtype = self.subtype.take();
        if let Some(name) = subtype {
            self.xml.xsi_type(name.namespace, name.local)?;
        }
        if self.encoding.is_some() { self.write_encoding_attributes(term, subtype.is_some() || is_nil) } else { Ok(()) }
    }

    #[cold]
    fn start_with_leftover(&mut self, term: &Term, is_nil: bool) -> Result<Option<Box<Kept>>> {
        // What was kept for another variant, or for nil, went with the value that it replaced.
        let kept = self.leftover.take().filter(|kept| kept.owner_was_nil == is_nil && term.reads_name(&kept.owner));
        let has_type = self.start_with_kept(term, kept.as_deref(), &|_| false)?;
        self.write_encoding_attributes(term, has_type || is_nil)?;
        Ok(kept)
    }

    /// Starts an element with what was kept, but for the attributes that a member `replaces`. Gives whether it has an `xsi:type`.
    pub(super) fn start_with_kept(
        &mut self,
        term: &Term,
        kept: Option<&Kept>,
        replaces: &dyn Fn(&QName) -> bool,
    ) -> Result<bool> {
        let (attributes, bindings) = kept.map(Kept::attributes_and_bindings).unwrap_or_default();
        self.xml.start_declaring(term.namespace, term.local, bindings)?;
        let subtype = self.subtype.take().map(Term::name);
        let name = kept.and_then(|kept| kept.xsi_type.as_ref()).or(subtype.as_ref());
        if let Some(name) = name {
            self.xml.xsi_type_checked(name)?;
        }
        attributes
            .iter()
            .filter(|it| !replaces(&it.name))
            .try_for_each(|attribute| self.xml.attribute_checked(attribute))?;
        Ok(name.is_some())
    }

    pub(super) fn write_nil(&mut self, term: &Term) -> Result<()> {
        self.start_non_struct(term, true)?;
        self.mark_nil()?;
        self.xml.end();
        Ok(())
    }

    pub(super) fn mark_nil(&mut self) -> Result<()> {
        self.next_is_nil = false;
        self.xml.attribute(XSI_NAMESPACE, "nil", "true")
    }

    /// Makes room for a long list by the size of its first entries, so that the output is seldom moved.
    ///
    /// The first `written` of `count` entries have been written, from the offset `start`.
    #[inline]
    pub(super) fn reserve_for_list(&mut self, start: usize, written: usize, count: impl FnOnce() -> usize) {
        const STEP: usize = 32;
        if written == STEP || written == STEP.pow(2) || written == STEP.pow(3) {
            let each = (self.xml.length() - start) / written;
            let coming = count().min(STEP * written) - written;
            self.xml.reserve((each + each / 16).saturating_mul(coming));
        }
    }

    /// Hands `inside` to the entry that is written next, in a list of `count` entries.
    pub(super) fn set_leftover_for_entry(&mut self, inside: Option<&KeptInside>, count: usize) -> Result<()> {
        if inside.is_some_and(|inside| inside.of != count) {
            return Err(self.xml.error(
                "a list changed its length, so the unknown attributes of its entries have no sure place; \
                 reset the `unknown` field of its struct to drop them",
            ));
        }
        self.leftover = inside.map(|inside| Box::new(inside.kept.clone()));
        Ok(())
    }

    /// Says what the element that has just been started is, unless `has_type`.
    pub(super) fn write_encoding_attributes(&mut self, term: &Term, has_type: bool) -> Result<()> {
        let Some(encoding) = self.encoding else { return Ok(()) };
        if self.states_encoding && self.xml.depth() == 1 {
            self.xml.attribute(encoding.envelope_namespace(), "encodingStyle", encoding.namespace())?;
            // Nearly every element inside needs these.
            self.xml.declare(XSI_NAMESPACE.into());
            self.xml.declare(XSD_NAMESPACE.into());
        }
        if has_type {
            return Ok(());
        }
        match term.rules().encoded_type {
            Some((SOAP_ENCODING_NAMESPACE, "Array")) => self.xml.xsi_type(encoding.namespace(), "Array"),
            Some((namespace, local)) => self.xml.xsi_type(namespace, local),
            None => Ok(()),
        }
    }
}
