//! The access token request (RFC 6749, sections 4.1.3 and 4.1.4; guide, sections 4.6 and 4.7).

use reqwest::header::{ACCEPT, AUTHORIZATION, CONTENT_TYPE};
use serde_json::Value;
use tracing::field::Empty;
use tracing::{Instrument, Span};
use url::form_urlencoded;
use wsdl_runtime::Error as CallError;

use super::OAuth;
use super::authorization::AuthorizationCode;
use super::error::Error;
use crate::secrets::AccessToken;

/// A token reply is about a hundred bytes.
const MAX_REPLY_BYTES: usize = 64 << 10;

impl OAuth {
    /// Exchanges a code for a token. The request is never sent twice, as the code works once
    /// (RFC 6749, section 4.1.2).
    pub async fn exchange(&self, code: AuthorizationCode) -> Result<AccessToken, Error> {
        let span = tracing::info_span!("token_request", status = Empty);
        wsdl_runtime::__internal::on_io_thread(self.request_token(code)).instrument(span).await
    }

    /// The blocking variant of [`exchange`](Self::exchange).
    #[cfg(feature = "blocking")]
    pub fn exchange_blocking(&self, code: AuthorizationCode) -> Result<AccessToken, Error> {
        wsdl_runtime::block_on(self.exchange(code))
    }

    async fn request_token(&self, code: AuthorizationCode) -> Result<AccessToken, Error> {
        let form = form_urlencoded::Serializer::new(String::new())
            .extend_pairs([("grant_type", "authorization_code"), ("code", &code.code)])
            .extend_pairs(code.redirect_uri.iter().map(|uri| ("redirect_uri", uri)))
            .append_pair("client_id", &self.client_id)
            .finish();
        let request = (self.http.post(self.token_url.clone()).body(form))
            .header(AUTHORIZATION, self.basic_credentials.clone())
            .header(CONTENT_TYPE, "application/x-www-form-urlencoded; charset=UTF-8")
            .header(ACCEPT, "application/json");
        let mut response =
            request.send().await.map_err(|error| CallError::from_transport(error).at(&self.token_url))?;
        let status = response.status().as_u16();
        Span::current().record("status", status);
        let mut body = Vec::new();
        while let Some(chunk) = response.chunk().await.map_err(CallError::from_transport)? {
            body.extend_from_slice(&chunk);
            if body.len() > MAX_REPLY_BYTES {
                return Err(Error::InvalidReply { status, cause: "it is larger than the limit of 64 KiB" });
            }
        }
        read_reply(status, &body, &code.code)
    }
}

/// Reads a token (RFC 6749, section 5.1) or an error (section 5.2).
fn read_reply(status: u16, body: &[u8], code: &str) -> Result<AccessToken, Error> {
    let invalid = |cause| Error::InvalidReply { status, cause };
    if (300..400).contains(&status) {
        return Err(invalid("it is a redirect, which is never followed"));
    }
    // Not for XML alone: it takes care of a byte order mark and of UTF-16.
    let text = wsdl_runtime::xml::decode_document(body, None).map_err(|_| invalid("it is not UTF-8"))?;
    let json: Value = serde_json::from_str(&text).map_err(|_| invalid("it is not JSON"))?;
    if let Some(error) = json["error"].as_str() {
        let description = json["error_description"].as_str().map(|text| text.replace(code, "********"));
        return Err(Error::Refused { code: error.into(), description });
    }
    let token = json["access_token"].as_str().filter(|token| status == 200 && !token.is_empty());
    // The token type is case-insensitive (RFC 6749, section 5.1), and its value is in the guide, section 4.7.1.
    match (token, json["token_type"].as_str()) {
        (None, _) => Err(invalid("it has neither a token nor an error")),
        (_, Some(kind)) if !kind.eq_ignore_ascii_case("taltioni_token") => {
            Err(invalid("its token_type is not taltioni_token"))
        }
        (Some(token), _) => Ok(token.into()),
    }
}
