//! Finding an operation and its port by name, for a call with no generated code.

use wsdl_messages::{Addressing, SoapVersion};

use crate::error::{Error, Result, printable};
use crate::model::{Model, Operation, Port};

/// What it takes to call an operation.
#[derive(Debug, Clone)]
#[non_exhaustive]
#[allow(missing_docs, reason = "for the command line only")]
pub struct Target {
    pub name: String,
    pub action: String,
    pub addressing_action: Option<String>,
    pub is_one_way: bool,
    pub version: SoapVersion,
    pub address: Option<String>,
    pub addressing: Option<Addressing>,
}

/// `name` is the contract's or the method's. With no `port`, the first that has the operation.
pub(crate) fn find<'m>(model: &'m Model, name: &str, port: Option<&str>) -> Result<(&'m Operation, &'m Port)> {
    if model.interfaces.is_empty() {
        return Err(Error::settings("the entry is an XML Schema, which has no operations"));
    }
    let all = || {
        model.interfaces.iter().flat_map(|interface| {
            interface
                .operations
                .iter()
                .flat_map(move |operation| interface.ports.iter().map(move |port| (operation, port)))
        })
    };
    let named = || all().filter(|(operation, _)| operation.name == name || operation.method == name);
    named().find(|(_, it)| port.is_none_or(|port| it.name == port)).ok_or_else(|| {
        let (missing, mut known): (_, Vec<&str>) = match port {
            Some(port) if named().next().is_some() => {
                (format!("{name} has no port {port}"), named().map(|(_, port)| port.name.as_str()).collect())
            }
            _ => (format!("the contract has no operation {name}"), all().map(|(it, _)| it.name.as_str()).collect()),
        };
        known.dedup();
        known.sort_by_key(|it| !it.to_lowercase().contains(&name.to_lowercase()));
        let more = if known.len() > 12 { ", and more that `inspect` lists" } else { "" };
        known.truncate(12);
        Error::settings(printable(&format!("{missing}; it has {}{more}", known.join(", "))))
    })
}

impl Target {
    pub(crate) fn of(operation: &Operation, port: &Port) -> Self {
        Self {
            name: operation.name.clone(),
            action: operation.action.clone(),
            addressing_action: operation.addressing_action.clone(),
            is_one_way: operation.response.is_none(),
            version: port.version,
            address: port.address.clone(),
            addressing: port.addressing,
        }
    }
}
