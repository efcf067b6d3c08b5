//! Rewriting a document so that the elements of one namespace have no prefix.

use super::declarations::{declaration, without_unused_declarations};
use super::splice::splice;
use crate::limits::Limits;
use crate::xml::error::Result;
use crate::xml::read::reader::{Node, Reader};

struct OpenElement {
    is_renamed: bool,
    /// The default namespace that it has in the new document.
    default: String,
}

/// `xml` with `namespace` as the default of its elements. Every other name keeps its namespace.
pub(super) fn with_default_namespace(xml: &str, namespace: &str) -> Result<String> {
    let mut reader = Reader::new(xml, Limits::default().depth(Limits::MAX_DEPTH));
    reader.root()?;
    let mut edits = Vec::new();
    let mut replace = |start: usize, old: &str, new: &str| edits.push((start..start + old.len(), new.to_owned()));
    let mut open: Vec<OpenElement> = Vec::new();
    let mut old_prefixes: Vec<&str> = Vec::new();
    while reader.depth() > 0 {
        let node = reader.next_node()?;
        let old_name = reader.name_as_written();
        let (old_prefix, local) = old_name.split_once(':').unwrap_or(("", old_name));
        match node {
            Node::Element => {
                let inherited = open.last().map_or("", |parent| &parent.default);
                let declares_default = reader.declarations().any(|(prefix, _)| prefix.is_empty());
                let old_default = reader.namespace_of("").unwrap_or_default();
                let needs_old_default = declares_default || reader.xsi_type().is_some_and(|name| !name.contains(':'));
                let is_renamed = reader.namespace() == namespace && (old_default == namespace || !needs_old_default);
                let default = if is_renamed { namespace } else { old_default };
                let missing =
                    if declares_default || default == inherited { String::new() } else { declaration("", default) };
                replace(
                    reader.tag_offset() + 1,
                    old_name,
                    &[if is_renamed { local } else { old_name }, &missing].concat(),
                );
                if is_renamed && !old_prefix.is_empty() && !old_prefixes.contains(&old_prefix) {
                    old_prefixes.push(old_prefix);
                }
                open.push(OpenElement { is_renamed, default: default.to_owned() });
                reader.enter();
            }
            Node::Text(_) => {}
            Node::End => {
                let start = reader.offset();
                reader.close()?;
                let has_end_tag = reader.offset() > start;
                if open.pop().is_some_and(|element| element.is_renamed) && has_end_tag {
                    replace(start + 2, old_name, local);
                }
            }
        }
    }
    let renamed = splice(xml, 0..xml.len(), edits.iter().collect());
    without_unused_declarations(&renamed.text, old_prefixes)
}
