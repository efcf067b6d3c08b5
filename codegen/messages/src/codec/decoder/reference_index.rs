//! Which attributes are references, and where in a message their targets are.

use std::collections::HashMap;
use std::ops::Range;

use crate::xml::{
    APACHE_SOAP_NAMESPACE, Node, Reader, Result, SERIALIZATION_NAMESPACE, SOAP_1_2_ENCODING_NAMESPACE,
    SOAP_ENCODING_NAMESPACE, trim,
};

pub(crate) struct References<'a> {
    /// Made when the first reference or ID is met.
    pub(crate) index: Option<Index>,
    /// How many more bytes references may add.
    pub(crate) budget: usize,
    /// The offsets of the targets being read.
    pub(crate) active: Vec<usize>,
    /// Readers that stand inside a target's parent, by that parent's offset. Most targets share one.
    pub(crate) spare: Vec<(Option<usize>, Reader<'a>)>,
    /// The offset of the element whose reference has been honoured.
    pub(crate) followed: Option<usize>,
}

#[derive(Default)]
pub(crate) struct Index {
    /// `None` for an ID that two elements have.
    pub(crate) targets: HashMap<String, Option<Target>>,
    /// The offset of the first reference to each.
    pub(crate) referred: HashMap<String, usize>,
    /// For each element around a target, the offset of its own parent.
    pub(crate) parents: HashMap<usize, Option<usize>>,
}

#[derive(Clone)]
pub(crate) struct Target {
    pub(crate) span: Range<usize>,
    pub(crate) parent: Option<usize>,
    pub(crate) is_nil: bool,
    pub(crate) is_array: bool,
}

pub(crate) enum Reference<'x> {
    Id(&'x str),
    Part,
}

/// What the attribute points to, if it is a reference (SOAP 1.1, section 5.4.1; SOAP 1.2 part 2, section 3.1.5).
pub(crate) fn as_reference<'x>((namespace, local, value): (&str, &str, &'x str)) -> Option<Reference<'x>> {
    let value = trim(value);
    match (namespace, local) {
        ("", "href") if value.get(..4).is_some_and(|it| it.eq_ignore_ascii_case("cid:")) => Some(Reference::Part),
        ("", "href") => value.strip_prefix('#').map(Reference::Id),
        // PHP keeps the `#` of SOAP 1.1.
        (SERIALIZATION_NAMESPACE, "Ref") | (SOAP_1_2_ENCODING_NAMESPACE, "ref") => {
            Some(Reference::Id(value.trim_start_matches('#')))
        }
        _ => None,
    }
}

/// A quick test before [`id_of`]: most accessors have no attribute but `xsi:type` and `xsi:nil`, or a reference.
#[inline]
pub(crate) fn may_have_id(xml: &Reader<'_>) -> bool {
    let others = usize::from(xml.type_index().is_some()) + usize::from(xml.is_nil() || xml.may_be_reference());
    xml.attribute_count() > others
}

pub(crate) fn id_of<'x>(xml: &'x Reader<'_>) -> Option<&'x str> {
    let names = [(SERIALIZATION_NAMESPACE, "Id"), (SOAP_1_2_ENCODING_NAMESPACE, "id"), ("", "id")];
    names.into_iter().find_map(|(namespace, local)| xml.attribute(namespace, local)).map(trim)
}

/// Whether the latest start tag says that it is an array of SOAP encoding, or Axis 1's `Vector`.
pub(crate) fn is_array(xml: &Reader<'_>) -> bool {
    let is_of_encoding = |namespace| matches!(namespace, SOAP_ENCODING_NAMESPACE | SOAP_1_2_ENCODING_NAMESPACE);
    let written_type = xml.xsi_type().filter(|name| name.ends_with("Array") || name.ends_with("Vector"));
    let written_type = written_type.and_then(|name| xml.resolve(name));
    written_type == Some((APACHE_SOAP_NAMESPACE, "Vector"))
        || written_type.is_some_and(|(namespace, local)| local == "Array" && is_of_encoding(namespace))
        || xml.attributes().any(|(namespace, local, _)| {
            matches!(local, "arrayType" | "itemType" | "arraySize") && is_of_encoding(namespace)
        })
}

/// The index of the pending element's attribute that points to its content.
pub(crate) fn reference_of(xml: &Reader<'_>) -> Option<usize> {
    if !xml.may_be_reference() || !xml.is_blank() {
        return None;
    }
    xml.attributes().position(|attribute| as_reference(attribute).is_some())
}

pub(crate) fn referred_id(xml: &Reader<'_>) -> Option<String> {
    match as_reference(xml.attribute_at(reference_of(xml)?))? {
        Reference::Id(id) => Some(id.to_owned()),
        Reference::Part => None,
    }
}

impl Index {
    pub(crate) fn of(mut xml: Reader<'_>, root: usize) -> Result<Self> {
        let mut index = Self::default();
        let mut open = Vec::<(usize, Option<(String, bool)>, bool)>::new();
        // Whether a prefix matters is for the real reading to say.
        xml.tolerate_undeclared_prefixes(true);
        xml.go_to_child(root)?;
        loop {
            match xml.next_node()? {
                Node::Element => {
                    if let Some(id) = referred_id(&xml) {
                        index.referred.entry(id).or_insert(xml.tag_offset());
                    }
                    open.push((xml.tag_offset(), id_of(&xml).map(|id| (id.to_owned(), is_array(&xml))), xml.is_nil()));
                    xml.enter();
                }
                Node::Text(_) => {}
                Node::End => {
                    xml.close()?;
                    if let Some((start, Some((id, is_array)), is_nil)) = open.pop() {
                        index.add(
                            id,
                            Target { span: start..xml.offset(), parent: open.last().map(|it| it.0), is_nil, is_array },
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
    pub(crate) fn new(budget: usize) -> Self {
        Self { index: None, budget, active: Vec::new(), spare: Vec::new(), followed: None }
    }

    /// Whether what is being read is a second copy.
    pub(crate) fn is_copying(&self) -> bool {
        !self.active.is_empty()
    }
}
