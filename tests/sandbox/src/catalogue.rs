//! The item types and codes, from `catalogue.xml`.

use std::collections::BTreeSet;

use taltioni_bindings::{
    CodedValue, DynamicPropertyInfo, HealthRecordItemType, MultiLanguageValue, MultiLanguageValueItem,
    ObservationItemType, XmlError, yaserde_bridge,
};
use yaserde_derive::YaDeserialize;

#[derive(YaDeserialize)]
struct CatalogueFile {
    #[yaserde(rename = "type")]
    types: Vec<TypeEntry>,
    core: Vec<TypeEntry>,
}

#[derive(YaDeserialize)]
struct TypeEntry {
    #[yaserde(attribute = true)]
    id: String,
    #[yaserde(attribute = true)]
    en: String,
    #[yaserde(attribute = true)]
    fi: String,
    #[yaserde(attribute = true)]
    sv: String,
    #[yaserde(rename = "item")]
    items: Vec<ItemEntry>,
}

#[derive(YaDeserialize)]
struct ItemEntry {
    #[yaserde(attribute = true)]
    id: String,
    #[yaserde(attribute = true)]
    value: String,
    #[yaserde(attribute = true)]
    required: bool,
    #[yaserde(attribute = true)]
    unit: Option<String>,
    #[yaserde(attribute = true)]
    min: Option<f64>,
    #[yaserde(attribute = true)]
    max: Option<f64>,
    #[yaserde(attribute = true, rename = "maxLength")]
    max_length: Option<i32>,
}

pub(crate) struct Catalogue {
    pub(crate) types: Vec<HealthRecordItemType>,
    pub(crate) ids: Vec<String>,
    pub(crate) codes: Vec<CodedValue>,
}

impl Catalogue {
    pub(crate) fn load() -> Result<Self, XmlError> {
        let file: CatalogueFile = yaserde_bridge::from_str(include_str!("../catalogue.xml"))?;
        let units = file.types.iter().flat_map(|it| &it.items).filter_map(|it| it.unit.as_deref());
        let units: BTreeSet<&str> = units.filter(|unit| !unit.is_empty()).collect();
        let mut codes: Vec<_> = units.into_iter().map(|unit| code("Unit", unit)).collect();
        codes.extend(["Self", "Unknown"].map(|performer| code("PerformerType", performer)));

        let core = file.core.iter().map(item_type);
        let types: Vec<_> = file.types.into_iter().map(observation_type).chain(core).collect();
        codes.extend(types.iter().filter_map(|it| it.type_code.clone()));
        Ok(Self { ids: types.iter().filter_map(|it| it.type_id.clone()).collect(), types, codes })
    }

    pub(crate) fn title<'c>(&'c self, id: &'c str, language: &str) -> &'c str {
        let item_type = self.types.iter().find(|it| it.type_id.as_deref() == Some(id));
        item_type.and_then(|it| it.title.as_ref()?.text(language)).unwrap_or(id)
    }
}

pub(crate) fn texts(texts: &[(&str, &str)]) -> MultiLanguageValue {
    let item = |&(language, text): &(&str, &str)| MultiLanguageValueItem {
        lang_code: Some(language.to_owned()),
        value: Some(text.to_owned()),
        ..Default::default()
    };
    MultiLanguageValue { items: Some(texts.iter().map(item).collect()), ..Default::default() }
}

fn code(vocabulary: &str, value: &str) -> CodedValue {
    CodedValue {
        family: Some("Taltioni".to_owned()),
        vocabulary_name: Some(vocabulary.to_owned()),
        value: Some(value.to_owned()),
        display_text: Some(texts(&[("en", value)])),
        ..Default::default()
    }
}

fn item_type(entry: &TypeEntry) -> HealthRecordItemType {
    HealthRecordItemType {
        type_id: Some(entry.id.clone()),
        type_code: Some(code("ItemType", &entry.id)),
        title: Some(texts(&[("fi", &entry.fi), ("sv", &entry.sv), ("en", &entry.en)])),
        ..Default::default()
    }
}

fn observation_type(entry: TypeEntry) -> HealthRecordItemType {
    let common = item_type(&entry);
    let item = |item: ItemEntry| ObservationItemType {
        type_id: Some(item.id.clone()),
        value_type_information: Some(DynamicPropertyInfo {
            is_required: item.required,
            name: Some(item.id),
            value_type: item.value.as_str().into(),
            unit: item.unit,
            min_inclusive: item.min,
            max_inclusive: item.max,
            max_length: item.max_length,
            ..Default::default()
        }),
        ..Default::default()
    };
    HealthRecordItemType {
        is_observation: true,
        observation_item_types: Some(entry.items.into_iter().map(item).collect()),
        ..common
    }
}
