//! What generated code and the exported macros call. No application names it.
//!
//! Users commit generated code, so what the generator has ever emitted is frozen as the API is. What only the
//! macros call may change with them.
#![allow(missing_docs, reason = "for generated code only")]

mod macros;
#[cfg(feature = "serde")]
pub mod serde_required;

#[cfg(feature = "serde")]
pub use serde;
#[cfg(feature = "yaserde")]
pub use yaserde;

pub use crate::codec::{
    Choice, Complex, Decoder, Encoder, Enumeration, Member, Namespace, Normalization, Path, Placeholder, RULES,
    ReadResult, RootPath, Simple, Slot, Subtypes, Term, Union, UnionMember, Unknown, Value, Variant, Variety, View,
    content_model_of, content_model_of_choice, debug_complex, enumeration_from_text, enumeration_text,
    is_declared_type, literal, name_of_member, or_literal, parse_enumeration, parse_union, placeholder, print_union,
    push_entry, read_choice, read_complex, read_simple, read_subtype, set_optional, set_required, union_is_of,
    variety_of_union, view_choice, view_subtype, write_choice, write_simple, write_subtype,
};
pub use crate::soap::{Addressing, Attachment, Operation, OperationInfo, Port, SoapHeaders, SoapVersion};
#[cfg(feature = "serde")]
pub use crate::types::serde_floats;
pub use crate::xml::{Attribute, Fragment, QName, XmlError};
pub use crate::{edition2, types};
pub use crate::{
    impl_choice, impl_complex, impl_enumeration, impl_headers, impl_sequence, impl_struct, impl_subtypes, impl_union,
    one_or_more, optional, repeated, required, union_member, variant,
};

#[cfg(feature = "yaserde")]
pub mod yaserde_traits {
    pub use crate::yaserde_bridge::traits::{Attributes, Namespaces, deserialize, serialize, serialize_attributes};
}

pub type WriteResult = Result<(), XmlError>;

/// A function, as `?` in each of thousands of structs would slow their build.
#[inline]
pub fn store_unknown(field: &mut Unknown, read: ReadResult<Unknown>) -> ReadResult {
    *field = read?;
    Ok(())
}

pub fn collect<T>(entries: impl IntoIterator<Item = impl Into<T>>) -> Vec<T> {
    entries.into_iter().map(Into::into).collect()
}

#[doc(hidden)]
impl OperationInfo {
    pub const fn named(name: &'static str) -> Self {
        Self {
            name,
            action: "",
            addressing_action: "",
            request: &[],
            response: None,
            is_idempotent: false,
            is_encoded: false,
        }
    }

    pub const fn with_action(self, action: &'static str) -> Self {
        Self { action, addressing_action: action, ..self }
    }

    pub const fn request(self, request: Path) -> Self {
        Self { request, ..self }
    }

    pub const fn response(self, response: Path) -> Self {
        Self { response: Some(response), ..self }
    }

    pub const fn addressing_action(self, addressing_action: &'static str) -> Self {
        Self { addressing_action, ..self }
    }

    pub const fn read(self) -> Self {
        Self { is_idempotent: true, ..self }
    }

    pub const fn encoded(self) -> Self {
        Self { is_encoded: true, ..self }
    }
}

#[doc(hidden)]
impl Port {
    pub const fn at(mut self, address: &'static str) -> Self {
        self.address = Some(address);
        self
    }
}
