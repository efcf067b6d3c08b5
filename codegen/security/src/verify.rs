//! Verifying a message.

use std::collections::{HashMap, HashSet};
use std::fmt;
use std::time::Duration;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use uppsala::NodeId;

use crate::envelope::{Envelope, Tree};
use crate::error::{Error, Result, ensure};
use crate::hash::Hash;
use crate::keys::{Certificate, certificates};
use crate::names::{DS, EXCLUSIVE, WSU};
use crate::timestamp::{self, FIVE_MINUTES};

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
        Ok(Self { certificates: certificates(pem)?, allows_sha1: false, max_age: FIVE_MINUTES })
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
        let security = envelope.security()?.ok_or_else(|| unsigned(envelope))?;
        let signature = tree.optional(security, DS, "Signature")?.ok_or_else(|| unsigned(envelope))?;
        let info = tree.only(signature, DS, "SignedInfo")?;
        let hash = self.hash(tree, tree.only(info, DS, "SignatureMethod")?, Hash::signature_uri)?;
        let canonical = canonical_by(tree, tree.only(info, DS, "CanonicalizationMethod")?, info)?;
        let value = decoded(tree, tree.only(signature, DS, "SignatureValue")?)?;
        let is_trusted = self.certificates.iter().any(|it| hash.verifies(&it.public_key, &canonical, &value));
        ensure(is_trusted, "the message's signature is not by a trusted certificate, or its SignedInfo is changed")?;

        let (ids, mut signed) = (ids(tree), Vec::new());
        for reference in tree.children(info).filter(|it| tree.name(*it) == (DS, "Reference")) {
            let id = tree.attribute(reference, "URI").and_then(|uri| uri.strip_prefix('#')).unwrap_or_default();
            let Some(&[part]) = ids.get(id).map(Vec::as_slice) else {
                return Err(Error::new("a signed ID is on no element of the message, or on several"));
            };
            let name = tree.name(part).1;
            let is_in_place = part == envelope.body || [envelope.header, Some(security)].contains(&tree.0.parent(part));
            ensure(is_in_place, &format!("the signed {name:.40} is not the message's Body, a header or a token"))?;
            let transform = tree.only(tree.only(reference, DS, "Transforms")?, DS, "Transform")?;
            let hash = self.hash(tree, tree.only(reference, DS, "DigestMethod")?, Hash::digest_uri)?;
            let is_same = hash.of(&canonical_by(tree, transform, part)?).as_ref()
                == decoded(tree, tree.only(reference, DS, "DigestValue")?)?;
            ensure(is_same, &format!("the message's {name:.40} has changed since it was signed"))?;
            signed.push(part);
        }
        ensure(signed.contains(&envelope.body), "the message's Body is not signed")?;
        ensure(!refers_outside(tree, envelope.body), "the message's Body refers to a value outside it")?;
        let timestamp = tree.only(security, WSU, "Timestamp")?;
        ensure(signed.contains(&timestamp), "the message's Timestamp is not signed")?;
        timestamp::check(tree, timestamp, chrono::Utc::now(), self.max_age)
    }

    fn hash(&self, tree: &Tree<'_>, method: NodeId, uri: fn(Hash) -> &'static str) -> Result<Hash> {
        let named = tree.attribute(method, "Algorithm").unwrap_or_default();
        match Hash::ALL.into_iter().find(|hash| uri(*hash) == named) {
            Some(Hash::Sha1) if !self.allows_sha1 => {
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
fn unsigned(Envelope { tree, body, .. }: &Envelope<'_>) -> Error {
    let fault = tree.children(*body).find(|it| tree.name(*it).1 == "Fault");
    let reason =
        fault.and_then(|fault| tree.children(fault).find(|it| matches!(tree.name(*it).1, "faultstring" | "Reason")));
    Error::new(match reason.map(|it| tree.0.text_content_deep(it).trim().escape_debug().to_string()) {
        Some(reason) => format!("the message is a fault that is not signed: {reason:.300}"),
        None => "the message is not signed".to_owned(),
    })
}

fn canonical_by(tree: &Tree<'_>, method: NodeId, node: NodeId) -> Result<Vec<u8>> {
    let algorithm = tree.attribute(method, "Algorithm").unwrap_or_default();
    if algorithm != EXCLUSIVE {
        return Err(unsupported(algorithm));
    }
    let list = tree.optional(method, EXCLUSIVE, "InclusiveNamespaces")?.and_then(|it| tree.attribute(it, "PrefixList"));
    tree.canonical(node, &Vec::from_iter(list.unwrap_or_default().split_whitespace()))
}

pub(crate) fn decoded(tree: &Tree<'_>, node: NodeId) -> Result<Vec<u8>> {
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
            .filter(|it| names.contains(&&*it.name.local_name))
            .map(move |it| (node, it.value.trim()))
    })
}

fn ids<'d>(tree: &'d Tree<'_>) -> HashMap<&'d str, Vec<NodeId>> {
    let mut ids: HashMap<_, Vec<_>> = HashMap::new();
    for (node, id) in attributes(tree, tree.0.root(), &["Id", "ID", "id", "AssertionID"]) {
        let holders = ids.entry(id).or_default();
        holders.extend((holders.last() != Some(&node)).then_some(node));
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
