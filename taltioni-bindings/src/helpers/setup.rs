//! Telling apart the mistakes that all look like revoked consent.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;

use wsdl_runtime::chrono::{TimeDelta, Utc};
use wsdl_runtime::{ErrorKind, Operation};

use crate::client::{Client, Record};
use crate::error::Error;
use crate::generated::data::ApplicationInfo;
use crate::generated::operations::{About, GetApplicationInfo, GetAuthorizationInfo, GetHealthRecordItemTypes};
use crate::secrets::check_credential;

/// A `Date` has whole seconds, and takes a moment to arrive.
const NOTICEABLE_SKEW: TimeDelta = TimeDelta::seconds(10);

/// The first thing that is wrong with an application's set-up, as far as the service's replies prove it.
#[non_exhaustive]
pub enum SetupError {
    /// Something other than Taltioni answers at the URL: a 404, a redirect, a web page or another SOAP service.
    Url(Error),
    /// This machine's clock is wrong: with the service's own time, the credentials are accepted.
    #[non_exhaustive]
    Clock {
        /// How far this machine is ahead of the service. Negative if it is behind.
        ahead: TimeDelta,
    },
    /// The ApplicationId or the shared secret is wrong.
    Credentials(Error),
    /// The credentials or this machine's clock are wrong. The service does not tell its time, which would show which.
    CredentialsOrClock(Error),
    /// The token is wrong, revoked or another application's. This calls for new consent.
    Token(Error),
    /// The service has no item types of these names, so no consent can cover them.
    #[non_exhaustive]
    UnknownTypes {
        /// As they were given, each once.
        names: Vec<String>,
    },
    /// The consent does not cover these item types.
    #[non_exhaustive]
    Rights {
        /// Those that cannot be read.
        read: Vec<String>,
        /// Those that cannot be written.
        write: Vec<String>,
        /// Those of them for which the application itself lacks that right. New consent cannot give it.
        unregistered: Vec<String>,
    },
    /// The replies prove nothing of the set-up: none came, the service failed, or it refused for another reason.
    Other(Error),
}

impl Client {
    /// Checks the URL, the clock and the application's credentials, in that order. It changes nothing.
    pub async fn check_setup(&self) -> Result<(), SetupError> {
        self.check_application().await.map(drop)
    }

    /// Gives what the application is registered for.
    async fn check_application(&self) -> Result<ApplicationInfo, SetupError> {
        let about = match self.send::<About>(&Default::default()).await {
            Ok(reply) => reply,
            Err(error) if proves_wrong_url(&error) => return Err(SetupError::Url(error)),
            Err(error) => return Err(SetupError::Other(error)),
        };
        let ahead = about.http.date().map(|date| Utc::now() - date);
        let refusal = match self.application_info().await {
            Ok(info) => return Ok(info),
            Err(error) if self.credentials.is_none() => return Err(SetupError::Credentials(error)),
            Err(error) if error.is_sender_fault() => error,
            Err(error) => return Err(SetupError::Other(error)),
        };
        match ahead {
            Some(ahead) if ahead.abs() > NOTICEABLE_SKEW => self.check_clock(ahead).await,
            _ if !refusal.is_access_denied() => Err(SetupError::Other(refusal)),
            Some(_) => Err(SetupError::Credentials(refusal)),
            None => Err(SetupError::CredentialsOrClock(refusal)),
        }
    }

    /// Finds out whether a request was refused because our clock is `ahead` of the service's.
    async fn check_clock(&self, ahead: TimeDelta) -> Result<ApplicationInfo, SetupError> {
        let mut corrected = self.clone();
        if let Some(credentials) = &mut corrected.credentials {
            Arc::make_mut(credentials).clock_correction = -ahead;
        }
        match corrected.application_info().await {
            Ok(_) => {}
            Err(error) if error.is_access_denied() => return Err(SetupError::Credentials(error)),
            Err(error) => return Err(SetupError::Other(error)),
        }
        // The first refusal may have had a cause that has since passed.
        match self.application_info().await {
            Ok(info) => Ok(info),
            Err(error) if error.is_sender_fault() => Err(SetupError::Clock { ahead }),
            Err(error) => Err(SetupError::Other(error)),
        }
    }

    async fn application_info(&self) -> Result<ApplicationInfo, Error> {
        Ok(self.call::<GetApplicationInfo>(&Default::default()).await?.application_info.unwrap_or_default())
    }

    async fn check_types_exist(&self, names: &[&String]) -> Result<(), SetupError> {
        let reply = self.send::<GetHealthRecordItemTypes>(&Default::default()).await.map_err(SetupError::Other)?;
        let known: Vec<&String> = reply.body.item_types().iter().filter_map(|it| it.type_id.as_ref()).collect();
        if known.is_empty() {
            return Err(unanswered::<GetHealthRecordItemTypes>(reply.request_id));
        }
        let unknown = sorted_unique(names.iter().copied().filter(|name| !known.contains(name)));
        if unknown.is_empty() { Ok(()) } else { Err(SetupError::UnknownTypes { names: unknown }) }
    }
}

impl Record {
    /// Checks all that [`Client::check_setup`] does, then the token, and then the rights to these item types.
    pub async fn check_setup(&self, read: &[&str], write: &[&str]) -> Result<(), SetupError> {
        let application = self.client.check_application().await?;
        check_credential("access token", self.token.expose_secret())
            .map_err(|error| SetupError::Token(error.in_operation(GetAuthorizationInfo::INFO.name()).into()))?;
        let reply = match self.send::<GetAuthorizationInfo>(&Default::default()).await {
            Ok(reply) => reply,
            Err(error) if error.is_access_denied() => return Err(SetupError::Token(error)),
            Err(error) => return Err(SetupError::Other(error)),
        };
        let consent = reply.body.authorization_info.unwrap_or_default();
        let readable = consent.read_access_item_types.as_deref();
        let writable = match consent.write_access_enabled {
            Some(false) => Some([].as_slice()),
            _ => consent.write_access_item_types.as_deref(),
        };
        let unreadable = missing_from(readable, read);
        let unwritable = missing_from(writable, write);
        if unreadable.is_empty() && unwritable.is_empty() {
            if (readable.is_none() && !read.is_empty()) || (writable.is_none() && !write.is_empty()) {
                return Err(unanswered::<GetAuthorizationInfo>(reply.request_id));
            }
            return Ok(());
        }

        self.client.check_types_exist(&unreadable.iter().chain(&unwritable).collect::<Vec<_>>()).await?;
        let mut unregistered = missing_from(application.read_access_item_types.as_deref(), &unreadable);
        unregistered.extend(missing_from(application.write_access_item_types.as_deref(), &unwritable));
        Err(SetupError::Rights { read: unreadable, write: unwritable, unregistered: sorted_unique(&unregistered) })
    }
}

/// Whether something other than Taltioni has answered. No answer, or a failure, may be the service's own outage.
fn proves_wrong_url(error: &Error) -> bool {
    let Error::Call(error) = error else { return false };
    match error.kind() {
        ErrorKind::Http { status, .. } => matches!(status, 200..400 | 404 | 405 | 410),
        // WS-Addressing 1.0 SOAP Binding, sections 6.4.3 and 6.4.4.
        ErrorKind::Fault(fault) => {
            matches!(fault.code().local.as_str(), "DestinationUnreachable" | "ActionNotSupported")
        }
        _ => false,
    }
}

/// A list that is absent does not show that anything is missing.
fn missing_from(list: Option<&[String]>, wanted: &[impl AsRef<str>]) -> Vec<String> {
    let Some(list) = list else { return Vec::new() };
    wanted.iter().map(|name| name.as_ref().to_owned()).filter(|name| !list.contains(name)).collect()
}

fn sorted_unique<'a>(names: impl IntoIterator<Item = &'a String>) -> Vec<String> {
    BTreeSet::from_iter(names).into_iter().cloned().collect()
}

fn unanswered<O: Operation>(request_id: Option<String>) -> SetupError {
    SetupError::Other(Error::Unanswered { operation: O::INFO.name(), is_outcome_unknown: false, request_id })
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
            Self::CredentialsOrClock(error) => {
                write!(f, "the ApplicationId, the shared secret or this machine's clock is wrong: {error}")
            }
            Self::UnknownTypes { names } => write!(f, "the service has no item types named {names:?}"),
            Self::Token(error) => write!(f, "the access token is wrong or revoked: {error}"),
            Self::Rights { read, write, unregistered } => {
                write!(f, "the consent does not cover reading {read:?} or writing {write:?}")?;
                if !unregistered.is_empty() {
                    write!(f, "; the application itself lacks the right for {unregistered:?}")?;
                }
                Ok(())
            }
            Self::Other(error) => write!(f, "the set-up cannot be checked now: {error}"),
        }
    }
}

/// As `Display`, since a `main` that returns it prints this.
impl fmt::Debug for SetupError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        wsdl_runtime::__internal::write_with_causes(self, f)
    }
}

impl std::error::Error for SetupError {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match self {
            Self::Url(error)
            | Self::Credentials(error)
            | Self::CredentialsOrClock(error)
            | Self::Token(error)
            | Self::Other(error) => error.source(),
            Self::Clock { .. } | Self::UnknownTypes { .. } | Self::Rights { .. } => None,
        }
    }
}
