//! Questions to a content model (XSD 1.0 part 1, section 3.8): which elements match it, and in which order.

use super::term::{ContentModel, Kind, Particle, Path, Term, head, tail};
use crate::xml::{QName, Reader};

/// An element or a wildcard of a content model, with its groups expanded.
pub(crate) struct Leaf {
    pub(crate) path: Path,
    pub(crate) repeats: bool,
    /// Where it sorts. The leaves of a group that repeats have one rank, as only their own order tells them apart.
    pub(crate) rank: usize,
    /// It is in a branch of a choice that has taken another.
    pub(crate) is_ruled_out: bool,
}

impl ContentModel {
    fn particles(self) -> impl Iterator<Item = Particle> {
        (0..self.count).map(self.particle)
    }

    /// Whether the pending element belongs here.
    pub(crate) fn matches(self, xml: &Reader<'_>, scope: MatchScope) -> bool {
        for particle in self.particles() {
            if matches(particle.path, xml, scope) {
                return true;
            }
            if scope == MatchScope::FirstSet && !particle.may_be_absent && !self.is_choice {
                break;
            }
        }
        false
    }

    pub(crate) fn has_groups(self) -> bool {
        self.particles().any(|particle| matches!(head(particle.path).kind, Kind::Group(_)))
    }

    /// The first named element that `is_wanted`.
    pub(crate) fn find(self, is_wanted: &dyn Fn(&Term) -> bool) -> Option<&'static Term> {
        self.particles().find_map(|particle| find(particle.path, is_wanted))
    }

    /// Whether it has an element of exactly this name.
    pub(crate) fn declares(self, name: &QName) -> bool {
        self.particles().any(|particle| declares(particle.path, name))
    }

    /// `is_sent` tells which elements are there, so that a choice's likeliest branch comes first.
    pub(crate) fn leaves(self, is_sent: &dyn Fn(&Term) -> bool) -> Vec<Leaf> {
        let mut leaves = Vec::new();
        self.add_leaves(None, is_sent, &mut leaves);
        leaves
    }

    fn add_leaves(self, shared_rank: Option<usize>, is_sent: &dyn Fn(&Term) -> bool, leaves: &mut Vec<Leaf>) {
        let sent = |particle: &Particle| {
            let count = std::cell::Cell::new(0usize);
            find(particle.path, &|term| {
                count.set(count.get() + usize::from(is_sent(term)));
                false
            });
            count.get()
        };
        let mut particles: Vec<Particle> = self.particles().collect();
        let is_exclusive = self.is_choice && shared_rank.is_none();
        if is_exclusive {
            particles.sort_by_cached_key(|particle| std::cmp::Reverse(sent(particle)));
        }
        let has_chosen = is_exclusive && particles.first().is_some_and(|particle| sent(particle) > 0);
        for (index, Particle { path, repeats, .. }) in particles.into_iter().enumerate() {
            let first = leaves.len();
            let (path, repeats) = if let Kind::Run = head(path).kind { (tail(path), true) } else { (path, repeats) };
            match head(path).kind {
                Kind::Group(inner) => {
                    inner().add_leaves(if repeats { shared_rank.or(Some(first)) } else { shared_rank }, is_sent, leaves)
                }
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

/// Whether `path` is, or has in its groups, an element of exactly this name.
pub(crate) fn declares(path: Path, name: &QName) -> bool {
    find(path, &|term| name.is(term.namespace, term.local)).is_some()
}

/// The name of the element at `path`, or of the first one in its group.
pub(crate) fn first_element(path: Path) -> Option<QName> {
    find(path, &|_| true).map(Term::name)
}

impl Term {
    /// Whether this is that element, or a group whose first element is.
    pub(crate) fn can_start_with(&self, element: &QName) -> bool {
        let first = if let Kind::Group(inner) = self.kind { inner().find(&|_| true) } else { Some(self) };
        first.is_some_and(|it| element.is(it.namespace, it.local))
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum MatchScope {
    /// Only the elements that the group can start with.
    FirstSet,
    Anywhere,
}

/// Whether the pending element can be read by `path`.
#[inline]
pub(crate) fn matches(path: Path, xml: &Reader<'_>, scope: MatchScope) -> bool {
    let term = head(path);
    match term.kind {
        Kind::Element => xml.is(term.namespace, term.local),
        _ => matches_unnamed(path, xml, scope),
    }
}

fn matches_unnamed(path: Path, xml: &Reader<'_>, scope: MatchScope) -> bool {
    let term = head(path);
    match term.kind {
        Kind::AnyName => true,
        Kind::Attachment => xml.local() == term.local && xml.may_be_reference(),
        Kind::AnyExcept | Kind::AnyIn => term.allows(xml.namespace()),
        Kind::Group(content_model) => content_model().matches(xml, scope),
        Kind::Run => matches(tail(path), xml, scope),
        _ => false,
    }
}

pub(crate) fn eq_ignore_case(one: &str, other: &str) -> bool {
    one.chars().flat_map(char::to_lowercase).eq(other.chars().flat_map(char::to_lowercase))
}
