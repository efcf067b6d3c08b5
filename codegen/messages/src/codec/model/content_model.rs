//! A content model with its types erased: what can stand in it, and in which order.

use super::term::{Kind, Outline, Part, Path, Term, head, tail};
use crate::xml::{QName, Reader};

/// An element or a wildcard of a content model, with its groups spelled out.
pub(crate) struct Leaf {
    pub(crate) path: Path,
    pub(crate) repeats: bool,
    /// Where it sorts. The leaves of a group that repeats have one rank, as only their own order tells them apart.
    pub(crate) rank: usize,
    /// It is in a branch of a choice that has taken another.
    pub(crate) is_ruled_out: bool,
}

impl Outline {
    fn parts(self) -> impl Iterator<Item = Part> {
        (0..self.count).map(self.part)
    }

    /// Whether the pending element belongs here.
    pub(crate) fn matches(self, xml: &Reader<'_>, reach: Reach) -> bool {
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

    pub(crate) fn has_groups(self) -> bool {
        self.parts().any(|part| matches!(head(part.path).kind, Kind::Group(_)))
    }

    /// The first named element that `is_wanted`.
    pub(crate) fn find(self, is_wanted: &dyn Fn(&Term) -> bool) -> Option<&'static Term> {
        self.parts().find_map(|part| find(part.path, is_wanted))
    }

    /// `is_sent` tells which elements are there, so that a choice's likeliest branch comes first.
    pub(crate) fn leaves(self, is_sent: &dyn Fn(&Term) -> bool) -> Vec<Leaf> {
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
    pub(crate) fn can_start_with(&self, element: &QName) -> bool {
        let first = if let Kind::Group(inner) = self.kind { inner().find(&|_| true) } else { Some(self) };
        first.is_some_and(|it| element.is(it.namespace, it.local))
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Reach {
    /// Only what the group can start with.
    First,
    Anywhere,
}

/// Whether the pending element can be read by `path`.
#[inline]
pub(crate) fn matches(path: Path, xml: &Reader<'_>, reach: Reach) -> bool {
    let term = head(path);
    match term.kind {
        Kind::Element => xml.is(term.namespace, term.local),
        _ => matches_unnamed(path, xml, reach),
    }
}

fn matches_unnamed(path: Path, xml: &Reader<'_>, reach: Reach) -> bool {
    let term = head(path);
    match term.kind {
        Kind::AnyName => true,
        Kind::Attachment => xml.local() == term.local && xml.may_refer(),
        Kind::AnyExcept | Kind::AnyIn => term.allows(xml.namespace()),
        Kind::Group(outline) => outline().matches(xml, reach),
        Kind::Run => matches(tail(path), xml, reach),
        _ => false,
    }
}

pub(crate) fn is_same_but_for_case(one: &str, other: &str) -> bool {
    one.chars().flat_map(char::to_lowercase).eq(other.chars().flat_map(char::to_lowercase))
}
