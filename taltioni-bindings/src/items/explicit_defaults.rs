//! Sending an explicit value for an enum that is `None`, since .NET reads an absent enum as its first value.

use std::any::Any;

use crate::generated::data::{Gender, HealthRecordData, HealthRecordProfile, ObservationItem};
use crate::generated::messages::{
    CreateHealthRecordProfileRequest, StoreHealthRecordItemsRequest, UpdateHealthRecordProfileRequest,
};

/// A copy of `request` with those members filled in, if it has any that are not.
pub(crate) fn with_explicit_defaults<Request: Any>(request: &Request) -> Option<Box<Request>> {
    let any: &dyn Any = request;
    let copy: Box<dyn Any> = if let Some(create) = any.downcast_ref::<CreateHealthRecordProfileRequest>() {
        let profile = Some(create.profile.clone()?.with_explicit_enums());
        Box::new(CreateHealthRecordProfileRequest { profile, unknown: create.unknown.clone() })
    } else if let Some(update) = any.downcast_ref::<UpdateHealthRecordProfileRequest>() {
        let profile = Some(update.profile.clone()?.with_explicit_enums());
        Box::new(UpdateHealthRecordProfileRequest { profile, unknown: update.unknown.clone() })
    } else {
        let store = any.downcast_ref::<StoreHealthRecordItemsRequest>()?;
        let observations = store.health_record_data.as_ref().map_or(&[][..], HealthRecordData::observations);
        observations
            .iter()
            .flat_map(|observation| observation.observation_items())
            .find(|item| item.value_type.is_none())?;
        let mut store = store.clone();
        let observations = store.health_record_data.iter_mut().flat_map(|data| data.observations.iter_mut().flatten());
        observations
            .flat_map(|observation| observation.observation_items.iter_mut().flatten())
            .for_each(ObservationItem::fill_value_type);
        Box::new(store)
    };
    copy.downcast().ok()
}

impl ObservationItem {
    pub(crate) fn fill_value_type(&mut self) {
        self.value_type = self.value_type.take().or_else(|| self.value().map(|value| value.value_type()));
    }
}

impl HealthRecordProfile {
    fn with_explicit_enums(mut self) -> Self {
        self.gender.get_or_insert(Gender::Unknown);
        for property in self.custom_properties.iter_mut().flatten().filter(|property| property.value_type.is_none()) {
            // It has an observation item's fields for its value.
            let same_value = ObservationItem {
                number_value: property.number_value,
                unit_code: property.unit_code.clone(),
                text_value: property.text_value.clone(),
                text_value_code: property.text_value_code.clone(),
                choice_value: property.choice_value.clone(),
                boolean_value: property.boolean_value,
                date_value: property.date_value,
                ..ObservationItem::default()
            };
            property.value_type = same_value.value().map(|value| value.value_type());
        }
        self
    }
}
