//! What a port's policy asks of a client.

use std::collections::BTreeSet;

use wsdl_messages::Addressing;

use crate::parse::Contract;
use crate::parse::wsdl_model::{Assertion, Policy};

/// Security assertions that HTTPS alone satisfies.
const TRANSPORT_SECURITY: &str = "TransportBinding TransportToken HttpsToken AlgorithmSuite Layout Strict Lax";

#[derive(Default)]
pub(super) struct Demands {
    pub(super) addressing: Option<Addressing>,
    pub(super) has_mtom: bool,
    /// Messages are not XML text, but .NET's binary form.
    pub(super) is_binary: bool,
    /// Security that the runtime does not implement.
    pub(super) unmet: BTreeSet<String>,
    /// Policies that are referred to, and not in the contract.
    pub(super) missing: BTreeSet<String>,
}

pub(super) fn demands<'c>(contract: &'c Contract, attached: impl IntoIterator<Item = &'c Policy>) -> Demands {
    let mut demands = Demands::default();
    let mut unvisited: Vec<&Policy> = attached.into_iter().collect();
    let mut visited = BTreeSet::new();
    while let Some(policy) = unvisited.pop() {
        policy.assertions.iter().for_each(|assertion| demands.add(assertion));
        for id in policy.references.iter().filter(|id| visited.insert(*id)) {
            match contract.policies.get(id) {
                Some(policy) => unvisited.push(policy),
                None => drop(demands.missing.insert(id.clone())),
            }
        }
    }
    demands
}

impl Demands {
    fn add(&mut self, Assertion { name, is_optional }: &Assertion) {
        match (name.namespace.as_str(), name.local.as_str()) {
            (_, "OptimizedMimeSerialization" | "MTOM") => self.has_mtom = true,
            _ if *is_optional => {}
            ("http://schemas.xmlsoap.org/ws/2004/08/addressing/policy", "UsingAddressing") => {
                self.addressing = self.addressing.or(Some(Addressing::August2004));
            }
            (_, "UsingAddressing" | "Addressing") => self.addressing = Some(Addressing::V1_0),
            (_, "BinaryEncoding") => self.is_binary = true,
            (namespace, local) if is_unmet_security(namespace, local) => drop(self.unmet.insert(local.to_owned())),
            _ => {}
        }
    }
}

fn is_unmet_security(namespace: &str, local: &str) -> bool {
    let is_algorithm = local.starts_with("Basic1") || local.starts_with("Basic2") || local.starts_with("TripleDes");
    let is_transport = is_algorithm || TRANSPORT_SECURITY.split(' ').any(|met| met == local);
    (namespace.to_ascii_lowercase().contains("securitypolicy") && !is_transport) || local.ends_with("Authentication")
}
