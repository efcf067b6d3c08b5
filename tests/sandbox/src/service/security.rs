//! Checking the security headers (guide, section 5.3). The AuthCode is computed independently of the client's code.

use std::sync::{Arc, MutexGuard};

use sha2::{Digest, Sha256};
use taltioni_bindings::chrono::TimeDelta;
use taltioni_bindings::operations::{GeneralHeaders, RecordHeaders};
use taltioni_bindings::{AuthorizationInfo, Item, SenderFaultCode};
use wsdl_runtime::types::DateTime;

use super::SenderError;
use crate::application::Application;
use crate::record::Record;
use crate::state::{Shared, State};

const ALLOWED_SKEW: TimeDelta = TimeDelta::minutes(5);

pub(super) trait Authenticate {
    /// What an operation with these headers may reach.
    type Caller<'s>;

    fn authenticate<'s>(&self, shared: &'s Shared) -> Result<Self::Caller<'s>, SenderError>;
    fn request_id(&self) -> Option<String>;
}

/// A caller with an application's credentials.
pub(super) struct RequestContext<'s> {
    pub(super) shared: &'s Shared,
    pub(super) application: Arc<Application>,
}

/// A caller with a valid token. The state stays locked, so the token stays valid.
pub(super) struct Session<'s> {
    pub(super) shared: &'s Shared,
    pub(super) state: MutexGuard<'s, State>,
    pub(super) application: Arc<Application>,
    pub(super) token: String,
    record: usize,
}

impl Session<'_> {
    pub(super) fn record(&mut self) -> &mut Record {
        &mut self.state.records[self.record]
    }

    /// The item with this ID, unless it is hidden from the application.
    pub(super) fn item(&self, id: &str) -> Option<&Item> {
        self.state.records[self.record].get(id).filter(|item| !self.application.is_hidden_item(item))
    }

    /// Adds one to a counter of `GetAuthorizationInfo`.
    pub(super) fn count(&mut self, counter: fn(&mut AuthorizationInfo) -> &mut Option<i32>) {
        if let Some(count) = self.state.grants.get_mut(&self.token).and_then(|grant| counter(&mut grant.info).as_mut())
        {
            *count = count.saturating_add(1);
        }
    }
}

impl Authenticate for () {
    type Caller<'s> = ();

    fn authenticate(&self, _: &Shared) -> Result<(), SenderError> {
        Ok(())
    }

    fn request_id(&self) -> Option<String> {
        None
    }
}

impl Authenticate for GeneralHeaders {
    type Caller<'s> = RequestContext<'s>;

    fn authenticate<'s>(&self, shared: &'s Shared) -> Result<RequestContext<'s>, SenderError> {
        check(self, None, &shared.state()).map(|application| RequestContext { shared, application })
    }

    fn request_id(&self) -> Option<String> {
        normalize_guid(self.request_id.as_deref())
    }
}

impl Authenticate for RecordHeaders {
    type Caller<'s> = Session<'s>;

    fn authenticate<'s>(&self, shared: &'s Shared) -> Result<Session<'s>, SenderError> {
        let Self { access_token, application_id, auth_code, request_id, timestamp, unknown } = self.clone();
        let token = access_token.ok_or_else(|| missing("AccessToken"))?;
        let state = shared.state();
        let general = GeneralHeaders { application_id, auth_code, request_id, timestamp, unknown };
        let application = check(&general, Some(&token), &state)?;
        let grant = state.grants.get(&token).filter(|grant| grant.application.id == application.id);
        let record = grant.ok_or_else(|| SenderError::denied("the AccessToken is unknown or revoked"))?.record;
        Ok(Session { shared, state, application, token, record })
    }

    fn request_id(&self) -> Option<String> {
        normalize_guid(self.request_id.as_deref())
    }
}

fn normalize_guid(request_id: Option<&str>) -> Option<String> {
    Some(uuid::Uuid::parse_str(request_id?.trim()).ok()?.hyphenated().to_string())
}

fn missing(header: &str) -> SenderError {
    SenderError(SenderFaultCode::MalformedRequest, format!("The {header} header is missing or malformed"))
}

fn check(headers: &GeneralHeaders, token: Option<&str>, state: &State) -> Result<Arc<Application>, SenderError> {
    let request_id = headers.request_id().ok_or_else(|| missing("RequestId"))?;
    let timestamp = headers.timestamp.as_deref().ok_or_else(|| missing("Timestamp"))?;
    let sent = timestamp.parse::<DateTime>().ok().and_then(|it| it.to_chrono()).ok_or_else(|| missing("Timestamp"))?;
    let auth_code = headers.auth_code.as_deref().ok_or_else(|| missing("AuthCode"))?;
    let id = headers.application_id.as_deref().ok_or_else(|| missing("ApplicationId"))?;
    let application =
        state.application(|it| it.id == id).ok_or_else(|| SenderError::denied("the ApplicationId is unknown"))?;
    let parts: Vec<&str> =
        [&request_id, timestamp, id].into_iter().chain(token).chain([&*application.secret]).collect();
    if *auth_code != *Sha256::digest(parts.join(";")) {
        return Err(SenderError::denied("the AuthCode is wrong"));
    }
    if (state.now() - sent.to_utc()).abs() > ALLOWED_SKEW {
        return Err(SenderError::denied("the Timestamp is more than five minutes from the service's clock"));
    }
    Ok(application)
}
