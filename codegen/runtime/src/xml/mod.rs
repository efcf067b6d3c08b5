//! XML below the schema: encodings, names, a pull reader and a writer.
//!
//! Public for `wsdl-codegen` and generated code only. What applications need is at the crate root.

mod capture;
mod document;
mod encoding;
mod error;
mod escape;
mod fragment;
mod markup;
mod name;
mod reader;
mod scopes;
mod writer;

pub(crate) use document::Document;
pub use encoding::decode_document;
pub use error::{XmlError, XmlErrorKind};
pub(crate) use escape::{escape_attribute, escape_text, is_forbidden_in_xml};
pub use fragment::Fragment;
pub use name::{Attribute, QName};
pub use reader::{Node, Reader};
pub use writer::Writer;

pub(crate) type Result<T> = std::result::Result<T, XmlError>;

pub const XML_NAMESPACE: &str = "http://www.w3.org/XML/1998/namespace";
pub const XSD_NAMESPACE: &str = "http://www.w3.org/2001/XMLSchema";
pub(crate) const XSI_NAMESPACE: &str = "http://www.w3.org/2001/XMLSchema-instance";
pub(crate) const XOP_NAMESPACE: &str = "http://www.w3.org/2004/08/xop/include";

/// XML's white space, which is narrower than Unicode's.
pub(crate) fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n' | b'\r')
}

pub(crate) fn trim(text: &str) -> &str {
    text.trim_matches([' ', '\t', '\n', '\r'])
}
