//! How connections are made.

use std::time::Duration;

use url::{Host, Url};

use crate::error::Error;

/// How to connect: time-out, trust, and whether plain HTTP will do.
#[derive(Clone)]
pub struct HttpSettings {
    connect_timeout: Duration,
    allows_plain_http: bool,
    #[cfg(feature = "rustls")]
    root_certificates: Vec<Vec<u8>>,
}

impl Default for HttpSettings {
    fn default() -> Self {
        Self {
            connect_timeout: Duration::from_secs(10),
            allows_plain_http: false,
            #[cfg(feature = "rustls")]
            root_certificates: Vec::new(),
        }
    }
}

impl HttpSettings {
    /// How long connecting may take, TLS included. The default is 10 seconds.
    #[must_use]
    pub fn connect_timeout(mut self, timeout: Duration) -> Self {
        self.connect_timeout = timeout;
        self
    }

    /// Allows `http://` to other hosts than loopback, where anyone on the way can read all.
    #[must_use]
    pub fn allow_plain_http(mut self) -> Self {
        self.allows_plain_http = true;
        self
    }

    /// Trusts the certificate authorities in `pem`, besides those of the operating system.
    #[cfg(feature = "rustls")]
    #[must_use]
    pub fn root_certificate(mut self, pem: impl Into<Vec<u8>>) -> Self {
        self.root_certificates.push(pem.into());
        self
    }

    /// Parses a URL, and refuses it if these settings do not allow sending secrets there.
    #[doc(hidden)]
    pub fn check_url(&self, url: &str) -> Result<Url, Error> {
        let url = Url::parse(url).map_err(|error| Error::config(format!("the URL is not valid: {error}")))?;
        if !url.username().is_empty() || url.password().is_some() {
            return Err(Error::config(
                "the URL has a user name or a password, which would end up in logs; send a header",
            ));
        }
        self.check_scheme(&url).map(|()| url)
    }

    pub(crate) fn check_scheme(&self, url: &Url) -> Result<(), Error> {
        match url.scheme() {
            "https" => Ok(()),
            "http" if self.allows_plain_http || is_loopback(url) => Ok(()),
            "http" => Err(Error::config(
                "plain HTTP is refused except to loopback; use https, or opt in with `allow_plain_http`",
            )),
            _ => Err(Error::config("the URL must start with https://")),
        }
    }

    /// Applies these settings to `builder`, and turns redirects off.
    #[doc(hidden)]
    pub fn build(&self, builder: reqwest::ClientBuilder, url: &Url) -> Result<reqwest::Client, Error> {
        let mut builder = builder
            .redirect(reqwest::redirect::Policy::none())
            .connect_timeout(self.connect_timeout)
            // Well below the idle time of common servers, so that a write seldom meets a closing socket.
            .pool_idle_timeout(Duration::from_secs(15));
        // reqwest would give up after 30 s on a server that is slow to read, and after a minute on a
        // network that is down, whatever the call's time-out. 127 probes is the most that Linux takes.
        builder = builder.tcp_keepalive_retries(127);
        #[cfg(any(target_os = "android", target_os = "fuchsia", target_os = "linux"))]
        {
            builder = builder.tcp_user_timeout(None);
        }
        // A proxy from the environment would carry plain HTTP off the machine.
        if is_loopback(url) {
            builder = builder.no_proxy();
        }
        #[cfg(feature = "rustls")]
        {
            builder = self.with_trust(builder, url)?;
        }
        builder.build().map_err(|error| Error::config("the HTTP client cannot be set up").caused_by(error))
    }

    #[cfg(feature = "rustls")]
    fn with_trust(&self, mut builder: reqwest::ClientBuilder, url: &Url) -> Result<reqwest::ClientBuilder, Error> {
        for pem in &self.root_certificates {
            let certificates = reqwest::Certificate::from_pem_bundle(pem).ok().filter(|found| !found.is_empty());
            builder =
                builder.tls_certs_merge(certificates.ok_or_else(|| Error::config("a root certificate is not PEM"))?);
        }
        // Loading the system's store is slow, and fails where there is none.
        Ok(if url.scheme() == "http" && is_loopback(url) { builder.tls_certs_only([]) } else { builder })
    }
}

/// Whether `url` is of this machine, so that plain HTTP to it exposes nothing.
#[doc(hidden)]
pub fn is_loopback(url: &Url) -> bool {
    match url.host() {
        Some(Host::Domain(name)) => name == "localhost",
        Some(Host::Ipv4(address)) => address.is_loopback(),
        Some(Host::Ipv6(address)) => address.is_loopback(),
        None => false,
    }
}
