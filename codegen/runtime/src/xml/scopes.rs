//! The namespace declarations in scope, found in constant time however many there are.

use std::borrow::Cow;
use std::collections::HashMap;

use super::XML_NAMESPACE;

/// Nearly every prefix is among the latest few, where a scan beats hashing.
const SCANNED: usize = 4;

/// A declaration's place among those in scope.
pub(super) type BindingId = usize;

pub(super) struct Scopes<'a> {
    bindings: Vec<Binding<'a>>,
    latest: HashMap<&'a str, BindingId>,
}

struct Binding<'a> {
    prefix: &'a str,
    namespace: Cow<'a, str>,
    shadows: Option<BindingId>,
}

impl<'a> Scopes<'a> {
    /// No namespace, which is the default until a document declares another.
    pub(super) const NONE: BindingId = 0;
    /// The bindings that exist before any declaration.
    pub(super) const BUILT_IN: usize = 2;

    pub(super) fn new() -> Self {
        let mut scopes = Self { bindings: Vec::with_capacity(8), latest: HashMap::with_capacity(7) };
        scopes.declare("", Cow::Borrowed(""));
        scopes.declare("xml", Cow::Borrowed(XML_NAMESPACE));
        scopes
    }

    pub(super) fn len(&self) -> usize {
        self.bindings.len()
    }

    /// Returns the declaration that this one hides.
    pub(super) fn declare(&mut self, prefix: &'a str, namespace: Cow<'a, str>) -> Option<BindingId> {
        let shadows = self.latest.insert(prefix, self.bindings.len());
        self.bindings.push(Binding { prefix, namespace, shadows });
        shadows
    }

    #[inline]
    pub(super) fn truncate(&mut self, length: usize) {
        while self.bindings.len() > length {
            self.pop();
        }
    }

    fn pop(&mut self) {
        if let Some(Binding { prefix, shadows, .. }) = self.bindings.pop() {
            match shadows {
                Some(earlier) => self.latest.insert(prefix, earlier),
                None => self.latest.remove(prefix),
            };
        }
    }

    #[inline]
    pub(super) fn find(&self, prefix: &str) -> Option<BindingId> {
        // Prefixes are a letter or two, so a loop is cheaper than a call to memcmp.
        let is_same = |other: &str| other.len() == prefix.len() && other.bytes().eq(prefix.bytes());
        let mut recent = self.bindings.iter().enumerate().rev().take(SCANNED);
        match recent.find(|(_, binding)| is_same(binding.prefix)) {
            Some((id, _)) => Some(id),
            None => self.latest.get(prefix).copied(),
        }
    }

    #[inline]
    pub(super) fn namespace(&self, id: BindingId) -> &str {
        self.bindings.get(id).map_or("", |binding| &binding.namespace)
    }

    pub(super) fn prefix(&self, id: BindingId) -> &'a str {
        self.bindings.get(id).map_or("", |binding| binding.prefix)
    }
}
