//! What a server demands of a request.

use std::collections::{HashSet, VecDeque};
use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use aws_lc_rs::constant_time::verify_slices_are_equal;
use uppsala::NodeId;
use wsdl_runtime::Limits;
use wsdl_runtime::soap::Package;

use crate::envelope::{Envelope, Tree, inlined, text_of};
use crate::error::{Error, Result, ensure};
use crate::hash::Hash;
use crate::names::{DS, WSSE, WSU};
use crate::timestamp::{self, FIVE_MINUTES};
use crate::username::digest_of;
use crate::verify::{Verifier, decoded};

type Passwords = dyn Fn(&str) -> Option<String> + Send + Sync;

/// What a server demands of each request. A nonce or a signature is taken once, by this value and its clones.
#[derive(Clone)]
#[must_use]
pub struct Requirements {
    passwords: Option<Arc<Passwords>>,
    verifier: Option<Verifier>,
    seen: Arc<Mutex<Seen>>,
}

/// The digests of what must not come again, until it would be too old anyway.
#[derive(Default)]
struct Seen {
    digests: HashSet<Vec<u8>>,
    by_age: VecDeque<(Instant, Vec<u8>)>,
}

impl Requirements {
    /// A UsernameToken, as text or as a digest. `password_of` gives a user's password.
    pub fn username_token(password_of: impl Fn(&str) -> Option<String> + Send + Sync + 'static) -> Self {
        Self { passwords: Some(Arc::new(password_of)), verifier: None, seen: Arc::default() }
    }

    /// A signature over the Body and a fresh Timestamp.
    pub fn signature(verifier: Verifier) -> Self {
        Self { passwords: None, verifier: Some(verifier), seen: Arc::default() }
    }

    /// A signature as well.
    pub fn and_signature(self, verifier: Verifier) -> Self {
        Self { verifier: Some(verifier), ..self }
    }

    /// Gives the message to read, which is the very text that was verified, and any user's name.
    #[doc(hidden)]
    pub fn admit(&self, package: Package) -> std::result::Result<(Package, Option<String>), Error> {
        let mut text = text_of(&package)?;
        if self.verifier.is_some() {
            text = inlined(&text, package.attachments())?;
        }
        let envelope = Envelope::parse(&text)?;
        let (tree, security) =
            (&envelope.tree, envelope.security()?.ok_or_else(|| Error::new("the request has no Security header"))?);
        if let Some(verifier) = &self.verifier {
            verifier.verify(&envelope)?;
            self.take_once(&decoded(tree, tree.only(tree.only(security, DS, "Signature")?, DS, "SignatureValue")?)?)?;
        } else if let Some(timestamp) = tree.optional(security, WSU, "Timestamp")? {
            timestamp::check(tree, timestamp, chrono::Utc::now(), FIVE_MINUTES)?;
        }
        let user = self
            .passwords
            .as_deref()
            .map(|it| self.user(tree, tree.only(security, WSSE, "UsernameToken")?, it))
            .transpose()?;
        drop(envelope);
        if self.verifier.is_none() {
            return Ok((package, user));
        }
        let verified =
            Package::parse("text/xml; charset=utf-8", text.into(), Limits::default().message_bytes(usize::MAX));
        Ok((verified.map_err(|error| Error::new(error.to_string()))?, user))
    }

    fn user(&self, tree: &Tree<'_>, token: NodeId, password_of: &Passwords) -> Result<String> {
        let text = |node| tree.0.text_content_deep(node);
        let (user, password) = (text(tree.only(token, WSSE, "Username")?), tree.only(token, WSSE, "Password")?);
        let nonce = tree.optional(token, WSSE, "Nonce")?.map(|it| decoded(tree, it)).transpose()?;
        let created = tree.optional(token, WSU, "Created")?;
        let known = password_of(&user);
        let own = known.clone().unwrap_or_default();
        let (expected, given) =
            match (tree.attribute(password, "Type").is_some_and(|it| it.ends_with("#PasswordDigest")), &nonce, created)
            {
                (false, ..) => (own, text(password)),
                (true, Some(nonce), Some(created)) => {
                    (digest_of(nonce, &text(created), &own), text(password).trim().to_owned())
                }
                _ => return Err(Error::new("a password's digest needs a Nonce and a Created")),
            };
        // Digests have one length, so the time taken tells nothing of the password's.
        let [expected, given] = [expected, given].map(|it| Hash::Sha256.of(it.as_bytes()));
        ensure(
            verify_slices_are_equal(expected.as_ref(), given.as_ref()).is_ok() && known.is_some(),
            "the user name or the password is wrong",
        )?;
        if created.is_some() {
            timestamp::check(tree, token, chrono::Utc::now(), FIVE_MINUTES)?;
        }
        nonce.iter().try_for_each(|nonce| self.take_once(nonce)).map(|()| user)
    }

    /// Only what has proved itself gets here, so a stranger cannot fill the memory.
    fn take_once(&self, value: &[u8]) -> Result<()> {
        let max_age = self.verifier.as_ref().map_or(FIVE_MINUTES, |it| it.max_age.max(FIVE_MINUTES));
        let (mut seen, digest) =
            (self.seen.lock().unwrap_or_else(PoisonError::into_inner), Hash::Sha256.of(value).as_ref().to_vec());
        while seen.by_age.front().is_some_and(|(at, _)| at.elapsed() > max_age.saturating_add(Duration::from_secs(60)))
        {
            seen.by_age.pop_front().iter().for_each(|(_, old)| _ = seen.digests.remove(old));
        }
        ensure(seen.digests.insert(digest.clone()), "the request has been sent before")?;
        seen.by_age.push_back((Instant::now(), digest));
        Ok(())
    }
}

impl fmt::Debug for Requirements {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Requirements").finish_non_exhaustive()
    }
}
