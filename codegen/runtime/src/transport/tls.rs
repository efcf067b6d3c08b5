//! Trusted certificates and mutual TLS, for either TLS library.

use reqwest::{Certificate, ClientBuilder, Identity};

use crate::error::Error;

#[derive(Clone, Default)]
pub(crate) struct Tls {
    pub(crate) roots: Vec<Vec<u8>>,
    pub(crate) pinned: Option<Vec<u8>>,
    pub(crate) identity: Option<Vec<u8>>,
    pub(crate) prefers_native: bool,
}

fn certificates(pem: &[u8], what: &str) -> Result<Vec<Certificate>, Error> {
    let found = Certificate::from_pem_bundle(pem).ok().filter(|found| !found.is_empty());
    found.ok_or_else(|| Error::invalid_config(format!("{what} is not PEM")))
}

fn invalid_identity<Cause>(_: Cause) -> Error {
    Error::invalid_config("the client certificate must be PEM, with the certificate and its unencrypted key")
}

impl Tls {
    pub(crate) fn settings_in_use(&self) -> impl Iterator<Item = &'static str> {
        let Self { roots, pinned, identity, prefers_native } = self;
        let settings = [
            ("root_certificate", !roots.is_empty()),
            ("pinned_certificate", pinned.is_some()),
            ("client_certificate", identity.is_some()),
            ("native_tls", *prefers_native),
        ];
        settings.into_iter().filter(|(_, is_set)| *is_set).map(|(name, _)| name)
    }

    pub(crate) fn apply(&self, mut builder: ClientBuilder) -> Result<ClientBuilder, Error> {
        if self.pinned.is_some() && !self.roots.is_empty() {
            return Err(Error::invalid_config(
                "a pinned certificate is all that is trusted, so it cannot go with a root certificate",
            ));
        }
        for pem in &self.roots {
            builder = builder.tls_certs_merge(certificates(pem, "a root certificate")?);
        }
        #[cfg(all(feature = "rustls", feature = "native-tls"))]
        if self.prefers_native {
            return self.with_native(builder);
        }
        #[cfg(feature = "rustls")]
        return self.with_rustls(builder);
        #[cfg(not(feature = "rustls"))]
        self.with_native(builder)
    }

    #[cfg(feature = "rustls")]
    fn with_rustls(&self, builder: ClientBuilder) -> Result<ClientBuilder, Error> {
        Ok(match (&self.pinned, &self.identity) {
            (Some(pinned), identity) => builder.tls_backend_preconfigured(pin::config(pinned, identity.as_deref())?),
            (None, Some(pem)) => {
                builder.tls_backend_rustls().identity(Identity::from_pem(pem).map_err(invalid_identity)?)
            }
            (None, None) => builder.tls_backend_rustls(),
        })
    }

    #[cfg(feature = "native-tls")]
    fn with_native(&self, builder: ClientBuilder) -> Result<ClientBuilder, Error> {
        let mut builder = builder.tls_backend_native();
        if let Some(pem) = &self.pinned {
            // Only the holder of that certificate's key gets past this, so the name adds nothing.
            builder = builder
                .tls_certs_only(certificates(pem, "the pinned certificate")?.into_iter().take(1))
                .tls_danger_accept_invalid_hostnames(true);
        }
        if let Some(pem) = &self.identity {
            let key = memchr::memmem::find(pem, b"-----BEGIN PRIVATE KEY-----").ok_or_else(|| {
                Error::invalid_config("with native-tls, the client certificate's key must be unencrypted PKCS #8")
            })?;
            builder = builder.identity(Identity::from_pkcs8_pem(pem, &pem[key..]).map_err(invalid_identity)?);
        }
        Ok(builder)
    }
}

/// `openssl req -x509` makes a CA's certificate with no host name, which rustls takes from no server.
#[cfg(feature = "rustls")]
mod pin {
    use std::sync::Arc;

    use rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
    use rustls::crypto::{WebPkiSupportedAlgorithms, aws_lc_rs, verify_tls12_signature, verify_tls13_signature};
    use rustls::pki_types::pem::PemObject;
    use rustls::pki_types::{CertificateDer, PrivateKeyDer, ServerName, UnixTime};
    use rustls::{CertificateError, ClientConfig, DigitallySignedStruct, SignatureScheme};

    use super::{Error, invalid_identity};

    #[derive(Debug)]
    struct Pinned {
        certificate: CertificateDer<'static>,
        algorithms: WebPkiSupportedAlgorithms,
    }

    pub(super) fn config(pem: &[u8], identity: Option<&[u8]>) -> Result<ClientConfig, Error> {
        let certificate = CertificateDer::from_pem_slice(pem)
            .map_err(|_| Error::invalid_config("the pinned certificate is not PEM"))?;
        let provider = aws_lc_rs::default_provider();
        let pinned = Pinned { certificate, algorithms: provider.signature_verification_algorithms };
        let builder = ClientConfig::builder_with_provider(provider.into())
            .with_safe_default_protocol_versions()
            .map_err(|error| Error::invalid_config(format!("TLS cannot be set up: {error}")))?
            .dangerous()
            .with_custom_certificate_verifier(Arc::new(pinned));
        let Some(pem) = identity else { return Ok(builder.with_no_client_auth()) };
        let chain = CertificateDer::pem_slice_iter(pem).collect::<Result<_, _>>().map_err(invalid_identity)?;
        builder
            .with_client_auth_cert(chain, PrivateKeyDer::from_pem_slice(pem).map_err(invalid_identity)?)
            .map_err(invalid_identity)
    }

    impl ServerCertVerifier for Pinned {
        fn verify_server_cert(
            &self,
            presented: &CertificateDer<'_>,
            _: &[CertificateDer<'_>],
            _: &ServerName<'_>,
            _: &[u8],
            _: UnixTime,
        ) -> Result<ServerCertVerified, rustls::Error> {
            if *presented == self.certificate {
                Ok(ServerCertVerified::assertion())
            } else {
                Err(CertificateError::UnknownIssuer.into())
            }
        }

        fn verify_tls12_signature(
            &self,
            message: &[u8],
            presented: &CertificateDer<'_>,
            signed: &DigitallySignedStruct,
        ) -> Result<HandshakeSignatureValid, rustls::Error> {
            verify_tls12_signature(message, presented, signed, &self.algorithms)
        }

        fn verify_tls13_signature(
            &self,
            message: &[u8],
            presented: &CertificateDer<'_>,
            signed: &DigitallySignedStruct,
        ) -> Result<HandshakeSignatureValid, rustls::Error> {
            verify_tls13_signature(message, presented, signed, &self.algorithms)
        }

        fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
            self.algorithms.supported_schemes()
        }
    }
}
