//! The contract, as `?wsdl` and `?singleWsdl` give it.

use wsdl_messages::xml::escape_text;

/// What the generator puts wherever the service's own URL belongs.
const ADDRESS: &str = "urn:wsdl-server:address";

/// A contract's documents, with their imports pointing to `?document=N`.
#[derive(Clone, Copy)]
#[allow(missing_docs, reason = "for generated code only")]
pub struct Metadata {
    /// The entry is first.
    pub documents: &'static [&'static str],
    /// All of them as one, where there are several and that can be.
    pub single: Option<&'static str>,
}

impl Metadata {
    pub(crate) fn answer(&self, query: &str, address: &str) -> Option<String> {
        let document = match query.trim_end_matches('=').to_ascii_lowercase().as_str() {
            "wsdl" => self.documents.first()?,
            "singlewsdl" => self.single.as_ref().or(self.documents.first())?,
            other => self.documents.get(other.strip_prefix("document=")?.parse::<usize>().ok()?)?,
        };
        let mut escaped = String::new();
        escape_text(&mut escaped, address);
        Some(document.replace(ADDRESS, &escaped.replace('"', "&quot;").replace('\'', "&apos;")))
    }
}
