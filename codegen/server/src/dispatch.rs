//! Choosing the operation for a request.

use wsdl_messages::__internal::{Envelope, OperationInfoExt};
use wsdl_messages::soap::ContentType;
use wsdl_messages::{QName, Strictness};

use crate::addressing::AddressingHeaders;
use crate::endpoint::Endpoint;
use crate::http_message::header;
use crate::rejection::{Rejected, Rejection};
use crate::route::Route;

/// By the action, and by the body's first `element` where that leaves several operations or none.
pub(crate) fn find_route<'e>(
    endpoint: &'e Endpoint,
    http: &http::request::Parts,
    addressing: Option<&AddressingHeaders>,
    element: Option<&QName>,
) -> Result<&'e Route, Rejected> {
    let http_action = http_action(http);
    let addressing_action = addressing.and_then(|it| it.action.as_deref());
    let has_action = |route: &&Route| match addressing_action {
        Some(action) => [route.info.action_for_addressing(), route.info.action()].contains(&action),
        None => is_same_action(route.info.action(), &http_action),
    };
    let action_must_match = addressing_action.is_some() || endpoint.requires_action;

    let mut by_action = endpoint.routes.iter().filter(has_action);
    match (by_action.next(), by_action.next()) {
        (None, _) if action_must_match => return Err(action_not_supported(addressing)),
        (Some(only), None) if action_must_match || !http_action.is_empty() => return Ok(only),
        _ => {}
    }

    let mut by_element: Vec<&Route> = endpoint.routes.iter().filter(|it| it.info.starts_with(element)).collect();
    if let Some(element) = element
        && by_element.is_empty()
        && endpoint.dispatches_by_local_name
        && endpoint.strictness != Strictness::Strict
    {
        by_element.extend(endpoint.routes.iter().filter(|it| it.info.starts_with_local_name(&element.local)));
    }
    if action_must_match || by_element.len() > 1 {
        by_element.retain(has_action);
    }
    // Of two that fit, the wrong one could store what was meant for the other.
    if let [only] = by_element[..] {
        return Ok(only);
    }
    let name = element.map_or("an empty Body".to_owned(), |it| format!("the element {:.200}", it.to_string()));
    let reason = format!("the action names no operation, and no one operation takes {name}");
    Err(Rejected::new(Rejection::UnknownOperation, reason))
}

/// SOAP 1.2's parameter of the content type (RFC 3902), or else the `SOAPAction` header (SOAP 1.1 §6.1.1).
fn http_action(http: &http::request::Parts) -> String {
    let content_type = ContentType::parse(header(http, "content-type"));
    let envelope_type = ContentType::parse(content_type.parameter("start-info").unwrap_or_default());
    let parameter = content_type.parameter("action").or(envelope_type.parameter("action"));
    parameter.unwrap_or(header(http, "soapaction").trim().trim_matches('"')).to_owned()
}

/// What HTTP cannot carry comes percent-encoded.
fn is_same_action(declared: &str, received: &str) -> bool {
    declared == received || (received.contains('%') && Envelope::quoted_action(declared).trim_matches('"') == received)
}

/// With WS-Addressing, the fault has the code of its SOAP Binding §6.4.4.
fn action_not_supported(addressing: Option<&AddressingHeaders>) -> Rejected {
    let rejected =
        Rejected::new(Rejection::UnknownOperation, "ActionNotSupported: no operation has the request's action");
    match addressing {
        Some(headers) if headers.action.is_some() => rejected.with_code(headers.namespace, "ActionNotSupported"),
        _ => rejected,
    }
}
