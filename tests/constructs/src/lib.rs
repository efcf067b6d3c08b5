//! The code for each file in `fixtures/`, from `build.rs`. The module `edition2` has each again, in that edition.
//!
//! Doctests are on, so documentation that became one would fail the tests.

include!(concat!(env!("OUT_DIR"), "/fixtures.rs"));

pub mod bank;
#[cfg(doctest)]
mod must_not_compile;
pub mod user_types;

/// From a schema with no service.
pub mod plain_schema {
    include!(concat!(env!("OUT_DIR"), "/plain_schema/mod.rs"));
}

/// With custom types that only edition 2 takes.
pub mod hosts {
    include!(concat!(env!("OUT_DIR"), "/hosts/mod.rs"));
}
