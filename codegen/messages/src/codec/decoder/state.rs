//! The state of one decoding, and the steps that every kind of value shares.

use std::collections::{HashMap, HashSet};

use super::array_layout::ArrayLayout;
use super::mixed_text::MixedTextBuffer;
use super::read_error::RecoveryLevel;
use super::reference_index::References;
use super::reorder_buffer::ReorderBuffer;
use crate::codec::model::content_model::eq_ignore_case;
use crate::codec::model::deviation::{Deviation, DeviationKind, Strictness};
use crate::codec::model::term::{ContentModel, Path, Term, head};
use crate::codec::model::unknown::Unknown;
use crate::limits::Limits;
use crate::mime::{Attachment, Related};
use crate::xml::{Blob, Fragment, Node, PartResolver, QName, Reader, Result, XmlError, trim};

const MAX_DEVIATIONS: usize = 10_000;

pub struct Decoder<'a> {
    pub(crate) xml: Reader<'a>,
    pub(crate) attachments: Option<&'a Related>,
    pub(crate) strictness: Strictness,
    /// The message is in SOAP encoding, where order, namespaces and references are free.
    pub(crate) is_encoded: bool,
    /// The root element is a SOAP header.
    pub(crate) is_header: bool,
    /// Whoever gets an error has settings that could get past it.
    pub(crate) gives_hints: bool,
    /// This is the envelope of a reply, where an empty result must not hide data.
    pub(crate) is_reply: bool,
    /// The offset of the wrapper of an rpc/encoded reply.
    pub(crate) rpc_wrapper: Option<usize>,
    /// While undeclared prefixes are read past, whether one has been.
    pub(crate) has_undeclared_prefix: Option<bool>,
    pub(crate) deviations: Vec<Deviation>,
    /// What the value just read could not keep, for its struct to take.
    pub(crate) leftover: Unknown,
    /// The prefixes whose declarations the latest element has kept.
    pub(crate) kept_prefixes: HashSet<String>,
    /// The attribute that a value is being read from.
    pub(crate) attribute_index: usize,
    /// What the entered element stands for if it is empty, for the text member of its struct.
    pub(crate) text_default: Option<&'static str>,
    /// The MIME part that the pending element refers to.
    pub(crate) part: Option<Blob>,
    /// The MIME part that a bound part is being read from.
    pub(crate) bound_part: Option<Attachment>,
    pub(crate) array_layout: Option<ArrayLayout>,
    pub(crate) content: ContentState,
    /// The level that each element has needed, by its offset, so that a second reading starts at that level.
    pub(crate) recovery_levels: HashMap<usize, RecoveryLevel>,
    pub(crate) references: References<'a>,
}

/// About the content of the innermost complex element, for the groups inside it.
#[derive(Default)]
pub(crate) struct ContentState {
    pub(crate) content_model: Option<fn() -> ContentModel>,
    pub(crate) mixed: Option<Box<MixedTextBuffer>>,
    pub(crate) reorder_buffer: Option<Box<ReorderBuffer>>,
    pub(crate) recovery: RecoveryLevel,
}

impl ContentState {
    #[inline]
    pub(crate) fn new(content_model: fn() -> ContentModel, recovery: RecoveryLevel) -> Self {
        Self { content_model: Some(content_model), mixed: None, reorder_buffer: None, recovery }
    }

    /// Its children come as they are written, with no text between them.
    #[inline]
    pub(crate) fn is_regular(&self) -> bool {
        self.mixed.is_none() && self.reorder_buffer.is_none()
    }
}

impl<'a> Decoder<'a> {
    pub(crate) fn new(xml: &'a str, limits: Limits) -> Self {
        Self {
            xml: Reader::new(xml, limits),
            attachments: None,
            strictness: Strictness::Lenient,
            is_encoded: false,
            is_header: false,
            gives_hints: false,
            is_reply: false,
            rpc_wrapper: None,
            has_undeclared_prefix: None,
            deviations: Vec::new(),
            leftover: Unknown::default(),
            kept_prefixes: HashSet::new(),
            attribute_index: 0,
            text_default: None,
            part: None,
            bound_part: None,
            array_layout: None,
            content: ContentState::default(),
            recovery_levels: HashMap::new(),
            references: References::new(limits.referenced_bytes.saturating_add(xml.len())),
        }
    }

    /// For one value outside any document.
    pub(crate) fn of_text() -> Self {
        Self { strictness: Strictness::Strict, ..Self::new("", Limits::default()) }
    }

    #[inline]
    pub(crate) fn is_strict(&self) -> bool {
        self.strictness == Strictness::Strict
    }

    /// Moves to the next child of a complex element, collecting text where that is allowed.
    #[inline]
    pub(crate) fn next_child(&mut self) -> Result<bool> {
        if self.content.is_regular() {
            return self.xml.next_child();
        }
        self.next_irregular_child()
    }

    fn next_irregular_child(&mut self) -> Result<bool> {
        if self.xml.is_pending() {
            return Ok(true);
        }
        loop {
            let (text, has_child) = match self.content.reorder_buffer {
                Some(_) => self.next_buffered_child().map(|(text, has_child)| (text.into(), Some(has_child)))?,
                None => match self.xml.next_node()? {
                    Node::Text(text) => (text, None),
                    node => ("".into(), Some(matches!(node, Node::Element))),
                },
            };
            if let Some(mixed) = &mut self.content.mixed {
                mixed.add_text(&text);
                if has_child == Some(true) {
                    mixed.add_child();
                }
            }
            if let Some(has_child) = has_child {
                return Ok(has_child);
            }
        }
    }

    pub(crate) fn capture(&mut self) -> Result<Fragment> {
        if self.is_encoded { self.capture_resolving() } else { self.capture_as_sent() }
    }

    pub(crate) fn parts(&self) -> Option<&'a dyn PartResolver> {
        self.attachments.map(|all| all as &dyn PartResolver)
    }

    /// Notes how the pending element, or else the entered one, departs from the contract.
    #[cold]
    pub(crate) fn report_deviation(&mut self, kind: DeviationKind) -> Result<()> {
        if self.is_strict() {
            let error = if self.xml.is_pending() {
                self.error_at_pending(kind.description())
            } else {
                self.xml.invalid(format!("the value {}", kind.description()))
            };
            return Err(self.hint_at_strictness(error, Strictness::Lenient));
        }
        self.record_deviation(kind, "");
        Ok(())
    }

    /// The same for the attribute being read.
    #[cold]
    pub(crate) fn report_attribute_deviation(&mut self, kind: DeviationKind) -> Result<()> {
        let (namespace, local, _) = self.xml.attribute_at(self.attribute_index);
        if self.is_strict() {
            let name = QName::new(namespace, local).to_string();
            let error = self.xml.invalid(format!("the attribute {name:.300} {}", kind.description()));
            return Err(self.hint_at_strictness(error, Strictness::Lenient));
        }
        self.record_deviation(kind, &format!("/@{local:.100}"));
        Ok(())
    }

    /// Makes the deviations after the first `listed` those of an attribute.
    #[cold]
    pub(crate) fn move_to_attribute(&mut self, listed: usize, local: &str) {
        self.deviations[listed..].iter_mut().for_each(|it| it.path.extend(["/@", local]));
    }

    /// Lists a deviation at `step` from where the reader is, whatever the strictness.
    pub(crate) fn record_deviation(&mut self, kind: DeviationKind, step: &str) {
        match self.deviations.len() {
            ..MAX_DEVIATIONS => self.deviations.push(Deviation::new(self.xml.path() + step, kind)),
            MAX_DEVIATIONS => self.deviations.push(Deviation::new("", DeviationKind::More)),
            _ => {}
        }
    }

    #[cold]
    pub(crate) fn add_hint(&self, error: XmlError, hint: impl FnOnce() -> String) -> XmlError {
        if self.gives_hints { error.with_hint(hint()) } else { error }
    }

    #[cold]
    pub(crate) fn hint_at_strictness(&self, error: XmlError, needed: Strictness) -> XmlError {
        self.add_hint(error, || format!("`Strictness::{needed:?}` reads it"))
    }

    #[cold]
    pub(crate) fn expected(&self, what: &str) -> XmlError {
        self.xml.invalid(format!("the value is not {what}")).mark_invalid_value()
    }

    /// Accepts text that is not `what`, with a deviation, if normalizing it has given a `value`.
    #[cold]
    pub(crate) fn accept_normalized<T>(&mut self, value: Option<T>, what: &str) -> Result<T> {
        let value = value.ok_or_else(|| self.expected(what))?;
        if self.is_strict() {
            return Err(self.hint_at_strictness(self.expected(what), Strictness::Lenient));
        }
        self.record_deviation(DeviationKind::OtherSpelling, "");
        Ok(value)
    }

    pub(crate) fn error_at_pending(&self, description: &str) -> XmlError {
        let name = QName::new(self.xml.namespace(), self.xml.local()).to_string();
        self.xml.invalid(format!("the element {name:.300} {description}"))
    }

    /// The text between the children of the element that has just been read.
    pub(crate) fn take_mixed_text(&mut self) -> Vec<(usize, String)> {
        self.content.mixed.take().map(|mixed| mixed.into_pieces()).unwrap_or_default()
    }

    /// Consumes a pending nil element, which must be empty (XSD 1.0 part 1, section 3.3.4).
    pub(crate) fn read_nil(&mut self) -> Result<()> {
        self.leftover = self.enter_non_struct(None)?;
        match self.xml.text_until_tag()? {
            (text, false) if trim(&text).is_empty() => self.xml.close(),
            _ => Err(self.xml.invalid("the element is nil, yet has content").mark_invalid_value()),
        }
    }

    /// Whether the pending element is a nil occurrence of `path`.
    #[inline]
    pub(crate) fn is_nil(&mut self, path: Path) -> Result<bool> {
        if self.xml.is_nil() | self.xml.may_be_reference() { self.is_nil_as_marked(head(path)) } else { Ok(false) }
    }

    fn is_nil_as_marked(&mut self, term: &Term) -> Result<bool> {
        if !term.is_element() || term.reads_own_nil {
            return Ok(false);
        }
        if self.xml.may_be_reference() {
            self.take_nil_from_target()?;
        }
        if self.xml.is_nil() && !term.is_nillable && !self.is_encoded {
            self.report_deviation(DeviationKind::UnexpectedNil)?;
        }
        Ok(self.xml.is_nil())
    }

    pub(crate) fn unexpected_nil(&self) -> XmlError {
        self.error_at_pending(DeviationKind::UnexpectedNil.description())
    }

    /// Makes the reorder buffer's next child pending, and gives the text before it and whether there is one.
    pub(crate) fn next_buffered_child(&mut self) -> Result<(String, bool)> {
        let Some(reorder_buffer) = &mut self.content.reorder_buffer else { return Ok((String::new(), false)) };
        let Some(child) = reorder_buffer.children.pop_front() else {
            self.xml.go_to(reorder_buffer.end);
            return Ok((std::mem::take(&mut reorder_buffer.last_text), false));
        };
        self.xml.return_to(child.mark)?;
        if child.is_out_of_order {
            self.report_out_of_order()?;
        }
        if let Some(term) = child.alias {
            self.read_under_name(term)?;
        }
        Ok((child.text, true))
    }

    /// Lets the pending element pass for `term`, whose name it nearly has, or whose place.
    pub(crate) fn read_under_name(&mut self, term: &Term) -> Result<()> {
        // Servers qualify SOAP encoding's accessors, or do not, whatever the schema says.
        if !(self.is_encoded && self.xml.local() == term.local) {
            let is_near = eq_ignore_case(self.xml.local(), term.local);
            self.report_deviation(if is_near { DeviationKind::OtherName } else { DeviationKind::Renamed })
                .map_err(|error| error.with_hint(format!("the contract has {}", term.name())))?;
        }
        self.xml.alias(term.namespace, term.local);
        Ok(())
    }

    pub(crate) fn report_out_of_order(&mut self) -> Result<()> {
        if self.is_encoded { Ok(()) } else { self.report_deviation(DeviationKind::OutOfOrder) }
    }
}
