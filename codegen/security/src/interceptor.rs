//! The interceptor: what goes in the Security header, and what a reply must prove.

use std::fmt;
use std::time::Duration;

use wsdl_messages::soap::Package;
use wsdl_runtime::reqwest::header::{CONTENT_TYPE, HeaderValue};
use wsdl_runtime::{IncomingReply, Interceptor, InterceptorError, OutgoingRequest};

use crate::envelope::{Envelope, Tree, envelope_text, inline_xop};
use crate::error::{Error, Result};
use crate::header::add_security_header;
use crate::sign::Signer;
use crate::timestamp::{self, DEFAULT_MAX_AGE};
use crate::uris::WSSE;
use crate::username_token::UsernameToken;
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
        Self { signer: Some(signer), lifetime: self.lifetime.or(Some(DEFAULT_MAX_AGE)), ..self }
    }

    /// Refuses a reply, or a fault, unless its Body and a fresh Timestamp are signed.
    ///
    /// The reply is verified in memory, so a `Download` gets nothing of it until all has arrived.
    pub fn verify(self, verifier: Verifier) -> Self {
        Self { verifier: Some(verifier), ..self }
    }

    fn tokens(&self, request: &mut OutgoingRequest<'_>) -> Result<String> {
        let now = chrono::Utc::now();
        let timestamp = self.lifetime.map(|lifetime| timestamp::write(now, lifetime)).transpose()?;
        let username = match &self.username {
            Some(token) => Some(token.write(now, |secret| request.hide(secret))?),
            None => None,
        };
        if let Some(assertion) = &self.assertion {
            request.hide(assertion);
        }
        Ok([&timestamp, &username, &self.assertion].into_iter().flatten().map(String::as_str).collect())
    }
}

impl Interceptor for Security {
    fn request(&self, request: &mut OutgoingRequest<'_>) -> std::result::Result<(), InterceptorError> {
        let tokens = self.tokens(request)?;
        if !tokens.is_empty() {
            request.envelope = add_security_header(&request.envelope, &tokens)?;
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
        // The decoder gets the very text that was verified, so no charset or framing can show it another
        // (XML-DSig §8.1.3).
        reply.body = text?.into();
        reply.headers_mut().insert(CONTENT_TYPE, HeaderValue::from_static("text/xml; charset=utf-8"));
        Ok(())
    }

    /// A signature covers the whole Body. With none to verify, a large download can be streamed.
    fn needs_whole_reply(&self) -> bool {
        self.verifier.is_some()
    }

    /// Whoever gets a signed request can send it on as ours.
    fn sends_secrets(&self) -> bool {
        self.username.is_some() || self.assertion.is_some() || self.signer.is_some()
    }
}

fn signed_text(reply: &IncomingReply<'_>) -> std::result::Result<String, InterceptorError> {
    let package =
        Package::parse(reply.http().header("content-type").unwrap_or_default(), reply.body.clone(), reply.limits)?;
    Ok(inline_xop(&envelope_text(&package)?, package.attachments())?)
}

impl fmt::Debug for Security {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Security")
            .field("signs", &self.signer.is_some())
            .field("verifies", &self.verifier.is_some())
            .finish_non_exhaustive()
    }
}
