//! Typed headers that go with every request of a client.

use std::sync::Arc;

use super::outgoing::WITHOUT_ELEMENT;
use crate::codec::{Path, Record, Value, WriteOptions, declares, first_element, write_values};
use crate::xml::{Document, QName, Result};

/// A generated struct of an operation's headers, such as `RequestHeaders`.
pub trait SoapHeaders: Record + Send + Sync + 'static {}

/// At most one header of each name.
#[derive(Clone, Default)]
#[allow(missing_docs, reason = "for the project's own crates only")]
pub struct DefaultHeaders(Vec<Header>);

/// One member of a struct of headers.
#[derive(Clone)]
struct Header {
    name: QName,
    headers: Arc<dyn SoapHeaders>,
    member: usize,
}

impl DefaultHeaders {
    /// Takes each header that is set in `headers`, in place of an earlier one of its name.
    pub fn set(&mut self, headers: Arc<dyn SoapHeaders>) {
        for member in (0..headers.shape().members).filter(|&member| headers.get(member).count() > 0) {
            let name = first_element(headers.member_info(member).path).unwrap_or_default();
            self.remove(&name);
            self.0.push(Header { name, headers: Arc::clone(&headers), member });
        }
    }

    /// Forgets the header of this name.
    pub fn remove(&mut self, name: &QName) {
        self.0.retain(|header| header.name != *name);
    }

    /// Whether it has a header of this name.
    pub fn contains(&self, name: &QName) -> bool {
        self.0.iter().any(|header| header.name == *name)
    }

    /// The headers that a call's `own` do not replace.
    pub fn values<'h>(&'h self, own: &'h dyn Record) -> impl Iterator<Item = (&'h dyn Value, Path)> {
        let is_replaced = |name: &QName| {
            (0..own.shape().members)
                .any(|member| own.get(member).count() > 0 && declares(own.member_info(member).path, name))
        };
        self.0.iter().filter(move |header| !is_replaced(&header.name)).filter_map(|header| {
            Some((header.headers.get(header.member).entry(0)?, header.headers.member_info(header.member).path))
        })
    }

    /// Writes a call's `own` headers, and then those that they do not replace.
    pub fn write_after(&self, own: &(impl Value + Record), write_options: WriteOptions) -> Result<Document> {
        let first: (&dyn Value, Path) = (own, WITHOUT_ELEMENT);
        write_values(&mut std::iter::once(first).chain(self.values(own)), write_options)
    }
}
