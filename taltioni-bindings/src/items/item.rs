//! An item of any kind, and what all kinds share.

use wsdl_runtime::types::UtcDateTime;

use crate::generated::data::{
    Allergy, AuditInfo, Condition, HealthRecordData, HealthRecordFile, Immunization, LabTestResult, Medication,
    Observation, Procedure,
};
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

/// Each kind with its list in `HealthRecordData`, in wire order.
macro_rules! kinds {
    ($($kind:ident in $list:ident),+) => {
        /// An item of a health record, of any kind.
        #[derive(Debug, Clone, PartialEq)]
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

        impl Item {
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

            impl $kind {
                /// Sets `SourceSystem` and `IdInSourceSystem`, by which the item can be found if a
                /// store's outcome is unknown.
                #[must_use]
                pub fn with_source(mut self, source_system: impl Into<String>, id_there: impl Into<String>) -> Self {
                    let audit = self.audit_info.get_or_insert_default();
                    (audit.source_system, audit.id_in_source_system) = (Some(source_system.into()), Some(id_there.into()));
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
    Observation in observations,
    Allergy in allergies,
    Condition in conditions,
    Immunization in immunizations,
    LabTestResult in lab_test_results,
    Medication in medications,
    Procedure in procedures,
    HealthRecordFile in health_record_files
);

impl Item {
    /// The item, if it is an observation.
    pub fn as_observation(&self) -> Option<&Observation> {
        match self {
            Self::Observation(observation) => Some(observation),
            _ => None,
        }
    }

    pub(crate) fn last_updated(&self) -> Option<UtcDateTime> {
        self.audit_info()?.last_updated
    }

    pub(crate) fn source_system(&self) -> Option<&str> {
        self.audit_info()?.source_system.as_deref()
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
