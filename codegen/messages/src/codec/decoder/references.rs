//! Elements that point to their content: `href="#id"`, `href="cid:…"`, SOAP 1.2's `ref` and .NET's `z:Ref`.
//!
//! A second reader goes to the target, and the value is read from there as if it stood in place.

use std::mem;

use super::read_error::{ReadError, ReadResult};
use super::reference_index::{Index, Target, as_reference, id_of, referred_id};
use super::state::Decoder;
use crate::codec::model::deviation::DeviationKind;
use crate::xml::{Fragment, Node, QName, Reader, Result, SOAP_ENCODING_NAMESPACE, XmlErrorKind};

/// What a reference costs besides its target, so that tiny targets count too.
const REFERENCE_OVERHEAD_BYTES: usize = 32;

impl<'a> Decoder<'a> {
    fn index(&mut self) -> Result<&Index> {
        let index = match self.references.index.take() {
            Some(index) => index,
            None => Index::of(self.xml.fork(), self.xml.root_offset())?,
        };
        Ok(self.references.index.insert(index))
    }

    pub(crate) fn target(&mut self, id: &str) -> Result<Option<Target>> {
        Ok(self.index()?.targets.get(id).cloned().flatten())
    }

    /// Whether some element points to the latest one.
    pub(crate) fn is_referred_to(&mut self) -> Result<bool> {
        let Some(id) = id_of(&self.xml).map(str::to_owned) else { return Ok(false) };
        Ok(self.index()?.referred.contains_key(&id))
    }

    /// Whether the pending element is pointed to from outside itself.
    pub(crate) fn is_target_of_others(&mut self) -> Result<bool> {
        Ok(self.first_referrer()?.is_some())
    }

    /// The offset of the first element that points to the pending one, unless that is inside it.
    pub(crate) fn first_referrer(&mut self) -> Result<Option<usize>> {
        let Some(id) = id_of(&self.xml).map(str::to_owned) else { return Ok(None) };
        let index = self.index()?;
        let Some(Some(target)) = index.targets.get(&id) else { return Ok(None) };
        Ok(index.referred.get(&id).copied().filter(|first| !target.span.contains(first)))
    }

    /// Whether the pending element is a target that is named for its type (SOAP 1.1, section 5.1), and no accessor.
    ///
    /// PHP gives an ID to the first accessor of a shared value, so that alone does not tell.
    pub(crate) fn is_independent_element(&mut self) -> Result<bool> {
        let xml = &self.xml;
        let is_marked = xml.attribute(SOAP_ENCODING_NAMESPACE, "root") == Some("0") || xml.local() == "multiRef";
        let has_name_of_type = match xml.xsi_type() {
            Some(name) => name.rsplit(':').next() == Some(xml.local()),
            None => !xml.namespace().is_empty(),
        };
        Ok((is_marked || has_name_of_type) && self.is_target_of_others()?)
    }

    /// Consumes a pending target that is not a child of Body.
    pub(crate) fn skip_nested_target(&mut self) -> Result<()> {
        self.report_deviation(DeviationKind::NestedTarget)?;
        self.xml.skip().map(drop)
    }

    pub(crate) fn refuses_references(&self) -> bool {
        self.is_strict() && !self.is_encoded
    }

    pub(crate) fn is_followed_reference(&self, attribute: usize) -> bool {
        let attribute = self.xml.attribute_at(attribute);
        self.references.followed == Some(self.xml.tag_offset())
            && (attribute.1 == "href" || as_reference(attribute).is_some())
    }

    /// A reference is nil if its target is. .NET marks one as nil though its target is not.
    #[cold]
    pub(crate) fn take_nil_from_target(&mut self) -> Result<()> {
        let Some(id) = referred_id(&self.xml) else { return Ok(()) };
        let is_nil = self.target(&id)?.is_some_and(|target| target.is_nil);
        self.xml.set_nil(is_nil);
        self.references.followed = if is_nil { Some(self.xml.tag_offset()) } else { None };
        Ok(())
    }

    pub(crate) fn leads_back_to(&self, target: &Target) -> bool {
        target.span.contains(&self.xml.tag_offset()) || self.references.active.contains(&target.span.start)
    }

    pub(crate) fn charge_reference(&mut self, bytes: usize) -> Result<()> {
        let message = "references or sparse arrays add more to the message than `Limits::referenced_bytes` allows";
        let left = self.references.budget.checked_sub(bytes);
        self.references.budget = left.ok_or_else(|| self.xml.error(XmlErrorKind::Limit, message))?;
        Ok(())
    }

    /// Runs `read` with the element that has `id` pending.
    pub(crate) fn follow(&mut self, id: &str, read: &mut dyn FnMut(&mut Self) -> ReadResult) -> ReadResult {
        let target =
            self.target(id)?.ok_or_else(|| self.error_at_pending("refers to an ID that no one element has"))?;
        if self.leads_back_to(&target) {
            return Err(self.error_at_pending("refers to what it is part of, and a value cannot hold a cycle").into());
        }
        if self.references.active.len() >= crate::limits::Limits::default().depth {
            return Err(self
                .xml
                .error(XmlErrorKind::Limit, "references lead to others more than 128 times in a row")
                .into());
        }
        self.charge_reference(target.span.len() + REFERENCE_OVERHEAD_BYTES)?;
        self.xml.charge_decoded(target.span.len())?;
        let mut other = self.reader_inside(target.parent)?;
        other.go_to_child(target.span.start)?;
        other.borrow_limits(&self.xml);
        let path = self.xml.path();
        let levels = other.depth();
        other.set_path_prefix(path, levels);

        mem::swap(&mut self.xml, &mut other);
        self.references.active.push(target.span.start);
        let result = read(self);
        self.references.active.pop();
        mem::swap(&mut self.xml, &mut other);
        other.return_limits(&mut self.xml);
        // Enough for the longest chain of references.
        self.references.spare.truncate(128);
        if result.is_ok() {
            self.references.spare.push((target.parent, other));
        }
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
    pub(crate) fn capture_resolving(&mut self) -> Result<Fragment> {
        let fragment = self.capture_as_sent()?;
        if !fragment.as_xml().contains("ref") {
            return Ok(fragment);
        }
        let source = fragment.as_xml();
        let mut xml = Reader::new(source, Default::default());
        let mut resolved = String::new();
        let mut copied_to = 0;
        xml.root()?;
        while xml.depth() > 0 {
            match xml.next_node()? {
                Node::Element => match referred_id(&xml) {
                    Some(id) => {
                        let mut target = Fragment::default();
                        let name = QName::new(xml.namespace(), xml.local());
                        let mut copy_target = |decoder: &mut Self| {
                            target = decoder.capture()?;
                            Ok(())
                        };
                        self.follow(&id, &mut copy_target).map_err(ReadError::into_xml_error)?;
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
