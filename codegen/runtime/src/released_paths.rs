//! Hidden paths that code from be48862 and 27a9c4d uses. Nothing of today's uses them, and none may go.
//!
//! `cargo xtask compatibility` builds that code.

// What their generators emitted.
#[cfg(feature = "serde")]
pub use wsdl_messages::__private::serde;
pub use wsdl_messages::__private::{
    Choice, Complex, Enumeration, Member, Namespace, RULES, Subtypes, Term, Union, UnionMember, Variant,
};

#[doc(hidden)]
pub mod codec {
    pub use wsdl_messages::__private::{Normalization as Form, literal, or_literal};

    // What their bindings call.
    pub use wsdl_messages::__internal::{Path, Value, WriteOptions as Writing, covers, overlay, write_message};
}

// What their bindings, their sandbox and their checks call.
#[cfg(feature = "validate")]
pub use wsdl_messages::__internal::validate_at;

pub use crate::error::write_with_causes;
pub use crate::executor::threads::{on_io_thread as on_driver, sleep};
pub use crate::settings::http_settings::is_loopback;
