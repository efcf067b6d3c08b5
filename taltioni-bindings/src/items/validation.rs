//! Checking an observation against the service's description of its type.

use std::fmt;

use crate::generated::data::{DynamicPropertyInfo, HealthRecordItemType, ItemValueType, Observation, ObservationItem};

/// One way in which an observation does not fit its type. It names item types, and never a value.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the variants' docs cover their fields")]
pub enum Problem {
    /// Its `TypeId` is missing, or not that of an observation type.
    UnknownType,
    /// It has no `EffectiveDateTime`.
    MissingTime,
    /// It has no items.
    NoItems,
    /// The required `item` is missing.
    MissingItem { item: String },
    /// The item at `index` has no `TypeId`, or one that the type lacks.
    UnknownItem { index: usize },
    /// `item` occurs more than once.
    RepeatedItem { item: String },
    /// `item` has no value of the `expected` kind.
    WrongValueType { item: String, expected: ItemValueType },
    /// `item` is not in the `expected` unit.
    WrongUnit { item: String, expected: String },
    /// `item` is not a finite number from `min` to `max`.
    OutOfRange { item: String, min: Option<f64>, max: Option<f64> },
    /// The length of the text in `item` is not from `min` to `max`.
    WrongLength { item: String, min: Option<i32>, max: Option<i32> },
}

/// All the [`Problem`]s of an observation.
#[derive(Clone, PartialEq)]
pub struct InvalidObservation(Vec<Problem>);

impl InvalidObservation {
    /// At least one problem.
    pub fn problems(&self) -> &[Problem] {
        &self.0
    }
}

impl Observation {
    /// Checks this against what `get_health_record_item_types` gave: required items, value types,
    /// units and ranges. The service may still refuse it for reasons that it does not publish.
    pub fn check(&self, types: &[HealthRecordItemType]) -> Result<(), InvalidObservation> {
        let mut problems = Vec::new();
        if self.effective_date_time.is_none() {
            problems.push(Problem::MissingTime);
        }
        match types.iter().find(|it| it.is_observation && it.type_id.is_some() && it.type_id == self.type_id) {
            Some(description) => self.check_items(description, &mut problems),
            None => problems.push(Problem::UnknownType),
        }
        if problems.is_empty() { Ok(()) } else { Err(InvalidObservation(problems)) }
    }

    fn check_items(&self, description: &HealthRecordItemType, problems: &mut Vec<Problem>) {
        let items = self.observation_items();
        let item_types = description.observation_item_types();
        if items.is_empty() {
            problems.push(Problem::NoItems);
        }
        for (index, item) in items.iter().enumerate() {
            if item.type_id.is_none() || item_types.iter().all(|it| it.type_id != item.type_id) {
                problems.push(Problem::UnknownItem { index });
            }
        }
        for item_type in item_types {
            let (Some(name), Some(info)) = (&item_type.type_id, &item_type.value_type_information) else { continue };
            let mut of_type = items.iter().filter(|item| item.type_id == item_type.type_id);
            match of_type.next() {
                Some(item) => check_value(item, name, info, problems),
                None if info.is_required => problems.push(Problem::MissingItem { item: name.clone() }),
                None => {}
            }
            if of_type.next().is_some() {
                problems.push(Problem::RepeatedItem { item: name.clone() });
            }
        }
    }
}

fn check_value(item: &ObservationItem, name: &str, info: &DynamicPropertyInfo, problems: &mut Vec<Problem>) {
    // A value type newer than the contract cannot be judged.
    if matches!(info.value_type, ItemValueType::Unlisted(_)) {
        return;
    }
    if item.value_as(&info.value_type).is_none() {
        return problems.push(Problem::WrongValueType { item: name.to_owned(), expected: info.value_type.clone() });
    }
    if let Some(number) = item.number_value {
        if let Some(unit) = info.unit.as_ref().filter(|unit| *unit != item.unit.as_deref().unwrap_or_default()) {
            problems.push(Problem::WrongUnit { item: name.to_owned(), expected: unit.clone() });
        }
        let min = info.min_inclusive;
        let max = info.max_inclusive;
        if !number.is_finite() || min.is_some_and(|min| number < min) || max.is_some_and(|max| number > max) {
            problems.push(Problem::OutOfRange { item: name.to_owned(), min, max });
        }
    }
    if let Some(text) = &item.text_value {
        // .NET counts UTF-16 units.
        let length = i32::try_from(text.encode_utf16().count()).unwrap_or(i32::MAX);
        let min = info.min_length;
        let max = info.max_length;
        if min.is_some_and(|min| length < min) || max.is_some_and(|max| length > max) {
            problems.push(Problem::WrongLength { item: name.to_owned(), min, max });
        }
    }
}

fn bounds<T: fmt::Display>(min: Option<T>, max: Option<T>) -> String {
    match (min, max) {
        (Some(min), Some(max)) => format!("from {min} to {max}"),
        (Some(min), None) => format!("at least {min}"),
        (None, Some(max)) => format!("at most {max}"),
        (None, None) => "finite".to_owned(),
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::UnknownType => f.write_str("TypeId is not that of an observation type"),
            Self::MissingTime => f.write_str("EffectiveDateTime is missing"),
            Self::NoItems => f.write_str("there are no items"),
            Self::MissingItem { item } => write!(f, "the required item {item} is missing"),
            Self::UnknownItem { index } => write!(f, "the item at index {index} is not one of this type's"),
            Self::RepeatedItem { item } => write!(f, "{item} occurs more than once"),
            Self::WrongValueType { item, expected } => write!(f, "{item} must have a {expected} value"),
            Self::WrongUnit { item, expected } => write!(f, "the unit of {item} must be {expected:?}"),
            Self::OutOfRange { item, min, max } => write!(f, "{item} must be {}", bounds(*min, *max)),
            Self::WrongLength { item, min, max } => write!(f, "the length of {item} must be {}", bounds(*min, *max)),
        }
    }
}

impl fmt::Display for InvalidObservation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.iter().map(Problem::to_string).collect::<Vec<_>>().join("; "))
    }
}

/// As `Display`, since a `main` that returns it prints this.
impl fmt::Debug for InvalidObservation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for InvalidObservation {}
