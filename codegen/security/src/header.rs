//! Adding the Security header to an envelope (WS-Security 1.1 §5).

use crate::envelope::{Envelope, apply_edits};
use crate::error::{Result, ensure};
use crate::uris::{WSSE, WSU};

pub(crate) fn add_security_header(xml: &str, tokens: &str) -> Result<String> {
    let envelope = Envelope::parse(xml)?;
    ensure(envelope.security()?.is_none(), "the request has a Security header already")?;
    let tree = &envelope.tree;
    // With the envelope's own prefix, an assertion finds no more namespaces around it than it must.
    let prefix = tree.0.element(envelope.body).and_then(|body| body.name.prefix.as_deref());
    let prefix = prefix.filter(|it| !matches!(*it, "wsse" | "wsu")).unwrap_or("s");
    let declared = format!("xmlns:{prefix}=\"{}\"", envelope.soap);
    let security = format!(
        "<wsse:Security xmlns:wsse=\"{WSSE}\" xmlns:wsu=\"{WSU}\" {declared} {prefix}:mustUnderstand=\"1\">{tokens}</wsse:Security>"
    );
    if let Some(last) = envelope.headers().last() {
        let end = tree.range(last)?.end;
        return apply_edits(xml, vec![(end..end, security)]);
    }
    let body_start = tree.range(envelope.body)?.start;
    let replaced = match envelope.header {
        Some(empty) => tree.range(empty)?,
        None => body_start..body_start,
    };
    apply_edits(xml, vec![(replaced, format!("<{prefix}:Header {declared}>{security}</{prefix}:Header>"))])
}
