//! The methods that every generated client has.

/// The constructors and settings of a generated client.
#[macro_export]
macro_rules! impl_client {
    ($type:ident, $port:expr) => {
        impl $type {
            /// A client of the service at `endpoint`, with default settings.
            pub fn new(endpoint: impl AsRef<str>) -> ::core::result::Result<Self, $crate::Error> {
                Self::builder(endpoint).build()
            }

            /// A client with settings of your own: port, time-outs, retries, limits and more.
            pub fn builder(endpoint: impl AsRef<str>) -> $crate::ClientBuilder<Self> {
                $crate::__private::client_builder(endpoint, $port)
            }

            /// A copy that adds this raw SOAP header to each request, on the same connections.
            #[must_use]
            pub fn with_soap_header(&self, header: $crate::Fragment) -> Self {
                Self(self.0.with_soap_header(header))
            }

            /// A copy that adds this HTTP header to each request, on the same connections.
            pub fn with_http_header(&self, name: &str, value: &str) -> ::core::result::Result<Self, $crate::Error> {
                self.0.with_http_header(name, value).map(Self)
            }

            /// The untyped client below, whose `call` also gives raw headers and attachments.
            pub fn transport(&self) -> &$crate::Client {
                &self.0
            }
        }

        impl AsRef<$crate::Client> for $type {
            fn as_ref(&self) -> &$crate::Client {
                &self.0
            }
        }

        impl From<$crate::Client> for $type {
            fn from(transport: $crate::Client) -> Self {
                Self(transport)
            }
        }
    };
}
