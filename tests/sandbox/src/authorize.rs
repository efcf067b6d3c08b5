//! `/Authorize`: the consent page, and the user's answer (RFC 6749, section 4.1; guide, sections 4.2 to 4.5).

use std::collections::HashMap;
use std::sync::Arc;

use axum::extract::{RawQuery, State};
use axum::http::StatusCode;
use axum::http::header::LOCATION;
use axum::response::{IntoResponse, Response};
use url::{Url, form_urlencoded};

use crate::application::Application;
use crate::pages;
use crate::record::Record;
use crate::state::{Code, Shared, new_id};

/// The parameters of a query or a form.
pub(crate) struct Parameters {
    values: HashMap<String, String>,
    /// The names that occur more than once, which RFC 6749 forbids in sections 3.1 and 3.2.
    pub(crate) repeated: Vec<String>,
}

impl Parameters {
    pub(crate) fn parse(encoded: &str) -> Self {
        let mut parameters = Self { values: HashMap::new(), repeated: Vec::new() };
        for (name, value) in form_urlencoded::parse(encoded.as_bytes()).into_owned() {
            if parameters.values.insert(name.clone(), value).is_some() {
                parameters.repeated.push(name);
            }
        }
        parameters
    }

    pub(crate) fn get(&self, name: &str) -> Option<&str> {
        self.values.get(name).map(String::as_str)
    }
}

/// A response other than the consent page.
enum AuthorizeResponse {
    /// There is no address that can be trusted with an answer (RFC 6749, section 4.1.2.1).
    ErrorPage {
        why: &'static str,
        expected: String,
        received: String,
    },
    Redirect(String),
}

impl IntoResponse for AuthorizeResponse {
    fn into_response(self) -> Response {
        match self {
            Self::ErrorPage { why, expected, received } => {
                (StatusCode::BAD_REQUEST, pages::error(why, &expected, &received)).into_response()
            }
            Self::Redirect(url) => (StatusCode::FOUND, [(LOCATION, url)]).into_response(),
        }
    }
}

/// A request from a known client, with a redirect URL that it may use.
struct Request {
    parameters: Parameters,
    application: Arc<Application>,
    redirect: Url,
}

impl Request {
    fn check(shared: &Shared, query: &str) -> Result<Self, AuthorizeResponse> {
        let parameters = Parameters::parse(query);
        let is_repeated = |name: &str| parameters.repeated.iter().any(|it| it == name);
        let error_page = |why, name: &str, expected: String| AuthorizeResponse::ErrorPage {
            why,
            expected: format!("{name}={expected}"),
            received: match parameters.get(name) {
                _ if is_repeated(name) => format!("{name} more than once"),
                Some(value) => format!("{name}={value}"),
                None => format!("no {name}"),
            },
        };
        let mut state = shared.state();
        let application = if is_repeated("client_id") {
            None
        } else {
            state.application(|known| parameters.get("client_id") == Some(&known.name))
        };
        let Some(application) = application else {
            let names: Vec<_> = state.applications.iter().map(|it| it.name.as_str()).collect();
            return Err(error_page("The application is not known.", "client_id", names.join(" or ")));
        };
        let registered = shared.options.redirect_uri.as_str();
        let wanted = parameters.get("redirect_uri").unwrap_or(registered);
        // A redirect URI has no fragment (RFC 6749, section 3.1.2).
        let is_allowed = |url: &Url| (wanted == registered || is_loopback_http(url)) && url.fragment().is_none();
        let redirect = Url::parse(wanted).ok().filter(|url| is_allowed(url) && !is_repeated("redirect_uri"));
        let redirect = redirect.ok_or_else(|| {
            let expected = format!("{registered}, or any URL on loopback, with no fragment");
            error_page("The redirect_uri is not one that the application has registered.", "redirect_uri", expected)
        })?;
        let request = Self { parameters, application, redirect };
        if let Some(error) = state.authorization_errors.pop_front() {
            return Err(request.refuse(error.as_str(), "A test asked for this error."));
        }
        match request.parameters.get("response_type") {
            _ if !request.parameters.repeated.is_empty() => {
                Err(request.refuse("invalid_request", "A parameter is repeated."))
            }
            Some("code") => Ok(request),
            Some(_) => Err(request.refuse("unsupported_response_type", "The response_type must be code.")),
            None => Err(request.refuse("invalid_request", "The response_type is missing.")),
        }
    }

    fn redirect_with(&self, pairs: &[(&str, &str)]) -> AuthorizeResponse {
        let mut url = self.redirect.clone();
        url.query_pairs_mut()
            .extend_pairs(pairs)
            .extend_pairs(self.parameters.get("state").map(|state| ("state", state)));
        AuthorizeResponse::Redirect(url.into())
    }

    fn refuse(&self, error: &str, description: &str) -> AuthorizeResponse {
        self.redirect_with(&[("error", error), ("error_description", description)])
    }
}

fn is_loopback_http(url: &Url) -> bool {
    matches!(url.scheme(), "http" | "https") && wsdl_runtime::__internal::is_loopback(url)
}

pub(crate) async fn ask(State(shared): State<Arc<Shared>>, RawQuery(query): RawQuery) -> Response {
    let query = query.unwrap_or_default();
    match Request::check(&shared, &query) {
        Ok(request) => {
            let records: Vec<String> = shared.state().records.iter().map(Record::name).collect();
            let culture = request.parameters.get("culture");
            let redirect = request.redirect.as_str();
            pages::consent(&query, culture, redirect, &request.application, &shared.catalogue, &records)
        }
        Err(stop) => stop.into_response(),
    }
}

/// The consent form posts to the page's own URL, so the request is checked again from its query.
pub(crate) async fn answer(State(shared): State<Arc<Shared>>, RawQuery(query): RawQuery, form: String) -> Response {
    decide(&shared, &query.unwrap_or_default(), &Parameters::parse(&form)).into_response()
}

pub(crate) fn decide_on_url(shared: &Shared, url: &str, decision: &str) -> Result<String, &'static str> {
    let query = url.split_once('?').map_or("", |(_, query)| query);
    match decide(shared, query, &Parameters::parse(&format!("decision={decision}"))) {
        AuthorizeResponse::Redirect(url) => Ok(url),
        AuthorizeResponse::ErrorPage { why, .. } => Err(why),
    }
}

fn decide(shared: &Shared, query: &str, form: &Parameters) -> AuthorizeResponse {
    let request = match Request::check(shared, query) {
        Ok(request) if form.get("decision") == Some("grant") => request,
        Ok(request) => return request.refuse("access_denied", "The user denied access."),
        Err(stop) => return stop,
    };
    let mut state = shared.state();
    let chosen = form.get("record").and_then(|index| index.parse().ok()).filter(|index| *index < state.records.len());
    let record = chosen.unwrap_or_else(|| state.add_record(Record::example()));
    let code = new_id();
    let issued = state.now();
    let redirect_uri = request.parameters.get("redirect_uri").map(str::to_owned);
    state
        .codes
        .insert(code.clone(), Code { application: Arc::clone(&request.application), record, redirect_uri, issued });
    request.redirect_with(&[("code", &code)])
}
