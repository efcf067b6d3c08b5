//! The state of one decoding, and the steps that every kind of value shares.

use super::term::{GroupTest, Path, head};
use super::unknown::Unknown;
use super::value::Value;
use crate::limits::Limits;
use crate::xml::{
    Attribute, Fragment, Node, Parts, QName, Reader, Result, SOAP_1_1_NAMESPACE, SOAP_1_2_NAMESPACE,
    SOAP_ENCODING_NAMESPACE, XSD_NAMESPACE, XSI_NAMESPACE, XmlError, trim,
};

pub struct Decoder<'a> {
    pub(crate) xml: Reader<'a>,
    pub(crate) attachments: Option<&'a dyn Parts>,
    /// Refuse what a client would keep or put up with.
    pub(crate) is_strict: bool,
    /// The attribute that a value is being read from.
    pub(super) attribute_index: usize,
    /// What the entered element stands for if it is empty, for the text member of its struct.
    pub(super) text_default: Option<&'static str>,
    pub(super) content: Content,
    /// What the value just read could not keep, for its struct to take.
    pub(super) leftover: Unknown,
}

/// About the content of the innermost complex element, for the groups inside it.
#[derive(Default)]
pub(super) struct Content {
    pub(super) knows: Option<GroupTest>,
    /// The text so far, if the content is mixed.
    pub(super) mixed: Option<Vec<(usize, String)>>,
}

impl<'a> Decoder<'a> {
    pub(crate) fn new(xml: &'a str, limits: Limits) -> Self {
        Self {
            xml: Reader::new(xml, limits),
            attachments: None,
            is_strict: false,
            attribute_index: 0,
            text_default: None,
            content: Content::default(),
            leftover: Unknown::default(),
        }
    }

    /// Moves to the next child of a complex element, collecting text where that is allowed.
    #[inline]
    pub(super) fn next_child(&mut self) -> Result<bool> {
        let Some(pieces) = &mut self.content.mixed else { return self.xml.next_child() };
        loop {
            match self.xml.next_node()? {
                Node::Element => return Ok(true),
                Node::End => return Ok(false),
                Node::Text(text) => match pieces.last_mut() {
                    Some((after, piece)) if *after == self.xml.children_seen() => piece.push_str(&text),
                    _ => pieces.push((self.xml.children_seen(), text.into_owned())),
                },
            }
        }
    }

    pub(crate) fn capture(&mut self) -> Result<Fragment> {
        self.xml.capture(self.attachments)
    }

    /// Consumes a pending element that the contract lacks.
    pub(super) fn capture_unknown(&mut self) -> Result<Fragment> {
        if self.is_strict {
            return Err(self.about_pending("is not in the contract"));
        }
        self.capture()
    }

    #[cold]
    pub(crate) fn expected(&self, what: &str) -> XmlError {
        self.xml.invalid(format!("the value is not {what}"))
    }

    pub(crate) fn about_pending(&self, complaint: &str) -> XmlError {
        let name = QName::new(self.xml.namespace(), self.xml.local()).to_string();
        self.xml.invalid(format!("the element {name:.300} {complaint}"))
    }

    pub(super) fn copy_attribute(&mut self, index: usize) -> Result<Attribute> {
        let (namespace, local, value) = self.xml.attribute_at(index);
        let attribute = Attribute { name: QName::new(namespace, local), value: value.to_owned() };
        self.xml.charge_copy(attribute.name.namespace.len())?;
        Ok(attribute)
    }

    /// Whether an attribute is about the encoding, and so no part of the value.
    pub(super) fn is_framing(&self, index: usize) -> bool {
        let (namespace, local, _) = self.xml.attribute_at(index);
        matches!(
            (namespace, local),
            (XSI_NAMESPACE | SOAP_1_1_NAMESPACE | SOAP_1_2_NAMESPACE, _) | (SOAP_ENCODING_NAMESPACE, "arrayType")
        )
    }

    pub(super) fn keep_attribute(&mut self, index: usize, unknown: &mut Unknown) -> Result<()> {
        let attribute = self.copy_attribute(index)?;
        // A nil element has the attributes of its type, and no struct to hold them.
        if self.is_strict && !self.xml.is_nil() {
            let name = attribute.name.to_string();
            return Err(self.xml.invalid(format!("the attribute {name:.300} is not in the contract")));
        }
        unknown.kept().attributes.push(attribute);
        Ok(())
    }

    pub(super) fn xsi_type(&mut self) -> Result<Option<QName>> {
        let Some(text) = self.xml.attribute(XSI_NAMESPACE, "type").map(str::to_owned) else { return Ok(None) };
        let name = self.xml.resolve_owned(&text)?;
        name.map(Some).ok_or_else(|| self.xml.invalid("xsi:type is not a name with a declared prefix"))
    }

    /// Enters an element that has no struct, and gives what its attributes hold.
    #[inline]
    pub(super) fn enter_plain(&mut self) -> Result<Unknown> {
        self.xml.enter();
        if self.xml.attribute_count() == 0 {
            return Ok(Unknown::default());
        }
        self.keep_all_attributes()
    }

    fn keep_all_attributes(&mut self) -> Result<Unknown> {
        let mut unknown = Unknown::default();
        for index in 0..self.xml.attribute_count() {
            if !self.is_framing(index) {
                self.keep_attribute(index, &mut unknown)?;
            }
        }
        if !self.xml.is_nil()
            && let Some(name) = self.xsi_type()?.filter(|name| name.namespace != XSD_NAMESPACE)
        {
            unknown.kept().xsi_type = Some(name);
        }
        if let Some(kept) = &mut unknown.0 {
            kept.owner = self.xml.local().to_owned();
            kept.owner_was_nil = self.xml.is_nil();
        }
        Ok(unknown)
    }

    /// The text between the children of the element that has just been read.
    pub(crate) fn take_mixed_text(&mut self) -> Vec<(usize, String)> {
        self.content.mixed.take().unwrap_or_default()
    }

    /// Consumes a pending nil element.
    pub(super) fn read_nil(&mut self) -> Result<()> {
        self.leftover = self.enter_plain()?;
        match self.xml.text_until_tag()? {
            (text, false) if trim(&text).is_empty() => self.xml.close(),
            _ => Err(self.xml.invalid("the element is nil, yet has content")),
        }
    }

    /// Whether the pending element is a nil occurrence of `path`.
    #[inline]
    pub(super) fn is_nil(&self, path: Path) -> Result<bool> {
        let term = head(path);
        if !self.xml.is_nil() || !term.is_element() {
            return Ok(false);
        }
        if self.is_strict && !term.is_nillable {
            return Err(self.unexpected_nil());
        }
        Ok(true)
    }

    pub(super) fn unexpected_nil(&self) -> XmlError {
        self.about_pending("is nil, which the contract does not allow")
    }
}

/// Reads one occurrence that has nowhere to be absent.
pub(crate) fn read_into(value: &mut dyn Value, decoder: &mut Decoder<'_>, path: Path) -> Result<()> {
    if decoder.is_nil(path)? && !value.takes_nil() {
        return Err(decoder.unexpected_nil());
    }
    value.read(decoder, path)
}
