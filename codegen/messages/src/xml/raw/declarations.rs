//! Writing and removing namespace declarations, in a document whose prefixes are being changed.

use crate::limits::Limits;
use crate::xml::error::Result;
use crate::xml::read::reader::{Node, Reader};
use crate::xml::syntax::escape::escape_attribute;

/// `xml` with no declaration of those of `prefixes` that nothing in it may use.
pub(super) fn without_unused_declarations(xml: &str, mut prefixes: Vec<&str>) -> Result<String> {
    let starts_name = |at: usize| !xml[..at].ends_with(char::is_alphanumeric);
    prefixes.retain(|prefix| !xml.match_indices(&format!("{prefix}:")).any(|(at, _)| starts_name(at)));
    let mut reader = Reader::new(xml, Limits::default().depth(Limits::MAX_DEPTH));
    reader.root()?;
    let mut out = String::with_capacity(xml.len());
    let mut copied_to = 0;
    while !reader.open.is_empty() {
        match reader.next_node()? {
            Node::Element => {
                let mut tag = xml[reader.tag_offset()..reader.offset()].to_owned();
                for (prefix, uri) in reader.declarations().filter(|(prefix, _)| prefixes.contains(prefix)) {
                    tag = tag.replacen(&declaration(prefix, uri), "", 1);
                }
                out.extend([&xml[copied_to..reader.tag_offset()], &tag]);
                copied_to = reader.offset();
                reader.enter();
            }
            Node::Text(_) => {}
            Node::End => reader.close()?,
        }
    }
    Ok(out + &xml[copied_to..])
}

/// The attribute, with a space before it.
pub(super) fn declaration(prefix: &str, namespace: &str) -> String {
    let mut declaration = if prefix.is_empty() { " xmlns=\"".to_owned() } else { format!(" xmlns:{prefix}=\"") };
    escape_attribute(&mut declaration, namespace);
    declaration + "\""
}
