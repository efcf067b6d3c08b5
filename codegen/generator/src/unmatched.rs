//! Warnings of the settings that match nothing in the contract.
//!
//! Each stage notes the keys that it could not apply. Those that name what the contract has, and the selection of
//! operations leaves out, are no mistakes.

use std::collections::BTreeSet;

use crate::error::printable;
use crate::model::Model;
use crate::parse::Contract;
use crate::settings::{Settings, matches_glob};
use crate::{naming, resolve};

pub(crate) fn warnings(contract: &Contract, model: &Model, settings: &Settings) -> Vec<String> {
    let mut warnings = model.unmatched_settings.clone();
    let selects_all = settings.selects_all() && (!contract.is_schema_only || settings.types.is_empty());
    if !warnings.is_empty() && !selects_all {
        let in_whole_contract = unmatched_in_whole_contract(contract, settings).unwrap_or_default();
        warnings.retain(|warning| in_whole_contract.contains(warning));
    }
    warnings.extend(operation_patterns(contract, settings));
    warnings.extend(module_keys(contract, model, settings));
    warnings.extend(client_headers(contract, settings));
    warnings.iter().map(|warning| printable(warning)).collect()
}

/// `None` if the whole cannot be generated, as when it passes a limit that the selection keeps to.
fn unmatched_in_whole_contract(contract: &Contract, settings: &Settings) -> Option<Vec<String>> {
    let mut whole = settings.clone();
    whole.operations.clear();
    whole.exclude.clear();
    whole.clients.clear();
    if contract.definitions.iter().any(|definition| definition.is_type_or_element()) {
        whole.types = vec!["*".to_owned()];
    }
    let mut model = resolve::resolve(contract, &whole, true).ok()?;
    naming::assign(&mut model, &whole).ok()?;
    Some(model.unmatched_settings)
}

fn operation_patterns(contract: &Contract, settings: &Settings) -> Vec<String> {
    let operations = || contract.bindings.iter().flat_map(|binding| &binding.operations);
    let mut warnings = Vec::new();
    for (key, patterns) in [("exclude", &settings.exclude), ("reads", &settings.reads)] {
        for pattern in patterns {
            if !operations().any(|operation| matches_glob(pattern, &operation.name)) {
                warnings.push(format!("no operation matches {pattern:?} in the settings' {key}"));
            }
        }
    }
    warnings
}

fn module_keys(contract: &Contract, model: &Model, settings: &Settings) -> Vec<String> {
    let mut names: BTreeSet<&String> = model.namespaces.keys().collect();
    names.extend(model.interfaces.iter().map(|interface| &interface.name));
    names.extend(contract.schemas.iter().map(|schema| &schema.namespace));
    for port_type in &contract.port_types {
        names.extend([&port_type.name.local, &port_type.name.namespace]);
    }
    for binding in &contract.bindings {
        names.insert(&binding.name.local);
        let messages = binding.operations.iter().flat_map(|operation| [&operation.input, &operation.output]);
        names.extend(messages.filter_map(|message| message.namespace.as_ref()));
    }
    let unmatched = settings.modules.keys().filter(|key| !names.contains(key));
    unmatched.map(|key| format!("no namespace or port type matches {key:?} in the settings' modules")).collect()
}

fn client_headers(contract: &Contract, settings: &Settings) -> Vec<String> {
    let elements = contract.schemas.iter().flat_map(|schema| &schema.elements).map(|element| &element.name.local);
    let parts = contract.messages.iter().flat_map(|message| &message.parts).map(|part| &part.name);
    let names = elements.chain(parts);
    let headers = settings.clients.iter().flat_map(|client| &client.headers);
    let unmatched = headers.filter(|header| !names.clone().any(|name| name == *header));
    unmatched.map(|header| format!("no header matches {header:?} in the settings' clients")).collect()
}
