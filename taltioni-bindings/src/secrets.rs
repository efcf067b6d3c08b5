//! Secrets, which are redacted when they are printed.

use std::fmt;
use std::sync::Arc;

use wsdl_runtime::Error as CallError;

/// Refuses a credential that was copied with too much or too little, which the service would only deny.
pub(crate) fn check_credential(name: &str, text: &str) -> Result<(), CallError> {
    let is_stray = |character: char| character.is_whitespace() || character.is_control() || character == '\u{FEFF}';
    match text {
        "" => Err(CallError::config(format!("the {name} is empty"))),
        _ if text.starts_with(is_stray) || text.ends_with(is_stray) => {
            Err(CallError::config(format!("the {name} starts or ends with a space, a line break or a byte order mark")))
        }
        _ => Ok(()),
    }
}

macro_rules! secret {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        ///
        /// It has no `Display` and no serde, and its `Debug` shows nothing.
        #[derive(Clone, PartialEq, Eq)]
        pub struct $name(Arc<str>);

        impl $name {
            /// Wraps the text, such as what was stored from [`expose_secret`](Self::expose_secret).
            pub fn new(text: impl AsRef<str>) -> Self {
                Self(text.as_ref().into())
            }

            /// The text, for storing it somewhere safe.
            pub fn expose_secret(&self) -> &str {
                &self.0
            }
        }

        impl From<&str> for $name {
            fn from(text: &str) -> Self {
                Self::new(text)
            }
        }

        impl From<&String> for $name {
            fn from(text: &String) -> Self {
                Self::new(text)
            }
        }

        impl From<String> for $name {
            fn from(text: String) -> Self {
                Self::new(text)
            }
        }

        impl From<&$name> for $name {
            fn from(secret: &$name) -> Self {
                secret.clone()
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, "{}(hidden)", stringify!($name))
            }
        }
    };
}

secret!(
    /// The application's shared secret, from which each request's AuthCode is made.
    SharedSecret
);
secret!(
    /// One user's consent for this application to use one health record. It lasts until it is revoked.
    AccessToken
);
