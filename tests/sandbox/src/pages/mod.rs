//! The HTML pages. All text that is not written here goes through `escape`.

mod consent;
mod home;

use axum::http::header::{CACHE_CONTROL, CONTENT_SECURITY_POLICY};
use axum::response::{Html, IntoResponse, Response};

pub(crate) use self::consent::consent;
pub(crate) use self::home::home;

const STYLE: &str = "body{font:16px/1.5 system-ui,sans-serif;background:#f3f4f6;color:#1f2937;margin:0;padding:.75rem}\
    main{max-width:40rem;margin:0 auto;padding:1rem 1.25rem;background:#fff;border-radius:.5rem;overflow-wrap:anywhere}\
    h1{font-size:1.4rem;line-height:1.25}h2{font-size:1.15rem;margin:1.75rem 0 .5rem}h3{font-size:1rem;margin-bottom:.25rem}\
    small,dt{color:#4b5563}dt{font-size:.85rem}dd{margin:0 0 .4rem}code{font-size:.85rem}ol{list-style:none;padding:0}\
    ol li{border-top:1px solid #e5e7eb;padding:.4rem 0}\
    select,button{font:inherit;max-width:100%;padding:.6rem 1rem;border:1px solid #6b7280;border-radius:.3rem;background:#fff}\
    button[value=grant]{background:#1d4ed8;border-color:#1d4ed8;color:#fff}";

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;").replace('\'', "&#39;")
}

fn page(language: &str, title: &str, content: &str) -> Response {
    let headers = [
        (CONTENT_SECURITY_POLICY, "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'"),
        (CACHE_CONTROL, "no-store"),
    ];
    let warning = match language {
        "fi" => "Taltionin hiekkalaatikko, jossa ei ole oikeita tietoja",
        "sv" => "Taltionis sandlåda, utan riktiga uppgifter",
        _ => "Taltioni sandbox, with no real data",
    };
    let html = format!(
        "<!DOCTYPE html>\n<html lang=\"{language}\"><head><meta charset=\"utf-8\">\
         <meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">\
         <title>{title}</title><style>{STYLE}</style></head>\n\
         <body><main><small>{warning}</small><h1>{title}</h1>\n{content}</main></body></html>\n"
    );
    (headers, Html(html)).into_response()
}

/// A list of terms, each with a value to copy.
fn definition_list<'f>(facts: impl IntoIterator<Item = (&'f str, &'f str)>) -> String {
    let fact = |(term, value)| format!("<dt>{}</dt><dd><code>{}</code></dd>", escape(term), escape(value));
    format!("<dl>{}</dl>\n", facts.into_iter().map(fact).collect::<String>())
}

pub(crate) fn error(why: &str, expected: &str, received: &str) -> Response {
    let content =
        format!("<p>{}</p>{}", escape(why), definition_list([("Expected", expected), ("Received", received)]));
    page("en", "This request cannot be answered", &content)
}

pub(crate) fn service_help() -> Response {
    page("en", "SOAP service", "<p>Its contract is at <a href=\"?singleWsdl\">?singleWsdl</a>.</p>")
}
