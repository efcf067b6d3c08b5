//! `mustUnderstand` on the headers of a message (SOAP 1.1, section 4.2.3; SOAP 1.2 part 1, section 5.2.3).

use super::addressing::Addressing;
use super::error::MessageError;
use super::incoming::{EnvelopeParts, ReadOptions};
use crate::codec::{Deviation, DeviationKind, Record, Strictness, header_member};
use crate::xml::{QName, Reader, XmlError, trim};

impl EnvelopeParts {
    /// Adds a deviation for each header that its last receiver must understand, and that is not
    /// `declared`, WS-Addressing's, or handled elsewhere.
    pub fn note_headers_not_understood(
        &mut self,
        declared: &dyn Record,
        is_handled: impl Fn(&QName) -> bool,
        read_options: ReadOptions,
    ) -> Result<(), MessageError> {
        let soap = self.version.namespace();
        for header in self.headers.iter().filter(|header| header.as_xml().contains("mustUnderstand")) {
            let name = header.name();
            let mut xml = Reader::new(header.as_xml(), read_options.limits);
            xml.root()?;
            let role = xml.attribute(soap, "actor").or(xml.attribute(soap, "role"));
            let is_demanded = is_for_ultimate_receiver(role)
                && matches!(xml.attribute(soap, "mustUnderstand").map(trim), Some("1" | "true"));
            if !is_demanded
                || Addressing::of(&name.namespace).is_some()
                || is_handled(name)
                || header_member(declared, &xml).is_some()
            {
                continue;
            }
            let deviation = Deviation::new(format!("/Envelope/Header/{}", name.local), DeviationKind::NotUnderstood);
            if read_options.strictness == Strictness::Strict {
                return Err(XmlError::invalid(deviation.to_string()).into());
            }
            self.deviations.push(deviation);
        }
        Ok(())
    }
}

/// Whether a header with this `actor` or `role` is for the last receiver of the message
/// (SOAP 1.1, section 4.2.2; SOAP 1.2 part 1, section 5.2.2).
pub fn is_for_ultimate_receiver(role: Option<&str>) -> bool {
    role.map(trim).is_none_or(|role| role.is_empty() || role.ends_with("/next") || role.ends_with("/ultimateReceiver"))
}
