//! Stage 4: every identifier of the generated code. Collisions are settled by name and role, never by order of appearance.

mod annotations;
mod collisions;
mod enumerations;
mod fields;
pub(crate) mod identifiers;
mod member_methods;
mod methods;
mod modules;
mod types;

use std::collections::BTreeMap;

pub(crate) use self::enumerations::misleading_variant;
pub(crate) use self::member_methods::accessor_name;
pub(crate) use self::modules::unused_module_name;
use crate::error::Result;
use crate::model::{ItemId, Model, ModuleId};
use crate::settings::Settings;

pub(crate) fn assign(model: &mut Model, settings: &Settings) -> Result<()> {
    modules::name_modules(model, settings)?;
    let mut by_module: BTreeMap<ModuleId, Vec<ItemId>> =
        (0..model.interfaces.len()).map(|index| (ModuleId::Interface(index), Vec::new())).collect();
    for (id, item) in model.items.iter().enumerate() {
        by_module.entry(item.module_id.clone()).or_default().push(id);
    }
    for (module_id, ids) in by_module {
        let interface = if let ModuleId::Interface(index) = module_id { model.interfaces.get_mut(index) } else { None };
        let first_low_priority = model.first_low_priority_item.unwrap_or(usize::MAX);
        types::name_types(&mut model.items, ids, interface, first_low_priority, settings);
    }
    model.items.iter_mut().for_each(|item| fields::name_fields(&mut item.kind, settings));
    if settings.has_edition_2() {
        member_methods::name_methods(&mut model.items);
    }
    model.interfaces.iter_mut().for_each(methods::name_methods_and_ports);
    annotations::assign_annotations(model, settings);
    Ok(())
}
