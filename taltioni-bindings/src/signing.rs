//! The security headers of a request (guide, section 5.3).

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use sha2::{Digest, Sha256};
use wsdl_runtime::AttemptHeaders;
use wsdl_runtime::chrono::{SecondsFormat, TimeDelta, Utc};

use crate::generated::operations::{GeneralHeaders, RecordHeaders};
use crate::secrets::{AccessToken, SharedSecret};

/// The namespace of the headers.
pub(crate) const NAMESPACE: &str = "http://taltioniapi.1.0.taltioni.fi";

#[derive(Debug, Clone)]
pub struct Credentials {
    pub(crate) application_id: String,
    pub(crate) shared_secret: SharedSecret,
    /// Added to our clock, to find out whether that is why access is denied.
    pub(crate) clock_correction: TimeDelta,
}

/// The headers of an operation that needs no token. The contract says which operations those are.
pub trait WithoutToken: Sized {
    const NEEDS_CREDENTIALS: bool;

    fn attempt_headers(credentials: Option<&Credentials>) -> AttemptHeaders<Self>;
}

impl WithoutToken for () {
    const NEEDS_CREDENTIALS: bool = false;

    fn attempt_headers(_: Option<&Credentials>) -> AttemptHeaders<Self> {
        AttemptHeaders::new(())
    }
}

impl WithoutToken for GeneralHeaders {
    const NEEDS_CREDENTIALS: bool = true;

    fn attempt_headers(credentials: Option<&Credentials>) -> AttemptHeaders<Self> {
        credentials.map_or_else(
            || AttemptHeaders::new(Self::default()),
            |credentials| credentials.sign(None, |headers| headers),
        )
    }
}

impl Credentials {
    pub(crate) fn record_headers(&self, token: &AccessToken) -> AttemptHeaders<RecordHeaders> {
        let token = token.expose_secret();
        let with_token = |GeneralHeaders { application_id, auth_code, request_id, timestamp, unknown }| RecordHeaders {
            access_token: Some(token.to_owned()),
            application_id,
            auth_code,
            request_id,
            timestamp,
            unknown,
        };
        self.sign(Some(token), with_token).secret(token.to_owned())
    }

    fn sign<H>(&self, token: Option<&str>, finish: impl FnOnce(GeneralHeaders) -> H) -> AttemptHeaders<H> {
        // In lower case with hyphens: the service parses the ID, and hashes it as .NET prints it.
        let request_id = uuid::Uuid::new_v4().hyphenated().to_string();
        let timestamp = (Utc::now() + self.clock_correction).to_rfc3339_opts(SecondsFormat::Micros, true);
        let code = self.auth_code(&request_id, &timestamp, token);
        let headers = finish(GeneralHeaders {
            application_id: Some(self.application_id.clone()),
            auth_code: Some(code.as_slice().into()),
            request_id: Some(request_id.clone()),
            timestamp: Some(timestamp),
            ..Default::default()
        });
        AttemptHeaders::new(headers).request_id(NAMESPACE, "RequestId", request_id).secret(STANDARD.encode(code))
    }

    /// The SHA-256 of the headers and the shared secret, joined by semicolons (guide, section 5.3.1).
    fn auth_code(&self, request_id: &str, timestamp: &str, token: Option<&str>) -> [u8; 32] {
        let mut hash = Sha256::new();
        for part in [request_id, timestamp, &self.application_id].into_iter().chain(token) {
            hash.update(part);
            hash.update(";");
        }
        hash.update(self.shared_secret.expose_secret());
        hash.finalize().into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The inputs are the guide's. The digests are from Python's hashlib, as the guide's own is misprinted.
    #[test]
    fn auth_codes_match_the_vectors() {
        let credentials = Credentials {
            application_id: "4007af84bc0f46f181d907e50f9f5a3a".to_owned(),
            shared_secret: "GfKq83HjKL90f94H".into(),
            clock_correction: TimeDelta::zero(),
        };
        let code = |token| {
            STANDARD.encode(credentials.auth_code(
                "936DA01F-9ABD-4d9d-80C7-02AF85C822A8",
                "2013-01-01T17:00:00Z",
                token,
            ))
        };
        assert_eq!(code(Some("33369431943e4fadb2629bb66a8dafa4")), "6beQPOIlBKysHw9Ixd28aWY/rJd7tbXY4Q1rgr2lZd0=");
        assert_eq!(code(None), "opu8xiDsqK7egQY4536vkS57eJj0sKn663oDEsAZOgo=");
    }
}
