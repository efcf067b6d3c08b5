//! A small web application with the OAuth callback. Run it, and open the address that it prints.

use std::collections::HashMap;
use std::sync::Arc;

use axum::Router;
use axum::extract::{RawQuery, State};
use axum::http::header::{COOKIE, SET_COOKIE};
use axum::http::{HeaderMap, StatusCode};
use axum::response::{Html, IntoResponse, Redirect, Response};
use axum::routing::{get, post};
use taltioni_bindings::chrono::Utc;
use taltioni_bindings::oauth::{OAuth, PendingAuthorization};
use taltioni_bindings::{AccessToken, Client, Item, Observation, Record, Value};
use taltioni_sandbox::Sandbox;
use tokio::sync::Mutex;

enum Session {
    Asking(PendingAuthorization),
    /// A real application stores `token.expose_secret()` with its user, encrypted.
    Linked(AccessToken),
}

struct App {
    client: Client,
    oauth: OAuth,
    callback_url: String,
    sessions: Mutex<HashMap<String, Session>>,
}

/// The toolkit's errors hold no secret or health value, so they can be shown and logged.
type Page = Result<Response, (StatusCode, String)>;

fn failed(error: impl ToString) -> (StatusCode, String) {
    (StatusCode::BAD_REQUEST, error.to_string())
}

fn session_id(headers: &HeaderMap) -> &str {
    let cookies = headers.get(COOKIE).and_then(|value| value.to_str().ok()).unwrap_or_default();
    cookies.split("; ").find_map(|cookie| cookie.strip_prefix("session=")).unwrap_or_default()
}

impl App {
    async fn record(&self, headers: &HeaderMap) -> Option<Record> {
        match self.sessions.lock().await.get(session_id(headers))? {
            Session::Linked(token) => Some(self.client.record(token)),
            Session::Asking(_) => None,
        }
    }
}

async fn home(State(app): State<Arc<App>>, headers: HeaderMap) -> Page {
    let link = Html("<h1>Weights</h1><a href=/link>Link your health record</a>").into_response();
    let Some(record) = app.record(&headers).await else { return Ok(link) };
    let items = match record.items("Weight").all().await {
        Err(error) if error.is_access_denied() => return Ok(link),
        other => other.map_err(failed)?,
    };
    let weights = items.iter().filter_map(Item::as_observation).filter_map(|weight| weight.number("Weight", "kg"));
    let list: String = weights.map(|kilograms| format!("<li>{kilograms} kg")).collect();
    let form = "<form method=post action=/weights><input name=kg type=number step=any required> kg <button>Store</button></form>";
    Ok(Html(format!("<h1>Weights</h1><ul>{list}</ul>{form}")).into_response())
}

async fn link(State(app): State<Arc<App>>) -> Response {
    let (url, pending) = app.oauth.authorize().redirect_uri(&app.callback_url).start();
    let id = uuid::Uuid::new_v4().to_string();
    app.sessions.lock().await.insert(id.clone(), Session::Asking(pending));
    ([(SET_COOKIE, format!("session={id}; HttpOnly; SameSite=Lax"))], Redirect::to(&url)).into_response()
}

async fn callback(State(app): State<Arc<App>>, headers: HeaderMap, RawQuery(query): RawQuery) -> Page {
    let id = session_id(&headers);
    let code = match app.sessions.lock().await.get(id) {
        Some(Session::Asking(pending)) => pending.callback(&query.unwrap_or_default()).map_err(failed)?,
        _ => return Err(failed("this browser has not asked for consent")),
    };
    let token = app.oauth.exchange(code).await.map_err(failed)?;
    app.sessions.lock().await.insert(id.to_owned(), Session::Linked(token));
    Ok(Redirect::to("/").into_response())
}

async fn store(State(app): State<Arc<App>>, headers: HeaderMap, form: String) -> Page {
    let record = app.record(&headers).await.ok_or_else(|| failed("no record is linked"))?;
    let kilograms = form.trim_start_matches("kg=").parse().map_err(failed)?;
    record
        .store([Observation::new("Weight", Utc::now()).with("Weight", Value::number(kilograms, "kg"))])
        .await
        .map_err(failed)?;
    Ok(Redirect::to("/").into_response())
}

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let sandbox = Sandbox::start()?;
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await?;
    let address = format!("http://{}", listener.local_addr()?);
    let callback_url = format!("{address}/callback");
    let app = App { client: sandbox.client()?, oauth: sandbox.oauth()?, callback_url, sessions: Mutex::default() };
    let router = Router::new()
        .route("/", get(home))
        .route("/link", get(link))
        .route("/callback", get(callback))
        .route("/weights", post(store))
        .with_state(Arc::new(app));
    println!("Open {address}");
    Ok(axum::serve(listener, router).await?)
}
