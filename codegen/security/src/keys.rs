//! Certificates and private keys, from PEM.

use aws_lc_rs::signature::{KeyPair, RSA_PKCS1_SHA256, RsaKeyPair};
use rustls_pki_types::pem::PemObject;
use rustls_pki_types::{CertificateDer, PrivateKeyDer};
use x509_cert::der::Decode;

use crate::error::{Error, Result, ensure};

#[derive(Clone)]
pub(crate) struct Certificate {
    pub(crate) der: Vec<u8>,
    pub(crate) public_key: Vec<u8>,
    pub(crate) issuer: String,
    /// In decimal.
    pub(crate) serial: String,
}

/// At least one, in the order of `pem`.
pub(crate) fn certificates(pem: &[u8]) -> Result<Vec<Certificate>> {
    let read = |der: CertificateDer<'_>| {
        let parsed = x509_cert::Certificate::from_der(&der).ok()?.tbs_certificate;
        Some(Certificate {
            der: der.to_vec(),
            public_key: parsed.subject_public_key_info.subject_public_key.raw_bytes().to_vec(),
            issuer: parsed.issuer.to_string(),
            serial: num_bigint::BigInt::from_signed_bytes_be(parsed.serial_number.as_bytes()).to_string(),
        })
    };
    let all: Option<Vec<_>> = CertificateDer::pem_slice_iter(pem).map(|der| read(der.ok()?)).collect();
    all.filter(|all| !all.is_empty()).ok_or_else(|| Error::new("the PEM has no certificate, or a damaged one"))
}

pub(crate) struct Identity {
    pub(crate) certificate: Certificate,
    key: RsaKeyPair,
    #[cfg(feature = "sha1")]
    der: PrivateKeyDer<'static>,
}

impl Identity {
    pub(crate) fn from_pem(pem: &[u8]) -> Result<Self> {
        let der =
            PrivateKeyDer::from_pem_slice(pem).map_err(|_| Error::new("the PEM has no unencrypted private key"))?;
        let key = RsaKeyPair::from_pkcs8(der.secret_der()).or_else(|_| RsaKeyPair::from_der(der.secret_der()));
        let key = key.map_err(|_| Error::new("the private key is not RSA of 2048 to 8192 bits"))?;
        let certificate = certificates(pem)?.into_iter().find(|it| it.public_key == key.public_key().as_ref());
        Ok(Self {
            certificate: certificate.ok_or_else(|| Error::new("no certificate in the PEM is of its private key"))?,
            key,
            #[cfg(feature = "sha1")]
            der,
        })
    }

    pub(crate) fn sign_sha256(&self, message: &[u8]) -> Result<Vec<u8>> {
        let mut value = vec![0; self.key.public_modulus_len()];
        let signed = self.key.sign(&RSA_PKCS1_SHA256, &aws_lc_rs::rand::SystemRandom::new(), message, &mut value);
        ensure(signed.is_ok(), "the key cannot sign")?;
        Ok(value)
    }

    #[cfg(feature = "sha1")]
    pub(crate) fn sign_sha1(&self, message: &[u8]) -> Result<Vec<u8>> {
        use rsa::pkcs1::DecodeRsaPrivateKey;
        use rsa::pkcs8::DecodePrivateKey;
        use rsa::{Pkcs1v15Sign, RsaPrivateKey};

        let der = self.der.secret_der();
        let digest = crate::algorithm::HashAlgorithm::Sha1.of(message);
        let key = RsaPrivateKey::from_pkcs8_der(der).ok().or_else(|| RsaPrivateKey::from_pkcs1_der(der).ok());
        let padding = Pkcs1v15Sign::new::<sha1::Sha1>();
        let value = key.and_then(|key| key.sign_with_rng(&mut rsa::rand_core::OsRng, padding, digest.as_ref()).ok());
        value.ok_or_else(|| Error::new("the key cannot sign with SHA-1"))
    }
}
