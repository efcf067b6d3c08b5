//! The authorization request and its callback (RFC 6749, sections 4.1.1 and 4.1.2; guide, sections 4.2 and 4.5).

use std::fmt;

use url::form_urlencoded;

use super::OAuth;
use super::error::Error;

/// RFC 6749, sections 4.1.2 and 4.1.2.1.
const CALLBACK_PARAMETERS: [&str; 5] = ["code", "state", "error", "error_description", "error_uri"];

/// The options of one request for consent.
#[must_use]
pub struct AuthorizationRequest<'a> {
    oauth: &'a OAuth,
    pending: PendingAuthorization,
    culture: Option<String>,
}

/// What the application must remember, in the user's session, until the browser comes back.
///
/// Its `Debug` hides the `state`. Its serde form has it in the clear, so keep that where others can neither read nor change it.
#[derive(Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(wsdl_runtime::serde::Serialize, wsdl_runtime::serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(crate = "wsdl_runtime::serde"))]
pub struct PendingAuthorization {
    state: String,
    redirect_uri: Option<String>,
}

/// A code to exchange for a token: once, and within ten minutes (RFC 6749, section 4.1.2).
pub struct AuthorizationCode {
    pub(super) code: String,
    pub(super) redirect_uri: Option<String>,
}

impl OAuth {
    /// Starts on a request for consent, with a random `state`.
    pub fn authorize(&self) -> AuthorizationRequest<'_> {
        let state = [uuid::Uuid::new_v4(), uuid::Uuid::new_v4()].map(|id| id.simple().to_string()).concat();
        AuthorizationRequest { oauth: self, pending: PendingAuthorization { state, redirect_uri: None }, culture: None }
    }
}

impl AuthorizationRequest<'_> {
    /// Where the browser comes back to. The default is the URL that the application registered.
    pub fn redirect_uri(mut self, uri: impl Into<String>) -> Self {
        self.pending.redirect_uri = Some(uri.into());
        self
    }

    /// The language of the consent page, such as `fi-FI` or `sv-FI`.
    pub fn culture(mut self, culture: impl Into<String>) -> Self {
        self.culture = Some(culture.into());
        self
    }

    /// A `state` of your own. If it can be guessed, another site can link its record to your user
    /// (RFC 6749, section 10.12).
    pub fn state(mut self, state: impl Into<String>) -> Self {
        self.pending.state = state.into();
        self
    }

    /// The URL to send the browser to, and what to remember meanwhile.
    pub fn start(self) -> (String, PendingAuthorization) {
        let mut url = self.oauth.authorize_url.clone();
        url.query_pairs_mut()
            .extend_pairs([("response_type", "code"), ("client_id", &self.oauth.client_id)])
            .extend_pairs(self.pending.redirect_uri.iter().map(|uri| ("redirect_uri", uri)))
            .append_pair("state", &self.pending.state)
            .extend_pairs(self.culture.iter().map(|culture| ("culture", culture)));
        (url.into(), self.pending)
    }
}

impl PendingAuthorization {
    /// Puts together what was stored from [`state`](Self::state) and [`redirect_uri`](Self::redirect_uri).
    pub fn restore(state: impl Into<String>, redirect_uri: Option<&str>) -> Self {
        Self { state: state.into(), redirect_uri: redirect_uri.map(str::to_owned) }
    }

    /// The `state` that was sent.
    pub fn state(&self) -> &str {
        &self.state
    }

    /// The `redirect_uri` that was sent, if any.
    pub fn redirect_uri(&self) -> Option<&str> {
        self.redirect_uri.as_deref()
    }

    /// Reads what the browser came back with: the whole URL, its path and query, or its query.
    pub fn callback(&self, url_or_query: &str) -> Result<AuthorizationCode, Error> {
        let text = url_or_query.split('#').next().unwrap_or_default();
        // A path can have an `=`, and a bare query a `?` in a value, so only the parameters tell them apart.
        let is_query = |text: &str| {
            !text.starts_with('/')
                && text
                    .split('&')
                    .filter_map(|pair| pair.split_once('='))
                    .any(|(name, _)| CALLBACK_PARAMETERS.contains(&name))
        };
        let query = text.split_once('?').filter(|(before, _)| !is_query(before)).map_or(text, |(_, query)| query);
        let parameter = |name: &str| {
            let mut values = form_urlencoded::parse(query.as_bytes()).filter(|(key, _)| key == name);
            match (values.next(), values.next()) {
                (value, None) => Ok(value.map(|(_, value)| value.into_owned())),
                // RFC 6749, section 3.1.
                _ => Err(Error::InvalidCallback("it has a parameter twice")),
            }
        };
        // The state guards against cross-site request forgery (RFC 6749, section 10.12).
        // An empty state is what a lost session restores to, and proves nothing.
        if self.state.is_empty() || parameter("state")?.as_ref() != Some(&self.state) {
            return Err(Error::StateMismatch);
        }
        if let Some(code) = parameter("error")? {
            return Err(Error::Refused { code: code.as_str().into(), description: parameter("error_description")? });
        }
        let code = parameter("code")?.filter(|code| !code.is_empty());
        let code = code.ok_or(Error::InvalidCallback("it has neither a code nor an error"))?;
        Ok(AuthorizationCode { code, redirect_uri: self.redirect_uri.clone() })
    }
}

impl fmt::Debug for PendingAuthorization {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PendingAuthorization").field("redirect_uri", &self.redirect_uri).finish_non_exhaustive()
    }
}

impl fmt::Debug for AuthorizationCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("AuthorizationCode(hidden)")
    }
}
