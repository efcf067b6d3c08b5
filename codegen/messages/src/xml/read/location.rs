//! What a reader keeps in order to say where an error is.

/// The line of the latest error. A tolerant reading gets past many, and must not count from the top for each.
#[derive(Clone, Copy, Default)]
pub(super) struct Line {
    pub(super) offset: usize,
    /// From 0.
    pub(super) number: usize,
    pub(super) start: usize,
}

/// Where the element being read belongs, if that is not where it is written.
#[derive(Default)]
pub(super) struct PathPrefix {
    pub(super) path: String,
    pub(super) hidden_levels: usize,
}
