//! Which page to ask for. A service gives only whole pages, so overlap comes from varying their size.

/// The items from `index * size`, whatever number the service gives its first page.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Window {
    pub(super) index: usize,
    pub(super) size: usize,
}

impl Window {
    pub(super) fn start(self) -> usize {
        self.index * self.size
    }

    pub(super) fn following(self) -> Self {
        Self { index: self.index + 1, ..self }
    }

    /// The page that has the last of `position` items, and reaches furthest beyond it, if any does.
    pub(super) fn overlapping(position: usize, largest: usize) -> Option<Self> {
        let candidates = (1..=largest).map(|size| Self { index: position.saturating_sub(1) / size, size });
        let furthest = candidates.max_by_key(|window| window.following().start())?;
        if furthest.following().start() > position { Some(furthest) } else { None }
    }
}

#[cfg(test)]
mod tests {
    use super::Window;

    #[test]
    fn overlapping_costs_few_more_pages() {
        for (largest, items, max_percent) in [(16, 10_000, 150), (100, 100_000, 120), (500, 1_000_000, 108)] {
            let mut position = largest;
            let mut pages = 1;
            while position < items {
                let window = Window::overlapping(position, largest).unwrap();
                assert!(window.start() < position);
                position = window.following().start();
                pages += 1;
            }
            assert!(pages * largest * 100 <= items * max_percent, "{pages} pages of {largest}");
        }
    }
}
