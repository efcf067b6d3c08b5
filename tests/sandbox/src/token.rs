//! `/RequestToken`: exchanges a code for a token (RFC 6749, section 4.1.3; guide, sections 4.6 and 4.7).

use std::sync::Arc;

use axum::extract::State;
use axum::http::header::{AUTHORIZATION, CACHE_CONTROL, CONTENT_TYPE, COOKIE, PRAGMA};
use axum::http::{HeaderMap, StatusCode};
use axum::response::{IntoResponse, Response};
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde_json::json;
use taltioni_bindings::chrono::TimeDelta;

use crate::application::User;
use crate::authorize::Parameters;
use crate::state::Shared;
use crate::{PASSWORD, USERNAME};

/// RFC 6749, section 4.1.2.
const CODE_LIFETIME: TimeDelta = TimeDelta::minutes(10);

pub(crate) async fn exchange(State(shared): State<Arc<Shared>>, headers: HeaderMap, form: String) -> Response {
    let wanted_error = shared.state().token_errors.pop_front();
    let result = match &wanted_error {
        Some(error) => Err((error.as_str(), "A test asked for this error.")),
        None => redeem(&shared, &headers, &Parameters::parse(&form)),
    };
    let (status, body) = match result {
        Ok(token) => (StatusCode::OK, json!({ "access_token": token, "token_type": "taltioni_token" })),
        Err((error, description)) => {
            (StatusCode::BAD_REQUEST, json!({ "error": error, "error_description": description }))
        }
    };
    // A token reply must not be cached (RFC 6749, section 5.1).
    let headers = [(CONTENT_TYPE, "application/json;charset=UTF-8"), (CACHE_CONTROL, "no-store"), (PRAGMA, "no-cache")];
    (status, headers, body.to_string()).into_response()
}

/// Gives the token, or an error code and its description.
fn redeem(shared: &Shared, headers: &HeaderMap, form: &Parameters) -> Result<String, (&'static str, &'static str)> {
    let require = |holds: bool, error, description| if holds { Ok(()) } else { Err((error, description)) };
    let header = |name| headers.get(name).and_then(|value| value.to_str().ok()).unwrap_or_default();
    let credentials = header(AUTHORIZATION).strip_prefix("Basic ").and_then(|encoded| STANDARD.decode(encoded).ok());
    require(
        credentials == Some(format!("{USERNAME}:{PASSWORD}").into_bytes()),
        "invalid_client",
        "The credentials are wrong.",
    )?;
    require(
        header(CONTENT_TYPE).starts_with("application/x-www-form-urlencoded"),
        "invalid_request",
        "The body is not a form.",
    )?;
    require(!headers.contains_key(COOKIE), "invalid_request", "The request must have no cookies.")?;
    require(form.repeated.is_empty(), "invalid_request", "A parameter is repeated.")?;
    require(
        form.get("grant_type") == Some("authorization_code"),
        "invalid_request",
        "The grant_type must be authorization_code.",
    )?;
    let client = form.get("client_id").ok_or(("invalid_request", "The client_id is missing."))?;
    let code = form.get("code").ok_or(("invalid_request", "The code is missing."))?;

    let mut state = shared.state();
    require(state.application(|it| it.name == client).is_some(), "invalid_client", "The application is not known.")?;
    let code = state.codes.remove(code).ok_or(("invalid_grant", "The code is unknown, or has been used."))?;
    require(code.application.name == client, "invalid_grant", "The code is another application's.")?;
    require(state.now() - code.issued <= CODE_LIFETIME, "invalid_grant", "The code has expired.")?;
    require(
        form.get("redirect_uri") == code.redirect_uri.as_deref(),
        "invalid_grant",
        "The redirect_uri is not the code's.",
    )?;
    Ok(state.grant(&code.application, code.record, User::Owner))
}
