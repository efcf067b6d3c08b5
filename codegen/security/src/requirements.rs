//! What a server demands of a request.

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use aws_lc_rs::constant_time::verify_slices_are_equal;
use uppsala::NodeId;
use wsdl_messages::Limits;
use wsdl_messages::soap::Package;

use crate::algorithm::HashAlgorithm;
use crate::envelope::{Envelope, Tree, envelope_text, inline_xop};
use crate::error::{Error, Result, ensure};
use crate::replay::ReplayCache;
use crate::timestamp::{self, DEFAULT_MAX_AGE};
use crate::uris::{DS, WSSE, WSU};
use crate::username_token::password_digest;
use crate::verify::{Verifier, decode_base64};

type PasswordLookup = dyn Fn(&str) -> Option<String> + Send + Sync;

/// What a server demands of each request. It has replay protection: this value and its clones accept a nonce
/// or a signature only once.
#[derive(Clone)]
#[must_use]
pub struct Requirements {
    passwords: Option<Arc<PasswordLookup>>,
    verifier: Option<Verifier>,
    replay_cache: Arc<Mutex<ReplayCache>>,
}

impl Requirements {
    /// A UsernameToken, as text or as a digest. `password_of` gives a user's password.
    pub fn username_token(password_of: impl Fn(&str) -> Option<String> + Send + Sync + 'static) -> Self {
        Self { passwords: Some(Arc::new(password_of)), verifier: None, replay_cache: Arc::default() }
    }

    /// A signature over the Body and a fresh Timestamp.
    pub fn signature(verifier: Verifier) -> Self {
        Self { passwords: None, verifier: Some(verifier), replay_cache: Arc::default() }
    }

    /// A signature as well.
    pub fn and_signature(self, verifier: Verifier) -> Self {
        Self { verifier: Some(verifier), ..self }
    }

    /// Gives the message to read, which is the very text that was verified, and any user's name.
    pub(crate) fn admit(&self, package: Package) -> std::result::Result<(Package, Option<String>), Error> {
        let mut text = envelope_text(&package)?;
        if self.verifier.is_some() {
            text = inline_xop(&text, package.attachments())?;
        }
        let envelope = Envelope::parse(&text)?;
        let tree = &envelope.tree;
        let security = envelope.security()?.ok_or_else(|| Error::new("the request has no Security header"))?;
        if let Some(verifier) = &self.verifier {
            verifier.verify(&envelope)?;
            let signature = tree.required_child(security, DS, "Signature")?;
            self.check_replay(&decode_base64(tree, tree.required_child(signature, DS, "SignatureValue")?)?)?;
        } else if let Some(timestamp) = tree.optional_child(security, WSU, "Timestamp")? {
            timestamp::check(tree, timestamp, chrono::Utc::now(), DEFAULT_MAX_AGE)?;
        }
        let user = match self.passwords.as_deref() {
            Some(password_of) => {
                let token = tree.required_child(security, WSSE, "UsernameToken")?;
                Some(self.check_username_token(tree, token, password_of)?)
            }
            None => None,
        };
        drop(envelope);
        if self.verifier.is_none() {
            return Ok((package, user));
        }
        let verified =
            Package::parse("text/xml; charset=utf-8", text.into(), Limits::default().message_bytes(usize::MAX));
        Ok((verified.map_err(|error| Error::new(error.to_string()))?, user))
    }

    fn check_username_token(&self, tree: &Tree<'_>, token: NodeId, password_of: &PasswordLookup) -> Result<String> {
        let text = |node| tree.0.text_content_deep(node);
        let user = text(tree.required_child(token, WSSE, "Username")?);
        let password = tree.required_child(token, WSSE, "Password")?;
        let nonce = tree.optional_child(token, WSSE, "Nonce")?.map(|it| decode_base64(tree, it)).transpose()?;
        let created = tree.optional_child(token, WSU, "Created")?;
        let known = password_of(&user);
        let stored = known.clone().unwrap_or_default();
        let is_digest = tree.attribute(password, "Type").is_some_and(|it| it.ends_with("#PasswordDigest"));
        let (expected, given) = match (is_digest, &nonce, created) {
            (false, ..) => (stored, text(password)),
            (true, Some(nonce), Some(created)) => {
                (password_digest(nonce, &text(created), &stored), text(password).trim().to_owned())
            }
            _ => return Err(Error::new("a password's digest needs a Nonce and a Created")),
        };
        // Digests have one length, so the time taken tells nothing of the password's.
        let [expected, given] = [expected, given].map(|it| HashAlgorithm::Sha256.of(it.as_bytes()));
        ensure(
            verify_slices_are_equal(expected.as_ref(), given.as_ref()).is_ok() && known.is_some(),
            "the user name or the password is wrong",
        )?;
        if created.is_some() {
            timestamp::check(tree, token, chrono::Utc::now(), DEFAULT_MAX_AGE)?;
        }
        if let Some(nonce) = &nonce {
            self.check_replay(nonce)?;
        }
        Ok(user)
    }

    /// Only authenticated requests get here, so nobody else can fill the cache.
    fn check_replay(&self, value: &[u8]) -> Result<()> {
        let max_age = self.verifier.as_ref().map_or(DEFAULT_MAX_AGE, |it| it.max_age.max(DEFAULT_MAX_AGE));
        self.replay_cache.lock().unwrap_or_else(PoisonError::into_inner).insert(value, max_age)
    }
}

impl fmt::Debug for Requirements {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Requirements").finish_non_exhaustive()
    }
}
