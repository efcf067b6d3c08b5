//! What a contract says, and what a message has beyond it, as plain data. Reading and writing both use it.

pub(super) mod content_model;
pub(super) mod deviation;
mod lexical_forms;
pub(super) mod member_info;
pub(super) mod number;
pub(super) mod octets;
pub(super) mod pattern;
pub(super) mod rules;
pub(super) mod term;
pub(super) mod unknown;
pub(super) mod white_space;
