//! The namespace declarations in scope (Namespaces in XML 1.0, section 6), found in constant time.

use std::borrow::Cow;
use std::cell::Cell;
use std::collections::HashMap;

use crate::xml::namespaces::XML_NAMESPACE;
use crate::xml::syntax::swar::bytes_eq;

/// The outermost declarations are found by a scan, which beats hashing. Few documents have more.
const MAX_SCANNED: usize = 16;

/// A declaration's place among those in scope.
pub(in crate::xml) type BindingId = usize;

pub(in crate::xml) struct Scopes<'a> {
    bindings: Vec<Binding<'a>>,
    /// The innermost declaration of each prefix, among those that are not scanned.
    hashed: HashMap<&'a [u8], BindingId>,
    /// The latest answer of `find`, which most tags ask for again.
    latest: Option<(&'a str, BindingId)>,
}

struct Binding<'a> {
    prefix: &'a str,
    namespace: Cow<'a, str>,
    shadows: Option<BindingId>,
    /// A constant that `namespace` has been found equal to, so that its address now tells.
    equals: Cell<Option<&'static str>>,
}

impl<'a> Scopes<'a> {
    /// No namespace, which is the default until a document declares another.
    pub(super) const NONE: BindingId = 0;
    /// The bindings that exist before any declaration.
    pub(in crate::xml) const BUILT_IN: usize = 2;

    pub(super) fn new() -> Self {
        let mut scopes = Self { bindings: Vec::with_capacity(8), hashed: HashMap::new(), latest: None };
        scopes.declare("", Cow::Borrowed(""));
        scopes.declare("xml", Cow::Borrowed(XML_NAMESPACE));
        scopes
    }

    pub(super) fn len(&self) -> usize {
        self.bindings.len()
    }

    /// Returns the declaration that this one hides.
    pub(super) fn declare(&mut self, prefix: &'a str, namespace: Cow<'a, str>) -> Option<BindingId> {
        let shadows = self.find(prefix);
        if self.bindings.len() >= MAX_SCANNED {
            self.hashed.insert(prefix.as_bytes(), self.bindings.len());
        }
        self.bindings.push(Binding { prefix, namespace, shadows, equals: Cell::new(None) });
        self.latest = None;
        shadows
    }

    #[inline]
    pub(super) fn truncate(&mut self, length: usize) {
        while self.bindings.len() > length {
            self.pop();
        }
    }

    fn pop(&mut self) {
        self.latest = None;
        if let Some(Binding { prefix, shadows, .. }) = self.bindings.pop()
            && self.bindings.len() >= MAX_SCANNED
        {
            match shadows.filter(|earlier| *earlier >= MAX_SCANNED) {
                Some(earlier) => self.hashed.insert(prefix.as_bytes(), earlier),
                None => self.hashed.remove(prefix.as_bytes()),
            };
        }
    }

    #[inline(always)]
    pub(in crate::xml) fn find(&self, prefix: &str) -> Option<BindingId> {
        self.find_bytes(prefix.as_bytes())
    }

    #[inline(always)]
    pub(super) fn find_bytes(&self, prefix: &[u8]) -> Option<BindingId> {
        if self.bindings.len() > MAX_SCANNED {
            return self.find_among_many(prefix);
        }
        self.bindings.iter().rposition(|it| bytes_eq(it.prefix, prefix))
    }

    fn find_among_many(&self, prefix: &[u8]) -> Option<BindingId> {
        let scanned = || self.bindings[..MAX_SCANNED].iter().rposition(|it| bytes_eq(it.prefix, prefix));
        self.hashed.get(prefix).copied().or_else(scanned)
    }

    #[inline(always)]
    pub(super) fn find_for_tag(&mut self, prefix: &'a str) -> Option<BindingId> {
        match self.latest {
            Some((latest, id)) if bytes_eq(latest, prefix) => Some(id),
            _ => self.find_as_latest(prefix),
        }
    }

    /// The prefix of the latest tag, and what it stands for, unless a declaration has come or gone since.
    #[inline(always)]
    pub(super) fn latest(&self) -> Option<(&'a str, BindingId)> {
        self.latest
    }

    #[inline(never)]
    fn find_as_latest(&mut self, prefix: &'a str) -> Option<BindingId> {
        self.latest = self.find(prefix).map(|id| (prefix, id));
        self.latest.map(|(_, id)| id)
    }

    #[inline]
    pub(in crate::xml) fn namespace(&self, id: BindingId) -> &str {
        self.bindings.get(id).map_or("", |binding| &binding.namespace)
    }

    #[inline(always)]
    pub(super) fn is_namespace(&self, id: BindingId, namespace: &'static str) -> bool {
        self.bindings.get(id).is_some_and(|binding| {
            binding.equals.get().is_some_and(|known| std::ptr::eq(known, namespace)) || binding.compare(namespace)
        })
    }

    pub(in crate::xml) fn prefix(&self, id: BindingId) -> &'a str {
        self.bindings.get(id).map_or("", |binding| binding.prefix)
    }
}

impl Binding<'_> {
    #[inline(never)]
    fn compare(&self, namespace: &'static str) -> bool {
        let is_equal = self.namespace == namespace;
        if is_equal {
            self.equals.set(Some(namespace));
        }
        is_equal
    }
}
