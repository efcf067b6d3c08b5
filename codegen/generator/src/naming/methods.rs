//! The names of an interface's methods, and of its ports' constants.

use super::collisions::{Candidate, disambiguate};
use super::identifiers;
use crate::model::Interface;

/// The methods that every generated client has.
const CLIENT_METHODS: [&str; 7] =
    ["new", "builder", "with_soap_header", "with_http_header", "transport", "call", "clone"];

pub(super) fn name_methods_and_ports(interface: &mut Interface) {
    let method = |name: &str| Candidate {
        preferred: identifiers::member(name),
        fallback: Some(identifiers::member(&format!("{name} operation"))),
    };
    let methods = disambiguate(interface.operations.iter().map(|it| method(&it.name)), &CLIENT_METHODS);
    interface.operations.iter_mut().zip(methods).for_each(|(operation, ident)| operation.method = ident);
    // The suffix keeps these apart from namespace constants, which end in NS, and from markers.
    let ports = disambiguate(
        interface
            .ports
            .iter()
            .map(|it| format!("{}_PORT", identifiers::constant(&it.name).trim_end_matches("_PORT")).into()),
        &[],
    );
    interface.ports.iter_mut().zip(ports).for_each(|(port, ident)| port.ident = ident);
}
