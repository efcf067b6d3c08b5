//! What a port's policy asks of a client.

use std::collections::BTreeSet;

use wsdl_messages::Addressing;

use crate::parse::Contract;
use crate::parse::wsdl_model::{Assertion, Policy};

/// WS-SecurityPolicy assertions that HTTPS alone satisfies.
const TRANSPORT_SECURITY: &str = "TransportBinding TransportToken HttpsToken AlgorithmSuite Layout Strict Lax";

#[derive(Default)]
pub(super) struct PolicyRequirements {
    pub(super) addressing: Option<Addressing>,
    pub(super) has_mtom: bool,
    /// Messages are not XML text, but .NET's binary form.
    pub(super) is_binary: bool,
    /// Security that the user has to set up.
    pub(super) unmet: BTreeSet<String>,
    /// Policies that are referred to, and not in the contract.
    pub(super) missing: BTreeSet<String>,
}

pub(super) fn requirements<'c>(
    contract: &'c Contract,
    attached: impl IntoIterator<Item = &'c Policy>,
) -> PolicyRequirements {
    let mut requirements = PolicyRequirements::default();
    let mut unvisited: Vec<&Policy> = attached.into_iter().collect();
    let mut visited = BTreeSet::new();
    while let Some(policy) = unvisited.pop() {
        policy.assertions.iter().for_each(|assertion| requirements.add(assertion));
        for id in policy.references.iter().filter(|id| visited.insert(*id)) {
            match contract.policies.get(id) {
                Some(policy) => unvisited.push(policy),
                None => drop(requirements.missing.insert(id.clone())),
            }
        }
    }
    requirements
}

/// A part of an assertion's name, and the call that meets it.
const MET_BY: [(&str, &str); 9] = [
    ("ClientCertificate", "`HttpSettings::client_certificate`"),
    ("BasicAuthentication", "`Credentials::basic`"),
    ("DigestAuthentication", "`Credentials::digest`"),
    ("UsernameToken", "`Security::username_token` of wsdl-security"),
    ("HashPassword", "`UsernameToken::digest`"),
    ("IncludeTimestamp", "`Security::timestamp` of wsdl-security"),
    ("X509Token", "`Security::sign` of wsdl-security"),
    ("AsymmetricBinding", "`Security::verify` of wsdl-security"),
    ("SamlToken", "`Security::assertion` of wsdl-security"),
];

/// A part of an assertion's name, and what it needs that the toolkit lacks.
const NOT_MET: [(&str, &str); 9] = [
    ("EncryptedParts", "encryption"),
    ("EncryptedElements", "encryption"),
    ("SymmetricBinding", "encryption"),
    ("SecureConversation", "WS-Trust"),
    ("IssuedToken", "WS-Trust"),
    ("Spnego", "Windows authentication"),
    ("Kerberos", "Windows authentication"),
    ("NtlmAuthentication", "Windows authentication"),
    ("NegotiateAuthentication", "Windows authentication"),
];

impl PolicyRequirements {
    /// The kinds of security that the policy asks for, and what to do about them.
    pub(super) fn security_note(&self) -> Option<(String, String)> {
        // A policy has dozens of assertions, of which these tell what kind of security it is.
        let is_significant = |name: &&String| {
            ["Certificate", "Token", "Binding", "Authentication", "Timestamp"].iter().any(|it| name.ends_with(it))
        };
        let mut kinds: Vec<_> = self.unmet.iter().filter(is_significant).cloned().collect();
        if kinds.is_empty() {
            kinds.push(self.unmet.first()?.clone());
        }
        let asked = |table: &[(&str, &'static str)]| {
            let rows = table.iter().filter(|(part, _)| self.unmet.iter().any(|name| name.contains(part)));
            let mut answers: Vec<_> = rows.map(|(_, answer)| *answer).collect();
            answers.dedup();
            answers.join(" and ")
        };
        let advice = match (asked(&NOT_MET), asked(&MET_BY)) {
            (lacking, _) if !lacking.is_empty() => format!("no call meets it, as it needs {lacking}"),
            (_, calls) if calls.is_empty() => "no call meets it, so it takes an `Interceptor` of your own".to_owned(),
            (_, calls) => format!("meet it with {calls}"),
        };
        Some((kinds.join(", "), advice))
    }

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
