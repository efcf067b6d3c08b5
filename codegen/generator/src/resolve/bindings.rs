//! Bindings and ports to interfaces. Bindings that differ only in how they travel share one.

use std::collections::{BTreeMap, HashMap};

use wsdl_messages::{Addressing, QName, SoapVersion};

use super::operations::{declarations, default_action};
use super::policy::requirements;
use super::resolver::Resolver;
use crate::error::{Error, Result};
use crate::model::{Doc, Interface, Port};
use crate::parse::wsdl_model::{
    AbstractOperation, Binding, BoundMessage, BoundOperation, PortType, Service, ServicePort,
};
use crate::settings::matches_glob;

/// Bindings of one port type whose messages are the same.
struct BindingGroup<'c> {
    binding: &'c Binding,
    operations: Vec<&'c BoundOperation>,
    ports: Vec<Port>,
}

impl BindingGroup<'_> {
    fn is_encoded(&self) -> bool {
        self.operations.iter().any(|it| it.is_encoded())
    }
}

impl<'c> Resolver<'c> {
    pub(super) fn add_interfaces(&mut self) -> Result<()> {
        let mut groups = self.binding_groups()?;
        self.check_patterns(&groups)?;
        let has_literal = groups.iter().any(|group| !group.is_encoded());
        groups.sort_by_key(BindingGroup::is_encoded);
        self.honours_ranks = !has_literal;
        let groups_of_port_type = |group: &BindingGroup<'_>| {
            let has_same_port_type = |it: &&BindingGroup<'_>| it.binding.port_type.name == group.binding.port_type.name;
            groups.iter().filter(has_same_port_type).filter(|it| group.is_encoded() || !it.is_encoded()).count()
        };
        let naming: Vec<_> =
            groups.iter().map(|group| (groups_of_port_type(group) > 1, has_literal && group.is_encoded())).collect();
        for (BindingGroup { binding, operations, mut ports }, (shares_port_type, is_low_priority)) in
            groups.into_iter().zip(naming)
        {
            if is_low_priority {
                self.model.first_low_priority_item.get_or_insert(self.model.items.len());
            }
            let what = format!("the binding {}", binding.name.local);
            let Some(port_type) = self.skip_on_error(what, |this| this.index.port_types.find(&binding.port_type))?
            else {
                continue;
            };
            let name = if shares_port_type { &binding.name.local } else { &port_type.name.local };
            self.apply_addressing_only_actions(port_type, &operations, &mut ports);
            // The default port is the one that asks least of a client.
            let order = |port: &Port| {
                (
                    port.addressing.is_some(),
                    port.version != SoapVersion::V1_1,
                    port.service.is_none(),
                    port.name.clone(),
                    port.service.clone(),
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
                    declared_operations: port_type.operations.iter().map(|it| it.name.clone()).collect(),
                    is_low_priority,
                });
            }
        }
        if self.model.interfaces.is_empty() { Err(self.no_operations_error()) } else { Ok(()) }
    }

    /// Some contracts give an action for WS-Addressing alone, and no policy that asks for it. JAX-WS
    /// writes the default action whether or not it uses it, so only another one says anything.
    fn apply_addressing_only_actions(&self, port_type: &PortType, operations: &[&BoundOperation], ports: &mut [Port]) {
        let is_addressing_only = |(bound, declared): &(&&BoundOperation, Option<&AbstractOperation>)| {
            let Some(declared) = declared else { return false };
            let Some(input) = &declared.input else { return false };
            let is_explicit =
                |action: &String| !action.is_empty() && *action != default_action(port_type, declared, input);
            bound.action.is_empty() && input.action.as_ref().is_some_and(is_explicit)
        };
        let Some((first, _)) = operations.iter().zip(declarations(port_type, operations)).find(is_addressing_only)
        else {
            return;
        };
        for port in ports.iter_mut().filter(|port| port.addressing.is_none()) {
            // A SOAP 1.1 server goes by the body, and may refuse headers that it must understand.
            if port.version == SoapVersion::V1_1 {
                let port = &port.name;
                let operation = &first.name;
                self.warn(format!("the port {port} sends no action for {operation}, which has one only for WS-Addressing; if the service wants it, use the port `with_addressing`"));
            } else {
                port.addressing = Some(Addressing::V1_0);
            }
        }
    }

    fn binding_groups(&mut self) -> Result<Vec<BindingGroup<'c>>> {
        let mut ports: HashMap<&QName, Vec<(&Service, &ServicePort)>> = HashMap::new();
        for service in &self.contract.services {
            for port in &service.ports {
                if self
                    .skip_on_error(format!("the port {}", port.name), |this| this.index.bindings.find(&port.binding))?
                    .is_some()
                {
                    ports.entry(&port.binding.name).or_default().push((service, port));
                }
            }
        }
        let bindings: BTreeMap<&QName, &Binding> = self.contract.bindings.iter().map(|it| (&it.name, it)).collect();
        let mut groups: BTreeMap<(&QName, String), BindingGroup<'c>> = BTreeMap::new();
        for (name, binding) in bindings {
            let mut operations: Vec<_> =
                binding.operations.iter().filter(|it| self.settings.selects(&it.name)).collect();
            operations.sort_by_key(|it| (&it.name, &it.input.name));
            let Some(version) = self.soap_version(binding) else { continue };
            if !operations.is_empty() {
                let key = (&binding.port_type.name, signature(&operations));
                let group = groups.entry(key).or_insert(BindingGroup { binding, operations, ports: Vec::new() });
                match ports.get(name) {
                    Some(ports) => group.ports.extend(ports.iter().map(|&it| self.port(binding, version, Some(it)))),
                    None => group.ports.push(self.port(binding, version, None)),
                }
            }
        }
        Ok(groups.into_values().collect())
    }

    /// `None`, with a notice, for a binding that is not SOAP as XML over HTTP.
    fn soap_version(&mut self, binding: &Binding) -> Option<SoapVersion> {
        let transport = binding.transport.trim_end_matches('/').to_ascii_lowercase();
        let why = match binding.version {
            None => "it is not a SOAP binding".to_owned(),
            Some(_) if !transport.is_empty() && !transport.ends_with("http") && !transport.ends_with("https") => {
                format!("its transport, {}, is not HTTP", binding.transport)
            }
            Some(_) if requirements(self.contract, [&binding.policy]).is_binary => {
                "it uses .NET's binary encoding".to_owned()
            }
            version => return version,
        };
        self.warn(format!("the binding {} is skipped, as {why}", binding.name.local));
        None
    }

    fn port(&mut self, binding: &Binding, version: SoapVersion, port: Option<(&Service, &ServicePort)>) -> Port {
        let requirements =
            requirements(self.contract, [&binding.policy].into_iter().chain(port.map(|(_, port)| &port.policy)));
        let name = port.map_or(&binding.name.local, |(_, port)| &port.name).clone();
        if let Some((unmet, advice)) = requirements.security_note() {
            self.warn(format!(
                "the port {name} has a security policy that the generated code does not implement ({unmet}); {advice}"
            ));
        }
        for id in requirements.missing {
            self.warn(format!("the port {name} refers to the policy {id}, which is not in the contract"));
        }
        Port {
            service: port.map(|(service, _)| service.name.clone()),
            name,
            ident: String::new(),
            version,
            address: port.and_then(|(_, port)| port.address.clone()),
            addressing: requirements.addressing,
            has_mtom: requirements.has_mtom,
        }
    }

    fn check_patterns(&mut self, groups: &[BindingGroup<'_>]) -> Result<()> {
        let is_unused =
            |pattern: &&String| !groups.iter().flat_map(|it| &it.operations).any(|it| matches_glob(pattern, &it.name));
        if let Some(pattern) = self.settings.operations.iter().find(is_unused) {
            return Err(Error::settings(format!(
                "no operation matches {pattern:?}; `wsdl-codegen inspect` lists them"
            )));
        }
        Ok(())
    }
}

/// Equal for bindings whose messages are the same.
fn signature(operations: &[&BoundOperation]) -> String {
    let message = |bound: &BoundMessage, is_rpc: bool| {
        let mut headers: Vec<_> = bound.headers.iter().map(|it| (&it.message.name, &it.part)).collect();
        headers.sort();
        let namespace = if is_rpc { bound.namespace.as_ref() } else { None };
        format!("{:?}", (&bound.parts, namespace, headers, &bound.attachments, bound.is_encoded))
    };
    let operation = |bound: &&BoundOperation| {
        let messages = [&bound.input, &bound.output].map(|it| message(it, bound.is_rpc));
        format!("{:?}", (&bound.name, &bound.action, bound.is_rpc, &messages[0], &messages[1]))
    };
    operations.iter().map(operation).collect()
}
