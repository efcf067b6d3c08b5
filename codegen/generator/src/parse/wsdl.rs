//! `wsdl:definitions` to the WSDL model.

use wsdl_messages::xml::XSD_NAMESPACE;
use wsdl_messages::{QName, SoapVersion};

use super::contract::{Contract, Import};
use super::namespaces::WSDL_NAMESPACE as NAMESPACE;
use super::tree::Node;
use super::wsdl_model::*;
use super::xsd_model::{Reference, TypeUse};
use super::{policy, schema};
use crate::error::Result;

const MIME_NAMESPACE: &str = "http://schemas.xmlsoap.org/wsdl/mime/";

pub(super) fn parse(root: Node<'_>, contract: &mut Contract, imports: &mut Vec<Import>) -> Result<()> {
    let namespace = root.attribute("targetNamespace").unwrap_or_default();
    let name_of = |node: Node<'_>| node.required("name").map(|name| QName::new(namespace, name));
    contract.policies.extend(root.children().filter_map(policy::named));
    for node in root.children_in(NAMESPACE) {
        match node.name() {
            "import" => imports.extend(node.attribute("location").filter(|it| !it.is_empty()).map(|location| Import {
                location: location.to_owned(),
                namespace: None,
                inclusion: Default::default(),
                place: node.place(),
            })),
            "types" => {
                for child in node.children().filter(|child| child.name() == "schema") {
                    if child.namespace() != XSD_NAMESPACE {
                        return Err(child
                            .place()
                            .unsupported(format!("a schema in the language {}", child.namespace())));
                    }
                    schema::parse(child, &Default::default(), contract, imports)?;
                }
            }
            "message" => {
                let name = name_of(node)?;
                let parts = contract.define("message", &name, node.place(), each(node, "part", part));
                contract.messages.extend(parts.map(|parts| Message { name, parts }));
            }
            "portType" => {
                let operations = each_valid(node, "operation", abstract_operation, &mut contract.warnings);
                let port_type = PortType { name: name_of(node)?, operations, doc: documentation(node) };
                contract.define("port type", &port_type.name, node.place(), Ok(()));
                contract.port_types.push(port_type);
            }
            "binding" => {
                let name = name_of(node)?;
                let parsed = binding(node, name_of(node)?, &mut contract.warnings);
                let binding = contract.define("binding", &name, node.place(), parsed);
                contract.bindings.extend(binding);
            }
            "service" => {
                let ports = each_valid(node, "port", port, &mut contract.warnings);
                contract.services.push(Service { name: node.attribute("name").unwrap_or_default().to_owned(), ports });
            }
            _ => {}
        }
    }
    Ok(())
}

/// As [`each`], leaving out what cannot be parsed.
fn each_valid<'t, T>(
    parent: Node<'t>,
    name: &'static str,
    parse: impl Fn(Node<'t>) -> Result<T>,
    warnings: &mut Vec<String>,
) -> Vec<T> {
    let parse_or_warn = |node: Node<'t>| {
        let own = node.attribute("name").unwrap_or_default();
        parse(node).inspect_err(|error| warnings.push(format!("the {name} {own} is left out: {error}"))).ok()
    };
    parent.children_named(NAMESPACE, name).filter_map(parse_or_warn).collect()
}

fn each<'t, T>(parent: Node<'t>, name: &'static str, parse: impl Fn(Node<'t>) -> Result<T>) -> Result<Vec<T>> {
    parent.children_named(NAMESPACE, name).map(parse).collect()
}

fn documentation(node: Node<'_>) -> String {
    node.children_named(NAMESPACE, "documentation").map(Node::text).collect::<Vec<_>>().join("\n\n")
}

fn reference(node: Node<'_>, key: &str) -> Result<Reference> {
    Ok(Reference { name: node.required_name(key)?, place: node.place() })
}

fn owned(node: Node<'_>, key: &str) -> Option<String> {
    node.attribute(key).map(str::to_owned)
}

fn soap_version(node: Node<'_>) -> Option<SoapVersion> {
    match node.namespace() {
        "http://schemas.xmlsoap.org/wsdl/soap/" => Some(SoapVersion::V1_1),
        "http://schemas.xmlsoap.org/wsdl/soap12/" => Some(SoapVersion::V1_2),
        _ => None,
    }
}

fn soap_children<'t>(parent: Node<'t>, name: &'static str) -> impl Iterator<Item = Node<'t>> {
    parent.children().filter(move |child| child.name() == name && soap_version(*child).is_some())
}

fn part(node: Node<'_>) -> Result<Part> {
    let content = match node.attribute("element") {
        Some(_) => PartContent::Element(reference(node, "element")?),
        None => PartContent::Type(TypeUse::Named(reference(node, "type")?)),
    };
    Ok(Part { name: node.required("name")?.to_owned(), content, place: node.place() })
}

fn abstract_operation(node: Node<'_>) -> Result<AbstractOperation> {
    let message_use = |node: Node<'_>| {
        let action = node.qualified_attribute("Action").map(str::to_owned);
        Ok(MessageUse { name: owned(node, "name"), message: reference(node, "message")?, action })
    };
    let first = node.children_in(NAMESPACE).find(|child| matches!(child.name(), "input" | "output"));
    Ok(AbstractOperation {
        name: node.required("name")?.to_owned(),
        input: each(node, "input", message_use)?.pop(),
        output: each(node, "output", message_use)?.pop(),
        faults: each(node, "fault", message_use)?,
        is_outbound: first.is_none_or(|first| first.name() == "output"),
        doc: documentation(node),
    })
}

fn binding(node: Node<'_>, name: QName, warnings: &mut Vec<String>) -> Result<Binding> {
    let soap = soap_children(node, "binding").next();
    let style = soap.and_then(|soap| soap.attribute("style"));
    let operation = |node: Node<'_>| {
        let soap = soap_children(node, "operation").next();
        Ok(BoundOperation {
            name: node.required("name")?.to_owned(),
            action: soap.and_then(|soap| owned(soap, "soapAction")).unwrap_or_default(),
            // An operation's style defaults to its binding's, and that to document (WSDL 1.1 §3.3, §3.4).
            is_rpc: soap.and_then(|soap| soap.attribute("style")).or(style) == Some("rpc"),
            input: each(node, "input", bound_message)?.pop().unwrap_or_default(),
            output: each(node, "output", bound_message)?.pop().unwrap_or_default(),
            place: node.place(),
        })
    };
    Ok(Binding {
        name,
        port_type: reference(node, "type")?,
        version: soap.and_then(soap_version),
        transport: soap.and_then(|soap| owned(soap, "transport")).unwrap_or_default(),
        policy: policy::attached(node),
        operations: each_valid(node, "operation", operation, warnings),
    })
}

fn bound_message(node: Node<'_>) -> Result<BoundMessage> {
    let mime_parts: Vec<_> = node.children_named(MIME_NAMESPACE, "multipartRelated").flat_map(Node::children).collect();
    let soap = |name| [node].into_iter().chain(mime_parts.iter().copied()).flat_map(move |it| soap_children(it, name));
    let header = |node: Node<'_>| {
        let part = node.attribute("parts").map_or_else(|| node.required("part"), Ok)?.to_owned();
        Ok(BoundHeader { message: reference(node, "message")?, part, namespace: owned(node, "namespace") })
    };
    let body = soap("body").next();
    Ok(BoundMessage {
        name: owned(node, "name"),
        is_encoded: body.and_then(|body| body.attribute("use")) == Some("encoded"),
        parts: body
            .and_then(|body| body.attribute("parts"))
            .map(|parts| parts.split_whitespace().map(str::to_owned).collect()),
        namespace: body.and_then(|body| owned(body, "namespace")),
        headers: soap("header").map(header).collect::<Result<_>>()?,
        attachments: mime_parts.iter().filter_map(|part| attachment(*part).transpose()).collect::<Result<_>>()?,
    })
}

/// Several `mime:content`s in one part are the types that it may have (WSDL 1.1 §5.3).
fn attachment(part: Node<'_>) -> Result<Option<BoundAttachment>> {
    let contents: Vec<_> = part.children_named(MIME_NAMESPACE, "content").collect();
    let Some(first) = contents.first() else { return Ok(None) };
    let content_type =
        first.attribute("type").filter(|it| contents.len() == 1 && !it.contains('*')).unwrap_or_default();
    let name = first.required("part")?;
    if !QName::is_valid_local(name) {
        return Err(first.place().invalid(format!("{name:?} is not a valid XML name")));
    }
    Ok(Some(BoundAttachment { part: name.to_owned(), content_type: content_type.to_owned() }))
}

fn port(node: Node<'_>) -> Result<ServicePort> {
    Ok(ServicePort {
        name: node.required("name")?.to_owned(),
        binding: reference(node, "binding")?,
        address: soap_children(node, "address").next().and_then(|address| owned(address, "location")),
        policy: policy::attached(node),
    })
}
