//! Building an observation, and reading its values.

use std::fmt;

use wsdl_runtime::chrono::SecondsFormat;
use wsdl_runtime::types::UtcDateTime;

use crate::generated::data::{CodedValue, ItemValueType, Observation, ObservationItem};

/// The value of an observation item: one variant for each [`ItemValueType`].
///
/// The guide shows only that a measurement is in `NumberValue` and `Unit`. The other variants use
/// the fields that their names suggest.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// `NumberValue` and `Unit`.
    Number {
        /// The number.
        value: f64,
        /// Its unit, which can be empty, as for steps.
        unit: Option<String>,
    },
    /// `TextValue`.
    Text(String),
    /// `ChoiceValue`.
    Choice(String),
    /// `BooleanValue`.
    YesNo(bool),
    /// `TextValue` and `TextValueCode`.
    CodableValue {
        /// The value in words.
        text: Option<String>,
        /// The value as a code.
        code: Option<CodedValue>,
    },
    /// `NumberValue`, `Unit` and `UnitCode`.
    StructuredMeasurement {
        /// The number.
        value: f64,
        /// Its unit.
        unit: Option<String>,
        /// The unit as a code.
        unit_code: Option<CodedValue>,
    },
    /// `DateValue`.
    DateTime(UtcDateTime),
}

impl Value {
    /// A number and its unit.
    pub fn number(value: f64, unit: impl Into<String>) -> Self {
        Self::Number { value, unit: Some(unit.into()) }
    }

    /// Free text.
    pub fn text(text: impl Into<String>) -> Self {
        Self::Text(text.into())
    }

    /// One of the values that the item's type offers.
    pub fn choice(choice: impl Into<String>) -> Self {
        Self::Choice(choice.into())
    }

    /// A code, and the same in words.
    pub fn coded(text: impl Into<String>, code: CodedValue) -> Self {
        Self::CodableValue { text: Some(text.into()), code: Some(code) }
    }

    /// The contract's name for this kind of value.
    pub fn value_type(&self) -> ItemValueType {
        match self {
            Self::Number { .. } => ItemValueType::Number,
            Self::Text(_) => ItemValueType::Text,
            Self::Choice(_) => ItemValueType::Choice,
            Self::YesNo(_) => ItemValueType::YesNo,
            Self::CodableValue { .. } => ItemValueType::CodableValue,
            Self::StructuredMeasurement { .. } => ItemValueType::StructuredMeasurement,
            Self::DateTime(_) => ItemValueType::DateTime,
        }
    }
}

/// For a person to read: `5.4 mmol/l`, `yes`, a text, or a time as in RFC 3339.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fn code_of(code: &Option<CodedValue>) -> Option<&str> {
            code.as_ref()?.value.as_deref()
        }
        fn measurement(f: &mut fmt::Formatter<'_>, value: f64, unit: Option<&str>) -> fmt::Result {
            fmt::Display::fmt(&value, f)?;
            match unit {
                Some(unit) if !unit.is_empty() => write!(f, " {unit}"),
                _ => Ok(()),
            }
        }
        match self {
            Self::Number { value, unit } => measurement(f, *value, unit.as_deref()),
            Self::StructuredMeasurement { value, unit, unit_code } => {
                measurement(f, *value, unit.as_deref().or(code_of(unit_code)))
            }
            Self::Text(text) | Self::Choice(text) => f.write_str(text),
            Self::YesNo(answer) => f.write_str(if *answer { "yes" } else { "no" }),
            Self::CodableValue { text, code } => f.write_str(text.as_deref().or(code_of(code)).unwrap_or_default()),
            Self::DateTime(time) => f.write_str(&time.to_rfc3339_opts(SecondsFormat::AutoSi, true)),
        }
    }
}

impl ObservationItem {
    /// An item of the type `type_id`, such as `Systolic`.
    pub fn new(type_id: impl Into<String>, value: Value) -> Self {
        let mut item = Self { type_id: Some(type_id.into()), ..Self::default() };
        item.set_value(value);
        item
    }

    /// Replaces the value, and leaves the item's other fields as they are.
    pub fn set_value(&mut self, value: Value) {
        self.value_type = Some(value.value_type());
        // ValueAsString would go on telling the old value.
        self.value_as_string = None;
        self.number_value = None;
        self.unit = None;
        self.unit_code = None;
        self.date_value = None;
        self.text_value = None;
        self.text_value_code = None;
        self.choice_value = None;
        self.boolean_value = None;
        match value {
            Value::Number { value, unit } => {
                self.number_value = Some(value);
                self.unit = unit;
            }
            Value::Text(text) => self.text_value = Some(text),
            Value::Choice(choice) => self.choice_value = Some(choice),
            Value::YesNo(answer) => self.boolean_value = Some(answer),
            Value::CodableValue { text, code } => {
                self.text_value = text;
                self.text_value_code = code;
            }
            Value::StructuredMeasurement { value, unit, unit_code } => {
                self.number_value = Some(value);
                self.unit = unit;
                self.unit_code = unit_code;
            }
            Value::DateTime(instant) => self.date_value = Some(instant),
        }
    }

    /// The value that `ValueType` points to, or else the first that is set.
    ///
    /// The guide's own example sets no `ValueType`, and .NET reads its absence as `Number`.
    pub fn value(&self) -> Option<Value> {
        use ItemValueType::{Choice, CodableValue, DateTime, Number, StructuredMeasurement, Text, YesNo};
        let number = if self.unit_code.is_some() { StructuredMeasurement } else { Number };
        let text = if self.text_value_code.is_some() { CodableValue } else { Text };
        self.value_type.iter().chain(&[number, text, Choice, YesNo, DateTime]).find_map(|kind| self.value_as(kind))
    }

    pub(crate) fn value_as(&self, value_type: &ItemValueType) -> Option<Value> {
        match value_type {
            ItemValueType::Number => Some(Value::Number { value: self.number_value?, unit: self.unit.clone() }),
            ItemValueType::Text => self.text_value.clone().map(Value::Text),
            ItemValueType::Choice => self.choice_value.clone().map(Value::Choice),
            ItemValueType::YesNo => self.boolean_value.map(Value::YesNo),
            ItemValueType::CodableValue if self.text_value.is_some() || self.text_value_code.is_some() => {
                Some(Value::CodableValue { text: self.text_value.clone(), code: self.text_value_code.clone() })
            }
            ItemValueType::StructuredMeasurement => Some(Value::StructuredMeasurement {
                value: self.number_value?,
                unit: self.unit.clone(),
                unit_code: self.unit_code.clone(),
            }),
            ItemValueType::DateTime => self.date_value.map(Value::DateTime),
            _ => None,
        }
    }
}

impl Observation {
    /// An observation of the type `type_id`, such as `BloodPressure`, with no values yet.
    pub fn new(type_id: impl Into<String>, effective: UtcDateTime) -> Self {
        Self { type_id: Some(type_id.into()), effective_date_time: Some(effective), ..Self::default() }
    }

    /// Sets the value of the item `item_type`, which is added if it is not there.
    #[must_use]
    pub fn with(mut self, item_type: &str, value: Value) -> Self {
        let items = self.observation_items.get_or_insert_with(|| Vec::with_capacity(1));
        match items.iter_mut().find(|item| item.type_id.as_deref() == Some(item_type)) {
            Some(item) => item.set_value(value),
            None => items.push(ObservationItem::new(item_type, value)),
        }
        self
    }

    /// The item of the type `item_type`.
    pub fn item(&self, item_type: &str) -> Option<&ObservationItem> {
        self.observation_items().iter().find(|item| item.type_id.as_deref() == Some(item_type))
    }

    /// The value of the item `item_type`.
    pub fn value(&self, item_type: &str) -> Option<Value> {
        self.item(item_type)?.value()
    }

    /// The number in the item `item_type`, if it is in `unit`. Nothing is converted.
    pub fn number(&self, item_type: &str, unit: &str) -> Option<f64> {
        self.item(item_type).filter(|item| item.unit.as_deref().unwrap_or_default() == unit)?.number_value
    }
}
