//! `/`: the URLs, the credentials, and what each record holds.

use std::sync::Arc;

use axum::extract::{RawQuery, State};
use axum::response::Response;
use taltioni_bindings::{Item, ObservationItem, Value};

use super::{definition_list, escape, page};
use crate::record::Record;
use crate::state::{self, Shared};
use crate::{PASSWORD, USERNAME};

const ITEMS_PER_PAGE: usize = 200;

pub(crate) async fn home(State(shared): State<Arc<Shared>>, RawQuery(query): RawQuery) -> Response {
    let skip = query.and_then(|query| query.strip_prefix("skip=")?.parse().ok()).unwrap_or(0);
    let url = |path: &str| format!("http://{}/{path}", shared.address);
    let mut content = "<h2>URLs</h2>".to_owned();
    content += &definition_list([
        ("SOAP endpoint", &*shared.endpoint()),
        ("Contract", &url("Taltioni?singleWsdl")),
        ("Authorization", &url("Authorize")),
        ("Token", &url("RequestToken")),
        ("Redirect URL, besides any on loopback", &shared.options.redirect_uri),
    ]);
    let state = shared.state();
    for application in &state.applications {
        content += &format!("<h2>Application {}</h2>", escape(&application.name));
        content += &definition_list([
            ("ApplicationId", &*application.id),
            ("Shared secret", &application.secret),
            ("OAuth user name", USERNAME),
            ("OAuth password", PASSWORD),
        ]);
    }
    content.extend(state.records.iter().enumerate().map(|(index, record)| record_section(&state, index, record, skip)));
    page("en", "Sandbox", &content)
}

fn record_section(state: &state::State, index: usize, record: &Record, skip: usize) -> String {
    let mut tokens: Vec<_> = state.grants.iter().filter(|(_, grant)| grant.record == index).collect();
    tokens.sort_by_key(|(token, grant)| (grant.info.authorization_date_time, *token));
    let terms: Vec<_> = tokens.iter().map(|(_, grant)| format!("Token of {}", grant.application.name)).collect();
    let count = record.items().len();
    let next = skip.saturating_add(ITEMS_PER_PAGE);
    let items: String =
        record.items().rev().skip(skip).take(ITEMS_PER_PAGE).map(|item| item_row(state, item)).collect();
    format!(
        "<h2>Record {}: {}</h2>{}<h3>Items: {count}, last stored first</h3><ol>{items}</ol>{}\n",
        index + 1,
        escape(&record.name()),
        definition_list(terms.iter().zip(tokens).map(|(term, (token, _))| (term.as_str(), token.as_str()))),
        if count > next { format!("<p><a href=\"/?skip={next}\">Earlier items</a></p>") } else { String::new() },
    )
}

fn item_row(state: &state::State, item: &Item) -> String {
    let stored_by = state.applications.iter().find(|application| application.has_stored(item));
    let details = [
        item.effective_date_time().map(|time| time.format("%F %T UTC").to_string()),
        item.source().map(|(system, id)| format!("from {system}, {id}")),
        stored_by.map(|application| format!("by {}", application.name)),
        if item.private() == Some(true) { Some("private".to_owned()) } else { None },
        if item.read_only() == Some(true) { Some("read-only".to_owned()) } else { None },
        item.notes().map(str::to_owned),
        item.id().map(|id| format!("ID {id}")),
    ];
    format!(
        "<li><b>{}</b> {}<br><small>{}</small></li>\n",
        escape(item.type_id().unwrap_or_default()),
        escape(&summary(item).unwrap_or_default()),
        escape(&details.into_iter().flatten().collect::<Vec<_>>().join(" · ")),
    )
}

fn summary(item: &Item) -> Option<String> {
    match item {
        Item::Observation(inner) => {
            Some(inner.observation_items().iter().map(describe_value).collect::<Vec<_>>().join(", "))
        }
        Item::HealthRecordFile(inner) => {
            let name = inner.name.as_deref().unwrap_or_default();
            let content_type = inner.content_type.as_ref()?;
            Some(format!("{name} ({content_type}, {} bytes)", inner.data.as_ref().map_or(0, |data| data.len())))
        }
        Item::Allergy(inner) => inner.name.clone(),
        Item::Condition(inner) => inner.name.clone(),
        Item::Immunization(inner) => inner.name.clone(),
        Item::LabTestResult(inner) => inner.name.clone(),
        Item::Medication(inner) => inner.name.clone(),
        Item::Procedure(inner) => inner.name.clone(),
        _ => None,
    }
}

fn describe_value(item: &ObservationItem) -> String {
    let value = match item.value() {
        Some(Value::Number { value, unit } | Value::StructuredMeasurement { value, unit, .. }) => {
            format!("{value} {}", unit.unwrap_or_default())
        }
        Some(Value::Text(text) | Value::Choice(text)) => text,
        Some(Value::YesNo(is_so)) => if is_so { "yes" } else { "no" }.to_owned(),
        Some(Value::CodableValue { text, code }) => text.or(code.and_then(|code| code.value)).unwrap_or_default(),
        Some(Value::DateTime(time)) => time.to_string(),
        _ => String::new(),
    };
    format!("{}: {}", item.type_id.as_deref().unwrap_or_default(), value.trim_end())
}
