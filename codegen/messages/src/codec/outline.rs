//! A content model with its types erased: what can stand in it, and in which order.

use super::term::{Kind, Path, Reach, Term, head, matches, tail};
use crate::xml::Reader;

/// The members of a struct, or the variants of a choice.
#[derive(Clone, Copy)]
pub struct Outline {
    pub(super) count: usize,
    pub(super) is_choice: bool,
    pub(super) part: fn(usize) -> Part,
}

#[derive(Clone, Copy)]
pub(super) struct Part {
    pub(super) path: Path,
    pub(super) may_be_absent: bool,
    pub(super) repeats: bool,
}

/// An element or a wildcard of a content model, with its groups spelled out.
pub(super) struct Leaf {
    pub(super) path: Path,
    pub(super) repeats: bool,
    /// Where it sorts. The leaves of a group that repeats have one rank, as only their own order tells them apart.
    pub(super) rank: usize,
    /// It is in a branch of a choice that has taken another.
    pub(super) is_ruled_out: bool,
}

impl Outline {
    fn parts(self) -> impl Iterator<Item = Part> {
        (0..self.count).map(self.part)
    }

    /// Whether the pending element belongs here.
    pub(super) fn matches(self, xml: &Reader<'_>, reach: Reach) -> bool {
        for part in self.parts() {
            if matches(part.path, xml, reach) {
                return true;
            }
            if reach == Reach::First && !part.may_be_absent && !self.is_choice {
                break;
            }
        }
        false
    }

    pub(super) fn has_groups(self) -> bool {
        self.parts().any(|part| matches!(head(part.path).kind, Kind::Group(_)))
    }

    /// The first named element that `is_wanted`.
    pub(super) fn find(self, is_wanted: &dyn Fn(&Term) -> bool) -> Option<&'static Term> {
        self.parts().find_map(|part| find(part.path, is_wanted))
    }

    /// `is_sent` tells which elements are there, so that a choice's likeliest branch comes first.
    pub(super) fn leaves(self, is_sent: &dyn Fn(&Term) -> bool) -> Vec<Leaf> {
        let mut leaves = Vec::new();
        self.add_leaves(None, is_sent, &mut leaves);
        leaves
    }

    fn add_leaves(self, shared_rank: Option<usize>, is_sent: &dyn Fn(&Term) -> bool, leaves: &mut Vec<Leaf>) {
        let sent = |part: &Part| {
            let count = std::cell::Cell::new(0usize);
            find(part.path, &|term| {
                count.set(count.get() + usize::from(is_sent(term)));
                false
            });
            count.get()
        };
        let mut parts: Vec<Part> = self.parts().collect();
        let is_exclusive = self.is_choice && shared_rank.is_none();
        if is_exclusive {
            parts.sort_by_cached_key(|part| std::cmp::Reverse(sent(part)));
        }
        let has_chosen = is_exclusive && parts.first().is_some_and(|part| sent(part) > 0);
        for (index, Part { path, repeats, .. }) in parts.into_iter().enumerate() {
            let first = leaves.len();
            let (path, repeats) = if let Kind::Run = head(path).kind { (tail(path), true) } else { (path, repeats) };
            match head(path).kind {
                Kind::Group(inner) => inner().add_leaves(shared_rank.or(repeats.then_some(first)), is_sent, leaves),
                _ if head(path).is_element() || head(path).is_wildcard() => leaves.push(Leaf {
                    path,
                    repeats: repeats || shared_rank.is_some(),
                    rank: shared_rank.unwrap_or(first),
                    is_ruled_out: false,
                }),
                _ => {}
            }
            leaves[first..].iter_mut().for_each(|leaf| leaf.is_ruled_out |= has_chosen && index > 0);
        }
    }
}

fn find(path: Path, is_wanted: &dyn Fn(&Term) -> bool) -> Option<&'static Term> {
    match head(path).kind {
        Kind::Group(inner) => inner().find(is_wanted),
        Kind::Run => find(tail(path), is_wanted),
        _ => Some(head(path)).filter(|term| term.is_element() && is_wanted(term)),
    }
}

impl Term {
    /// Whether this is that element, or a group whose first element is.
    pub(crate) fn can_start_with(&self, element: &crate::xml::QName) -> bool {
        let first = if let Kind::Group(inner) = self.kind { inner().find(&|_| true) } else { Some(self) };
        first.is_some_and(|it| element.is(it.namespace, it.local))
    }
}
