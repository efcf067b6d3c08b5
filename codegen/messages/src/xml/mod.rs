//! XML below the schema, for tools: encodings, and a pull reader that knows namespaces and places.
//!
//! ```
//! use wsdl_messages::xml::{Node, Reader, decode_document};
//!
//! let text = decode_document(b"<a xmlns='urn:x'>1</a>", None)?;
//! let mut reader = Reader::new(&text, Default::default());
//! reader.root()?;
//! assert_eq!((reader.namespace(), reader.local()), ("urn:x", "a"));
//! reader.enter();
//! assert!(matches!(reader.next_node()?, Node::Text(text) if text == "1"));
//! # Ok::<(), wsdl_messages::XmlError>(())
//! ```

#[allow(missing_docs, reason = "for the project's own crates only")]
pub(crate) mod blob;
mod error;
mod name;
mod name_test;
mod namespaces;
pub(crate) mod pattern;
pub(crate) mod raw;
mod read;
pub(crate) mod syntax;
#[allow(missing_docs, reason = "for the project's own crates only")]
pub(crate) mod write;

pub(crate) use blob::Blob;
pub(crate) use blob::{Streamed, StreamedContent};
pub(crate) use error::Result;
pub use error::{XmlError, XmlErrorKind};
pub(crate) use name::possible_prefixes;
pub use name::{Attribute, QName};
pub use name_test::NameTest;
pub(crate) use namespaces::{
    APACHE_SOAP_NAMESPACE, SERIALIZATION_NAMESPACE, SOAP_1_1_NAMESPACE, SOAP_1_2_ENCODING_NAMESPACE,
    SOAP_1_2_NAMESPACE, XMLNS_NAMESPACE, XOP_NAMESPACE, XSI_NAMESPACE, is_draft_xsi, standard_type,
};
pub use namespaces::{LONGEST_NAMESPACE, SOAP_ENCODING_NAMESPACE, XML_NAMESPACE, XSD_NAMESPACE};
#[cfg(feature = "validate")]
pub(crate) use pattern::translate_pattern;
pub(crate) use raw::capture::PartResolver;
pub use raw::fragment::Fragment;
pub use raw::navigate::FragmentsExt;
pub(crate) use read::budget::ALLOCATION_BYTES;
pub(crate) use read::fast_path::is_tag_of;
pub(crate) use read::instance_attributes::parse_nil;
pub use read::reader::{Node, Reader};
pub(crate) use read::seek::Mark;
pub(crate) use syntax::charset::Charset;
pub(crate) use syntax::code_units::CodeUnits;
pub use syntax::encoding::decode_document;
pub(crate) use syntax::encoding::{Labels, decode_message};
pub use syntax::escape::escape_text;
pub(crate) use syntax::escape::unescape;
#[cfg(feature = "yaserde")]
pub(crate) use syntax::escape::{escape_attribute, is_forbidden_in_xml};
pub(crate) use syntax::space::is_space;
pub use syntax::space::trim;
pub(crate) use syntax::swar::bytes_eq;
pub(crate) use syntax::tokenizer::{Token, Tokenizer};
pub(crate) use syntax::well_formed::has_control_character;
pub(crate) use write::document::Document;
pub(crate) use write::document::Part;
pub(crate) use write::writer::Writer;
