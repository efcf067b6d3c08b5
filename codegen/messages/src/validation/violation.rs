//! What a check found.

use std::fmt;

/// The class of a [`Violation`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ViolationKind {
    /// `length`, `minLength` or `maxLength`.
    Length,
    /// `pattern`, or the form of a built-in type such as `NCName`.
    Pattern,
    /// `enumeration`, or no member of a union.
    Enumeration,
    /// A minimum or a maximum.
    Range,
    /// `totalDigits` or `fractionDigits`.
    Digits,
    /// `minOccurs` or `maxOccurs`.
    Count,
    /// `fixed`.
    Fixed,
    /// A value of an abstract type.
    Abstract,
    /// Raw XML of a namespace that its wildcard does not allow.
    Namespace,
    /// A value that XML cannot hold, such as a list item with a space in it.
    Unwritable,
}

/// One way in which a value breaks its contract. It quotes the contract, and never the value.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Violation {
    /// Such as `/Order/Line[2]/@unit`.
    pub path: String,
    /// Which kind of rule is broken.
    pub kind: ViolationKind,
    /// The rule in words, such as `must have a length of at most 5`.
    pub requirement: String,
}

/// Every violation in a value, in the order that it would be written. There is at least one.
#[derive(Clone, PartialEq, Eq)]
pub struct Violations(pub(super) Vec<Violation>);

impl std::ops::Deref for Violations {
    type Target = [Violation];

    fn deref(&self) -> &[Violation] {
        &self.0
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.path, self.requirement)
    }
}

impl fmt::Display for Violations {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 20;
        f.write_str(&self.iter().take(SHOWN).map(Violation::to_string).collect::<Vec<_>>().join("; "))?;
        if self.len() > SHOWN { write!(f, "; and {} more", self.len() - SHOWN) } else { Ok(()) }
    }
}

/// As `Display`, since a `main` that returns it prints this.
impl fmt::Debug for Violations {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Violations {}
