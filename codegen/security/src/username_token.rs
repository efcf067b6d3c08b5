//! The UsernameToken (UsernameToken Profile 1.1 §3.1).

use std::fmt;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use chrono::{DateTime, Utc};
use wsdl_messages::{Fragment, QName};

use crate::algorithm::HashAlgorithm;
use crate::envelope::escaped;
use crate::error::{Result, ensure};
use crate::timestamp::format_time;
use crate::uris::{BASE64, USERNAME_PROFILE};

/// A user name and a password, sent with a fresh nonce and time in each attempt. `Debug` redacts both.
#[derive(Clone)]
pub struct UsernameToken {
    user: String,
    password: String,
    is_digest: bool,
}

impl UsernameToken {
    /// Sends the password as it is, so only TLS keeps it secret.
    pub fn text(user: impl Into<String>, password: impl Into<String>) -> Self {
        Self { user: user.into(), password: password.into(), is_digest: false }
    }

    /// Sends the SHA-1 digest of the nonce, the time and the password.
    pub fn digest(user: impl Into<String>, password: impl Into<String>) -> Self {
        Self { is_digest: true, ..Self::text(user, password) }
    }

    /// `redact` is given each secret that the token holds.
    pub(crate) fn write(&self, now: DateTime<Utc>, mut redact: impl FnMut(&str)) -> Result<String> {
        let mut nonce = [0; 16];
        let created = format_time(now);
        ensure(aws_lc_rs::rand::fill(&mut nonce).is_ok(), "the system gives no random numbers")?;
        let (kind, password) = if self.is_digest {
            ("PasswordDigest", password_digest(&nonce, &created, &self.password))
        } else {
            ("PasswordText", self.password.clone())
        };
        let is_text = |text: &String| Fragment::with_text(&QName::new("", "text"), text).is_ok();
        ensure(
            is_text(&self.user) && is_text(&password),
            "the user name or password has a character that XML cannot hold",
        )?;
        redact(&self.password);
        redact(&password);
        let user = escaped(&self.user);
        let password = escaped(&password);
        let nonce = STANDARD.encode(nonce);
        Ok(format!(
            "<wsse:UsernameToken><wsse:Username>{user}</wsse:Username>\
             <wsse:Password Type=\"{USERNAME_PROFILE}#{kind}\">{password}</wsse:Password>\
             <wsse:Nonce EncodingType=\"{BASE64}\">{nonce}</wsse:Nonce><wsu:Created>{created}</wsu:Created></wsse:UsernameToken>"
        ))
    }
}

/// Base64(SHA-1(nonce + created + password)).
pub(crate) fn password_digest(nonce: &[u8], created: &str, password: &str) -> String {
    STANDARD.encode(HashAlgorithm::Sha1.of(&[nonce, created.as_bytes(), password.as_bytes()].concat()))
}

impl fmt::Debug for UsernameToken {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("UsernameToken").field("is_digest", &self.is_digest).finish_non_exhaustive()
    }
}
