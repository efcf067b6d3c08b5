//! What the project's other crates call. They pin this crate with `=`, so any release may change it.
#![allow(missing_docs, reason = "for the project's own crates only")]

use bytes::Bytes;

pub use crate::codec::{
    Choice, Namespace, PATTERN_ALPHABET, PATTERN_ALPHABET_EXTENSION, Path, Placeholder, Record, Root, Value,
    WriteOptions, covers, overlay, write_message,
};
use crate::codec::{Deviation, DeviationKind};
pub use crate::fast_paths::without_fast_paths;
use crate::limits::Limits;
pub use crate::mime::MultipartSplitter;
pub use crate::soap::base64_splitter::Base64Splitter;
pub use crate::soap::chunks::{Chunks, Piece};
pub use crate::soap::default_headers::DefaultHeaders;
pub use crate::soap::envelope::{strictness_allows, strictness_for_empty_body};
pub use crate::soap::framing::{Envelope, Unframed, attachments_document};
pub use crate::soap::incoming::{EnvelopeParts, ReadOptions, read_message};
pub use crate::soap::must_understand::is_for_ultimate_receiver;
pub use crate::soap::outgoing::{encode_fault_with, write_headers};
pub use crate::soap::preview::Preview;
use crate::soap::{Addressing, Fault, FaultDetail, MessageError, OperationInfo, Package, SoapVersion};
use crate::types::Binary;
#[cfg(feature = "validate")]
pub use crate::validation::validate_at;
pub use crate::xml::blob::{Streamed, StreamedContent};
pub use crate::xml::pattern::translate_pattern;
pub use crate::xml::raw::fragment::elements_of;
pub use crate::xml::raw::rename_prefix::with_prefix;
pub use crate::xml::raw::splice::splice;
pub use crate::xml::syntax::charset::Charset;
pub use crate::xml::write::document::Document;
use crate::xml::{QName, XmlError};

/// Gives `pub(crate)` methods of a public type to whoever imports the trait.
macro_rules! expose {
    ($($name:ident for $type:ty {
        $(fn $method:ident $(<$parameter:ident: $bound:ident>)? ($($argument:ident: $argument_type:ty),*) -> $result:ty;)+
    })+) => {$(
        pub trait $name: Sized {
            $(fn $method $(<$parameter: $bound>)? ($($argument: $argument_type),*) -> $result;)+
        }

        impl $name for $type {
            $(#[inline]
            fn $method $(<$parameter: $bound>)? ($($argument: $argument_type),*) -> $result {
                <$type>::$method($($argument),*)
            })+
        }
    )+};
}

expose! {
    AddressingExt for Addressing {
        fn of(namespace: &str) -> Option<Self>;
        fn request_headers(self: Self, version: SoapVersion, values: [&str; 3], is_given: impl Fn(&str) -> bool)
            -> Result<Document, XmlError>;
    }
    BinaryExt for Binary {
        fn from_streamed(content: Streamed) -> Self;
        fn streamed(self: &Self) -> Option<&Streamed>;
    }
    DeviationExt for Deviation {
        fn new(path: &str, kind: DeviationKind) -> Self;
    }
    FaultExt for Fault {
        fn with_code(self: Self, code: QName) -> Self;
        fn class(self: &Self) -> &str;
        fn detail_and_deviations<D: FaultDetail>(self: &Self) -> Option<(Result<D, XmlError>, Vec<Deviation>)>;
    }
    OperationInfoExt for OperationInfo {
        fn write_options(self: &Self, version: SoapVersion) -> WriteOptions;
        fn is_encoded(self: &Self) -> bool;
        fn action_for_addressing(self: &Self) -> &'static str;
        fn without_response(self: Self) -> Self;
        fn starts_with(self: &Self, element: Option<&QName>) -> bool;
        fn starts_with_local_name(self: &Self, local: &str) -> bool;
        fn empty_request(self: &Self) -> Document;
    }
    PackageExt for Package {
        fn parse_even_if_cut(content_type: &str, body: Bytes, limits: Limits) -> Result<Self, MessageError>;
        fn mark_streamed(self: &mut Self, content_id: &str, content: &Streamed) -> ();
        fn add_streamed(self: &mut Self, href: &str, content: Streamed) -> ();
        fn has_decoded(self: &Self, href: &str) -> bool;
    }
}

/// Programs of 27a9c4d call these with no import, so they are on the type itself.
#[doc(hidden)]
impl OperationInfo {
    pub const fn request_path(&self) -> Path {
        self.request
    }

    /// `None` for a one-way operation.
    pub const fn response_path(&self) -> Option<Path> {
        self.response
    }
}
