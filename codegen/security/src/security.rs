//! The interceptor: what goes in the Security header, and what a reply must prove.

use std::fmt;
use std::time::Duration;

use wsdl_runtime::reqwest::header::{CONTENT_TYPE, HeaderValue};
use wsdl_runtime::soap::Package;
use wsdl_runtime::{IncomingReply, Interceptor, InterceptorError, OutgoingRequest};

use crate::envelope::{Envelope, Tree, edited, inlined, text_of};
use crate::error::{Error, Result, ensure};
use crate::names::{WSSE, WSU};
use crate::sign::Signer;
use crate::timestamp::{self, FIVE_MINUTES};
use crate::username::UsernameToken;
use crate::verify::Verifier;

/// WS-Security for a client. Install it after any other interceptor, so that nothing changes what it has signed.
#[derive(Clone, Default)]
#[must_use]
pub struct Security {
    username: Option<UsernameToken>,
    lifetime: Option<Duration>,
    assertion: Option<String>,
    signer: Option<Signer>,
    verifier: Option<Verifier>,
}

impl Security {
    /// Adds nothing and checks nothing, until told to.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sends a user name and a password.
    pub fn username_token(self, token: UsernameToken) -> Self {
        Self { username: Some(token), ..self }
    }

    /// Sends a Timestamp that expires after `lifetime`.
    pub fn timestamp(self, lifetime: Duration) -> Self {
        Self { lifetime: Some(lifetime), ..self }
    }

    /// Sends a token from elsewhere, such as a SAML assertion, byte for byte but for any XML declaration.
    pub fn assertion(self, xml: &str) -> std::result::Result<Self, Error> {
        let xml = xml.trim_start_matches('\u{FEFF}');
        let tree = Tree::parse(xml, "the assertion")?;
        Ok(Self { assertion: xml.get(tree.range(tree.root()?)?).map(str::to_owned), ..self })
    }

    /// Signs the Body, the Timestamp, any UsernameToken and the WS-Addressing headers.
    ///
    /// A Timestamp of 5 minutes is sent unless [`timestamp`](Self::timestamp) gives another.
    pub fn sign(self, signer: Signer) -> Self {
        Self { signer: Some(signer), lifetime: self.lifetime.or(Some(FIVE_MINUTES)), ..self }
    }

    /// Refuses a reply, or a fault, unless its Body and a fresh Timestamp are signed.
    pub fn verify(self, verifier: Verifier) -> Self {
        Self { verifier: Some(verifier), ..self }
    }

    fn tokens(&self, request: &mut OutgoingRequest<'_>) -> Result<String> {
        let now = chrono::Utc::now();
        let timestamp = self.lifetime.map(|lifetime| timestamp::write(now, lifetime)).transpose()?;
        let username = self.username.as_ref().map(|token| token.write(now, request)).transpose()?;
        self.assertion.iter().for_each(|assertion| request.hide(assertion));
        Ok([&timestamp, &username, &self.assertion].into_iter().flatten().map(String::as_str).collect())
    }
}

fn with_security_header(xml: &str, tokens: &str) -> Result<String> {
    let envelope = Envelope::parse(xml)?;
    ensure(envelope.security()?.is_none(), "the request has a Security header already")?;
    let (tree, soap) = (&envelope.tree, &envelope.soap);
    // With the envelope's own prefix, an assertion finds no more namespaces around it than it must.
    let prefix = tree.0.element(envelope.body).and_then(|it| it.name.prefix.as_deref());
    let prefix = prefix.filter(|it| !matches!(*it, "wsse" | "wsu")).unwrap_or("s");
    let declared = format!("xmlns:{prefix}=\"{soap}\"");
    let security = format!(
        "<wsse:Security xmlns:wsse=\"{WSSE}\" xmlns:wsu=\"{WSU}\" {declared} {prefix}:mustUnderstand=\"1\">{tokens}</wsse:Security>"
    );
    let edit = match envelope.headers().last() {
        Some(last) => (tree.range(last).map(|it| it.end..it.end)?, security),
        None => {
            let place = envelope
                .header
                .map_or(tree.range(envelope.body).map(|it| it.start..it.start), |empty| tree.range(empty))?;
            (place, format!("<{prefix}:Header {declared}>{security}</{prefix}:Header>"))
        }
    };
    edited(xml, vec![edit])
}

impl Interceptor for Security {
    fn request(&self, request: &mut OutgoingRequest<'_>) -> std::result::Result<(), InterceptorError> {
        let tokens = self.tokens(request)?;
        if !tokens.is_empty() {
            request.envelope = with_security_header(&request.envelope, &tokens)?;
        }
        if let Some(signer) = &self.signer {
            request.envelope = signer.sign(&request.envelope, request.attachments)?;
        }
        Ok(())
    }

    fn reply(&self, reply: &mut IncomingReply<'_>) -> std::result::Result<(), InterceptorError> {
        reply.understand(WSSE, "Security");
        let Some(verifier) = &self.verifier else { return Ok(()) };
        // These give neither a result nor a fault, so there is nothing in them to trust.
        let is_failure = !(200..300).contains(&reply.http().status());
        if reply.body.trim_ascii().is_empty() && (is_failure || reply.operation.is_one_way()) {
            return Ok(());
        }
        let text = signed_text(reply);
        let envelope = text.as_ref().map(|text| Envelope::parse(text));
        if is_failure && !matches!(envelope, Ok(Ok(_))) {
            reply.body.clear();
            return Ok(());
        }
        verifier.verify(&envelope.map_err(|error| Error::new(error.to_string()))??)?;
        // The decoder gets the very text that was verified, so no charset or framing can show it another.
        reply.body = text?.into();
        reply.headers_mut().insert(CONTENT_TYPE, HeaderValue::from_static("text/xml; charset=utf-8"));
        Ok(())
    }
}

fn signed_text(reply: &IncomingReply<'_>) -> std::result::Result<String, InterceptorError> {
    let package =
        Package::parse(reply.http().header("content-type").unwrap_or_default(), reply.body.clone(), reply.limits)?;
    Ok(inlined(&text_of(&package)?, package.attachments())?)
}

impl fmt::Debug for Security {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Security")
            .field("signs", &self.signer.is_some())
            .field("verifies", &self.verifier.is_some())
            .finish_non_exhaustive()
    }
}
