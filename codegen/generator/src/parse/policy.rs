//! WS-Policy, as far as it tells a client what to send.

use wsdl_messages::QName;

use super::namespaces::WSDL_NAMESPACE;
use super::tree::Node;
use super::wsdl_model::{Assertion, Policy};

fn is_policy_language(node: Node<'_>) -> bool {
    matches!(node.namespace(), "http://www.w3.org/ns/ws-policy" | "http://schemas.xmlsoap.org/ws/2004/09/policy")
}

/// A policy that stands at the top of a document, with the ID that others refer to it by.
pub(super) fn named(node: Node<'_>) -> Option<(String, Policy)> {
    if !is_policy_language(node) || node.name() != "Policy" {
        return None;
    }
    let id = node.qualified_attribute("Id").or(node.qualified_attribute("id")).or(node.attribute("Name"))?;

    let mut policy = Policy::default();
    collect(node, false, &mut policy);
    Some((id.to_owned(), policy))
}

/// What is attached to a binding or a port, and to the operations and messages inside it.
pub(super) fn attached(node: Node<'_>) -> Policy {
    let mut policy = Policy::default();
    collect_attached(node, &mut policy);
    policy
}

fn collect_attached(node: Node<'_>, policy: &mut Policy) {
    policy
        .references
        .extend(node.qualified_attribute("PolicyURIs").into_iter().flat_map(str::split_whitespace).map(id_of));
    for child in node.children() {
        if child.namespace() == WSDL_NAMESPACE {
            collect_attached(child, policy);
        } else if is_policy_language(child) || child.name() == "UsingAddressing" {
            collect(child, false, policy);
        }
    }
}

fn collect(node: Node<'_>, within_optional: bool, policy: &mut Policy) {
    let is_optional = within_optional || matches!(node.qualified_attribute("Optional"), Some("true" | "1"));
    if !is_policy_language(node) {
        policy.assertions.push(Assertion { name: QName::new(node.namespace(), node.name()), is_optional });
        // The policy language of 2005 has this as an attribute.
        let certificate = QName::new(node.namespace(), "RequireClientCertificate");
        let is_required = matches!(node.attribute(&certificate.local), Some("true" | "1"));
        if is_required {
            policy.assertions.push(Assertion { name: certificate, is_optional });
        }
    } else if node.name() == "PolicyReference" {
        policy.references.extend(node.attribute("URI").map(id_of));
    }
    node.children().for_each(|child| collect(child, is_optional, policy));
}

fn id_of(uri: &str) -> String {
    uri.rsplit('#').next().unwrap_or(uri).to_owned()
}
