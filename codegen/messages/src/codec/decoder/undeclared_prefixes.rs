//! Elements in a Body whose prefixes are not declared. `Strictness::Tolerant` reads them as in no namespace.

use std::collections::BTreeSet;

use super::state::Decoder;
use crate::codec::model::deviation::{DeviationKind, Strictness};
use crate::xml::{Fragment, Node, Reader, Result, XmlError, XmlErrorKind};

/// With the prefix after it, what an undeclared prefix is bound to in XML that is kept.
const PLACEHOLDER_NAMESPACE: &str = "urn:undeclared-prefix:";

/// Calls `visit` with the pending element, and with each descendant, whose prefix is not declared.
fn visit_undeclared<'a>(xml: &mut Reader<'a>, visit: &mut dyn FnMut(&mut Reader<'a>, &'a str)) -> Result<()> {
    let depth = xml.depth();
    while xml.depth() >= depth {
        match xml.next_node()? {
            // It may be `xsi:nil` or `xsi:type`, without which the value would be another.
            Node::Element if xml.has_attribute_of_undeclared_prefix() => return Err(xml.undeclared_prefix()),
            Node::Element => {
                if let Some((prefix, _)) = xml.name_as_written().split_once(':')
                    && xml.namespace().is_empty()
                {
                    visit(xml, prefix);
                }
                xml.enter();
            }
            Node::Text(_) => {}
            Node::End => xml.close()?,
        }
    }
    Ok(())
}

impl<'a> Decoder<'a> {
    /// Runs `read` on the content of the entered Body, whose start tag is the latest.
    pub(crate) fn read_past_undeclared_prefixes<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let body = self.xml.tag_offset();
        if self.strictness != Strictness::Tolerant {
            return read(self).map_err(|error| self.hint_if_only_prefixes(body, error));
        }
        self.has_undeclared_prefix = Some(false);
        self.xml.tolerate_undeclared_prefixes(true);
        let result = read(self);
        if self.xml.tolerate_undeclared_prefixes(false) | (self.has_undeclared_prefix.take() == Some(true)) {
            let mut xml = self.tolerant_reader_at(body)?;
            visit_undeclared(&mut xml, &mut |xml, _| {
                std::mem::swap(&mut self.xml, xml);
                self.record_deviation(DeviationKind::UndeclaredPrefix, "");
                std::mem::swap(&mut self.xml, xml);
            })?;
        }
        result
    }

    #[cold]
    fn hint_if_only_prefixes(&self, body: usize, error: XmlError) -> XmlError {
        let is_well_formed_otherwise =
            || self.tolerant_reader_at(body).and_then(|mut xml| visit_undeclared(&mut xml, &mut |_, _| {})).is_ok();
        if self.gives_hints && error.kind() == XmlErrorKind::Malformed && is_well_formed_otherwise() {
            return self.hint_at_strictness(error, Strictness::Tolerant);
        }
        error
    }

    fn tolerant_reader_at(&self, body: usize) -> Result<Reader<'a>> {
        let mut xml = self.xml.fork();
        xml.tolerate_undeclared_prefixes(true);
        xml.root_at(self.xml.root_offset())?;
        xml.enter();
        xml.go_to_child(body)?;
        Ok(xml)
    }

    /// Consumes the pending element. The copy declares every prefix, as it may be stored or sent.
    pub(crate) fn capture_as_sent(&mut self) -> Result<Fragment> {
        let fragment = self.xml.capture(self.parts())?;
        let Some(has_undeclared_prefix) = &mut self.has_undeclared_prefix else { return Ok(fragment) };
        *has_undeclared_prefix |= self.xml.tolerate_undeclared_prefixes(true);
        if *has_undeclared_prefix { declare_prefixes(fragment) } else { Ok(fragment) }
    }
}

fn declare_prefixes(fragment: Fragment) -> Result<Fragment> {
    let mut xml = fragment.reader_at_start();
    xml.tolerate_undeclared_prefixes(true);
    xml.root()?;
    let (name, rest) = fragment.as_xml().split_at(1 + xml.name_as_written().len());
    let mut prefixes = BTreeSet::new();
    visit_undeclared(&mut xml, &mut |_, prefix| _ = prefixes.insert(prefix))?;
    if prefixes.is_empty() {
        return Ok(fragment);
    }
    let declarations: String =
        prefixes.iter().flat_map(|prefix| [" xmlns:", prefix, "=\"", PLACEHOLDER_NAMESPACE, prefix, "\""]).collect();
    Fragment::parse(&[name, &declarations, rest].concat())
}
