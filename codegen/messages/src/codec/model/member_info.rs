//! What is known of a struct's member without the struct's type.

use super::term::{Kind, Particle, Path, head};

/// What is known of a member without its struct's type.
pub struct MemberInfo {
    pub(crate) field: &'static str,
    /// The local name, if it has just one. A search by name then follows no pointer.
    pub(crate) name: &'static str,
    pub(crate) occurs: Occurs,
    /// Whether a group that has this member can start with a later one.
    pub(crate) may_be_absent: bool,
    pub(crate) path: Path,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Occurs {
    Once,
    Optional,
    Repeated,
}

impl MemberInfo {
    pub(crate) const fn new(field: &'static str, occurs: Occurs, path: Path) -> Self {
        let term = head(path);
        let name = if matches!(term.kind, Kind::Element | Kind::Attribute) { term.local } else { "" };
        Self { field, name, occurs, may_be_absent: !matches!(occurs, Occurs::Once), path }
    }

    pub(crate) fn particle(&self) -> Particle {
        Particle { path: self.path, may_be_absent: self.may_be_absent, repeats: self.occurs == Occurs::Repeated }
    }
}
