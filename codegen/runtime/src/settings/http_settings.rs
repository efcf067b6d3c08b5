//! How connections are made.

use std::time::Duration;

use url::{Host, Url};

use crate::authentication::credentials::Credentials;
use crate::authentication::session::Session;
use crate::error::Error;
use crate::transport::request::DEFAULT_USER_AGENT;
#[cfg(any(feature = "rustls", feature = "native-tls"))]
use crate::transport::tls::Tls;

const DEFAULT_CONNECT_TIMEOUT: Duration = Duration::from_secs(10);

/// How to connect: time-out, trust, credentials, a proxy, and whether plain HTTP will do.
#[derive(Clone, Default)]
pub struct HttpSettings {
    connect_timeout: Option<Duration>,
    allows_plain_http: bool,
    proxy: Option<String>,
    pub(crate) session: Session,
    #[cfg(any(feature = "rustls", feature = "native-tls"))]
    tls: Tls,
}

impl HttpSettings {
    /// How long connecting may take, TLS included. The default is 10 seconds.
    #[must_use]
    pub fn connect_timeout(mut self, timeout: Duration) -> Self {
        self.connect_timeout = Some(timeout);
        self
    }

    /// Allows `http://` to other hosts than loopback, where anyone on the way can read all.
    #[must_use]
    pub fn allow_plain_http(mut self) -> Self {
        self.allows_plain_http = true;
        self
    }

    /// Authenticates each request.
    #[must_use]
    pub fn credentials(mut self, credentials: Credentials) -> Self {
        self.session.credentials = Some(credentials);
        self
    }

    /// Keeps the server's cookies, in memory, and sends them back. Clones of these settings share them.
    #[cfg(feature = "cookies")]
    #[must_use]
    pub fn keep_cookies(mut self) -> Self {
        self.session.cookies = Some(Default::default());
        self
    }

    /// Connects through this HTTP proxy, in place of the environment's. The URL may have a user name and a password.
    #[must_use]
    pub fn proxy(mut self, url: impl Into<String>) -> Self {
        self.proxy = Some(url.into());
        self
    }

    /// Trusts the certificate authorities in `pem`, besides those of the operating system.
    #[cfg(any(feature = "rustls", feature = "native-tls"))]
    #[must_use]
    pub fn root_certificate(mut self, pem: impl Into<Vec<u8>>) -> Self {
        self.tls.roots.push(pem.into());
        self
    }

    /// Trusts a server that has this certificate, whatever name is in it, and no other.
    #[cfg(any(feature = "rustls", feature = "native-tls"))]
    #[must_use]
    pub fn pinned_certificate(mut self, pem: impl Into<Vec<u8>>) -> Self {
        self.tls.pinned = Some(pem.into());
        self
    }

    /// Authenticates with mutual TLS. `pem` has the certificate, any chain after it, and its unencrypted key.
    #[cfg(any(feature = "rustls", feature = "native-tls"))]
    #[must_use]
    pub fn client_certificate(mut self, pem: impl Into<Vec<u8>>) -> Self {
        self.tls.identity = Some(pem.into());
        self
    }

    /// Uses the operating system's TLS library. Without the `rustls` feature, that is the default.
    #[cfg(feature = "native-tls")]
    #[must_use]
    pub fn native_tls(mut self) -> Self {
        self.tls.prefers_native = true;
        self
    }

    /// These settings without what belongs to one server: credentials, cookies, a client certificate and a pin.
    #[must_use]
    pub(crate) fn for_cross_origin_host(mut self) -> Self {
        self.session = Session::default();
        #[cfg(any(feature = "rustls", feature = "native-tls"))]
        {
            self.tls.identity = None;
            self.tls.pinned = None;
        }
        self
    }

    #[must_use]
    pub(crate) fn without_client_certificate(self) -> Self {
        Self {
            #[cfg(any(feature = "rustls", feature = "native-tls"))]
            tls: Tls { identity: None, ..self.tls },
            ..self
        }
    }

    /// Parses a URL, and refuses it if these settings do not allow sending secrets there.
    pub(crate) fn parse_url(&self, url: &str) -> Result<Url, Error> {
        let url = Url::parse(url).map_err(|error| Error::invalid_config(format!("the URL is not valid: {error}")))?;
        if !url.username().is_empty() || url.password().is_some() {
            return Err(Error::invalid_config(
                "the URL has a user name or a password, which would end up in logs; use `credentials`, or send a header",
            ));
        }
        self.check_scheme(&url).map(|()| url)
    }

    pub(crate) fn check_scheme(&self, url: &Url) -> Result<(), Error> {
        match url.scheme() {
            "https" => Ok(()),
            "http" if self.allows_plain_http || is_loopback(url) => Ok(()),
            "http" => Err(Error::invalid_config(
                "plain HTTP is refused except to loopback; use https, or opt in with `allow_plain_http`",
            )),
            _ => Err(Error::invalid_config("the URL must start with https://")),
        }
    }

    /// The names of the settings in use that only whoever opens the connection can honour.
    pub(crate) fn connection_settings(&self) -> Vec<&'static str> {
        // No `..`, so that a new setting does not compile until it is sorted here.
        let Self {
            connect_timeout,
            proxy,
            allows_plain_http: _,
            session: _,
            #[cfg(any(feature = "rustls", feature = "native-tls"))]
            tls,
        } = self;
        let mut names = Vec::new();
        if connect_timeout.is_some() {
            names.push("connect_timeout");
        }
        if proxy.is_some() {
            names.push("proxy");
        }
        #[cfg(any(feature = "rustls", feature = "native-tls"))]
        names.extend(tls.settings_in_use());
        names
    }

    /// Applies these settings to `builder`, and turns redirects off.
    pub(crate) fn build_client(&self, builder: reqwest::ClientBuilder, url: &Url) -> Result<reqwest::Client, Error> {
        let mut builder = builder
            .redirect(reqwest::redirect::Policy::none())
            .user_agent(DEFAULT_USER_AGENT)
            // Some servers compare header names by case.
            .http1_title_case_headers()
            // RFC 9112 §5.2: a user agent must unfold a header.
            .http1_allow_obsolete_multiline_headers_in_responses(true)
            .connect_timeout(self.connect_timeout.unwrap_or(DEFAULT_CONNECT_TIMEOUT))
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
        if let Some(proxy) = &self.proxy {
            builder = builder
                .proxy(reqwest::Proxy::all(proxy).map_err(|_| Error::invalid_config("the proxy's URL is not valid"))?);
        }
        #[cfg(any(feature = "rustls", feature = "native-tls"))]
        {
            builder = self.tls.apply(builder)?;
            // Loading the system's store is slow, and fails where there is none.
            if url.scheme() == "http" && is_loopback(url) && self.proxy.is_none() {
                builder = builder.tls_certs_only([]);
            }
        }
        builder.build().map_err(|error| Error::invalid_config("the HTTP client cannot be set up").caused_by(error))
    }
}

impl std::fmt::Debug for HttpSettings {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("HttpSettings")
            .field("connect_timeout", &self.connect_timeout.unwrap_or(DEFAULT_CONNECT_TIMEOUT))
            .finish_non_exhaustive()
    }
}

/// Whether `url` is of this machine, so that plain HTTP to it exposes nothing.
pub fn is_loopback(url: &Url) -> bool {
    match url.host() {
        Some(Host::Domain(name)) => name == "localhost",
        Some(Host::Ipv4(address)) => address.is_loopback(),
        Some(Host::Ipv6(address)) => address.is_loopback(),
        None => false,
    }
}

#[cfg(all(test, feature = "native-tls"))]
mod tests {
    use super::*;

    #[test]
    fn the_choice_of_tls_library_is_a_connection_setting() {
        assert_eq!(HttpSettings::default().native_tls().connection_settings(), ["native_tls"]);
    }
}
