//! The one switch for every fast path, so that a test can compare each with its slow path.
//!
//! A fast path handles only what is plainly valid, and leaves all else to the slow path. A reader or a
//! writer reads the switch once, when it is made.

use std::cell::Cell;

thread_local! {
    static ARE_ENABLED: Cell<bool> = const { Cell::new(true) };
}

#[inline]
pub(crate) fn are_enabled() -> bool {
    ARE_ENABLED.get()
}

/// Runs `work` with every fast path turned off on this thread.
pub fn without_fast_paths<T>(work: impl FnOnce() -> T) -> T {
    struct Restore(bool);
    impl Drop for Restore {
        fn drop(&mut self) {
            ARE_ENABLED.set(self.0);
        }
    }
    let _restore = Restore(ARE_ENABLED.replace(false));
    work()
}
