//! Checking the security headers. The AuthCode is worked out here anew, not with the client's code.

use std::sync::MutexGuard;

use sha2::{Digest, Sha256};
use taltioni_bindings::chrono::TimeDelta;
use taltioni_bindings::operations::{GeneralHeaders, RecordHeaders};
use taltioni_bindings::{AuthorizationInfo, SenderFaultCode};
use wsdl_runtime::types::DateTime;

use super::Refusal;
use crate::record::Record;
use crate::state::{Shared, State};
use crate::{APPLICATION_ID, SHARED_SECRET};

const ALLOWED_SKEW: TimeDelta = TimeDelta::minutes(5);

pub(super) trait Authenticate {
    /// What an operation with these headers may reach.
    type Caller<'s>;

    fn authenticate<'s>(&self, shared: &'s Shared) -> Result<Self::Caller<'s>, Refusal>;
    fn request_id(&self) -> Option<String>;
}

/// A caller with a valid token. The state stays locked, so the token stays valid.
pub(super) struct Session<'s> {
    pub(super) shared: &'s Shared,
    pub(super) state: MutexGuard<'s, State>,
    pub(super) token: String,
    record: usize,
}

impl Session<'_> {
    pub(super) fn record(&mut self) -> &mut Record {
        &mut self.state.records[self.record]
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

    fn authenticate(&self, _: &Shared) -> Result<(), Refusal> {
        Ok(())
    }

    fn request_id(&self) -> Option<String> {
        None
    }
}

impl Authenticate for GeneralHeaders {
    type Caller<'s> = &'s Shared;

    fn authenticate<'s>(&self, shared: &'s Shared) -> Result<&'s Shared, Refusal> {
        check(self, None, &shared.state()).map(|()| shared)
    }

    fn request_id(&self) -> Option<String> {
        as_dotnet_prints(self.request_id.as_deref())
    }
}

impl Authenticate for RecordHeaders {
    type Caller<'s> = Session<'s>;

    fn authenticate<'s>(&self, shared: &'s Shared) -> Result<Session<'s>, Refusal> {
        let Self { access_token, application_id, auth_code, request_id, timestamp, unknown } = self.clone();
        let token = access_token.ok_or_else(|| missing("AccessToken"))?;
        let state = shared.state();
        check(&GeneralHeaders { application_id, auth_code, request_id, timestamp, unknown }, Some(&token), &state)?;
        let record = state.grants.get(&token).ok_or_else(|| denied("the AccessToken is unknown or revoked"))?.record;
        Ok(Session { shared, state, token, record })
    }

    fn request_id(&self) -> Option<String> {
        as_dotnet_prints(self.request_id.as_deref())
    }
}

fn as_dotnet_prints(request_id: Option<&str>) -> Option<String> {
    Some(uuid::Uuid::parse_str(request_id?.trim()).ok()?.hyphenated().to_string())
}

fn missing(header: &str) -> Refusal {
    Refusal(SenderFaultCode::MalformedRequest, format!("The {header} header is missing or malformed"))
}

fn denied(why: &str) -> Refusal {
    Refusal(SenderFaultCode::AccessDenied, format!("Access denied: {why}"))
}

fn check(headers: &GeneralHeaders, token: Option<&str>, state: &State) -> Result<(), Refusal> {
    let request_id = headers.request_id().ok_or_else(|| missing("RequestId"))?;
    let timestamp = headers.timestamp.as_deref().ok_or_else(|| missing("Timestamp"))?;
    let sent = timestamp.parse::<DateTime>().ok().and_then(|it| it.to_chrono()).ok_or_else(|| missing("Timestamp"))?;
    let auth_code = headers.auth_code.as_deref().ok_or_else(|| missing("AuthCode"))?;
    if headers.application_id.as_deref().ok_or_else(|| missing("ApplicationId"))? != APPLICATION_ID {
        return Err(denied("the ApplicationId is unknown"));
    }
    let parts: Vec<&str> =
        [&request_id, timestamp, APPLICATION_ID].into_iter().chain(token).chain([SHARED_SECRET]).collect();
    if *auth_code != *Sha256::digest(parts.join(";")) {
        return Err(denied("the AuthCode is wrong"));
    }
    if (state.now() - sent.to_utc()).abs() > ALLOWED_SKEW {
        return Err(denied("the Timestamp is more than five minutes from the service's clock"));
    }
    Ok(())
}
