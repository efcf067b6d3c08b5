//! A value that each process makes for itself, as a forked child has its parent's memory and none of its threads.

use std::sync::OnceLock;

/// It takes no lock that a thread of the parent could have held at the fork while it made its value.
pub(crate) struct PerProcess<T> {
    first: OnceLock<Box<Entry<T>>>,
}

/// The value of one process in a line of forks. An ancestor's is never dropped, as that would close what it still uses.
struct Entry<T> {
    process_id: u32,
    value: OnceLock<T>,
    child: OnceLock<Box<Entry<T>>>,
}

impl<T> PerProcess<T> {
    pub(crate) const fn new() -> Self {
        Self { first: OnceLock::new() }
    }

    pub(crate) fn get_or_init(&self, make: impl FnOnce() -> T) -> &T {
        let process_id = std::process::id();
        let mut link = &self.first;
        loop {
            let entry =
                link.get_or_init(|| Box::new(Entry { process_id, value: OnceLock::new(), child: OnceLock::new() }));
            // Only the last entry can be this process's. An earlier one may have had the same ID.
            if entry.process_id == process_id && entry.child.get().is_none() {
                return entry.value.get_or_init(make);
            }
            link = &entry.child;
        }
    }
}
