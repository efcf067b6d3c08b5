//! The prefixes that a writer has in scope, and how it picks a new one.

use std::borrow::Cow;
use std::collections::HashMap;

use crate::xml::namespaces::{XML_NAMESPACE, XSI_NAMESPACE};

/// The outermost namespaces get these, and are found by a scan, which beats hashing.
const SHORT_PREFIXES: [&str; 6] = ["a:", "b:", "c:", "d:", "e:", "f:"];

pub(super) type Namespace = Cow<'static, str>;

#[derive(Default)]
pub(super) struct Prefixes {
    pub(super) all: Vec<Prefix>,
    by_namespace: HashMap<Namespace, usize>,
    /// Prefixes that values contain, with how many elements are open outside the one that declares each.
    pinned: Vec<(usize, String)>,
    /// How often each is in `pinned`.
    pin_counts: HashMap<String, usize>,
    /// The document around has prefixes of its own.
    pub(super) is_embedded: bool,
}

pub(super) struct Prefix {
    pub(super) namespace: Namespace,
    pub(super) with_colon: Cow<'static, str>,
    short: Option<ShortPrefix>,
    is_xsi: bool,
}

/// A prefix with its colon, or none, padded so that it is quick to copy.
#[derive(Clone, Copy, Default)]
pub(super) struct ShortPrefix {
    pub(super) bytes: [u8; 4],
    pub(super) length: u8,
}

impl Prefix {
    fn new(namespace: Namespace, with_colon: Cow<'static, str>) -> Self {
        let short = match *with_colon.as_bytes() {
            [a, b] => Some(ShortPrefix { bytes: [a, b, 0, 0], length: 2 }),
            [a, b, c, d] => Some(ShortPrefix { bytes: [a, b, c, d], length: 4 }),
            _ => None,
        };
        Self { is_xsi: with_colon == "xsi:", namespace, with_colon, short }
    }
}

impl Prefixes {
    /// The prefix of a constant that has been met before, which its address tells.
    #[inline(always)]
    pub(super) fn short(&self, namespace: &'static str) -> Option<ShortPrefix> {
        if self.is_embedded || !self.pinned.is_empty() {
            return None;
        }
        if namespace.is_empty() {
            return Some(ShortPrefix::default());
        }
        self.all.iter().take(SHORT_PREFIXES.len()).find(|it| std::ptr::eq(&*it.namespace, namespace))?.short
    }

    #[inline(always)]
    pub(super) fn has_xsi(&self) -> bool {
        self.all.iter().take(SHORT_PREFIXES.len()).any(|it| it.is_xsi)
    }

    pub(super) fn with_colon(&self, place: Option<usize>) -> &str {
        place.map_or("", |index| &self.all[index].with_colon)
    }

    /// Gives its place in `all`.
    pub(super) fn find_or_add(&mut self, namespace: Namespace) -> usize {
        if !self.pinned.is_empty() && namespace != XML_NAMESPACE {
            return self.find_or_add_unpinned(namespace);
        }
        if let Some(index) = self.all.iter().take(SHORT_PREFIXES.len()).rposition(|it| it.namespace == namespace) {
            // One constant can have several addresses, and the latest is the likeliest to come again.
            if let Cow::Borrowed(_) = namespace {
                self.all[index].namespace = namespace;
            }
            return index;
        }
        self.by_namespace.get(&namespace).copied().unwrap_or_else(|| self.add(namespace))
    }

    fn add(&mut self, namespace: Namespace) -> usize {
        let index = self.all.len();
        let with_colon = match (&*namespace, SHORT_PREFIXES.get(index)) {
            (XML_NAMESPACE, _) => "xml:".into(),
            (XSI_NAMESPACE, _) => "xsi:".into(),
            _ if self.is_embedded => format!("rt{index}:").into(),
            (_, Some(&letter)) => letter.into(),
            (_, None) => format!("n{index}:").into(),
        };
        if index >= SHORT_PREFIXES.len() {
            self.by_namespace.insert(namespace.clone(), index);
        }
        self.all.push(Prefix::new(namespace, with_colon));
        index
    }

    /// Keeps `prefix` from any name, until the element ends that has `depth` elements around it.
    pub(super) fn pin(&mut self, depth: usize, prefix: &str) {
        let with_colon = format!("{prefix}:");
        *self.pin_counts.entry(with_colon.clone()).or_default() += 1;
        self.pinned.push((depth, with_colon));
    }

    #[cold]
    fn find_or_add_unpinned(&mut self, namespace: Namespace) -> usize {
        let is_free = |prefix: &str| self.pin_counts.get(prefix).is_none_or(|count| *count == 0);
        let scanned = (0..self.all.len().min(SHORT_PREFIXES.len())).rev();
        let mut candidates = self.by_namespace.get(&namespace).copied().into_iter().chain(scanned);
        if let Some(found) =
            candidates.find(|&at| self.all[at].namespace == namespace && is_free(&self.all[at].with_colon))
        {
            return found;
        }
        let index = self.all.len();
        let free = (0usize..).map(|attempt| format!("p{index}.{attempt}:")).find(|prefix| is_free(prefix));
        if index >= SHORT_PREFIXES.len() {
            self.by_namespace.insert(namespace.clone(), index);
        }
        self.all.push(Prefix::new(namespace, free.unwrap_or_default().into()));
        index
    }

    /// An element has ended, which had `depth` elements and `outer` prefixes around it.
    #[inline(always)]
    pub(super) fn leave(&mut self, depth: usize, outer: usize) {
        if self.all.len() > outer || !self.pinned.is_empty() {
            self.forget(depth, outer);
        }
    }

    fn forget(&mut self, depth: usize, outer: usize) {
        while let Some((_, prefix)) = self.pinned.pop_if(|(outside, _)| *outside == depth) {
            self.pin_counts.entry(prefix).and_modify(|count| *count -= 1);
        }
        for (index, prefix) in (outer..).zip(self.all.drain(outer..)) {
            if self.by_namespace.get(&prefix.namespace) == Some(&index) {
                self.by_namespace.remove(&prefix.namespace);
            }
        }
    }
}
