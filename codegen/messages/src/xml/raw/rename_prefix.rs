//! Rewriting a document with a prefix of the caller's choice.

use super::declarations::{declaration, without_unused_declarations};
use super::default_namespace::with_default_namespace;
use super::splice::splice;
use crate::limits::Limits;
use crate::xml::error::{Result, XmlError};
use crate::xml::name::QName;
use crate::xml::read::reader::{Node, Reader};

/// `xml` with `prefix` on each element of `namespace`. Nothing else changes, so values keep their
/// meaning: an old prefix stays declared if anything but those elements may use it. The prefix may be empty.
pub fn with_prefix(xml: &str, namespace: &str, prefix: &str) -> Result<String> {
    if prefix.is_empty() && !namespace.is_empty() {
        return with_default_namespace(xml, namespace);
    }
    if !QName::is_valid_local(prefix) || prefix.starts_with("xml") || namespace.is_empty() {
        return Err(XmlError::invalid(format!("{prefix:?} cannot be the prefix of {namespace:?}")));
    }
    let declaration = declaration(prefix, namespace);
    let mut reader = Reader::new(xml, Limits::default().depth(Limits::MAX_DEPTH));
    reader.root()?;
    let mut edits = Vec::new();
    let mut replace = |start: usize, old: &str, new: &str| edits.push((start..start + old.len(), new.to_owned()));
    // For each open element: its new name, if it has one, and whether the prefix is declared there.
    let mut open: Vec<(Option<String>, bool)> = Vec::new();
    let mut old_prefixes: Vec<&str> = Vec::new();
    loop {
        match reader.next_node()? {
            Node::Element => {
                let own = reader.declarations().find(|(declared, _)| *declared == prefix);
                if own.is_some_and(|(_, uri)| uri != namespace) {
                    return Err(reader.invalid(format!("the prefix {prefix} is in use for another namespace")));
                }
                let mut is_declared = own.is_some() || open.last().is_some_and(|(_, is_declared)| *is_declared);
                let name =
                    if reader.namespace() == namespace { Some(format!("{prefix}:{}", reader.local())) } else { None };
                if let Some(name) = &name {
                    let old = reader.name_as_written();
                    let missing = if std::mem::replace(&mut is_declared, true) { "" } else { &declaration };
                    replace(reader.tag_offset() + 1, old, &[name, missing].concat());
                    old_prefixes.extend(
                        old.split_once(':').map(|it| it.0).filter(|it| *it != prefix && !old_prefixes.contains(it)),
                    );
                }
                open.push((name, is_declared));
                reader.enter();
            }
            Node::Text(_) => {}
            Node::End => {
                let old = reader.name_as_written();
                let start = reader.offset();
                reader.close()?;
                let has_end_tag = reader.offset() > start;
                if let Some((Some(name), _)) = open.pop()
                    && has_end_tag
                {
                    replace(start + 2, old, &name);
                }
                if open.is_empty() {
                    break;
                }
            }
        }
    }
    let renamed = splice(xml, 0..xml.len(), edits.iter().collect());
    without_unused_declarations(&renamed.text, old_prefixes)
}
