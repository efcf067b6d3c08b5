//! Bindings and ports to interfaces. Bindings that differ only in how they travel share one.

use std::collections::{BTreeMap, HashMap};

use wsdl_messages::{QName, SoapVersion};

use super::Resolver;
use super::model::{Doc, Interface, Port};
use super::policy::demands;
use crate::error::{Error, ErrorKind, Result};
use crate::parse::wsdl_model::{Binding, BoundMessage, BoundOperation, Service, ServicePort};
use crate::settings::fits;

/// Bindings of one port type whose messages are the same.
struct Family<'c> {
    binding: &'c Binding,
    operations: Vec<&'c BoundOperation>,
    ports: Vec<Port>,
}

impl<'c> Resolver<'c> {
    pub(super) fn add_interfaces(&mut self) -> Result<()> {
        let families = self.families()?;
        self.check_patterns(&families)?;
        let mut per_port_type: HashMap<&QName, usize> = HashMap::new();
        families.iter().for_each(|family| *per_port_type.entry(&family.binding.port_type.name).or_default() += 1);
        for Family { binding, operations, mut ports } in families {
            let port_type = self.index.port_types.find(&binding.port_type)?;
            let name = if per_port_type[&port_type.name] > 1 { &binding.name.local } else { &port_type.name.local };
            // The default port is the one that asks least of a client.
            let order = |it: &Port| {
                (
                    it.addressing.is_some(),
                    it.version != SoapVersion::V1_1,
                    it.service.is_none(),
                    it.name.clone(),
                    it.service.clone(),
                )
            };
            ports.sort_by_cached_key(order);
            let has_addressing = ports.iter().any(|port| port.addressing.is_some());
            let operations = self.operations(port_type, &operations, has_addressing)?;
            let from_settings = self.settings_doc(&self.settings.docs.port_types, "port_types", &port_type.name.local);
            let doc = Doc { from_contract: port_type.doc.clone(), from_settings };
            self.model.interfaces.push(Interface { name: name.clone(), module: String::new(), doc, ports, operations });
        }
        Ok(())
    }

    fn families(&mut self) -> Result<Vec<Family<'c>>> {
        let mut ports: HashMap<&QName, Vec<(&Service, &ServicePort)>> = HashMap::new();
        for service in &self.contract.services {
            for port in &service.ports {
                self.index.bindings.find(&port.binding)?;
                ports.entry(&port.binding.name).or_default().push((service, port));
            }
        }
        let bindings: BTreeMap<&QName, &Binding> = self.contract.bindings.iter().map(|it| (&it.name, it)).collect();
        let mut families: BTreeMap<(&QName, String), Family<'c>> = BTreeMap::new();
        let mut encoded = None;
        for (name, binding) in bindings {
            let is_selected = |it: &&BoundOperation| {
                self.settings.operations.is_empty()
                    || self.settings.operations.iter().any(|pattern| fits(pattern, &it.name))
            };
            let mut operations: Vec<_> = binding.operations.iter().filter(is_selected).collect();
            operations.sort_by_key(|it| (&it.name, &it.input.name));
            let Some(version) = self.soap_version(binding) else { continue };
            if let Some(operation) = operations.iter().find(|it| it.input.is_encoded || it.output.is_encoded) {
                self.warn(format!("the binding {} is skipped, as rpc/encoded is not supported", name.local));
                encoded = encoded.or(Some((binding, *operation)));
            } else if !operations.is_empty() {
                let key = (&binding.port_type.name, signature(&operations));
                let family = families.entry(key).or_insert(Family { binding, operations, ports: Vec::new() });
                match ports.get(name) {
                    Some(ports) => family.ports.extend(ports.iter().map(|&it| self.port(binding, version, Some(it)))),
                    None => family.ports.push(self.port(binding, version, None)),
                }
            }
        }
        match encoded {
            Some((binding, operation)) if families.is_empty() => Err(operation.place.unsupported(format!(
                "the operation {} of {} has use=\"encoded\", and rpc/encoded",
                operation.name, binding.name.local
            ))),
            _ => Ok(families.into_values().collect()),
        }
    }

    /// `None`, with a notice, for a binding that is not SOAP as XML over HTTP.
    fn soap_version(&mut self, binding: &Binding) -> Option<SoapVersion> {
        let transport = binding.transport.trim_end_matches('/').to_ascii_lowercase();
        let why = match binding.version {
            None => "it is not a SOAP binding".to_owned(),
            Some(_) if !transport.is_empty() && !transport.ends_with("http") && !transport.ends_with("https") => {
                format!("its transport, {}, is not HTTP", binding.transport)
            }
            Some(_) if demands(self.contract, [&binding.policy]).is_binary => {
                "it uses .NET's binary encoding".to_owned()
            }
            version => return version,
        };
        self.warn(format!("the binding {} is skipped, as {why}", binding.name.local));
        None
    }

    fn port(&mut self, binding: &Binding, version: SoapVersion, port: Option<(&Service, &ServicePort)>) -> Port {
        let demands = demands(self.contract, [&binding.policy].into_iter().chain(port.map(|(_, port)| &port.policy)));
        let name = port.map_or(&binding.name.local, |(_, port)| &port.name).clone();
        if !demands.unmet.is_empty() {
            // A policy has dozens of assertions, of which these tell what kind of security it is.
            let is_telling = |name: &&String| {
                ["Token", "Binding", "Authentication", "Timestamp"].iter().any(|it| name.ends_with(it))
            };
            let mut unmet: Vec<_> = demands.unmet.iter().filter(is_telling).cloned().collect();
            unmet.extend(demands.unmet.first().filter(|_| unmet.is_empty()).cloned());
            let unmet = unmet.join(", ");
            self.warn(format!(
                "the port {name} has a security policy that the runtime does not implement ({unmet}); \
                 add the headers it needs with `with_soap_header` or `with_http_header`"
            ));
        }
        for id in demands.missing {
            self.warn(format!("the port {name} refers to the policy {id}, which is not in the contract"));
        }
        Port {
            service: port.map(|(service, _)| service.name.clone()),
            name,
            ident: String::new(),
            version,
            address: port.and_then(|(_, port)| port.address.clone()),
            addressing: demands.addressing,
            has_mtom: demands.has_mtom,
        }
    }

    fn check_patterns(&mut self, families: &[Family<'_>]) -> Result<()> {
        let is_unused =
            |pattern: &&String| !families.iter().flat_map(|it| &it.operations).any(|it| fits(pattern, &it.name));
        if let Some(pattern) = self.settings.operations.iter().find(is_unused) {
            return Err(Error::settings(format!(
                "no operation matches {pattern:?}; `wsdl-codegen inspect` lists them"
            )));
        }
        if families.is_empty() {
            let skipped: String = self.model.warnings.iter().map(|warning| format!("\n  {warning}")).collect();
            return Err(Error::new(
                ErrorKind::Invalid,
                format!("the contract has no SOAP binding with an operation{skipped}"),
            ));
        }
        for pattern in self.settings.reads.iter().filter(is_unused).filter(|_| self.settings.operations.is_empty()) {
            self.warn(format!("no operation matches {pattern:?} in the settings' reads"));
        }
        Ok(())
    }
}

/// Equal for bindings whose messages are the same.
fn signature(operations: &[&BoundOperation]) -> String {
    let message = |it: &BoundMessage, is_rpc: bool| {
        let mut headers: Vec<_> = it.headers.iter().map(|it| (&it.message.name, &it.part)).collect();
        headers.sort();
        format!("{:?}", (&it.parts, it.namespace.as_ref().filter(|_| is_rpc), headers, it.attachment.is_some()))
    };
    let operation = |it: &&BoundOperation| {
        format!(
            "{:?}",
            (&it.name, &it.action, it.is_rpc, message(&it.input, it.is_rpc), message(&it.output, it.is_rpc))
        )
    };
    operations.iter().map(operation).collect()
}
