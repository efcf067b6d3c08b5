//! What must hold after each step.

use std::collections::BTreeMap;

use crate::READINGS;
use crate::application::Step;
use crate::others::{Others, describe};
use crate::snapshot::{FILE_CONTENT, Snapshot, is_ours, number_of};

pub fn check(step: &Step, before: &Snapshot, others: &mut Others) {
    others.stop_interfering();
    let after = others.snapshot();
    nothing_of_others_has_changed(step, before, &after, others);
    no_edit_is_undone(step, before, &after, others);
    no_reading_is_duplicated_or_lost(step, before, &after, others);
    if !std::mem::take(&mut others.has_interleaved) {
        success_is_true(step, &after, others);
    }
    others.written.clear();
}

fn nothing_of_others_has_changed(step: &Step, before: &Snapshot, after: &Snapshot, others: &Others) {
    for item in before.items.iter().filter(|item| !is_ours(item) && !step.named.contains(item.id().unwrap())) {
        let id = item.id().unwrap();
        let expected = others.written.get(id).map_or(item.version(), Option::as_deref);
        let found = after.get(id).and_then(|item| item.version());
        assert_eq!(found, expected, "another's item has changed: {}", describe(item));
    }
    assert_eq!(after.profile.blood_type, others.blood_type, "the blood type is erased");
    let files: Vec<_> = after.items.iter().filter_map(|item| item.as_file()).collect();
    assert!(files.len() == 1 && files[0].data.as_deref() == Some(FILE_CONTENT), "the file is lost or doubled");
}

fn no_edit_is_undone(step: &Step, before: &Snapshot, after: &Snapshot, others: &mut Others) {
    let mut standing = BTreeMap::new();
    for ((id, member), value) in std::mem::take(&mut others.edits) {
        let Some(item) = after.get(&id) else {
            let is_asked = |item| is_ours(item) && step.deleted_readings.contains(&number_of(item));
            assert!(step.named.contains(&id) || before.get(&id).is_some_and(is_asked), "an edited item is deleted");
            continue;
        };
        if member.get(item).as_ref() == Some(&value) {
            standing.insert((id, member), value);
        } else {
            let is_reported = is_ours(item) && step.overwritten.contains(&(number_of(item), member));
            assert!(is_reported, "an edit is undone: {member:?} of {}", describe(item));
        }
    }
    others.edits = standing;
}

fn no_reading_is_duplicated_or_lost(step: &Step, before: &Snapshot, after: &Snapshot, others: &Others) {
    for number in 0..READINGS {
        let copies = after.our_copies_of(number);
        assert!(copies.len() <= 1, "a reading stands twice: {number}");
        match before.our_copies_of(number).first().and_then(|item| item.id()) {
            Some(id) if step.deleted_readings.contains(&number) || others.deleted_ids.contains(id) => {}
            Some(id) => assert!(after.get(id).is_some(), "a reading has vanished: {number}"),
            None if step.remembered.get(&number).is_some_and(|id| others.deleted_ids.contains(id)) => {
                assert!(copies.is_empty(), "a deleted reading is back: {number}");
            }
            None => {}
        }
    }
}

fn success_is_true(step: &Step, after: &Snapshot, others: &Others) {
    for (id, member, value) in &step.claims_unless_edited {
        if !others.edits.contains_key(&(id.clone(), *member)) {
            assert_eq!(member.get(after.get(id).unwrap()), *value, "a value that no one has edited is kept");
        }
    }
    for (id, claim) in &step.claims {
        match (claim, after.get(id)) {
            (Some((member, value)), Some(item)) => assert_eq!(member.get(item), *value, "a success is not true"),
            (claim, item) => assert!(claim.is_none() && item.is_none(), "a success is not true of {id}"),
        }
    }
    if let Some(mirror) = &step.mirror {
        for item in after.readings() {
            let given = mirror.get(item.id().unwrap()).map(String::as_str);
            assert_eq!(given, item.version(), "a change is missed: {}", describe(item));
        }
    }
}
