//! Telling whether a reply answers this request.

use wsdl_messages::__internal::EnvelopeParts;
use wsdl_messages::Limits;
use wsdl_messages::xml::{Fragment, Reader, trim};

/// What servers send for an ID that they never got to read.
const NO_ID: [&str; 4] = [
    "",
    "00000000-0000-0000-0000-000000000000",
    "http://www.w3.org/2005/08/addressing/unspecified",
    "http://schemas.xmlsoap.org/ws/2004/08/addressing/id/unspecified",
];

/// A header in which the reply must repeat the request's ID.
#[derive(Clone)]
pub(crate) struct CorrelationId {
    pub(crate) namespace: &'static str,
    pub(crate) local: &'static str,
    pub(crate) id: String,
    /// Whether a result must have the header. A fault never has to.
    pub(crate) is_required: bool,
}

impl CorrelationId {
    pub(crate) fn matches(&self, envelope_parts: &EnvelopeParts) -> bool {
        let headers =
            envelope_parts.headers.iter().filter(|it| it.name().is(self.namespace, self.local) && is_reply(it));
        let mut ids = headers.map(Fragment::text).filter(|id| !NO_ID.contains(&trim(id))).peekable();
        let may_be_absent = !self.is_required || envelope_parts.fault.is_some();
        (may_be_absent || ids.peek().is_some()) && ids.all(|id| trim(&id).eq_ignore_ascii_case(&self.id))
    }
}

/// WS-Addressing lets a message relate to others in other ways than by answering them (its Core, §3.1).
fn is_reply(header: &Fragment) -> bool {
    if !header.as_xml().contains("RelationshipType") {
        return true;
    }
    let mut reader = Reader::new(header.as_xml(), Limits::default());
    let relationship = reader.root().ok().and_then(|()| reader.attribute("", "RelationshipType"));
    // It is a URI in the Recommendation, and a QName in the submission.
    relationship.is_none_or(|value| {
        trim(value) == "http://www.w3.org/2005/08/addressing/reply"
            || reader.resolve(value).is_some_and(|name| name == (&*header.name().namespace, "Reply"))
    })
}
