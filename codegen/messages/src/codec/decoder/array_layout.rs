//! Where the entries of a sparse or multi-dimensional array belong.

use std::collections::VecDeque;

use crate::xml::Mark;

/// The entries of an array that does not simply list them.
pub(crate) struct ArrayLayout {
    /// The length of each dimension that is yet to be entered.
    pub(crate) sizes: VecDeque<usize>,
    /// Each entry that is left, by its place among all, in order.
    pub(crate) cells: VecDeque<(usize, Mark)>,
    pub(crate) next: usize,
}
