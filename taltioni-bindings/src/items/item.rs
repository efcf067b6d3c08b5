//! An item of any kind, and what all kinds share.

use wsdl_runtime::types::UtcDateTime;

use super::members::{HasMembers, ID_IN_SOURCE_SYSTEM, MemberNames, Members, SOURCE_SYSTEM};
use crate::generated::data::{
    Allergy, AuditInfo, Condition, HealthRecordData, HealthRecordFile, Immunization, ItemInfo, LabTestResult,
    Medication, Observation, Procedure,
};
use wsdl_runtime::__internal as codec;
use wsdl_runtime::yaserde::{YaDeserialize, YaSerialize};
use wsdl_runtime::{XmlError, yaserde_bridge};

/// The fields of `HealthRecordItem`, which every kind extends.
macro_rules! shared_fields {
    ($kinds:tt) => {
        shared_fields!($kinds, application_id.as_deref -> &'a str);
        shared_fields!($kinds, type_id.as_deref -> &'a str);
        shared_fields!($kinds, id.as_deref -> &'a str);
        shared_fields!($kinds, version.as_deref -> &'a str);
        shared_fields!($kinds, effective_date_time.to_owned -> UtcDateTime);
        shared_fields!($kinds, private.to_owned -> bool);
        shared_fields!($kinds, read_only.to_owned -> bool);
        shared_fields!($kinds, additional_info_as_xml.as_deref -> &'a str);
        shared_fields!($kinds, tags.as_deref -> &'a str);
        shared_fields!($kinds, audit_info.as_ref -> &'a AuditInfo);
        shared_fields!($kinds, notes.as_deref -> &'a str);
    };
    ([$($kind:ident),+], $field:ident.$view:ident -> $type:ty) => {
        impl<'a> ItemRef<'a> {
            #[doc = concat!("The item's `", stringify!($field), "`.")]
            pub fn $field(self) -> Option<$type> {
                match self {
                    $(Self::$kind(item) => item.$field.$view(),)+
                }
            }
        }

        impl<'a> Item {
            #[doc = concat!("The item's `", stringify!($field), "`.")]
            pub fn $field(&'a self) -> Option<$type> {
                self.by_ref().$field()
            }
        }
    };
}

/// Takes off what the service has given an item, or something within one that extends `HealthRecordItem`.
macro_rules! clear_ids {
    ($item:ident) => {{
        $item.id = None;
        $item.version = None;
        $item.application_id = None;
        if let Some(audit) = &mut $item.audit_info {
            audit.created = None;
            audit.created_by = None;
            audit.last_updated = None;
            audit.last_updated_by = None;
        }
    }};
}

/// Each kind with its list in `HealthRecordData`, in wire order.
macro_rules! kinds {
    ($($kind:ident in $list:ident by $as_kind:ident $as_kind_mut:ident $into_kind:ident),+) => {
        /// An item of a health record, of any kind.
        #[derive(Debug, Clone, PartialEq)]
        #[cfg_attr(feature = "serde", derive(wsdl_runtime::serde::Serialize, wsdl_runtime::serde::Deserialize))]
        #[cfg_attr(feature = "serde", serde(crate = "wsdl_runtime::serde"))]
        #[non_exhaustive]
        #[allow(clippy::large_enum_variant, reason = "matching a box is clumsy, and items are few beside their lists")]
        pub enum Item {
            $(#[doc = concat!("See [`", stringify!($kind), "`].")] $kind($kind),)+
        }

        /// A borrowed [`Item`].
        #[derive(Debug, Clone, Copy, PartialEq)]
        #[non_exhaustive]
        pub enum ItemRef<'a> {
            $(#[doc = concat!("See [`", stringify!($kind), "`].")] $kind(&'a $kind),)+
        }

        /// A kind's place on the wire.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
        pub(crate) enum Kind {
            $($kind,)+
        }

        /// An item in no more memory than its own kind takes.
        pub(crate) enum BoxedItem {
            $($kind(Box<$kind>),)+
        }

        impl BoxedItem {
            pub(crate) fn new(item: Item) -> Self {
                match item {
                    $(Item::$kind(item) => Self::$kind(Box::new(item)),)+
                }
            }

            pub(crate) fn by_ref(&self) -> ItemRef<'_> {
                match self {
                    $(Self::$kind(item) => ItemRef::$kind(item),)+
                }
            }
        }

        impl<'a> ItemRef<'a> {
            pub(crate) fn as_value(self) -> &'a dyn codec::Value {
                match self {
                    $(Self::$kind(item) => item,)+
                }
            }

            /// What it says, which is all its members but those of its source.
            pub(crate) fn content(self) -> Members<'a> {
                let mut members = match self {
                    $(Self::$kind(item) => item.members(),)+
                };
                members.remove(SOURCE_SYSTEM);
                members.remove(ID_IN_SOURCE_SYSTEM);
                members
            }

            /// Its `TypeId`, or else its kind, which is the type of all but observations.
            pub(crate) fn item_type(self) -> &'a str {
                self.type_id().unwrap_or(match self {
                    $(Self::$kind(_) => stringify!($kind),)+
                })
            }
        }

        impl From<ItemRef<'_>> for Item {
            fn from(item: ItemRef<'_>) -> Self {
                match item {
                    $(ItemRef::$kind(item) => Self::$kind(item.clone()),)+
                }
            }
        }

        impl Item {
            $(
                #[doc = concat!("The item, if its kind is [`", stringify!($kind), "`].")]
                pub fn $as_kind(&self) -> Option<&$kind> {
                    if let Self::$kind(item) = self { Some(item) } else { None }
                }

                #[doc = concat!("The item to change, if its kind is [`", stringify!($kind), "`].")]
                pub fn $as_kind_mut(&mut self) -> Option<&mut $kind> {
                    if let Self::$kind(item) = self { Some(item) } else { None }
                }

                #[doc = concat!("The item, owned, if its kind is [`", stringify!($kind), "`].")]
                pub fn $into_kind(self) -> Option<$kind> {
                    if let Self::$kind(item) = self { Some(item) } else { None }
                }
            )+

            /// Sets the item's `notes`.
            pub fn set_notes(&mut self, notes: impl Into<String>) {
                match self {
                    $(Self::$kind(item) => item.notes = Some(notes.into()),)+
                }
            }

            /// Sets the item's `tags`.
            pub fn set_tags(&mut self, tags: impl Into<String>) {
                match self {
                    $(Self::$kind(item) => item.tags = Some(tags.into()),)+
                }
            }

            /// Sets the item's `private`.
            pub fn set_private(&mut self, is_private: bool) {
                match self {
                    $(Self::$kind(item) => item.private = Some(is_private),)+
                }
            }

            /// Takes what the service has given `stored`, so as to be written over that revision of it.
            pub(crate) fn adopt_ids(&mut self, stored: &Self) {
                match self {
                    $(Self::$kind(item) => {
                        item.id = stored.id().map(str::to_owned);
                        item.version = stored.version().map(str::to_owned);
                        item.application_id = stored.application_id().map(str::to_owned);
                        if let Some(stored) = stored.audit_info() {
                            let audit = item.audit_info.get_or_insert_default();
                            audit.created = stored.created;
                            audit.last_updated = stored.last_updated;
                        }
                    })+
                }
            }

            pub(crate) fn set_application_id(&mut self, id: Option<String>) {
                match self {
                    $(Self::$kind(item) => item.application_id = id,)+
                }
            }

            pub(crate) fn set_source(&mut self, source_system: &str, id_there: &str) {
                let audit = match self {
                    $(Self::$kind(item) => item.audit_info.get_or_insert_default(),)+
                };
                audit.source_system = Some(source_system.to_owned());
                audit.id_in_source_system = Some(id_there.to_owned());
            }

            pub(crate) fn clear_own_ids(&mut self) {
                match self {
                    $(Self::$kind(item) => clear_ids!(item),)+
                }
            }

            /// The item, borrowed.
            pub fn by_ref(&self) -> ItemRef<'_> {
                match self {
                    $(Self::$kind(item) => ItemRef::$kind(item),)+
                }
            }

            pub(crate) fn set_id(&mut self, id: Option<String>) {
                match self {
                    $(Self::$kind(item) => item.id = id,)+
                }
            }

            pub(crate) fn kind(&self) -> Kind {
                match self {
                    $(Self::$kind(_) => Kind::$kind,)+
                }
            }
        }

        impl HasMembers for Item {
            fn collect_members<'a>(&'a self, prefix: &str, members: &mut Members<'a>) {
                match self {
                    $(Self::$kind(item) => item.collect_members(prefix, members),)+
                }
            }

            fn copy_members_at(&mut self, prefix: &str, from: &Self, names: &MemberNames) {
                // Items of two kinds have no members in common.
                $(if let (Self::$kind(item), Self::$kind(from)) = (&mut *self, from) {
                    item.copy_members_at(prefix, from, names);
                })+
            }
        }

        impl HealthRecordData {
            /// Every item, kind by kind, in the order of the wire.
            pub fn items(&self) -> impl Iterator<Item = ItemRef<'_>> {
                std::iter::empty()$(.chain(self.$list().iter().map(ItemRef::$kind)))+
            }

            /// The same items, owned.
            pub fn into_items(self) -> impl Iterator<Item = Item> {
                std::iter::empty()$(.chain(self.$list.into_iter().flatten().map(Item::$kind)))+
            }

            /// Adds an item to the list of its kind.
            pub fn push(&mut self, item: impl Into<Item>) {
                match item.into() {
                    $(Item::$kind(item) => self.$list.get_or_insert_default().push(item),)+
                }
            }
        }

        $(
            impl From<$kind> for Item {
                fn from(item: $kind) -> Self {
                    Self::$kind(item)
                }
            }

            impl From<&$kind> for Item {
                fn from(item: &$kind) -> Self {
                    Self::$kind(item.clone())
                }
            }

            impl From<&$kind> for ItemInfo {
                fn from(item: &$kind) -> Self {
                    ItemRef::$kind(item).into()
                }
            }

            impl From<$kind> for ItemInfo {
                fn from(item: $kind) -> Self {
                    Self::from(&item)
                }
            }

            /// The error is the item, which is of another kind. `?` turns it into an error that holds no values.
            impl TryFrom<Item> for $kind {
                type Error = Item;

                fn try_from(item: Item) -> Result<Self, Item> {
                    if let Item::$kind(item) = item { Ok(item) } else { Err(item) }
                }
            }

            impl $kind {
                /// Sets `SourceSystem` and `IdInSourceSystem`, by which the item can be found if a
                /// store's outcome is unknown.
                #[must_use]
                pub fn with_source(mut self, source_system: impl Into<String>, id_there: impl Into<String>) -> Self {
                    let audit = self.audit_info.get_or_insert_default();
                    audit.source_system = Some(source_system.into());
                    audit.id_in_source_system = Some(id_there.into());
                    self
                }

                /// Keeps a value of your own in `AdditionalInfoAsXml`.
                pub fn set_additional_info<T: YaSerialize>(&mut self, value: &T) -> Result<(), XmlError> {
                    self.additional_info_as_xml = Some(yaserde_bridge::to_string(value)?);
                    Ok(())
                }

                /// Reads the value in `AdditionalInfoAsXml`. `None` if that is absent or empty.
                pub fn read_additional_info<T: YaDeserialize>(&self) -> Result<Option<T>, XmlError> {
                    let xml = self.additional_info_as_xml.as_deref().filter(|xml| !xml.is_empty());
                    xml.map(yaserde_bridge::from_str).transpose()
                }

                /// The same, [checked](yaserde_bridge::from_str_checked) so that nothing is dropped or changed.
                pub fn read_additional_info_checked<T: YaDeserialize + YaSerialize>(&self) -> Result<Option<T>, XmlError> {
                    let xml = self.additional_info_as_xml.as_deref().filter(|xml| !xml.is_empty());
                    xml.map(yaserde_bridge::from_str_checked).transpose()
                }
            }
        )+

        shared_fields!([$($kind),+]);
    };
}

kinds!(
    Observation in observations by as_observation as_observation_mut into_observation,
    Allergy in allergies by as_allergy as_allergy_mut into_allergy,
    Condition in conditions by as_condition as_condition_mut into_condition,
    Immunization in immunizations by as_immunization as_immunization_mut into_immunization,
    LabTestResult in lab_test_results by as_lab_test_result as_lab_test_result_mut into_lab_test_result,
    Medication in medications by as_medication as_medication_mut into_medication,
    Procedure in procedures by as_procedure as_procedure_mut into_procedure,
    HealthRecordFile in health_record_files by as_file as_file_mut into_file
);

impl From<&Self> for Item {
    fn from(item: &Self) -> Self {
        item.clone()
    }
}

impl<'a> ItemRef<'a> {
    /// Its source system and its ID there, if it has both.
    pub fn source(self) -> Option<(&'a str, &'a str)> {
        let audit = self.audit_info()?;
        Some((audit.source_system.as_deref()?, audit.id_in_source_system.as_deref()?))
    }

    /// Whether it is a file whose data is an upload, which can be neither compared nor hashed.
    pub(crate) fn has_streamed_data(self) -> bool {
        matches!(self, Self::HealthRecordFile(HealthRecordFile { data: Some(data), .. }) if data.is_streamed())
    }
}

impl Item {
    /// Its source system and its ID there, if it has both.
    pub fn source(&self) -> Option<(&str, &str)> {
        self.by_ref().source()
    }

    /// A copy to store in another record: with no ID, version, application or audit times, at any depth.
    ///
    /// Its source stays. A file that was listed has no data, and `store` refuses it, so `get` it first.
    #[must_use]
    pub fn without_ids(&self) -> Self {
        let mut copy = if self.id().is_some() { self.clone().listed() } else { self.clone() };
        copy.clear_own_ids();
        match &mut copy {
            Self::Observation(observation) => {
                observation.observation_items.iter_mut().flatten().for_each(|item| clear_ids!(item))
            }
            Self::LabTestResult(result) => {
                result.lab_test_result_values.iter_mut().flatten().for_each(|value| clear_ids!(value))
            }
            Self::Medication(medication) => {
                medication.prescription.iter_mut().for_each(|prescription| clear_ids!(prescription))
            }
            _ => {}
        }
        copy
    }

    /// A service may list a file with empty data, which must not pass for the file's content.
    pub(crate) fn listed(mut self) -> Self {
        if let Self::HealthRecordFile(file) = &mut self {
            file.data.take_if(|data| data.is_empty() && !data.is_streamed());
        }
        self
    }

    pub(crate) fn without_file_data(mut self) -> Self {
        if let Self::HealthRecordFile(file) = &mut self {
            file.data = None;
        }
        self
    }

    /// Whether it is a file as a list gives it.
    pub(crate) fn lacks_file_data(&self) -> bool {
        self.as_file().is_some_and(|file| file.data.as_ref().is_none_or(|data| data.is_empty() && !data.is_streamed()))
    }

    pub(crate) fn has_id(&self, id: &str) -> bool {
        self.id().is_some_and(|own| own.eq_ignore_ascii_case(id))
    }

    pub(crate) fn copy_source(&mut self, from: &Self) {
        if let Some((source_system, id_there)) = from.source() {
            self.set_source(source_system, id_there);
        }
    }

    pub(crate) fn was_never_updated(&self) -> bool {
        self.audit_info().is_some_and(|audit| audit.created.is_some() && audit.created == audit.last_updated)
    }

    /// Whether the service's own times show an update. With no times, neither this nor its opposite is known.
    pub(crate) fn was_updated(&self) -> bool {
        self.audit_info().is_some_and(|audit| audit.created.is_some() && audit.created < audit.last_updated)
    }

    pub(crate) fn last_updated(&self) -> Option<UtcDateTime> {
        self.audit_info()?.last_updated
    }

    /// Whether its `TypeId` or its kind is `item_type`. Which of them the service means is not documented.
    pub(crate) fn may_be_of_type(&self, item_type: &str) -> bool {
        self.type_id().is_none_or(|own| own.eq_ignore_ascii_case(item_type))
            || format!("{:?}", self.kind()).eq_ignore_ascii_case(item_type)
    }

    pub(crate) fn id_in_source_system(&self) -> Option<&str> {
        self.audit_info()?.id_in_source_system.as_deref()
    }
}

impl<I: Into<Item>> FromIterator<I> for HealthRecordData {
    fn from_iter<Items: IntoIterator<Item = I>>(items: Items) -> Self {
        let mut data = Self::default();
        items.into_iter().for_each(|item| data.push(item));
        data
    }
}
