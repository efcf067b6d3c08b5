//! An item or a profile as a flat set of named members, which is what gets compared and merged.
//!
//! A member is what a person would change on its own, at any depth: `notes`, `prescription.refills` or
//! `observation_items[Pulse].value`. A number and its unit are one member, and so is a coded value,
//! since half of one and half of another would be a value that no one has given.

mod field;
mod tables;

use std::collections::{BTreeMap, BTreeSet};

use sha2::{Digest, Sha256};

use self::field::Field;
pub(crate) use self::field::is_same_time;
pub(super) use self::tables::ListEntry;

pub(crate) type Members<'a> = BTreeMap<String, Member<'a>>;
pub(crate) type MemberNames = BTreeSet<String>;

pub(crate) const FILE_DATA: &str = "data";
pub(crate) const SOURCE_SYSTEM: &str = "audit_info.source_system";
pub(crate) const ID_IN_SOURCE_SYSTEM: &str = "audit_info.id_in_source_system";

pub(crate) trait HasMembers {
    /// Adds each member that is set, with `prefix` before its name.
    fn collect_members<'a>(&'a self, prefix: &str, members: &mut Members<'a>);

    /// Gives the members in `names` the values that they have in `from`, or clears them.
    fn copy_members_at(&mut self, prefix: &str, from: &Self, names: &MemberNames);

    fn members(&self) -> Members<'_> {
        let mut members = Members::new();
        self.collect_members("", &mut members);
        members
    }

    fn copy_members(&mut self, from: &Self, names: &MemberNames) {
        self.copy_members_at("", from, names);
    }
}

/// The fields of one member that are set, each with its name.
#[derive(Default)]
pub(crate) struct Member<'a>(Vec<(&'static str, Field<'a>)>);

/// How far a stored value may be from the one that was given.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Tolerance {
    /// Times may be rounded to a database's precision.
    Exact,
    /// The service may also have worked out `ValueAsString` anew.
    ReadBack,
    /// Numbers may also have lost decimals. This recognizes an item, and never passes for success.
    RoundedNumbers,
}

impl Member<'_> {
    /// Whether `stored` has every field that this sets.
    pub(crate) fn is_kept_in(&self, stored: Option<&Member<'_>>, tolerance: Tolerance) -> bool {
        let stored = stored.map_or(&[][..], |stored| &stored.0);
        self.0.iter().all(|(name, given)| {
            let mut same_name = stored.iter().filter(|(other, _)| other == name).peekable();
            if tolerance != Tolerance::Exact && *name == "value_as_string" {
                true
            } else if same_name.peek().is_none() {
                given.is_blank(name)
            } else {
                same_name.any(|(_, stored)| given.is_kept_as(stored, tolerance == Tolerance::RoundedNumbers))
            }
        })
    }

    /// Whether it has a field that `given` lacks, and that a service would not have filled in.
    pub(crate) fn adds_to(&self, given: Option<&Member<'_>>) -> bool {
        let count = |member: &Member<'_>, name| member.0.iter().filter(|(other, _)| *other == name).count();
        self.0.iter().any(|(name, field)| {
            let is_derived = ["value_type", "value_as_string", "effective_date_time"].contains(name);
            !is_derived && !field.is_blank(name) && count(self, *name) > given.map_or(0, |given| count(given, *name))
        })
    }

    /// Whether it says no more than its absence would.
    pub(crate) fn is_blank(&self) -> bool {
        self.0.iter().all(|(name, field)| field.is_blank(name))
    }

    /// Whether it is what .NET has in place of null: false, 0, or its first date.
    pub(crate) fn is_dotnet_default(&self) -> bool {
        self.0.iter().all(|(name, field)| field.is_blank(name) || field.is_dotnet_default())
    }

    /// A `SyncState` stores this, so it must never change.
    pub(crate) fn hash_into(&self, hasher: &mut Sha256) {
        for (name, field) in &self.0 {
            hasher.update(name);
            field.hash_into(hasher);
        }
    }

    fn is_identical(&self, other: &Member<'_>) -> bool {
        self.0.len() == other.0.len()
            && self.0.iter().zip(&other.0).all(|(own, other)| own.0 == other.0 && own.1.is_identical(&other.1))
    }
}

/// The members that are set in only one of the two, or differ in any way.
pub(crate) fn changed_members(before: &Members<'_>, after: &Members<'_>) -> MemberNames {
    let is_changed = |name: &&String| match (before.get(*name), after.get(*name)) {
        (Some(before), Some(after)) => !before.is_identical(after),
        _ => true,
    };
    before.keys().chain(after.keys()).filter(is_changed).cloned().collect()
}

/// The members that `given` sets, and `stored` does not have with that value.
pub(crate) fn missing_members(given: &Members<'_>, stored: &Members<'_>, tolerance: Tolerance) -> MemberNames {
    let missing = given.iter().filter(|(name, member)| !member.is_kept_in(stored.get(*name), tolerance));
    missing.map(|(name, _)| name.clone()).collect()
}

/// The members in which `stored` has more than `given`.
pub(crate) fn extra_members(given: &Members<'_>, stored: &Members<'_>) -> MemberNames {
    stored.iter().filter(|(name, member)| member.adds_to(given.get(*name))).map(|(name, _)| name.clone()).collect()
}

/// Those of the members in `written` that did not read back as they were sent, or were not cleared.
pub(crate) fn altered_members(sent: &Members<'_>, stored: &Members<'_>, written: &MemberNames) -> MemberNames {
    let is_altered = |name: &&String| match (sent.get(*name), stored.get(*name)) {
        (Some(sent), stored) => !sent.is_kept_in(stored, Tolerance::ReadBack),
        (None, Some(stored)) => stored.adds_to(None) && !stored.is_dotnet_default(),
        (None, None) => false,
    };
    written.iter().filter(is_altered).cloned().collect()
}

/// The names for a message. A lab value is named after its test, which is health data, so that is left out.
pub(crate) fn redacted_names(names: &[String]) -> String {
    const LAB_VALUES: &str = "lab_test_result_values[";
    let redact = |name: &String| match name.rsplit_once(']') {
        Some((_, rest)) if name.starts_with(LAB_VALUES) => format!("{LAB_VALUES}..]{rest}"),
        _ => name.clone(),
    };
    names.iter().map(redact).collect::<Vec<_>>().join(", ")
}
