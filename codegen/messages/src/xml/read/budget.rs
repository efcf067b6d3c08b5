//! The budget for decoded values.

/// About the least that an allocator takes for one block.
pub(crate) const ALLOCATION_BYTES: usize = 32;

/// How much of [`Limits::decoded_bytes`](crate::Limits::decoded_bytes) is used.
#[derive(Clone, Copy)]
pub(crate) struct DecodingBudget {
    pub(crate) limit: usize,
    pub(crate) used: usize,
}
