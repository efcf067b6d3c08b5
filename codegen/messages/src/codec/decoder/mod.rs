//! The state of one decoding, and the steps on it that need no value: deviations, nil, references and order.

pub(super) mod array_layout;
mod attributes;
mod mixed_text;
pub(super) mod read_error;
pub(super) mod reference_index;
mod references;
pub(super) mod reorder_buffer;
pub(super) mod state;
mod undeclared_prefixes;
