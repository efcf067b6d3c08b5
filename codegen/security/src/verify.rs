//! Verifying a signature (XML-DSig §3.2, WS-Security 1.1 §8).

use std::collections::{HashMap, HashSet};
use std::fmt;
use std::time::Duration;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use uppsala::NodeId;

use crate::algorithm::HashAlgorithm;
use crate::envelope::{Envelope, Tree};
use crate::error::{Error, Result, ensure};
use crate::keys::{Certificate, certificates};
use crate::timestamp::{self, DEFAULT_MAX_AGE};
use crate::uris::{DS, EXCLUSIVE_C14N, WSU};

/// The certificates whose keys may sign a message. Whatever key a message names or carries is ignored.
#[derive(Clone)]
pub struct Verifier {
    certificates: Vec<Certificate>,
    allows_sha1: bool,
    pub(crate) max_age: Duration,
}

impl Verifier {
    /// Trusts each certificate in `pem` itself, whoever issued it and whatever its dates.
    pub fn from_pem(pem: &[u8]) -> std::result::Result<Self, Error> {
        Ok(Self { certificates: certificates(pem)?, allows_sha1: false, max_age: DEFAULT_MAX_AGE })
    }

    /// Takes SHA-1 too, in digests and signatures.
    #[must_use]
    pub fn allow_sha1(self) -> Self {
        Self { allows_sha1: true, ..self }
    }

    /// How long ago a message may have been made, whenever it says that it expires. The default is 5 minutes.
    #[must_use]
    pub fn max_age(self, max_age: Duration) -> Self {
        Self { max_age, ..self }
    }

    pub(crate) fn verify(&self, envelope: &Envelope<'_>) -> Result<()> {
        let tree = &envelope.tree;
        let security = envelope.security()?.ok_or_else(|| unsigned_error(envelope))?;
        let signature = tree.optional_child(security, DS, "Signature")?.ok_or_else(|| unsigned_error(envelope))?;
        // Signature validation (XML-DSig §3.2.2) comes first, so only a trusted signer's references are followed.
        let info = tree.required_child(signature, DS, "SignedInfo")?;
        let hash = self.hash(tree, tree.required_child(info, DS, "SignatureMethod")?, HashAlgorithm::signature_uri)?;
        let canonical = canonicalize_with(tree, tree.required_child(info, DS, "CanonicalizationMethod")?, info)?;
        let value = decode_base64(tree, tree.required_child(signature, DS, "SignatureValue")?)?;
        let is_trusted = self.certificates.iter().any(|it| hash.verifies(&it.public_key, &canonical, &value));
        ensure(is_trusted, "the message's signature is not by a trusted certificate, or its SignedInfo is changed")?;

        // Reference validation (XML-DSig §3.2.1).
        let ids = ids(tree);
        let mut signed = Vec::new();
        for reference in tree.children(info).filter(|it| tree.name(*it) == (DS, "Reference")) {
            let id = tree.attribute(reference, "URI").and_then(|uri| uri.strip_prefix('#')).unwrap_or_default();
            let Some(&[part]) = ids.get(id).map(Vec::as_slice) else {
                return Err(Error::new("a signed ID is on no element of the message, or on several"));
            };
            let name = tree.name(part).1;
            // Against signature wrapping: a signed element counts only where it is read from.
            let is_in_place = part == envelope.body || [envelope.header, Some(security)].contains(&tree.0.parent(part));
            ensure(is_in_place, &format!("the signed {name:.40} is not the message's Body, a header or a token"))?;
            let transform = tree.required_child(tree.required_child(reference, DS, "Transforms")?, DS, "Transform")?;
            let hash =
                self.hash(tree, tree.required_child(reference, DS, "DigestMethod")?, HashAlgorithm::digest_uri)?;
            let is_same = hash.of(&canonicalize_with(tree, transform, part)?).as_ref()
                == decode_base64(tree, tree.required_child(reference, DS, "DigestValue")?)?;
            ensure(is_same, &format!("the message's {name:.40} has changed since it was signed"))?;
            signed.push(part);
        }
        ensure(signed.contains(&envelope.body), "the message's Body is not signed")?;
        ensure(!refers_outside(tree, envelope.body), "the message's Body refers to a value outside it")?;
        let timestamp = tree.required_child(security, WSU, "Timestamp")?;
        ensure(signed.contains(&timestamp), "the message's Timestamp is not signed")?;
        timestamp::check(tree, timestamp, chrono::Utc::now(), self.max_age)
    }

    fn hash(&self, tree: &Tree<'_>, method: NodeId, uri: fn(HashAlgorithm) -> &'static str) -> Result<HashAlgorithm> {
        let named = tree.attribute(method, "Algorithm").unwrap_or_default();
        match HashAlgorithm::ALL.into_iter().find(|hash| uri(*hash) == named) {
            Some(HashAlgorithm::Sha1) if !self.allows_sha1 => {
                Err(Error::new("the message is signed with SHA-1, which takes `allow_sha1`"))
            }
            hash => hash.ok_or_else(|| unsupported(named)),
        }
    }
}

fn unsupported(algorithm: &str) -> Error {
    Error::new(format!(
        "the message's signature uses {:.100}, which is not supported",
        algorithm.escape_debug().to_string()
    ))
}

/// Servers seldom sign the fault that refuses a signature, and its text is all that tells why.
fn unsigned_error(Envelope { tree, body, .. }: &Envelope<'_>) -> Error {
    let fault = tree.children(*body).find(|it| tree.name(*it).1 == "Fault");
    let reason =
        fault.and_then(|fault| tree.children(fault).find(|it| matches!(tree.name(*it).1, "faultstring" | "Reason")));
    Error::new(match reason.map(|it| tree.0.text_content_deep(it).trim().escape_debug().to_string()) {
        Some(reason) => format!("the message is a fault that is not signed: {reason:.300}"),
        None => "the message is not signed".to_owned(),
    })
}

fn canonicalize_with(tree: &Tree<'_>, method: NodeId, node: NodeId) -> Result<Vec<u8>> {
    let algorithm = tree.attribute(method, "Algorithm").unwrap_or_default();
    if algorithm != EXCLUSIVE_C14N {
        return Err(unsupported(algorithm));
    }
    let list = tree
        .optional_child(method, EXCLUSIVE_C14N, "InclusiveNamespaces")?
        .and_then(|it| tree.attribute(it, "PrefixList"));
    tree.canonical(node, &Vec::from_iter(list.unwrap_or_default().split_whitespace()))
}

pub(crate) fn decode_base64(tree: &Tree<'_>, node: NodeId) -> Result<Vec<u8>> {
    let text: String = tree.0.text_content_deep(node).split_whitespace().collect();
    STANDARD.decode(text).map_err(|_| Error::new(format!("the message's {} is not base64", tree.name(node).1)))
}

/// The attributes of these local names on `under` and all inside it.
fn attributes<'d>(tree: &'d Tree<'_>, under: NodeId, names: &'d [&str]) -> impl Iterator<Item = (NodeId, &'d str)> {
    let elements =
        [under].into_iter().chain(tree.0.descendants(under)).filter_map(|node| Some((node, tree.0.element(node)?)));
    elements.flat_map(|(node, element)| {
        element
            .attributes
            .iter()
            .filter(|attribute| names.contains(&&*attribute.name.local_name))
            .map(move |attribute| (node, attribute.value.trim()))
    })
}

fn ids<'d>(tree: &'d Tree<'_>) -> HashMap<&'d str, Vec<NodeId>> {
    let mut ids: HashMap<_, Vec<_>> = HashMap::new();
    for (node, id) in attributes(tree, tree.0.root(), &["Id", "ID", "id", "AssertionID"]) {
        let holders = ids.entry(id).or_default();
        if holders.last() != Some(&node) {
            holders.push(node);
        }
    }
    ids
}

/// The decoder follows SOAP encoding's references, and what one finds outside the Body is not signed with it.
fn refers_outside(tree: &Tree<'_>, body: NodeId) -> bool {
    let wanted: HashSet<&str> =
        attributes(tree, body, &["href", "ref", "Ref"]).map(|(_, it)| it.trim_start_matches('#')).collect();
    let siblings = tree.0.parent(body).into_iter().flat_map(|root| tree.children(root)).filter(|it| *it != body);
    siblings.flat_map(|it| attributes(tree, it, &["id", "Id"])).any(|(_, id)| wanted.contains(id))
}

impl fmt::Debug for Verifier {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Verifier").field("certificates", &self.certificates.len()).finish_non_exhaustive()
    }
}
