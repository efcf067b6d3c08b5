//! `multipart/related`, as MTOM and SOAP with Attachments use it.

mod content_type;
mod package;
mod parts;

pub use content_type::ContentType;
pub(crate) use package::Attachments;
pub use package::{Attachment, Package};
