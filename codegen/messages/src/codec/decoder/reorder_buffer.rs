//! Reading an element's children under other names, or in another order, than they came in.
//!
//! An element is read in one pass until that meets drift which it cannot settle alone. The children
//! are then listed in a reorder buffer, renamed and sorted as a whole, and read again by the same code.

use std::collections::{HashMap, HashSet, VecDeque};

use super::read_error::RecoveryLevel;
use crate::codec::model::content_model::{Leaf, MatchScope, eq_ignore_case, matches};
use crate::codec::model::term::{ContentModel, Term, head};
use crate::xml::{Mark, Node, Reader, Result, trim};

pub(crate) struct Child {
    pub(crate) mark: Mark,
    /// In mixed content, the text before it.
    pub(crate) text: String,
    pub(crate) alias: Option<&'static Term>,
    rank: Option<usize>,
    pub(crate) is_out_of_order: bool,
}

impl Child {
    /// Whether it has, or nearly has, a name of the content model. That holds only until the buffer is sorted.
    pub(crate) fn is_known(&self) -> bool {
        self.rank.is_some()
    }
}

/// The children that are left to read, and then the text and the place that end the content.
pub(crate) struct ReorderBuffer {
    pub(crate) children: VecDeque<Child>,
    pub(crate) last_text: String,
    pub(crate) end: Mark,
}

/// A child's name as it was sent.
type Name<'a> = (String, &'a str);

/// Lists the rest of the entered element, and leaves the reader at its end tag.
pub(crate) fn list_children<'a>(xml: &mut Reader<'a>, is_mixed: bool) -> Result<(ReorderBuffer, Vec<Name<'a>>)> {
    let mut children = VecDeque::new();
    let mut names = Vec::new();
    let mut text = String::new();
    let start = xml.mark();
    loop {
        match xml.next_node()? {
            Node::Text(run) if is_mixed => text.push_str(&run),
            Node::Text(run) if trim(&run).is_empty() => {}
            Node::Text(_) => return Err(xml.invalid("there is text where only elements belong").mark_invalid_value()),
            Node::Element => {
                let text = std::mem::take(&mut text);
                children.push_back(Child { mark: xml.mark(), text, alias: None, rank: None, is_out_of_order: false });
                names.push((xml.namespace().to_owned(), xml.local()));
                xml.charge_copy(xml.namespace().len())?;
                xml.charge_decoded(size_of::<(Child, Name<'_>)>() + xml.namespace().len())?;
                xml.skip()?;
            }
            Node::End => {
                xml.charge_copy(xml.offset() - start.offset)?;
                return Ok((ReorderBuffer { children, last_text: text, end: xml.mark() }, names));
            }
        }
    }
}

impl ReorderBuffer {
    pub(crate) fn new(
        xml: &mut Reader<'_>,
        content_model: ContentModel,
        recovery: RecoveryLevel,
        is_mixed: bool,
    ) -> Result<Self> {
        let (mut reorder_buffer, names) = list_children(xml, is_mixed)?;
        let sent: HashSet<(&str, &str)> = names.iter().map(|(namespace, local)| (namespace.as_str(), *local)).collect();
        let is_sent = |term: &Term| sent.contains(&(term.namespace, term.local));
        let leaves = content_model.leaves(&is_sent);
        let mut claims: HashMap<usize, Vec<usize>> = HashMap::new();
        for (index, child) in reorder_buffer.children.iter_mut().enumerate() {
            xml.return_to(child.mark)?;
            let fitting = leaves.iter().filter(|leaf| matches(leaf.path, xml, MatchScope::FirstSet));
            let best = fitting.min_by_key(|leaf| (head(leaf.path).is_wildcard(), leaf.is_ruled_out));
            // A second branch of a choice stays where it came, so that the error is about the later one.
            child.rank = best.filter(|leaf| !leaf.is_ruled_out).map(|leaf| leaf.rank);
            if best.is_none()
                && let Some(leaf) = only_unfilled_near_match(&leaves, xml.local(), &is_sent)
            {
                claims.entry(leaf).or_default().push(index);
            }
        }
        for (leaf, claimants) in claims.into_iter().map(|(leaf, claimants)| (&leaves[leaf], claimants)) {
            if !leaf.repeats && claimants.len() > 1 {
                continue;
            }
            for index in claimants {
                reorder_buffer.children[index].alias = Some(head(leaf.path));
                reorder_buffer.children[index].rank = Some(leaf.rank);
            }
        }
        if recovery == RecoveryLevel::NamesAndOrder {
            reorder_buffer.sort();
        }
        xml.go_to(reorder_buffer.end);
        Ok(reorder_buffer)
    }

    pub(crate) fn marks(&self) -> impl Iterator<Item = Mark> {
        self.children.iter().map(|child| child.mark)
    }

    /// What the contract lacks stays after the child that it followed.
    fn sort(&mut self) {
        let mut latest = 0;
        let mut highest = 0;
        for child in &mut self.children {
            child.is_out_of_order = child.rank.is_some_and(|rank| rank < highest);
            latest = *child.rank.get_or_insert(latest);
            highest = highest.max(latest);
        }
        self.children.make_contiguous().sort_by_key(|child| child.rank);
    }
}

/// The one name among `leaves` that differs from `local` only in its namespace or case, and was not sent itself.
fn only_unfilled_near_match(leaves: &[Leaf], local: &str, is_sent: &dyn Fn(&Term) -> bool) -> Option<usize> {
    let is_candidate = |leaf: &Leaf| {
        let term = head(leaf.path);
        !leaf.is_ruled_out && term.is_element() && eq_ignore_case(term.local, local) && !is_sent(term)
    };
    let name = |leaf: &Leaf| (head(leaf.path).namespace, head(leaf.path).local);
    let first = leaves.iter().position(is_candidate)?;
    let mut candidates = leaves.iter().filter(|leaf| is_candidate(leaf));
    if candidates.all(|leaf| name(leaf) == name(&leaves[first])) { Some(first) } else { None }
}
