//! What tests share. It uses none of the project's own code, so it can judge that code.

mod canonical;
pub mod every_field;
mod saved;
mod server;

pub use canonical::canonical;
pub use saved::as_people_save_it;
pub use server::{Intake, Request, Response, Server};

/// A SOAP 1.1 envelope.
pub fn envelope(headers: &str, body: &str) -> String {
    let soap = "http://schemas.xmlsoap.org/soap/envelope/";
    format!(r#"<s:Envelope xmlns:s="{soap}"><s:Header>{headers}</s:Header><s:Body>{body}</s:Body></s:Envelope>"#)
}

/// The text of the first element with this local name. It must have no children.
pub fn text_of(xml: &str, local: &str) -> Option<String> {
    let mut tags = xml.split('<').filter_map(|piece| piece.split_once('>'));
    let is_it = |tag: &str| tag.split(' ').next().and_then(|name| name.rsplit(':').next()) == Some(local);
    tags.find(|(tag, _)| is_it(tag)).map(|(_, text)| text.to_owned())
}
