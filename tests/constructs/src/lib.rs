//! The code for each file in `fixtures/`, from `build.rs`.
//!
//! Doctests are on, so documentation that became one would fail the tests.

include!(concat!(env!("OUT_DIR"), "/fixtures.rs"));

pub mod bank;
pub mod user_types;

/// From a schema with no service.
pub mod plain_schema {
    include!(concat!(env!("OUT_DIR"), "/plain_schema/mod.rs"));
}
