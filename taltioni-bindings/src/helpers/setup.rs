//! Telling apart the mistakes that all look like revoked consent.

use std::fmt;
use std::sync::Arc;

use wsdl_runtime::chrono::{TimeDelta, Utc};
use wsdl_runtime::{ErrorKind, HttpHead};

use crate::client::{Client, Record};
use crate::error::Error;
use crate::generated::operations::{About, GetApplicationInfo, GetAuthorizationInfo};
use crate::signing::Credentials;

/// A `Date` has whole seconds, and takes a moment to arrive.
const NOTICEABLE_SKEW: TimeDelta = TimeDelta::seconds(10);

/// The first thing that is wrong with an application's set-up.
#[non_exhaustive]
pub enum SetupError {
    /// No Taltioni service answers at the URL.
    Url(Error),
    /// This machine's clock is wrong: with the service's own time, the credentials are accepted.
    #[non_exhaustive]
    Clock {
        /// How far this machine is ahead of the service. Negative if it is behind.
        ahead: TimeDelta,
    },
    /// The ApplicationId or the shared secret is wrong.
    Credentials(Error),
    /// The token is wrong, revoked or another application's. Only this calls for new consent.
    Token(Error),
    /// The consent does not cover these item types.
    #[non_exhaustive]
    Rights {
        /// Those that cannot be read.
        read: Vec<String>,
        /// Those that cannot be written.
        write: Vec<String>,
    },
    /// The check itself failed, for a reason that says nothing of the set-up.
    Other(Error),
}

impl Client {
    /// Checks the URL, the clock and the application's credentials, in that order. It changes nothing.
    pub async fn check_setup(&self) -> Result<(), SetupError> {
        let head = match self.send::<About>(&Default::default()).await {
            Ok(reply) => reply.http,
            Err(error) if error.http().is_some_and(|head| matches!(head.status(), 429 | 502..=504)) => {
                return Err(SetupError::Other(error));
            }
            Err(error) if error.receiver_fault().is_some() => return Err(SetupError::Other(error)),
            Err(error) => return Err(SetupError::Url(error)),
        };
        let ahead = skew(&head);
        let Err(error) = self.send::<GetApplicationInfo>(&Default::default()).await else { return Ok(()) };
        if !is_refusal(&error) {
            return Err(SetupError::Other(error));
        }
        if let (Some(ahead), Some(credentials)) = (ahead, self.credentials.as_deref()) {
            let credentials = Some(Arc::new(Credentials { clock_correction: -ahead, ..credentials.clone() }));
            if (Self { credentials, ..self.clone() }).send::<GetApplicationInfo>(&Default::default()).await.is_ok() {
                return Err(SetupError::Clock { ahead });
            }
        }
        Err(SetupError::Credentials(error))
    }
}

impl Record {
    /// Checks all that [`Client::check_setup`] does, then the token, and then the rights to these item types.
    pub async fn check_setup(&self, read: &[&str], write: &[&str]) -> Result<(), SetupError> {
        self.client.check_setup().await?;
        let reply = self.send::<GetAuthorizationInfo>(&Default::default()).await;
        let reply = reply
            .map_err(|error| if is_refusal(&error) { SetupError::Token(error) } else { SetupError::Other(error) })?;
        let info = reply.body.authorization_info.unwrap_or_default();
        let lacking = |wanted: &[&str], granted: &[String]| -> Vec<String> {
            wanted
                .iter()
                .filter(|it| !granted.iter().any(|granted| granted == *it))
                .map(|it| (*it).to_owned())
                .collect()
        };
        let writable = if info.write_access_enabled == Some(false) { &[] } else { info.write_access_item_types() };
        let (read, write) = (lacking(read, info.read_access_item_types()), lacking(write, writable));
        if read.is_empty() && write.is_empty() { Ok(()) } else { Err(SetupError::Rights { read, write }) }
    }
}

fn skew(head: &HttpHead) -> Option<TimeDelta> {
    Some(Utc::now() - head.date()?).filter(|ahead| ahead.abs() > NOTICEABLE_SKEW)
}

/// By the service, or by the client before it sent anything.
fn is_refusal(error: &Error) -> bool {
    error.is_sender_s_fault() || matches!(error, Error::Call(call) if matches!(call.kind(), ErrorKind::Config(_)))
}

impl fmt::Display for SetupError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Url(error) => write!(f, "no Taltioni service answers at this URL: {error}"),
            Self::Clock { ahead } => {
                let side = if *ahead > TimeDelta::zero() { "ahead of" } else { "behind" };
                write!(
                    f,
                    "this machine's clock is {} seconds {side} the service's; set it right",
                    ahead.num_seconds().abs()
                )
            }
            Self::Credentials(error) => write!(f, "the ApplicationId or the shared secret is wrong: {error}"),
            Self::Token(error) => write!(f, "the access token is wrong or revoked: {error}"),
            Self::Rights { read, write } => {
                write!(f, "the consent does not cover reading {read:?} or writing {write:?}")
            }
            Self::Other(error) => write!(f, "the set-up cannot be checked now: {error}"),
        }
    }
}

/// As `Display`, since a `main` that returns it prints this.
impl fmt::Debug for SetupError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        wsdl_runtime::write_with_causes(self, f)
    }
}

impl std::error::Error for SetupError {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match self {
            Self::Url(error) | Self::Credentials(error) | Self::Token(error) | Self::Other(error) => error.source(),
            Self::Clock { .. } | Self::Rights { .. } => None,
        }
    }
}
