//! Bindings and ports to interfaces. Bindings that differ only in how they travel share one.

use std::collections::{BTreeMap, HashMap};

use wsdl_messages::{Addressing, QName, SoapVersion};

use super::Resolver;
use super::messages::{declarations, default_action};
use super::model::{Doc, Interface, Port};
use super::policy::demands;
use crate::error::{Error, Result};
use crate::parse::wsdl_model::{
    AbstractOperation, Binding, BoundMessage, BoundOperation, PortType, Service, ServicePort,
};
use crate::settings::fits;

/// Bindings of one port type whose messages are the same.
struct Family<'c> {
    binding: &'c Binding,
    operations: Vec<&'c BoundOperation>,
    ports: Vec<Port>,
}

impl Family<'_> {
    fn is_encoded(&self) -> bool {
        self.operations.iter().any(|it| it.is_encoded())
    }
}

impl<'c> Resolver<'c> {
    pub(super) fn add_interfaces(&mut self) -> Result<()> {
        let mut families = self.families()?;
        self.check_patterns(&families)?;
        let has_literal = families.iter().any(|family| !family.is_encoded());
        families.sort_by_key(Family::is_encoded);
        self.honours_ranks = !has_literal;
        let rivals = |family: &Family<'_>| {
            let is_rival = |it: &&Family<'_>| it.binding.port_type.name == family.binding.port_type.name;
            families.iter().filter(is_rival).filter(|it| family.is_encoded() || !it.is_encoded()).count()
        };
        let turns: Vec<_> =
            families.iter().map(|family| (rivals(family) > 1, has_literal && family.is_encoded())).collect();
        for (Family { binding, operations, mut ports }, (has_rivals, is_late)) in families.into_iter().zip(turns) {
            if is_late {
                self.model.first_late_item.get_or_insert(self.model.items.len());
            }
            let what = format!("the binding {}", binding.name.local);
            let Some(port_type) = self.salvaging(what, |this| this.index.port_types.find(&binding.port_type))? else {
                continue;
            };
            let name = if has_rivals { &binding.name.local } else { &port_type.name.local };
            self.heed_lone_actions(port_type, &operations, &mut ports);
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
            if !operations.is_empty() {
                self.model.interfaces.push(Interface {
                    name: name.clone(),
                    module: String::new(),
                    doc,
                    ports,
                    operations,
                    is_late,
                });
            }
        }
        if self.model.interfaces.is_empty() { Err(self.nothing_to_call()) } else { Ok(()) }
    }

    /// Some contracts give an action for WS-Addressing alone, and no policy that asks for it. JAX-WS
    /// writes the default action whether or not it uses it, so only another one says anything.
    fn heed_lone_actions(&self, port_type: &PortType, operations: &[&BoundOperation], ports: &mut [Port]) {
        let is_lone = |(bound, declared): &(&&BoundOperation, Option<&AbstractOperation>)| {
            let explicit = declared.and_then(|it| Some((it, it.input.as_ref()?))).filter(|_| bound.action.is_empty());
            explicit.is_some_and(|(it, input)| {
                input.action.as_ref().is_some_and(|own| !own.is_empty() && *own != default_action(port_type, it, input))
            })
        };
        let Some((lone, _)) = operations.iter().zip(declarations(port_type, operations)).find(is_lone) else { return };
        for port in ports.iter_mut().filter(|port| port.addressing.is_none()) {
            // A SOAP 1.1 server goes by the body, and may refuse headers that it must understand.
            if port.version == SoapVersion::V1_1 {
                let (port, operation) = (&port.name, &lone.name);
                self.warn(format!("the port {port} sends no action for {operation}, which has one only for WS-Addressing; if the service wants it, use the port `with_addressing`"));
            } else {
                port.addressing = Some(Addressing::V1_0);
            }
        }
    }

    fn families(&mut self) -> Result<Vec<Family<'c>>> {
        let mut ports: HashMap<&QName, Vec<(&Service, &ServicePort)>> = HashMap::new();
        for service in &self.contract.services {
            for port in &service.ports {
                if self
                    .salvaging(format!("the port {}", port.name), |this| this.index.bindings.find(&port.binding))?
                    .is_some()
                {
                    ports.entry(&port.binding.name).or_default().push((service, port));
                }
            }
        }
        let bindings: BTreeMap<&QName, &Binding> = self.contract.bindings.iter().map(|it| (&it.name, it)).collect();
        let mut families: BTreeMap<(&QName, String), Family<'c>> = BTreeMap::new();
        for (name, binding) in bindings {
            let mut operations: Vec<_> =
                binding.operations.iter().filter(|it| self.settings.selects(&it.name)).collect();
            operations.sort_by_key(|it| (&it.name, &it.input.name));
            let Some(version) = self.soap_version(binding) else { continue };
            if !operations.is_empty() {
                let key = (&binding.port_type.name, signature(&operations));
                let family = families.entry(key).or_insert(Family { binding, operations, ports: Vec::new() });
                match ports.get(name) {
                    Some(ports) => family.ports.extend(ports.iter().map(|&it| self.port(binding, version, Some(it)))),
                    None => family.ports.push(self.port(binding, version, None)),
                }
            }
        }
        Ok(families.into_values().collect())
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
        if let Some((unmet, advice)) = demands.security_note() {
            self.warn(format!(
                "the port {name} has a security policy that the generated code does not implement ({unmet}); {advice}"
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
        let all = self.contract.bindings.iter().flat_map(|it| &it.operations);
        for pattern in self.settings.exclude.iter().filter(|pattern| !all.clone().any(|it| fits(pattern, &it.name))) {
            self.warn(format!("no operation matches {pattern:?} in the settings' exclude"));
        }
        for pattern in self.settings.reads.iter().filter(is_unused).filter(|_| self.settings.selects_all()) {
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
        format!("{:?}", (&it.parts, it.namespace.as_ref().filter(|_| is_rpc), headers, &it.attachments, it.is_encoded))
    };
    let operation = |it: &&BoundOperation| {
        format!(
            "{:?}",
            (&it.name, &it.action, it.is_rpc, message(&it.input, it.is_rpc), message(&it.output, it.is_rpc))
        )
    };
    operations.iter().map(operation).collect()
}
