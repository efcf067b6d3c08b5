//! HTTP authentication: what goes in `Authorization`, and what a refusal says.

use std::fmt;
use std::pin::Pin;
use std::sync::Arc;
use std::time::{Duration, Instant};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use http::header::{AUTHORIZATION, HeaderMap, HeaderValue};
use tokio::sync::Mutex;

use crate::error::{BoxError, Error};
use crate::executor::threads::on_user_runtime;

type Renewal = Pin<Box<dyn Future<Output = Result<(String, Duration), BoxError>> + Send>>;

/// Credentials for HTTP authentication (RFC 9110 §11). They are redacted in `Debug`.
#[derive(Clone)]
pub struct Credentials(Scheme);

#[derive(Clone)]
enum Scheme {
    Basic {
        user: String,
        password: String,
    },
    Bearer(String),
    Renewable(Arc<Renewable>),
    #[cfg(feature = "digest")]
    Digest {
        user: String,
        password: String,
    },
}

struct Renewable {
    renew: Box<dyn Fn() -> Renewal + Send + Sync>,
    /// Held while renewing, so that calls at the same time ask for one token between them.
    cached: Mutex<Option<Token>>,
}

struct Token {
    text: String,
    asked_at: Instant,
    lifetime: Duration,
}

impl Credentials {
    /// Basic (RFC 7617), in UTF-8. It goes with each request, with no wait for a challenge.
    pub fn basic(user: impl Into<String>, password: impl Into<String>) -> Self {
        Self(Scheme::Basic { user: user.into(), password: password.into() })
    }

    /// A bearer token (RFC 6750) that lasts as long as the client.
    pub fn bearer(token: impl Into<String>) -> Self {
        Self(Scheme::Bearer(token.into()))
    }

    /// A bearer token from `renew`, which gives it with its lifetime.
    ///
    /// It is asked again when nine tenths of that have passed, and after a 401. An idempotent
    /// request is then sent again, once. A write is not: its error is the 401, and the next call has the new token.
    pub fn renewable_bearer<F>(renew: impl Fn() -> F + Send + Sync + 'static) -> Self
    where
        F: Future<Output = Result<(String, Duration), BoxError>> + Send + 'static,
    {
        Self(Scheme::Renewable(Arc::new(Renewable {
            renew: Box::new(move || Box::pin(renew())),
            cached: Mutex::default(),
        })))
    }

    /// Digest (RFC 7616). An empty request fetches the challenge for each attempt, so the real one goes once.
    #[cfg(feature = "digest")]
    pub fn digest(user: impl Into<String>, password: impl Into<String>) -> Self {
        Self(Scheme::Digest { user: user.into(), password: password.into() })
    }

    pub(crate) fn needs_challenge(&self) -> bool {
        !matches!(self.0, Scheme::Basic { .. } | Scheme::Bearer(_) | Scheme::Renewable(_))
    }

    pub(crate) fn is_renewable(&self) -> bool {
        matches!(self.0, Scheme::Renewable(_))
    }

    /// Sets the header that answers `challenge`, and adds to `secrets` what must be redacted.
    #[cfg_attr(not(feature = "digest"), expect(unused_variables, reason = "only Digest answers a challenge"))]
    pub(crate) async fn authorize(
        &self,
        challenge: &Challenge<'_>,
        headers: &mut HeaderMap,
        secrets: &mut Vec<String>,
    ) -> Result<(), Error> {
        let (scheme, proof) = match &self.0 {
            // RFC 7617 §2.
            Scheme::Basic { user, .. } if user.contains(':') => {
                return Err(Error::invalid_config("Basic authentication cannot carry a user name with a colon"));
            }
            Scheme::Basic { user, password } => {
                secrets.push(password.clone());
                ("Basic ", STANDARD.encode(format!("{user}:{password}")))
            }
            Scheme::Bearer(token) => ("Bearer ", token.clone()),
            Scheme::Renewable(renewable) => ("Bearer ", renewable.token().await?),
            #[cfg(feature = "digest")]
            Scheme::Digest { user, password } => {
                secrets.push(password.clone());
                // With no Digest challenge the request goes as it is, and a refusal names what was asked for.
                let Some(answer) = challenge.answer(user, password) else { return Ok(()) };
                ("", answer)
            }
        };
        let mut value = HeaderValue::try_from([scheme, &proof].concat())
            .map_err(|_| Error::invalid_config("the credentials have a control character"))?;
        value.set_sensitive(true);
        headers.insert(AUTHORIZATION, value);
        secrets.push(proof);
        Ok(())
    }

    /// Forgets the token among `secrets`. Another call may have renewed it already.
    pub(crate) fn note_refusal(&self, secrets: &[String]) {
        if let Scheme::Renewable(renewable) = &self.0
            && let Ok(mut cached) = renewable.cached.try_lock()
        {
            cached.take_if(|token| secrets.contains(&token.text));
        }
    }
}

impl Renewable {
    async fn token(&self) -> Result<String, Error> {
        let mut cached = self.cached.lock().await;
        if let Some(token) = cached.as_ref().filter(|token| token.asked_at.elapsed() < token.lifetime / 10 * 9) {
            return Ok(token.text.clone());
        }
        let asked_at = Instant::now();
        let (text, lifetime) = on_user_runtime(&self.renew).await?.map_err(Error::from_renewal)?;
        *cached = Some(Token { text: text.clone(), asked_at, lifetime });
        Ok(text)
    }
}

/// An empty request, and the headers of its reply.
#[cfg_attr(not(feature = "digest"), expect(dead_code, reason = "only Digest answers a challenge"))]
pub(crate) struct Challenge<'a> {
    pub(crate) method: &'a http::Method,
    pub(crate) url: &'a url::Url,
    pub(crate) reply: HeaderMap,
}

#[cfg(feature = "digest")]
impl Challenge<'_> {
    fn answer(&self, username: &str, password: &str) -> Option<String> {
        let headers = self.reply.get_all("www-authenticate").into_iter().filter_map(|value| value.to_str().ok());
        let challenges = headers.flat_map(|header| http_auth::ChallengeParser::new(header).flatten());
        // Never Basic, which would give the password away to whoever asks.
        let mut client = challenges.filter_map(|offer| http_auth::DigestClient::try_from(&offer).ok()).next()?;
        let uri = &self.url[url::Position::BeforePath..url::Position::AfterQuery];
        client
            .respond(&http_auth::PasswordParams { username, password, uri, method: self.method.as_str(), body: None })
            .ok()
    }
}

impl fmt::Debug for Credentials {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Credentials").finish_non_exhaustive()
    }
}
