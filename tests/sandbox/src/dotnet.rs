//! What .NET makes of an absent member that cannot be null: its enum's first value.

use taltioni_bindings::{HealthRecordProfile, Item};

pub(crate) fn profile(mut profile: HealthRecordProfile) -> HealthRecordProfile {
    profile.gender.get_or_insert_default();
    for property in profile.custom_properties.iter_mut().flatten() {
        property.value_type.get_or_insert_default();
    }
    profile
}

pub(crate) fn item(mut item: Item) -> Item {
    if let Item::Observation(observation) = &mut item {
        for value in observation.observation_items.iter_mut().flatten() {
            value.value_type.get_or_insert_default();
        }
    }
    item
}
