//! The WS-Addressing headers of a request (WS-Addressing 1.0 Core, section 3.2).

use super::version::SoapVersion;
use crate::xml::{Document, Result, Writer};

/// A version of WS-Addressing.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Addressing {
    /// The W3C Recommendation.
    V1_0,
    /// The member submission of August 2004.
    August2004,
}

impl Addressing {
    /// The namespace of its headers.
    pub fn namespace(self) -> &'static str {
        match self {
            Self::V1_0 => "http://www.w3.org/2005/08/addressing",
            Self::August2004 => "http://schemas.xmlsoap.org/ws/2004/08/addressing",
        }
    }

    /// The version whose headers are in `namespace`.
    pub(crate) fn of(namespace: &str) -> Option<Self> {
        [Self::V1_0, Self::August2004].into_iter().find(|it| it.namespace() == namespace)
    }

    fn anonymous(self) -> &'static str {
        match self {
            Self::V1_0 => "http://www.w3.org/2005/08/addressing/anonymous",
            Self::August2004 => "http://schemas.xmlsoap.org/ws/2004/08/addressing/role/anonymous",
        }
    }

    /// Writes each header that `is_given` does not say the caller supplies.
    pub(crate) fn request_headers(
        self,
        version: SoapVersion,
        [action, message_id, to]: [&str; 3],
        is_given: impl Fn(&str) -> bool,
    ) -> Result<Document> {
        let mut xml = Writer::new();
        let headers = [("Action", action), ("MessageID", message_id), ("ReplyTo", self.anonymous()), ("To", to)];
        for (name, value) in headers.into_iter().filter(|(name, _)| !is_given(name)) {
            xml.start(self.namespace(), name);
            if matches!(name, "Action" | "To") {
                xml.attribute(version.namespace(), "mustUnderstand", "1")?;
            }
            if name == "ReplyTo" {
                xml.start(self.namespace(), "Address");
                xml.text(value);
                xml.end();
            } else {
                xml.text(value);
            }
            xml.end();
        }
        Ok(xml.finish())
    }
}
