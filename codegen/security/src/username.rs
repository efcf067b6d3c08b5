//! The UsernameToken profile.

use std::fmt;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use chrono::{DateTime, Utc};
use wsdl_runtime::{Fragment, OutgoingRequest, QName};

use crate::envelope::escaped;
use crate::error::{Result, ensure};
use crate::hash::Hash;
use crate::names::{BASE64, USERNAME_PROFILE};
use crate::timestamp::spelled;

/// A user name and a password, sent with a fresh nonce and time in each attempt. Neither prints.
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

    pub(crate) fn write(&self, now: DateTime<Utc>, request: &mut OutgoingRequest<'_>) -> Result<String> {
        let (mut nonce, created) = ([0; 16], spelled(now));
        ensure(aws_lc_rs::rand::fill(&mut nonce).is_ok(), "the system gives no random numbers")?;
        let (kind, password) = if self.is_digest {
            ("PasswordDigest", digest_of(&nonce, &created, &self.password))
        } else {
            ("PasswordText", self.password.clone())
        };
        let is_text = |text: &String| Fragment::with_text(&QName::new("", "text"), text).is_ok();
        ensure(
            is_text(&self.user) && is_text(&password),
            "the user name or password has a character that XML cannot hold",
        )?;
        request.hide(&self.password);
        request.hide(&password);
        let (user, password, nonce) = (escaped(&self.user), escaped(&password), STANDARD.encode(nonce));
        Ok(format!(
            "<wsse:UsernameToken><wsse:Username>{user}</wsse:Username>\
             <wsse:Password Type=\"{USERNAME_PROFILE}#{kind}\">{password}</wsse:Password>\
             <wsse:Nonce EncodingType=\"{BASE64}\">{nonce}</wsse:Nonce><wsu:Created>{created}</wsu:Created></wsse:UsernameToken>"
        ))
    }
}

pub(crate) fn digest_of(nonce: &[u8], created: &str, password: &str) -> String {
    STANDARD.encode(Hash::Sha1.of(&[nonce, created.as_bytes(), password.as_bytes()].concat()))
}

impl fmt::Debug for UsernameToken {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("UsernameToken").field("is_digest", &self.is_digest).finish_non_exhaustive()
    }
}
