//! Copying an element out of a document, so that it means the same anywhere.

use std::collections::BTreeSet;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::fragment::Fragment;
use crate::xml::blob::Blob;
use crate::xml::error::Result;
use crate::xml::name::{QName, possible_prefixes};
use crate::xml::namespaces::XOP_NAMESPACE;
use crate::xml::read::budget::ALLOCATION_BYTES;
use crate::xml::read::reader::Reader;
use crate::xml::read::scopes::{BindingId, Scopes};
use crate::xml::syntax::escape::escape_attribute;
use crate::xml::syntax::space::trim;
use crate::xml::syntax::well_formed::has_control_character;

/// What came beside a document, for its `xop:Include`s.
pub(crate) trait PartResolver {
    /// The one part that a URL names.
    fn find(&self, href: &str) -> Option<Blob>;
}

impl Reader<'_> {
    /// Consumes the pending element, and declares on the copy what it inherits and uses.
    ///
    /// An `xop:Include` becomes base64, as its attachment does not travel with the copy.
    pub(crate) fn capture(&mut self, attachments: Option<&dyn PartResolver>) -> Result<Fragment> {
        if self.tag.is_aliased {
            self.return_to(self.mark())?;
        }
        let name = QName::new(self.namespace(), self.local());
        let depth = self.open.len();
        let (name_length, outer) = self.open.last().map_or((0, 0), |it| (it.name.len(), it.outer_bindings));
        let mut copied_to = self.tag.start;
        let mut xml = String::new();
        let mut used = BTreeSet::new();
        while self.open.len() >= depth.max(1) {
            // A comment or CDATA may divide a prefix.
            let (text, has_child) = self.text_until_tag()?;
            self.note_prefixes(&text, &mut used);
            if !has_child {
                self.close()?;
            } else if attachments.is_some() && self.open.len() > depth && self.is_include() {
                xml.push_str(self.input[copied_to..self.tag.start].trim_ascii_end());
                self.inline_include(attachments, &mut xml)?;
                copied_to = self.position;
            } else {
                used.insert(self.tag.binding);
                for attribute in &self.tag.attributes {
                    used.insert(attribute.binding);
                    self.note_prefixes(&attribute.value, &mut used);
                }
                self.enter();
            }
        }
        xml.push_str(&self.input[copied_to..self.position]);

        let mut declarations = String::new();
        for &id in used.range(Scopes::BUILT_IN..outer.max(Scopes::BUILT_IN)) {
            let prefix = self.scopes.prefix(id);
            declarations.extend([" xmlns", if prefix.is_empty() { "" } else { ":" }, prefix, "=\""]);
            escape_attribute(&mut declarations, self.scopes.namespace(id));
            declarations.push('"');
        }
        self.charge_copy(declarations.len())?;
        self.charge_decoded(size_of::<Fragment>() + 3 * ALLOCATION_BYTES + name.namespace.len() + declarations.len())?;
        xml.reserve_exact(declarations.len());
        xml.insert_str(1 + name_length, &declarations);
        // A raw control character and a surrogate pair are read, and are never passed on.
        let may_be_ill_formed = has_control_character(&xml) || (self.has_joined_surrogates() && xml.contains("&#"));
        if may_be_ill_formed { Fragment::reserialized(&xml) } else { Ok(Fragment::from_checked(name, xml)) }
    }

    /// Consumes the pending `xop:Include`, and appends its attachment as base64.
    fn inline_include(&mut self, attachments: Option<&dyn PartResolver>, xml: &mut String) -> Result<()> {
        let data = self.include(attachments)?;
        if data.streamed.is_some() {
            return Err(
                self.invalid("the attachment that was downloaded belongs to raw XML, and not to a binary member")
            );
        }
        self.charge_copy(data.bytes.len())?;
        self.charge_decoded(data.bytes.len().div_ceil(3) * 4)?;
        STANDARD.encode_string(&data.bytes, xml);
        Ok(())
    }

    /// Any word before a colon may be the prefix of a QName, any other word one in the default
    /// namespace, and only a schema could tell.
    fn note_prefixes(&self, text: &str, used: &mut BTreeSet<BindingId>) {
        if QName::is_valid_local(trim(text)) {
            used.extend(self.scopes.find(""));
        }
        used.extend(possible_prefixes(text).filter_map(|prefix| self.scopes.find(prefix)));
    }

    pub(crate) fn is_include(&self) -> bool {
        self.is(XOP_NAMESPACE, "Include")
    }

    /// Consumes the pending `xop:Include`, and gives its attachment (XOP 1.0, section 3.2).
    pub(crate) fn include(&mut self, attachments: Option<&dyn PartResolver>) -> Result<Blob> {
        let href = self.attribute("", "href").map(trim).unwrap_or_default();
        let data = attachments.and_then(|all| all.find(href));
        let data = data.ok_or_else(|| {
            self.invalid("xop:Include refers to a MIME part that is not in the message, or is there twice")
        })?;
        self.capture(None)?;
        Ok(data)
    }
}
