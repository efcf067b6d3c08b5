//! The errors of the OAuth flow.

use std::fmt;

use wsdl_runtime::Error as CallError;

/// A failure of the OAuth flow. It holds no code, token or password.
#[non_exhaustive]
pub enum Error {
    /// The user or the server refused: in the callback, or to the token request.
    #[non_exhaustive]
    Refused {
        /// `error`.
        code: ErrorCode,
        /// `error_description`, the server's own words.
        description: Option<String>,
    },
    /// The callback's `state` is missing or another, so it is not the answer to this request.
    StateMismatch,
    /// The callback makes no sense, in the way described.
    InvalidCallback(&'static str),
    /// The reply to the token request is neither a token nor an OAuth error.
    #[non_exhaustive]
    InvalidReply {
        /// Its HTTP status.
        status: u16,
        /// What is wrong with it.
        cause: &'static str,
    },
    /// The settings are wrong, or the token request failed on the network.
    Call(CallError),
}

impl Error {
    /// The OAuth error code, if the user or the server refused.
    pub fn code(&self) -> Option<&ErrorCode> {
        match self {
            Self::Refused { code, .. } => Some(code),
            _ => None,
        }
    }
}

macro_rules! error_codes {
    ($($(#[$doc:meta])* $variant:ident = $text:literal,)+) => {
        /// The `error` of a callback (RFC 6749, section 4.1.2.1; guide, section 4.5.2) or of a token reply
        /// (RFC 6749, section 5.2; guide, section 4.7.2).
        #[derive(Debug, Clone, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum ErrorCode {
            $($(#[$doc])* $variant,)+
            /// A code that the guide does not list.
            Unlisted(String),
        }

        impl ErrorCode {
            /// The code as it is on the wire.
            pub fn as_str(&self) -> &str {
                match self {
                    $(Self::$variant => $text,)+
                    Self::Unlisted(text) => text,
                }
            }
        }

        impl From<&str> for ErrorCode {
            fn from(text: &str) -> Self {
                match text {
                    $($text => Self::$variant,)+
                    _ => Self::Unlisted(text.to_owned()),
                }
            }
        }
    };
}

error_codes! {
    /// A parameter is missing, repeated or wrong.
    InvalidRequest = "invalid_request",
    /// The application may not ask for a code in this way.
    UnauthorizedClient = "unauthorized_client",
    /// The user, or the server, denied access.
    AccessDenied = "access_denied",
    /// The server does not give that kind of response.
    UnsupportedResponseType = "unsupported_response_type",
    /// The server failed.
    ServerError = "server_error",
    /// The server is overloaded, or down for maintenance.
    TemporarilyUnavailable = "temporarily_unavailable",
    /// The application's name or credentials are wrong.
    InvalidClient = "invalid_client",
    /// The code is wrong, used or expired, or is for another client or `redirect_uri`.
    InvalidGrant = "invalid_grant",
}

impl From<CallError> for Error {
    fn from(error: CallError) -> Self {
        Self::Call(error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Refused { code, description: None } => write!(f, "authorization was refused: {:?}", code.as_str()),
            Self::Refused { code, description: Some(text) } => {
                write!(f, "authorization was refused: {:?} ({text:?})", code.as_str())
            }
            Self::StateMismatch => f.write_str("the callback's state is not this request's"),
            Self::InvalidCallback(cause) => write!(f, "the callback cannot be used: {cause}"),
            Self::InvalidReply { status, cause } => {
                write!(f, "the token reply (HTTP {status}) cannot be used: {cause}")
            }
            Self::Call(error) => write!(f, "OAuth failed: {error}"),
        }
    }
}

/// As `Display`, since a `main` that returns it prints this.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        wsdl_runtime::__internal::write_with_causes(self, f)
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match self {
            Self::Call(error) => error.source(),
            _ => None,
        }
    }
}
