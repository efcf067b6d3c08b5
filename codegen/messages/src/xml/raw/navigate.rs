//! Finding elements and attributes in raw XML.

use super::fragment::Fragment;
use crate::limits::Limits;
use crate::xml::error::Result;
use crate::xml::name_test::NameTest;
use crate::xml::read::reader::{Node, Reader};

impl Fragment {
    /// The first child element of this name.
    ///
    /// ```
    /// # use wsdl_messages::Fragment;
    /// let row = Fragment::parse(r#"<row xmlns="urn:crm"><Name>R &amp; D</Name></row>"#)?;
    /// assert_eq!(row.child("Name").unwrap().text(), "R & D");
    /// assert!(row.child(("urn:other", "Name")).is_none());
    /// # Ok::<(), wsdl_messages::XmlError>(())
    /// ```
    pub fn child<'n>(&self, name: impl Into<NameTest<'n>>) -> Option<Self> {
        Search::new(self, Some(name.into()), Axis::Child).next()
    }

    /// Each child element, in document order.
    pub fn children(&self) -> impl Iterator<Item = Self> {
        Search::new(self, None, Axis::Child)
    }

    /// Each element of this name at any depth below this one, in document order.
    pub fn descendants<'n>(&self, name: impl Into<NameTest<'n>>) -> impl Iterator<Item = Self> {
        Search::new(self, Some(name.into()), Axis::Descendant)
    }

    /// The value of the element's attribute of this name, unescaped. By local name, one with no namespace comes first.
    pub fn attribute<'n>(&self, name: impl Into<NameTest<'n>>) -> Option<String> {
        let name = name.into();
        let reader = self.reader().ok()?;
        let fitting = reader.attributes().filter(|(namespace, local, _)| name.matches(namespace, local));
        fitting.min_by_key(|(namespace, ..)| !namespace.is_empty()).map(|(.., value)| value.to_owned())
    }

    /// Whether the element has `xsi:nil="true"`. Its [`text`](Self::text) is then empty.
    pub fn is_nil(&self) -> bool {
        self.reader().is_ok_and(|reader| reader.is_nil())
    }

    /// A reader with the element pending. The XML was checked when the fragment was made, so no limit applies again.
    pub(in crate::xml) fn reader(&self) -> Result<Reader<'_>> {
        let mut reader = Reader::new(self.as_xml(), Limits::default().depth(Limits::MAX_DEPTH));
        reader.extend_copy_budget(usize::MAX);
        reader.root()?;
        Ok(reader)
    }
}

/// Lookup among elements that stand side by side, such as those of a generated `any` field.
pub trait FragmentsExt {
    /// The first element of this name.
    fn child<'n>(&self, name: impl Into<NameTest<'n>>) -> Option<&Fragment>;
}

impl FragmentsExt for [Fragment] {
    fn child<'n>(&self, name: impl Into<NameTest<'n>>) -> Option<&Fragment> {
        let name = name.into();
        self.iter().find(|element| name.matches(&element.name().namespace, &element.name().local))
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Axis {
    Child,
    Descendant,
}

struct Search<'f, 'n> {
    reader: Option<Reader<'f>>,
    name: Option<NameTest<'n>>,
    axis: Axis,
}

impl<'f, 'n> Search<'f, 'n> {
    fn new(fragment: &'f Fragment, name: Option<NameTest<'n>>, axis: Axis) -> Self {
        let mut reader = fragment.reader().ok();
        reader.iter_mut().for_each(Reader::enter);
        Self { reader, name, axis }
    }

    fn find_next(&mut self) -> Result<Option<Fragment>> {
        let Some(reader) = &mut self.reader else { return Ok(None) };
        while !reader.open.is_empty() {
            match reader.next_node()? {
                Node::Element if self.name.is_none_or(|name| name.matches(reader.namespace(), reader.local())) => {
                    let start = reader.mark();
                    let found = reader.capture(None)?;
                    if self.axis == Axis::Descendant {
                        reader.return_to(start)?;
                        reader.enter();
                    }
                    return Ok(Some(found));
                }
                Node::Element if self.axis == Axis::Descendant => reader.enter(),
                Node::Element => _ = reader.skip()?,
                Node::Text(_) => {}
                Node::End => reader.close()?,
            }
        }
        Ok(None)
    }
}

impl Iterator for Search<'_, '_> {
    type Item = Fragment;

    fn next(&mut self) -> Option<Fragment> {
        self.find_next().ok()?
    }
}
