//! Writing whole messages.

use super::fault::Fault;
use super::framing::{Encoded, Envelope, Format};
use super::operation::Operation;
use super::version::SoapVersion;
use crate::codec::{Term, Value, WriteOptions, content_model_of, write_message};
use crate::xml::{Document, Fragment, QName, Result, Writer, XML_NAMESPACE};

pub(super) const WITHOUT_ELEMENT: &[Term] = &[Term::group(content_model_of::<()>)];

/// Writes a request for `O`, as the client does.
pub fn encode_request<O: Operation>(body: &O::Request, headers: &O::RequestHeaders, format: Format) -> Result<Encoded> {
    let write_options = O::INFO.write_options(format.version);
    let headers = write_headers(headers, write_options)?;
    let body = write_message(body, O::INFO.request, write_options)?;
    Ok(Envelope { headers: &[headers], body: &body, action: O::INFO.action() }.write(format).frame())
}

/// Writes a reply to `O`, as a server would. `raw_headers` follow the typed ones.
pub fn encode_response<O: Operation>(
    body: &O::Response,
    headers: &O::ResponseHeaders,
    raw_headers: &[Fragment],
    format: Format,
) -> Result<Encoded> {
    let write_options = O::INFO.write_options(format.version);
    let body = write_message(body, O::INFO.response.unwrap_or_default(), write_options)?;
    let headers = [write_headers(headers, write_options)?, Document::of_fragments(raw_headers)];
    Ok(Envelope { headers: &headers, body: &body, action: "" }.write(format).frame())
}

/// Writes a fault, as a server would.
pub fn encode_fault(fault: &Fault, format: Format) -> Result<Encoded> {
    encode_fault_with(fault, &[], format)
}

/// The same, with headers.
pub fn encode_fault_with(fault: &Fault, headers: &[Fragment], format: Format) -> Result<Encoded> {
    let soap = format.version.namespace();
    let mut xml = Writer::new();
    xml.start(soap, "Fault");
    let detail = if format.version == SoapVersion::V1_1 {
        write_code(&mut xml, "", "faultcode", &fault.code)?;
        write_reason(&mut xml, "", "faultstring", &fault.reason)?;
        ("", "detail")
    } else {
        xml.start(soap, "Code");
        write_code(&mut xml, soap, "Value", &QName::new(soap, fault.class()))?;
        if ![SoapVersion::V1_1.namespace(), soap].contains(&fault.code.namespace.as_str()) {
            xml.start(soap, "Subcode");
            write_code(&mut xml, soap, "Value", &fault.code)?;
            xml.end();
        }
        xml.end();
        xml.start(soap, "Reason");
        write_reason(&mut xml, soap, "Text", &fault.reason)?;
        xml.end();
        (soap, "Detail")
    };
    if !fault.details.is_empty() {
        xml.start(detail.0, detail.1);
        fault.details.iter().for_each(|detail| xml.fragment(detail));
        xml.end();
    }
    xml.end();
    Ok(Envelope { headers: &[Document::of_fragments(headers)], body: &xml.finish(), action: "" }.write(format).frame())
}

fn write_code(xml: &mut Writer, namespace: &'static str, local: &str, code: &QName) -> Result<()> {
    xml.start(namespace, local);
    let code = xml.prefixed_checked(code)?;
    xml.text(&code);
    xml.end();
    Ok(())
}

fn write_reason(xml: &mut Writer, namespace: &'static str, local: &str, reason: &str) -> Result<()> {
    xml.start(namespace, local);
    if !namespace.is_empty() {
        xml.attribute(XML_NAMESPACE, "lang", "en")?;
    }
    xml.text(reason);
    xml.end();
    Ok(())
}

/// The headers that a contract declares, with no element around them.
pub fn write_headers(headers: &dyn Value, write_options: WriteOptions) -> Result<Document> {
    write_message(headers, WITHOUT_ELEMENT, write_options)
}
