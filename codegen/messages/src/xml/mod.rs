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
mod blob;
mod capture;
mod code_units;
#[allow(missing_docs, reason = "for the project's own crates only")]
mod document;
mod encoding;
mod error;
mod escape;
mod form;
mod fragment;
mod leaf;
mod markup;
mod name;
mod namespaces;
mod output;
mod pattern;
mod place;
mod prefix;
mod prefixes;
mod reader;
mod scan;
mod scopes;
mod seek;
mod space;
mod strokes;
mod tag;
mod tokenizer;
mod writer;
mod written_attributes;

pub(crate) use blob::Blob;
#[doc(hidden)]
pub use blob::{External, Outside};
pub(crate) use capture::Parts;
pub(crate) use code_units::CodeUnits;
#[doc(hidden)]
pub use document::Document;
pub(crate) use document::Part;
pub use encoding::decode_document;
pub(crate) use encoding::decode_message;
pub(crate) use error::Result;
pub use error::{XmlError, XmlErrorKind};
pub use escape::escape_text;
pub(crate) use escape::unescape;
#[cfg(feature = "yaserde")]
pub(crate) use escape::{escape_attribute, is_forbidden_in_xml};
pub use fragment::{Fragment, elements_of};
pub(crate) use leaf::is_tag_of;
pub use name::{Attribute, QName};
pub use namespaces::{LONGEST_NAMESPACE, SOAP_ENCODING_NAMESPACE, XML_NAMESPACE, XSD_NAMESPACE};
pub(crate) use namespaces::{
    SERIALIZATION_NAMESPACE, SOAP_1_1_NAMESPACE, SOAP_1_2_ENCODING_NAMESPACE, SOAP_1_2_NAMESPACE, XMLNS_NAMESPACE,
    XOP_NAMESPACE, XSI_NAMESPACE,
};
#[doc(hidden)]
pub use pattern::translate_pattern;
#[doc(hidden)]
pub use prefix::with_prefix;
pub use reader::{Node, Reader};
pub(crate) use scan::is_same;
pub(crate) use seek::Mark;
pub(crate) use space::is_space;
pub use space::trim;
pub(crate) use tokenizer::{Token, Tokenizer};
pub(crate) use writer::Writer;
