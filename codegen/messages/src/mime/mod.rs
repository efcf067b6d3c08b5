//! `multipart/related`, as MTOM and SOAP with Attachments use it.

mod attachment;
mod content_type;
#[allow(missing_docs, reason = "for the project's own crates only")]
mod diverter;
mod error;
mod parts;
mod related;

pub use attachment::{Attachment, Content};
pub(crate) use attachment::{fits_header, href_of, id_start, new_id};
pub use content_type::ContentType;
pub use diverter::Diverter;
pub(crate) use error::MimeError;
pub(crate) use related::Related;
