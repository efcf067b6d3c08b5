//! Attributes that no member names: those that only serve the serialization, and those to keep.

use super::state::Decoder;
use crate::codec::model::deviation::DeviationKind;
use crate::codec::model::octets::BinaryEncoding;
use crate::codec::model::term::Term;
use crate::codec::model::unknown::Unknown;
use crate::xml::{
    ALLOCATION_BYTES, Attribute, QName, Result, SERIALIZATION_NAMESPACE, SOAP_1_1_NAMESPACE,
    SOAP_1_2_ENCODING_NAMESPACE, SOAP_1_2_NAMESPACE, SOAP_ENCODING_NAMESPACE, XSD_NAMESPACE, XSI_NAMESPACE,
    is_draft_xsi, parse_nil, possible_prefixes, standard_type, trim,
};

const WS_SECURITY_UTILITY_NAMESPACE: &str =
    "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-utility-1.0.xsd";

impl Decoder<'_> {
    /// Whether the attribute being read is the `wsu:Id` by which a signature refers to a header. A signer may put it
    /// on any header, whatever the schema says (WS-Security 1.1, section 4).
    pub(crate) fn is_id_of_header(&self) -> bool {
        let (namespace, local, _) = self.xml.attribute_at(self.attribute_index);
        self.is_header && self.xml.depth() == 1 && (namespace, local) == (WS_SECURITY_UTILITY_NAMESPACE, "Id")
    }

    pub(crate) fn copy_attribute(&mut self, index: usize) -> Result<Attribute> {
        let (namespace, local, value) = self.xml.attribute_at(index);
        let attribute = Attribute { name: QName::new(namespace, local), value: value.to_owned() };
        self.xml.charge_copy(attribute.name.namespace.len())?;
        self.xml.charge_decoded(size_of::<Attribute>() + 2 * ALLOCATION_BYTES + attribute.name.namespace.len())?;
        Ok(attribute)
    }

    /// Whether an attribute only serves the serialization, and so no part of the value.
    #[inline]
    pub(crate) fn is_serialization_attribute(&mut self, index: usize) -> Result<bool> {
        if self.xml.is_standard_type(index) { Ok(true) } else { self.is_other_serialization_attribute(index) }
    }

    fn is_other_serialization_attribute(&mut self, index: usize) -> Result<bool> {
        Ok(match self.xml.attribute_at(index) {
            (XSI_NAMESPACE, "nil", "true" | "1" | "false" | "0") => true,
            (XSI_NAMESPACE, "nil" | "null", _) => self.check_instance_attribute(index).map(|()| true)?,
            (XSI_NAMESPACE | SOAP_1_1_NAMESPACE | SOAP_1_2_NAMESPACE, ..) => true,
            (SOAP_ENCODING_NAMESPACE, "arrayType", _) | (SERIALIZATION_NAMESPACE, "Id" | "Size", _) => true,
            (SOAP_ENCODING_NAMESPACE | SOAP_1_2_ENCODING_NAMESPACE, ..) | ("", "id", _) if self.is_encoded => true,
            ("", "id", _) => self.is_referred_to()?,
            (namespace, ..) if is_draft_xsi(namespace) => self.check_instance_attribute(index).map(|()| true)?,
            _ => self.is_followed_reference(index),
        })
    }

    /// Reports an `xsi` attribute that is not as XSD 1.0 has it, nor as SOAP 1.1's encoding does (section 5.1).
    #[cold]
    fn check_instance_attribute(&mut self, index: usize) -> Result<()> {
        let (namespace, local, value) = self.xml.attribute_at(index);
        let is_nil = matches!(local, "nil" | "null");
        if is_nil && parse_nil(value).is_none() {
            return Err(self.xml.invalid(format!("xsi:{local} is not a boolean")).mark_invalid_value());
        }
        let has_valid_name = if is_draft_xsi(namespace) { self.is_encoded } else { local == "nil" };
        let has_valid_value = !is_nil || matches!(trim(value), "true" | "1" | "false" | "0");
        self.attribute_index = index;
        match (has_valid_name, has_valid_value) {
            (false, _) => self.report_attribute_deviation(DeviationKind::OtherName),
            (true, false) => self.report_attribute_deviation(DeviationKind::OtherSpelling),
            (true, true) => Ok(()),
        }
    }

    /// Keeps the attribute being read, which the contract lacks.
    pub(crate) fn keep_attribute(&mut self, unknown: &mut Unknown) -> Result<()> {
        let attribute = self.copy_attribute(self.attribute_index)?;
        unknown.kept().add_attribute(attribute);
        self.keep_prefixes(unknown)
    }

    /// The value of the attribute being read may be a QName, whose prefix must mean the same when it is written.
    pub(crate) fn keep_prefixes(&mut self, unknown: &mut Unknown) -> Result<()> {
        let value = self.xml.value_at(self.attribute_index);
        self.keep_prefixes_in(&value, unknown)
    }

    /// Keeps the declaration of each prefix that `text` may use, as in `p:name` or `p:a/q:b`.
    pub(crate) fn keep_prefixes_in(&mut self, text: &str, unknown: &mut Unknown) -> Result<()> {
        // The set may still be that of an earlier element.
        if self.kept_prefixes.len() != unknown.bindings().len() {
            self.list_kept_prefixes(unknown);
        }
        for prefix in possible_prefixes(text).filter(|prefix| *prefix != "xml") {
            if let Some(namespace) = self.xml.namespace_of(prefix)
                && self.kept_prefixes.insert(prefix.to_owned())
            {
                let length = namespace.len();
                unknown.kept().add_binding(prefix, namespace);
                self.xml.charge_copy(length)?;
                self.xml.charge_decoded(size_of::<Attribute>() + 3 * ALLOCATION_BYTES + length)?;
            }
        }
        Ok(())
    }

    fn list_kept_prefixes(&mut self, unknown: &Unknown) {
        self.kept_prefixes = unknown.bindings().iter().map(|binding| binding.name.local.clone()).collect();
    }

    /// The same for the text between the children of the element that has just been read.
    pub(crate) fn keep_prefixes_in_mixed_text(&mut self, unknown: &mut Unknown) -> Result<()> {
        let Some(mixed) = self.content.mixed.take() else { return Ok(()) };
        self.list_kept_prefixes(unknown);
        let kept = mixed.runs().try_for_each(|run| self.keep_prefixes_in(run, unknown));
        self.content.mixed = Some(mixed);
        kept
    }

    /// `Err(local)` if its prefix is not declared.
    pub(crate) fn written_type(&mut self) -> Result<Option<std::result::Result<QName, String>>> {
        let Some(text) = self.xml.xsi_type().map(str::to_owned) else { return Ok(None) };
        let local = || text.rsplit(':').next().unwrap_or_default().trim().to_owned();
        let name =
            self.xml.resolve_type(&text).map(standard_type).map(|(namespace, local)| QName::new(namespace, local));
        self.xml.charge_copy(name.as_ref().map_or(0, |name| name.namespace.len()))?;
        Ok(Some(name.ok_or_else(local)))
    }

    /// Enters an element that has no struct, and gives what its attributes hold.
    ///
    /// `own_type` is the type that goes without saying.
    #[inline]
    pub(crate) fn enter_non_struct(&mut self, own_type: Option<&Term>) -> Result<Unknown> {
        self.xml.enter();
        if self.xml.attribute_count() == 0 {
            return Ok(Unknown::default());
        }
        self.read_non_struct_attributes(own_type)
    }

    fn read_non_struct_attributes(&mut self, own_type: Option<&Term>) -> Result<Unknown> {
        if self.xml.attribute_count() == 1
            && self.xml.is_standard_type(0)
            && own_type.is_some_and(|own| self.xml.has_type(own.namespace, own.local))
        {
            return Ok(Unknown::default());
        }
        self.keep_all_attributes(own_type)
    }

    #[inline(never)]
    fn keep_all_attributes(&mut self, own_type: Option<&Term>) -> Result<Unknown> {
        let mut unknown = Unknown::default();
        let is_nil = self.xml.is_nil();
        let written = self.xml.xsi_type().map(|text| self.xml.resolve_type(text).map(standard_type));
        let says_nothing = |(namespace, local): (&str, &str)| {
            own_type.is_some_and(|own| own.local == local && own.namespace == namespace)
                || (is_nil && namespace == XSD_NAMESPACE)
                // SOAP encoding has a type on everything, and gets the declared one again when it is written.
                || (self.is_encoded && own_type.is_none_or(|own| is_implied(own, (namespace, local))))
        };
        match written {
            Some(Some(name)) if !says_nothing(name) => {
                unknown.kept().xsi_type = self.written_type()?.and_then(|it| it.ok())
            }
            Some(None) => self.report_deviation(DeviationKind::UnknownType)?,
            _ => {}
        }
        for index in 0..self.xml.attribute_count() {
            self.attribute_index = index;
            if !self.is_serialization_attribute(index)? && !self.is_id_of_header() {
                // A nil element, or a subtype of a simple type, has attributes and no struct to hold them.
                if !is_nil && !unknown.0.as_ref().is_some_and(|kept| kept.has_subtype()) {
                    self.report_attribute_deviation(DeviationKind::UnknownMember)?;
                }
                self.keep_attribute(&mut unknown)?;
            }
        }
        if let Some(kept) = &mut unknown.0 {
            kept.owner = self.xml.local().to_owned();
            kept.owner_was_nil = is_nil;
        }
        Ok(unknown)
    }
}

/// Whether a value of `own_type` is read the same without that `xsi:type`.
fn is_implied(own_type: &Term, written: (&str, &str)) -> bool {
    let own_encoding = || BinaryEncoding::of_type((own_type.namespace, own_type.local));
    !own_type.local.is_empty() && BinaryEncoding::of_type(written).is_none_or(|sent| Some(sent) == own_encoding())
}
