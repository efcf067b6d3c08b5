//! `multipart/related`, as MTOM and SOAP with Attachments use it.

mod attachment;
mod content_type;
mod error;
mod parts;
mod related;

pub use attachment::Attachment;
pub use content_type::ContentType;
pub(crate) use error::MimeError;
pub(crate) use related::Related;
