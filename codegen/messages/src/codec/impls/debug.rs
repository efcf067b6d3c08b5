//! `Debug` for generated structs, most of whose members are absent at any one time.

use std::fmt;

use crate::codec::model::member_info::Occurs;
use crate::codec::model::unknown::Unknown;
use crate::codec::traits::value::{Record, Slot, View};

pub fn debug_complex(name: &str, record: &dyn Record, unknown: &Unknown, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let mut fields = f.debug_struct(name);
    let mut is_whole = true;
    for index in 0..record.shape().members {
        let info = record.member_info(index);
        let slot = record.get(index);
        let name = info.field.trim_start_matches("r#");
        match slot {
            Slot::One(value) if info.occurs == Occurs::Optional => _ = fields.field(name, &Some(value)),
            Slot::One(value) if !matches!(value.view(), View::Nothing) => _ = fields.field(name, value),
            Slot::Many(entries) if entries.count() > 0 => _ = fields.field(name, entries),
            _ => is_whole = false,
        }
    }
    if unknown.0.is_some() {
        fields.field("unknown", unknown);
    }
    if is_whole { fields.finish() } else { fields.finish_non_exhaustive() }
}
