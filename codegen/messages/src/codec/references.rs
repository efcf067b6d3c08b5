//! Elements that point to their content: `href="#id"`, `href="cid:…"`, SOAP 1.2's `ref` and .NET's `z:Ref`.
//!
//! A second reader goes to the target, and the value is read from there as if it stood in place.

use std::collections::HashMap;
use std::mem;
use std::ops::Range;

use super::decoder::Decoder;
use super::deviation::DeviationKind;
use super::term::{Kind, Path, head};
use super::value::{Value, View};
use crate::xml::{
    Fragment, Node, QName, Reader, Result, SERIALIZATION_NAMESPACE, SOAP_1_2_ENCODING_NAMESPACE, XmlErrorKind, trim,
};

/// What a reference costs besides its target, so that tiny targets count too.
const COST_OF_EACH: usize = 32;

pub(super) struct References<'a> {
    /// Made when the first reference or ID is met.
    index: Option<Index>,
    /// How many more bytes references may add.
    budget: usize,
    /// The offsets of the targets being read.
    active: Vec<usize>,
    /// Readers that stand inside a target's parent, by that parent's offset. Most targets share one.
    spare: Vec<(Option<usize>, Reader<'a>)>,
    /// The offset of the element whose reference has been honoured.
    followed: Option<usize>,
}

#[derive(Default)]
struct Index {
    /// `None` for an ID that two elements have.
    targets: HashMap<String, Option<Target>>,
    /// The offset of the first reference to each.
    referred: HashMap<String, usize>,
    /// For each element around a target, the offset of its own parent.
    parents: HashMap<usize, Option<usize>>,
}

#[derive(Clone)]
struct Target {
    span: Range<usize>,
    parent: Option<usize>,
    is_nil: bool,
}

enum Pointer<'x> {
    Id(&'x str),
    Part,
}

/// What the attribute points to, if it is a reference.
fn pointer<'x>((namespace, local, value): (&str, &str, &'x str)) -> Option<Pointer<'x>> {
    let value = trim(value);
    match (namespace, local) {
        ("", "href") if value.get(..4).is_some_and(|it| it.eq_ignore_ascii_case("cid:")) => Some(Pointer::Part),
        ("", "href") => value.strip_prefix('#').map(Pointer::Id),
        // PHP keeps the `#` of SOAP 1.1.
        (SERIALIZATION_NAMESPACE, "Ref") | (SOAP_1_2_ENCODING_NAMESPACE, "ref") => {
            Some(Pointer::Id(value.trim_start_matches('#')))
        }
        _ => None,
    }
}

fn id_of<'x>(xml: &'x Reader<'_>) -> Option<&'x str> {
    let names = [(SERIALIZATION_NAMESPACE, "Id"), (SOAP_1_2_ENCODING_NAMESPACE, "id"), ("", "id")];
    names.into_iter().find_map(|(namespace, local)| xml.attribute(namespace, local)).map(trim)
}

/// The index of the pending element's attribute that points to its content.
fn reference_of(xml: &Reader<'_>) -> Option<usize> {
    xml.attributes().position(|attribute| pointer(attribute).is_some()).filter(|_| xml.may_refer() && xml.is_blank())
}

fn referred_id(xml: &Reader<'_>) -> Option<String> {
    match pointer(xml.attribute_at(reference_of(xml)?))? {
        Pointer::Id(id) => Some(id.to_owned()),
        Pointer::Part => None,
    }
}

impl Index {
    fn of(mut xml: Reader<'_>, root: usize) -> Result<Self> {
        let (mut index, mut open) = (Self::default(), Vec::<(usize, Option<String>, bool)>::new());
        // Whether a prefix matters is for the real reading to say.
        xml.forgive_prefixes(true);
        xml.go_to_child(root)?;
        loop {
            match xml.next_node()? {
                Node::Element => {
                    referred_id(&xml)
                        .into_iter()
                        .for_each(|id| _ = index.referred.entry(id).or_insert(xml.tag_offset()));
                    open.push((xml.tag_offset(), id_of(&xml).map(str::to_owned), xml.is_nil()));
                    xml.enter();
                }
                Node::Text(_) => {}
                Node::End => {
                    xml.close()?;
                    if let Some((start, Some(id), is_nil)) = open.pop() {
                        index.add(
                            id,
                            Target { span: start..xml.offset(), parent: open.last().map(|it| it.0), is_nil },
                            &open,
                        );
                    }
                    if open.is_empty() {
                        return Ok(index);
                    }
                }
            }
        }
    }

    fn add<T, U>(&mut self, id: String, target: Target, around: &[(usize, T, U)]) {
        self.targets.entry(id).and_modify(|twice| *twice = None).or_insert(Some(target));
        for (level, (offset, ..)) in around.iter().enumerate().rev() {
            if self.parents.insert(*offset, level.checked_sub(1).map(|outer| around[outer].0)).is_some() {
                break;
            }
        }
    }
}

impl References<'_> {
    pub(super) fn new(budget: usize) -> Self {
        Self { index: None, budget, active: Vec::new(), spare: Vec::new(), followed: None }
    }

    /// Whether what is being read is a second copy.
    pub(super) fn is_copying(&self) -> bool {
        !self.active.is_empty()
    }
}

impl<'a> Decoder<'a> {
    fn index(&mut self) -> Result<&Index> {
        let index = match self.references.index.take() {
            Some(index) => index,
            None => Index::of(self.xml.fork(), self.xml.root_offset())?,
        };
        Ok(self.references.index.insert(index))
    }

    fn target(&mut self, id: &str) -> Result<Option<Target>> {
        Ok(self.index()?.targets.get(id).cloned().flatten())
    }

    /// Whether some element points to the latest one.
    pub(super) fn is_referred_to(&mut self) -> Result<bool> {
        let Some(id) = id_of(&self.xml).map(str::to_owned) else { return Ok(false) };
        Ok(self.index()?.referred.contains_key(&id))
    }

    /// Whether the pending element is pointed to from outside itself.
    pub(crate) fn is_target_of_others(&mut self) -> Result<bool> {
        let Some(id) = id_of(&self.xml).map(str::to_owned) else { return Ok(false) };
        let index = self.index()?;
        let span = index.targets.get(&id).cloned().flatten().map(|target| target.span);
        Ok(index.referred.get(&id).zip(span).is_some_and(|(first, span)| !span.contains(first)))
    }

    pub(crate) fn is_strict_about_references(&self) -> bool {
        self.is_strict() && !self.is_encoded
    }

    pub(super) fn is_followed_reference(&self, attribute: usize) -> bool {
        self.references.followed == Some(self.xml.tag_offset()) && pointer(self.xml.attribute_at(attribute)).is_some()
    }

    /// A reference is nil if its target is. .NET marks one as nil though its target is not.
    #[cold]
    pub(super) fn take_nil_from_target(&mut self) -> Result<()> {
        let Some(id) = referred_id(&self.xml) else { return Ok(()) };
        let is_nil = self.target(&id)?.is_some_and(|target| target.is_nil);
        self.xml.set_nil(is_nil);
        self.references.followed = is_nil.then_some(self.xml.tag_offset());
        Ok(())
    }

    #[cold]
    pub(super) fn read_referred(&mut self, value: &mut dyn Value, path: Path) -> Result<()> {
        let Some(attribute) = reference_of(&self.xml) else { return value.read(self, path) };
        let (namespace, local, _) = self.xml.attribute_at(attribute);
        let is_declared = !self.is_encoded && declares(value.view(), namespace, local);
        // An `href` of the contract's own is the application's to follow. .NET declares `z:Ref` for its serializer.
        if is_declared && (namespace != SERIALIZATION_NAMESPACE || self.is_strict()) {
            return value.read(self, path);
        }
        let Some(id) = referred_id(&self.xml) else { return self.read_part(value, path, attribute) };
        let target = self.target(&id)?;
        if is_declared && target.as_ref().is_none_or(|target| self.leads_back_to(target)) {
            return value.read(self, path);
        }
        if !self.is_encoded {
            self.deviate(DeviationKind::Reference)?;
        }
        let local = self.xml.local();
        self.follow(&id, &mut |decoder| decoder.read_value(value, path))?;
        self.leftover.0.iter_mut().for_each(|kept| local.clone_into(&mut kept.owner));
        self.xml.skip().map(drop)
    }

    fn read_part(&mut self, value: &mut dyn Value, path: Path, attribute: usize) -> Result<()> {
        let part = self.parts().and_then(|all| all.find(trim(self.xml.attribute_at(attribute).2)));
        self.part = Some(part.ok_or_else(|| self.about_pending("refers to a MIME part that is not in the message"))?);
        if !self.is_encoded {
            self.deviate(DeviationKind::Reference)?;
        }
        self.references.followed = Some(self.xml.tag_offset());
        let unread = self.about_pending("refers to a MIME part, and is neither binary nor text");
        let read = value.read(self, path);
        self.part.take().map_or(read, |_| Err(unread))
    }

    fn leads_back_to(&self, target: &Target) -> bool {
        target.span.contains(&self.xml.tag_offset()) || self.references.active.contains(&target.span.start)
    }

    pub(super) fn charge_reference(&mut self, bytes: usize) -> Result<()> {
        let message = "references or sparse arrays add more to the message than `Limits::referenced_bytes` allows";
        let left = self.references.budget.checked_sub(bytes);
        self.references.budget = left.ok_or_else(|| self.xml.error(XmlErrorKind::Limit, message))?;
        Ok(())
    }

    /// Runs `read` with the element that has `id` pending.
    fn follow(&mut self, id: &str, read: &mut dyn FnMut(&mut Self) -> Result<()>) -> Result<()> {
        let target = self.target(id)?.ok_or_else(|| self.about_pending("refers to an ID that no one element has"))?;
        if self.leads_back_to(&target) {
            return Err(self.about_pending("refers to what it is part of, and a value cannot hold a cycle"));
        }
        if self.references.active.len() >= crate::limits::Limits::default().depth {
            return Err(self.xml.error(XmlErrorKind::Limit, "references lead to others more than 128 times in a row"));
        }
        self.charge_reference(target.span.len() + COST_OF_EACH)?;
        let mut other = self.reader_inside(target.parent)?;
        other.go_to_child(target.span.start)?;
        other.take_over_from(&self.xml);
        let (path, levels) = (self.xml.path(), other.depth());
        other.stand_at(path, levels);

        mem::swap(&mut self.xml, &mut other);
        self.references.active.push(target.span.start);
        let result = read(self);
        self.references.active.pop();
        mem::swap(&mut self.xml, &mut other);
        other.hand_back_to(&mut self.xml);
        self.references.spare.truncate(16);
        self.references.spare.extend(result.is_ok().then_some((target.parent, other)));
        result
    }

    /// Entering each element on the way gives the reader the namespaces in scope there.
    fn reader_inside(&mut self, parent: Option<usize>) -> Result<Reader<'a>> {
        if let Some(at) = self.references.spare.iter().position(|(inside, _)| *inside == parent) {
            return Ok(self.references.spare.swap_remove(at).1);
        }
        let parents = &self.index()?.parents;
        let way: Vec<usize> = std::iter::successors(parent, |offset| *parents.get(offset)?).collect();
        let mut xml = self.xml.fork();
        for offset in way.into_iter().rev() {
            xml.go_to_child(offset)?;
            xml.enter();
            self.charge_reference(xml.offset() - offset)?;
        }
        Ok(xml)
    }

    /// Consumes the pending element, with what it refers to put in place, as the targets do not travel with a copy.
    pub(super) fn capture_resolving(&mut self) -> Result<Fragment> {
        let fragment = self.xml.capture(self.parts())?;
        if !fragment.as_xml().contains("ref") {
            return Ok(fragment);
        }
        let source = fragment.as_xml();
        let (mut xml, mut resolved, mut copied_to) = (Reader::new(source, Default::default()), String::new(), 0);
        xml.root()?;
        while xml.depth() > 0 {
            match xml.next_node()? {
                Node::Element => match referred_id(&xml) {
                    Some(id) => {
                        let (mut target, name) = (Fragment::default(), QName::new(xml.namespace(), xml.local()));
                        self.follow(&id, &mut |decoder| decoder.capture().map(|it| target = it))?;
                        resolved.extend([
                            &source[copied_to..xml.tag_offset()],
                            &target.without_id()?.renamed(&name)?.embedded(),
                        ]);
                        xml.skip()?;
                        copied_to = xml.offset();
                    }
                    None => xml.enter(),
                },
                Node::Text(_) => {}
                Node::End => xml.close()?,
            }
        }
        if copied_to == 0 { Ok(fragment) } else { Fragment::parse(&(resolved + &source[copied_to..])) }
    }
}

/// Whether the value has a place of its own for this attribute.
fn declares(view: View<'_>, namespace: &str, local: &str) -> bool {
    match view {
        View::Record(record, _) => {
            (0..record.shape().attributes).map(|index| head(record.particle(index).path)).any(|term| {
                matches!(term.kind, Kind::AnyAttribute) || (term.namespace == namespace && term.local == local)
            })
        }
        View::Raw(_) => true,
        _ => false,
    }
}
