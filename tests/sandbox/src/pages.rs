//! The HTML pages. All text that is not written here goes through `escape`.

use axum::http::header::{CACHE_CONTROL, CONTENT_SECURITY_POLICY};
use axum::response::{Html, IntoResponse};

use crate::CLIENT_ID;

const STYLE: &str = "body{font:16px/1.5 system-ui,sans-serif;background:#f3f4f6;color:#1f2937;margin:0;padding:1rem}\
    main{max-width:32rem;margin:2rem auto;padding:1.5rem 2rem;background:#fff;border-radius:.5rem}\
    h1{font-size:1.4rem}small{color:#4b5563}code{overflow-wrap:anywhere}\
    select,button{font:inherit;padding:.5rem 1rem;border:1px solid #6b7280;border-radius:.3rem;background:#fff}\
    button[value=grant]{background:#1d4ed8;border-color:#1d4ed8;color:#fff}";

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;").replace('\'', "&#39;")
}

fn page(title: &str, content: &str) -> impl IntoResponse + use<> {
    let headers = [
        (CONTENT_SECURITY_POLICY, "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'"),
        (CACHE_CONTROL, "no-store"),
    ];
    let html = format!(
        "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\
         <meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">\
         <title>{title}</title><style>{STYLE}</style></head>\n\
         <body><main><small>Taltioni sandbox, with no real data</small><h1>{title}</h1>\n{content}</main></body></html>\n"
    );
    (headers, Html(html))
}

pub(crate) fn consent(
    query: &str,
    redirect: &str,
    item_types: &[String],
    records: &[String],
) -> impl IntoResponse + use<> {
    let option =
        |(index, name): (usize, &String)| format!("<option value=\"{index}\">{}. {}</option>", index + 1, escape(name));
    let content = format!(
        "<p><b>{CLIENT_ID}</b> asks to read and write a health record's profile and these items: {}.</p>\n\
         <form method=\"post\" action=\"/Authorize?{}\">\n\
         <p><label>Record <select name=\"record\"><option value=\"new\">A new, empty record</option>{}</select></label></p>\n\
         <p><button name=\"decision\" value=\"grant\">Grant</button> <button name=\"decision\" value=\"deny\">Deny</button></p>\n\
         </form>\n<p><small>You will return to <code>{}</code></small></p>",
        escape(&item_types.join(", ")),
        escape(query),
        records.iter().enumerate().map(option).collect::<String>(),
        escape(redirect),
    );
    page("Allow access to your health record?", &content)
}

pub(crate) fn error(why: &str) -> impl IntoResponse + use<> {
    page("This request cannot be answered", &format!("<p>{}</p>", escape(why)))
}

pub(crate) fn service_help() -> impl IntoResponse {
    page("SOAP service", "<p>Its contract is at <a href=\"?singleWsdl\">?singleWsdl</a>.</p>")
}
