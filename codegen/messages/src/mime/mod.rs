//! `multipart/related`, as MTOM and SOAP with Attachments use it.

mod attachment;
mod content_type;
mod error;
mod file_name;
mod location;
#[allow(missing_docs, reason = "for the project's own crates only")]
mod multipart_splitter;
mod parts;
mod related;

pub use attachment::{Attachment, Content};
pub(crate) use attachment::{href_of, id_prefix, is_valid_header_value, new_id};
pub use content_type::ContentType;
pub(crate) use error::MimeError;
pub use multipart_splitter::MultipartSplitter;
pub(crate) use related::Related;
