//! Signing a request (XML-DSig §3.1, WS-Security 1.1 §8).

use std::fmt;
use std::sync::Arc;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use uppsala::NodeId;
use wsdl_messages::__internal::AddressingExt;
use wsdl_messages::{Addressing, Attachment};

use crate::algorithm::HashAlgorithm;
use crate::envelope::{Envelope, Tree, apply_edits, escaped, inline_xop};
use crate::error::{Error, Result, ensure};
use crate::keys::Identity;
use crate::uris::{BASE64, DS, EXCLUSIVE_C14N, WSSE, WSU, X509_V3};

const TOKEN_ID: &str = "signer-certificate";

/// An RSA key with its certificate. It signs with RSA-SHA256, and sends the certificate as a BinarySecurityToken.
#[derive(Clone)]
pub struct Signer {
    identity: Arc<Identity>,
    hash: HashAlgorithm,
    sends_certificate: bool,
}

impl Signer {
    /// `pem` has the unencrypted key and its certificate, in any order.
    pub fn from_pem(pem: &[u8]) -> std::result::Result<Self, Error> {
        Ok(Self { identity: Arc::new(Identity::from_pem(pem)?), hash: HashAlgorithm::Sha256, sends_certificate: true })
    }

    /// Names the certificate by its issuer and serial number, for a server that has it already.
    #[must_use]
    pub fn by_issuer_and_serial(self) -> Self {
        Self { sends_certificate: false, ..self }
    }

    /// Signs with RSA-SHA1 over SHA-1 digests, for a server that takes nothing better.
    #[cfg(feature = "sha1")]
    #[must_use]
    pub fn sha1(self) -> Self {
        Self { hash: HashAlgorithm::Sha1, ..self }
    }

    /// `xml` has its Security header, with a Timestamp.
    pub(crate) fn sign(&self, xml: &str, parts: &[Attachment]) -> Result<String> {
        let is_streamed = xml.contains("<!--streamed ") || parts.iter().any(Attachment::is_streamed);
        ensure(!is_streamed, "an upload that is streamed cannot be signed; read it into memory")?;
        let with_ids = add_ids(xml)?;
        let envelope = Envelope::parse(&with_ids)?;
        let signed_info = if parts.is_empty() {
            self.signed_info(&envelope)?
        } else {
            self.signed_info(&Envelope::parse(&inline_xop(&with_ids, parts)?)?)?
        };
        let signed_info_tree = Tree::parse(&signed_info, "SignedInfo")?;
        let canonical = signed_info_tree.canonical(signed_info_tree.root()?, &[])?;
        let value = STANDARD.encode(match self.hash {
            #[cfg(feature = "sha1")]
            HashAlgorithm::Sha1 => self.identity.sign_sha1(&canonical)?,
            _ => self.identity.sign_sha256(&canonical)?,
        });
        let (token, reference) = self.key_info();
        let signature = format!(
            "{token}<ds:Signature xmlns:ds=\"{DS}\">{signed_info}<ds:SignatureValue>{value}</ds:SignatureValue>\
             <ds:KeyInfo><wsse:SecurityTokenReference>{reference}</wsse:SecurityTokenReference></ds:KeyInfo></ds:Signature>"
        );
        // What is signed comes first, as the Strict layout of WS-SecurityPolicy asks.
        let end = envelope.tree.range(security(&envelope)?)?.end - "</wsse:Security>".len();
        apply_edits(&with_ids, vec![(end..end, signature)])
    }

    fn signed_info(&self, envelope: &Envelope<'_>) -> Result<String> {
        let mut xml = format!(
            "<ds:SignedInfo xmlns:ds=\"{DS}\"><ds:CanonicalizationMethod Algorithm=\"{EXCLUSIVE_C14N}\"/><ds:SignatureMethod Algorithm=\"{}\"/>",
            self.hash.signature_uri()
        );
        for part in signed_parts(envelope)? {
            let id = escaped(envelope.tree.0.get_attribute_ns(part, WSU, "Id").unwrap_or_default());
            let digest = STANDARD.encode(self.hash.of(&envelope.tree.canonical(part, &[])?));
            xml += &format!(
                "<ds:Reference URI=\"#{id}\"><ds:Transforms><ds:Transform Algorithm=\"{EXCLUSIVE_C14N}\"/></ds:Transforms>\
                 <ds:DigestMethod Algorithm=\"{}\"/><ds:DigestValue>{digest}</ds:DigestValue></ds:Reference>",
                self.hash.digest_uri()
            );
        }
        Ok(xml + "</ds:SignedInfo>")
    }

    /// Any token, and the reference to the key.
    fn key_info(&self) -> (String, String) {
        let certificate = &self.identity.certificate;
        if self.sends_certificate {
            let token = format!(
                "<wsse:BinarySecurityToken wsu:Id=\"{TOKEN_ID}\" EncodingType=\"{BASE64}\" ValueType=\"{X509_V3}\">{}</wsse:BinarySecurityToken>",
                STANDARD.encode(&certificate.der)
            );
            return (token, format!("<wsse:Reference URI=\"#{TOKEN_ID}\" ValueType=\"{X509_V3}\"/>"));
        }
        let reference = format!(
            "<ds:X509Data><ds:X509IssuerSerial><ds:X509IssuerName>{}</ds:X509IssuerName>\
             <ds:X509SerialNumber>{}</ds:X509SerialNumber></ds:X509IssuerSerial></ds:X509Data>",
            escaped(&certificate.issuer),
            certificate.serial
        );
        (String::new(), reference)
    }
}

fn security(envelope: &Envelope<'_>) -> Result<NodeId> {
    envelope.security()?.ok_or_else(|| Error::new("the request has no Security header"))
}

fn signed_parts(envelope: &Envelope<'_>) -> Result<Vec<NodeId>> {
    let tree = &envelope.tree;
    let tokens = tree
        .children(security(envelope)?)
        .filter(|it| [(WSU, "Timestamp"), (WSSE, "UsernameToken")].contains(&tree.name(*it)));
    let addressing = envelope.headers().filter(|it| Addressing::of(tree.name(*it).0).is_some());
    Ok([envelope.body].into_iter().chain(tokens).chain(addressing).collect())
}

fn add_ids(xml: &str) -> Result<String> {
    let envelope = Envelope::parse(xml)?;
    let mut edits = Vec::new();
    // Two requests that are alike must have other signatures, or a server takes one for a replay.
    let mut salt = [0; 8];
    ensure(aws_lc_rs::rand::fill(&mut salt).is_ok(), "the system gives no random numbers")?;
    let salt = u64::from_le_bytes(salt);
    for (number, part) in signed_parts(&envelope)?.into_iter().enumerate() {
        if envelope.tree.0.get_attribute_ns(part, WSU, "Id").is_none() {
            // A prefix that the element or its content uses must keep its meaning.
            let prefix =
                (0..).map(|it| format!("u{it}")).find(|it| !xml.contains(&format!("xmlns:{it}"))).unwrap_or_default();
            let at = envelope.tree.after_name(part)?;
            edits.push((at..at, format!(" xmlns:{prefix}=\"{WSU}\" {prefix}:Id=\"part-{number}-{salt:x}\"")));
        }
    }
    apply_edits(xml, edits)
}

impl fmt::Debug for Signer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Signer").finish_non_exhaustive()
    }
}
