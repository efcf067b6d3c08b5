//! Keeping each run of mixed text beside its child, though children are written in the schema's order.

#[derive(Default)]
pub(crate) struct MixedTextBuffer {
    /// Each run, with the number of children before it as they were read.
    pieces: Vec<(usize, String)>,
    /// For each child, the member that it is written with. `None` if it is not written at all.
    members: Vec<Option<usize>>,
    member: usize,
}

impl MixedTextBuffer {
    pub(crate) fn add_text(&mut self, text: &str) {
        match self.pieces.last_mut() {
            Some((after, piece)) if *after == self.members.len() => piece.push_str(text),
            _ if text.is_empty() => {}
            _ => self.pieces.push((self.members.len(), text.to_owned())),
        }
    }

    pub(crate) fn runs(&self) -> impl Iterator<Item = &str> {
        self.pieces.iter().map(|(_, run)| run.as_str())
    }

    pub(crate) fn add_child(&mut self) {
        self.members.push(Some(self.member));
    }

    /// The pending child, and those that its group goes on to read, are written with this member.
    pub(crate) fn assign(&mut self, member: usize) {
        self.member = member;
        if let Some(latest) = self.members.last_mut() {
            *latest = Some(member);
        }
    }

    pub(crate) fn leave_out_latest(&mut self) {
        if let Some(latest) = self.members.last_mut() {
            *latest = None;
        }
    }

    /// Each run in the order read, with the number of children to write before it.
    pub(crate) fn into_pieces(mut self) -> Vec<(usize, String)> {
        let mut written: Vec<_> =
            self.members.iter().enumerate().filter_map(|(read, it)| Some(((*it)?, read))).collect();
        written.sort_unstable();
        let mut places = vec![written.len(); self.members.len() + 1];
        written.iter().enumerate().for_each(|(place, (_, read))| places[*read] = place);
        for read in (0..self.members.len()).rev().filter(|read| self.members[*read].is_none()) {
            places[read] = places[read + 1];
        }
        self.pieces.iter_mut().for_each(|(after, _)| *after = places[*after]);
        self.pieces
    }
}
