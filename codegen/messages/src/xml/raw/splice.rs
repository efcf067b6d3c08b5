//! Replacing ranges of a text, and keeping all else byte for byte.

use std::ops::Range;

pub struct Spliced {
    pub text: String,
    /// An edit was left out, as it starts inside an earlier one.
    pub has_overlap: bool,
}

/// The part of `source` that is `within`, with each edit made. The edits may come in any order, and must be within it.
pub fn splice(source: &str, within: Range<usize>, mut edits: Vec<&(Range<usize>, String)>) -> Spliced {
    edits.sort_by_key(|(range, _)| (range.start, range.end));
    let mut spliced = Spliced { text: String::with_capacity(within.len()), has_overlap: false };
    let mut copied_to = within.start;
    for (range, replacement) in edits {
        if range.start < copied_to {
            spliced.has_overlap = true;
            continue;
        }
        spliced.text.extend([&source[copied_to..range.start], replacement]);
        copied_to = range.end;
    }
    spliced.text.push_str(&source[copied_to..within.end]);
    spliced
}
