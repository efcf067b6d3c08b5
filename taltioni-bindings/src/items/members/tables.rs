//! Which fields of each generated struct make up which member.
//!
//! Each table takes its struct apart whole, so a field that the contract gains does not compile until it has a place here.

use wsdl_runtime::types::UtcDateTime;

use super::field::{Field, ToFields};
use super::{HasMembers, Member, MemberNames, Members, extra_members};
use crate::generated::data::{
    Allergy, AuditInfo, Condition, DeviceInformation, HealthRecordFile, HealthRecordProfile, Immunization,
    LabTestResult, LabTestResultValue, Medication, Observation, ObservationItem, Prescription, Procedure,
};

/// `skipped` are the service's own fields and keys. Each of `single` is a member, and so is each of `grouped`.
macro_rules! members {
    ($type:ident {
        skipped: $($skipped:ident)*;
        single: $($single:ident)*;
        grouped: $($group:ident($($part:ident)+))*;
        nested: $($nested:ident)*;
    }) => {
        impl HasMembers for $type {
            fn collect_members<'a>(&'a self, prefix: &str, members: &mut Members<'a>) {
                let Self { $($skipped: _,)* $($single,)* $($($part,)+)* $($nested,)* unknown: _ } = self;
                $(add_member(members, prefix, stringify!($single), &[(stringify!($single), $single)]);)*
                $(add_member(members, prefix, stringify!($group), &[$((stringify!($part), $part)),+]);)*
                $(if let Some(nested) = $nested {
                    nested.collect_members(&joined(prefix, stringify!($nested)), members);
                })*
            }

            fn copy_members_at(&mut self, prefix: &str, from: &Self, names: &MemberNames) {
                $(if names.contains(&joined(prefix, stringify!($single))) {
                    self.$single.clone_from(&from.$single);
                })*
                $(if names.contains(&joined(prefix, stringify!($group))) {
                    $(self.$part.clone_from(&from.$part);)+
                })*
                $(copy_nested(&mut self.$nested, &joined(prefix, stringify!($nested)), from.$nested.as_ref(), names);)*
            }
        }
    };
}

/// The same, with the fields of `HealthRecordItem`.
macro_rules! item_members {
    ($type:ident {
        $(skipped: $($skipped:ident)+;)?
        $(single: $($single:ident)+;)?
        $(grouped: $($group:ident($($part:ident)+))+;)?
        $(nested: $($nested:ident)+;)?
    }) => {
        members!($type {
            skipped: application_id id version $($($skipped)+)?;
            single: effective_date_time private read_only additional_info_as_xml tags notes $($($single)+)?;
            grouped: $($($group($($part)+))+)?;
            nested: audit_info $($($nested)+)?;
        });
    };
}

item_members!(Observation { skipped: type_id; nested: observation_items; });
item_members!(ObservationItem {
    skipped: type_id;
    grouped: value(
        value_type choice_value text_value text_value_code number_value date_value boolean_value value_as_string unit
        unit_code
    );
});
item_members!(Allergy {
    skipped: type_id;
    single: first_observed reaction last_observed allergen_type allergen_code treatment_provider_name treatment
        is_negated allergen_code_code allergen_type_code reaction_code treatment_code;
    grouped: name(name name_code);
});
item_members!(Condition {
    skipped: type_id;
    single: onset_date status stop_date stop_reason status_code;
    grouped: name(name name_code);
});
item_members!(Immunization {
    skipped: type_id;
    single: manufacturer lot route expiration_date sequence anatomic_surface adverse_event adverse_effect_time
        medication_name anatomic_surface_code manufacturer_code medication_name_code route_code;
    grouped: name(name name_code);
});
item_members!(LabTestResult {
    skipped: type_id;
    single: laboratory_name ordered_by_name;
    grouped: name(name name_code);
    nested: lab_test_result_values;
});
item_members!(LabTestResultValue {
    skipped: name;
    single: type_id measurement_text name_code;
    grouped: measurement(measurement measurement_units measurement_units_code);
});
item_members!(Medication {
    skipped: type_id;
    single: reason frequency_text manufacturer date_started dose_form date_discontinued substance_administration
        active_ingredients prescribed strength atc atc_code dose_form_code is_traffic_risk prescribed_code;
    grouped: name(name name_code) frequency(frequency frequency_units frequency_units_code);
    nested: prescription;
});
item_members!(Prescription {
    single: type_id date_prescribed amount_prescribed_text substitution refills days_supply prescription_expiration
        instructions instructions_code substitution_code;
    grouped: amount_prescribed(amount_prescribed amount_prescribed_units amount_prescribed_units_code);
});
item_members!(Procedure {
    skipped: type_id;
    single: primary_provider_name anatomic_location secondary_provider_name anatomic_location_code;
    grouped: name(name name_code);
});
item_members!(HealthRecordFile {
    skipped: type_id;
    single: name content_type data document_type file_type document_type_code file_type_code additional_info name_code;
});
members!(AuditInfo {
    skipped: created last_updated created_by last_updated_by;
    single: performer_type performer_id performer_type_code source_system id_in_source_system external_id external_id2;
    grouped: ;
    nested: device_information;
});
members!(DeviceInformation {
    skipped: ;
    single: serial_number manufacturer model device_type_id assigned_device_id device_info;
    grouped: ;
    nested: ;
});
members!(HealthRecordProfile {
    skipped: application_id id;
    single: organization_id personal_id state effective_date_time first_name last_name full_name middle_name suffix
        title email_address email_address2 email_address3 email_info mobile_phone mobile_phone2 mobile_phone3
        voice_call_phone home_phone work_phone phone_info description organization_info professional_training
        person_type person_type_code time_zone language culture date_of_death gender date_of_birth blood_type
        blood_type_code employment_status employment_status_code ethnicity ethnicity_code highest_education_level
        highest_education_level_code is_deceased is_disabled marital_status marital_status_code religion religion_code
        social_security_number street postal_code city county country nationality nationality_code custom_properties;
    grouped: ;
    nested: audit_info;
});

fn joined(prefix: &str, name: &str) -> String {
    if prefix.is_empty() { name.to_owned() } else { format!("{prefix}.{name}") }
}

fn add_member<'a>(members: &mut Members<'a>, prefix: &str, name: &str, parts: &[(&'static str, &'a dyn ToFields)]) {
    let mut member = Member::default();
    for (part, value) in parts {
        value.push_fields(part, &mut member.0);
    }
    if !member.0.is_empty() {
        members.insert(joined(prefix, name), member);
    }
}

/// Whether one of `names` is `prefix`, or goes on from it with one of `separators`.
fn has_name_within(names: &MemberNames, prefix: &str, separators: &[char]) -> bool {
    names
        .iter()
        .filter_map(|name| name.strip_prefix(prefix))
        .any(|rest| rest.is_empty() || rest.starts_with(separators))
}

/// A struct is made when a member within it is set, and goes when its last one is cleared.
fn copy_nested<T: HasMembers + Default>(target: &mut Option<T>, prefix: &str, from: Option<&T>, names: &MemberNames) {
    if !has_name_within(names, prefix, &['.', '[']) {
        return;
    }
    let nested = target.get_or_insert_default();
    nested.copy_members_at(prefix, from.unwrap_or(&T::default()), names);
    if from.is_none() && extra_members(&Members::new(), &nested.members()).is_empty() {
        *target = None;
    }
}

/// An entry of a list, which is told from the others by a key and not by its place.
pub(crate) trait ListEntry: HasMembers + Clone + Default {
    fn key(&self) -> &str;
    /// An entry with this one's key, where that is no member.
    fn empty_copy(&self) -> Self;
    fn time(&self) -> Option<UtcDateTime>;
    fn code(&self) -> Option<&str>;
}

impl ListEntry for ObservationItem {
    fn key(&self) -> &str {
        self.type_id.as_deref().unwrap_or_default()
    }

    fn empty_copy(&self) -> Self {
        Self { type_id: self.type_id.clone(), ..Self::default() }
    }

    fn time(&self) -> Option<UtcDateTime> {
        self.effective_date_time
    }

    fn code(&self) -> Option<&str> {
        None
    }
}

impl ListEntry for LabTestResultValue {
    fn key(&self) -> &str {
        self.name.as_deref().or(self.code()).unwrap_or_default()
    }

    fn empty_copy(&self) -> Self {
        Self { name: self.name.clone(), ..Self::default() }
    }

    fn time(&self) -> Option<UtcDateTime> {
        self.effective_date_time
    }

    fn code(&self) -> Option<&str> {
        self.name_code.as_ref()?.value.as_deref()
    }
}

/// `list[key]` for each entry, and `list[key][2]` for the second one with that key.
fn entry_names<T: ListEntry>(prefix: &str, entries: &[T]) -> Vec<String> {
    let mut counts = std::collections::BTreeMap::new();
    let name_of = |entry: &T| {
        let name = format!("{prefix}[{}]", entry.key().replace(']', "]]"));
        match counts.entry(name.clone()).and_modify(|count| *count += 1).or_insert(1_usize) {
            1 => name,
            count => format!("{name}[{count}]"),
        }
    };
    entries.iter().map(name_of).collect()
}

impl<T: ListEntry> HasMembers for Vec<T> {
    fn collect_members<'a>(&'a self, prefix: &str, members: &mut Members<'a>) {
        for (entry, name) in self.iter().zip(entry_names(prefix, self)) {
            let count = members.len();
            entry.collect_members(&name, members);
            // An entry that has only its key is still something that was given.
            if members.len() == count {
                members.insert(name, Member(vec![("key", Field::Text(entry.key()))]));
            }
        }
    }

    fn copy_members_at(&mut self, prefix: &str, from: &Self, names: &MemberNames) {
        let own_names = entry_names(prefix, self);
        let mut entries: Vec<(String, Option<T>)> = own_names.into_iter().zip(self.drain(..).map(Some)).collect();
        let from_names = entry_names(prefix, from);
        for (name, entry) in from_names.iter().zip(from) {
            if has_name_within(names, name, &['.']) && !entries.iter().any(|(own, _)| own == name) {
                entries.push((name.clone(), Some(entry.empty_copy())));
            }
        }
        for (name, mut entry) in entries {
            let source = from_names.iter().position(|other| *other == name).map(|index| &from[index]);
            if has_name_within(names, &name, &['.']) {
                copy_nested(&mut entry, &name, source, names);
            }
            self.extend(entry);
        }
    }
}
