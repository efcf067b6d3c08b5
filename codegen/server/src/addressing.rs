//! WS-Addressing, for a request that uses it. A reply is formed by WS-Addressing 1.0 Core §3.4.

use wsdl_messages::xml::trim;
use wsdl_messages::{Addressing, Fragment, QName};

use crate::rejection::{Rejected, Rejection};

pub(crate) struct AddressingHeaders {
    pub(crate) namespace: &'static str,
    pub(crate) action: Option<String>,
    message_id: Option<String>,
    wants_reply_elsewhere: bool,
}

impl AddressingHeaders {
    pub(crate) fn of(headers: &[Fragment]) -> Option<Self> {
        let is_used = |namespace: &&str| headers.iter().any(|it| it.name().namespace == *namespace);
        let namespace =
            [Addressing::V1_0, Addressing::August2004].map(Addressing::namespace).into_iter().find(is_used)?;
        let text =
            |local| headers.iter().find(|it| it.name().is(namespace, local)).map(|it| trim(&it.text()).to_owned());
        // An endpoint reference has its address first.
        let is_elsewhere = |to: String| {
            !["/anonymous", "/role/anonymous", "/none"].iter().any(|it| to.starts_with(&format!("{namespace}{it}")))
        };
        Some(Self {
            namespace,
            action: text("Action"),
            message_id: text("MessageID"),
            wants_reply_elsewhere: text("ReplyTo").is_some_and(is_elsewhere),
        })
    }

    /// A reply goes back on the request's connection, and the server calls nobody.
    pub(crate) fn check_reply_to(&self) -> Result<(), Rejected> {
        if self.wants_reply_elsewhere {
            let rejected = Rejected::new(Rejection::Invalid, "only the anonymous ReplyTo is supported");
            return Err(rejected.with_code(self.namespace, "InvalidAddressingHeader"));
        }
        Ok(())
    }

    /// With no `action`, those of a fault.
    pub(crate) fn reply_headers(&self, action: Option<&str>) -> Vec<Fragment> {
        let action = action.map_or_else(|| format!("{}/fault", self.namespace), str::to_owned);
        let needs_to = self.namespace == Addressing::August2004.namespace();
        let to = if needs_to { Some(format!("{}/role/anonymous", self.namespace)) } else { None };
        let headers = [("Action", Some(action)), ("RelatesTo", self.message_id.clone()), ("To", to)];
        headers
            .into_iter()
            .filter_map(|(local, text)| Fragment::with_text(&QName::new(self.namespace, local), &text?).ok())
            .collect()
    }
}
