//! Constructors for the types whose fields are fixed, and for what they hold.

use wsdl_runtime::types::UtcDateTime;

use super::item::{Item, ItemRef};
use super::report::StoredItem;
use crate::generated::data::{
    Allergy, CodedValue, Condition, Immunization, ItemInfo, LabTestResult, LabTestResultValue, Medication, Procedure,
};

macro_rules! named_items {
    ($($kind:ident),+) => {$(
        impl $kind {
            /// One with its `TypeId`, its name, and when it is effective. The other fields are public.
            pub fn new(name: impl Into<String>, effective: UtcDateTime) -> Self {
                let type_id = Some(stringify!($kind).to_owned());
                Self { type_id, name: Some(name.into()), effective_date_time: Some(effective), ..Self::default() }
            }

            /// Gives its name as a code too.
            #[must_use]
            pub fn with_code(self, code: CodedValue) -> Self {
                Self { name_code: Some(code), ..self }
            }
        }
    )+};
}

named_items!(Allergy, Condition, Immunization, LabTestResult, Medication, Procedure);

impl LabTestResult {
    /// Adds a measured value.
    #[must_use]
    pub fn with_value(mut self, name: impl Into<String>, measurement: f64, unit: impl Into<String>) -> Self {
        self.lab_test_result_values.get_or_insert_default().push(LabTestResultValue {
            name: Some(name.into()),
            measurement: Some(measurement),
            measurement_units: Some(unit.into()),
            ..LabTestResultValue::default()
        });
        self
    }
}

impl CodedValue {
    /// A code of a vocabulary, such as `E11` of `ICD-10`. `get_codes` lists the service's own.
    pub fn new(vocabulary: impl Into<String>, value: impl Into<String>) -> Self {
        Self { vocabulary_name: Some(vocabulary.into()), value: Some(value.into()), ..Self::default() }
    }
}

/// An item's type and its ID.
impl<Type: AsRef<str>, Id: AsRef<str>> From<(Type, Id)> for ItemInfo {
    fn from((item_type, id): (Type, Id)) -> Self {
        Self {
            item_type: Some(item_type.as_ref().to_owned()),
            item_id: Some(id.as_ref().to_owned()),
            ..Self::default()
        }
    }
}

impl From<ItemRef<'_>> for ItemInfo {
    fn from(item: ItemRef<'_>) -> Self {
        Self { item_type: Some(item.item_type().to_owned()), item_id: item.id().map(str::to_owned), ..Self::default() }
    }
}

impl From<&Item> for ItemInfo {
    fn from(item: &Item) -> Self {
        item.by_ref().into()
    }
}

impl From<&StoredItem> for ItemInfo {
    fn from(stored: &StoredItem) -> Self {
        stored.item.by_ref().into()
    }
}

impl From<Item> for ItemInfo {
    fn from(item: Item) -> Self {
        Self::from(&item)
    }
}

impl From<StoredItem> for ItemInfo {
    fn from(stored: StoredItem) -> Self {
        Self::from(&stored)
    }
}
