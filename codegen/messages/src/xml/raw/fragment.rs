//! Raw XML, for what a contract leaves open.

use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;

use crate::fast_paths;
use crate::limits::Limits;
use crate::xml::error::{Result, XmlError};
use crate::xml::name::QName;
use crate::xml::namespaces::{SOAP_1_2_ENCODING_NAMESPACE, SOAP_ENCODING_NAMESPACE};
use crate::xml::read::reader::{Node, Reader};
use crate::xml::syntax::encoding::normalize_line_ends;
use crate::xml::syntax::escape::{escape_attribute, escape_text};
use crate::xml::syntax::well_formed::check_binding;

/// One well-formed element that declares the namespaces it uses: `xs:any` or `xs:anyType`.
///
/// As the value of an `anyType` member, it is written under that member's name.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(into = "String"))]
pub struct Fragment {
    name: QName,
    xml: String,
}

/// The elements that stand side by side in `xml`, without their comments.
pub fn elements_of(xml: &str) -> Result<Vec<Fragment>> {
    let mut reader = Reader::new(xml, Limits::default());
    let mut elements = Vec::new();
    while reader.skip_outside_root()? {
        if elements.is_empty() {
            reader.root()?
        } else {
            reader.go_to_child(reader.offset())?
        }
        elements.push(Fragment::reserialized(reader.capture(None)?.as_xml())?);
    }
    Ok(elements)
}

impl Fragment {
    pub(in crate::xml) fn from_checked(name: QName, xml: String) -> Self {
        Self { name, xml }
    }

    /// Checks that `xml` is one element, and keeps it.
    pub fn parse(xml: &str) -> Result<Self> {
        read_str(xml, |reader| reader.capture(None))
    }

    /// The same elements, attributes and text, in markup that is well-formed even if `xml` is not quite.
    pub(super) fn reserialized(xml: &str) -> Result<Self> {
        let mut reader = Reader::new(xml, Limits::default().depth(Limits::MAX_DEPTH)).lax();
        reader.root()?;
        let name = QName::new(reader.namespace(), reader.local());
        let mut out = String::new();
        let mut open = Vec::new();
        while !reader.open.is_empty() {
            match reader.next_node()? {
                Node::Element => {
                    open.push(write_start_tag(&reader, &mut out, &|_, _| false));
                    reader.enter();
                }
                Node::Text(text) => escape_text(&mut out, &text),
                Node::End => {
                    out.extend(["</", open.pop().unwrap_or_default(), ">"]);
                    reader.close()?;
                }
            }
        }
        reader.finish().map(|()| Self::from_checked(name, out))
    }

    /// The element's name.
    pub fn name(&self) -> &QName {
        &self.name
    }

    /// The element as XML.
    pub fn as_xml(&self) -> &str {
        &self.xml
    }

    /// All the text in the element and its descendants, unescaped.
    pub fn text(&self) -> String {
        // Most are one run of text with no reference in it. A `>` in an attribute would come too early.
        if fast_paths::are_enabled()
            && let Some((tag, rest)) = self.xml.split_once('>')
            && let Some(run) = rest.split_once('<').filter(|(_, end_tag)| end_tag.starts_with('/')).map(|it| it.0)
            && !tag.ends_with('/')
            && !run.contains(['&', '>'])
        {
            return run.to_owned();
        }
        let mut text = String::new();
        // The XML was checked when the fragment was made.
        let _ = read_str(&self.xml, |reader| {
            while !reader.open.is_empty() {
                match reader.next_node()? {
                    Node::Element => reader.enter(),
                    Node::Text(run) => text.push_str(&run),
                    Node::End => reader.close()?,
                }
            }
            Ok(())
        });
        text
    }

    /// A reader that has not read the root yet.
    pub(crate) fn reader_at_start(&self) -> Reader<'_> {
        Reader::new(&self.xml, Limits::default().depth(Limits::MAX_DEPTH))
    }

    /// The XML, for a place where a default namespace may be in scope.
    pub(crate) fn embedded(&self) -> Cow<'_, str> {
        if self.declares_default_namespace() {
            return Cow::Borrowed(&self.xml);
        }
        let (name, rest) = self.xml.split_at(self.xml.find([' ', '\t', '\n', '/', '>']).unwrap_or(0));
        Cow::Owned([name, " xmlns=\"\"", rest].concat())
    }

    /// Without what made it a target of references, which two copies must not share.
    pub(crate) fn without_id(self) -> Result<Self> {
        let is_reference_marker = |namespace: &str, local: &str| {
            matches!((namespace, local), ("" | SOAP_1_2_ENCODING_NAMESPACE, "id") | (SOAP_ENCODING_NAMESPACE, "root"))
        };
        let mut reader = Reader::new(&self.xml, Limits::default());
        reader.root()?;
        let mut xml = String::new();
        let is_empty = reader.is_empty;
        let name = write_start_tag(&reader, &mut xml, &is_reference_marker);
        xml.extend(if is_empty { ["</", name, ">"] } else { [&self.xml[reader.position..], "", ""] });
        Ok(Self::from_checked(self.name.clone(), xml))
    }

    pub(in crate::xml) fn declares_default_namespace(&self) -> bool {
        let mut reader = Reader::new(&self.xml, Limits::default());
        reader.root().is_ok() && reader.declarations().any(|(prefix, _)| prefix.is_empty())
    }

    /// The same attributes and content under another name.
    pub(crate) fn renamed(&self, name: &QName) -> Result<Cow<'_, Self>> {
        if self.name == *name {
            return Ok(Cow::Borrowed(self));
        }
        let mut reader = Reader::new(&self.xml, Limits::default());
        reader.root()?;
        let old_name = reader.open.last().map_or("", |element| element.name);
        let mut declaration = String::new();
        let mut new_name = name.local.clone();
        if let Some((prefix, _)) = old_name.split_once(':')
            && name.namespace == self.name.namespace
        {
            new_name = format!("{prefix}:{}", name.local);
        } else if !name.namespace.is_empty() {
            let free = (0usize..).map(|n| format!("r{n}")).find(|it| reader.scopes.find(it).is_none());
            let prefix = free.unwrap_or_default();
            declaration = format!(" xmlns:{prefix}=\"");
            escape_attribute(&mut declaration, &name.namespace);
            declaration.push('"');
            new_name = format!("{prefix}:{}", name.local);
        } else if reader.resolve("any").is_some_and(|(default, _)| !default.is_empty()) {
            let message = format!("{name} has no namespace, so its fragment cannot declare a default one");
            return Err(XmlError::invalid(message));
        }
        let rest = &self.xml[1 + old_name.len()..];
        let xml = match rest.rfind("</") {
            Some(end_tag) if reader.position < self.xml.len() => {
                format!("<{new_name}{declaration}{}</{new_name}>", &rest[..end_tag])
            }
            _ => format!("<{new_name}{declaration}{rest}"),
        };
        Ok(Cow::Owned(Self::from_checked(name.clone(), xml)))
    }
}

/// Gives the name that it wrote.
pub(in crate::xml) fn write_start_tag<'a>(
    reader: &Reader<'a>,
    out: &mut String,
    is_left_out: &dyn Fn(&str, &str) -> bool,
) -> &'a str {
    let is_unqualified = reader.namespace().is_empty();
    let name = if is_unqualified { reader.local() } else { reader.name_as_written() };
    out.extend(["<", name]);
    let mut attribute = |prefix: &str, local: &str, value: &str| {
        out.extend([" ", prefix, if prefix.is_empty() || local.is_empty() { "" } else { ":" }, local, "=\""]);
        escape_attribute(out, value);
        out.push('"');
    };
    let lost_prefix = name != reader.name_as_written();
    for (prefix, namespace) in reader.declarations().filter(|(prefix, _)| !(lost_prefix && prefix.is_empty())) {
        if check_binding(prefix, namespace).is_ok() {
            attribute("xmlns", prefix, namespace);
        }
    }
    if lost_prefix {
        attribute("xmlns", "", "");
    }
    for (raw, (namespace, local, value)) in
        reader.tag.attributes.iter().zip(reader.attributes()).filter(|(_, it)| !is_left_out(it.0, it.1))
    {
        attribute(if namespace.is_empty() { "" } else { raw.prefix }, local, value);
    }
    out.push('>');
    name
}

/// Stored values may have markup that `parse` refuses.
#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for Fragment {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        let xml = String::deserialize(deserializer)?;
        Self::parse(&xml).or_else(|_| Self::reserialized(&Reader::prepare(&xml))).map_err(serde::de::Error::custom)
    }
}

/// Reads the root element of a document that the application itself holds.
fn read_str<T>(xml: &str, read: impl FnOnce(&mut Reader<'_>) -> Result<T>) -> Result<T> {
    let xml = Reader::prepare(xml);
    let mut reader = Reader::new(&xml, Limits::default().depth(Limits::MAX_DEPTH));
    reader.root()?;
    let value = read(&mut reader)?;
    reader.finish()?;
    Ok(value)
}

impl Reader<'_> {
    /// Makes text that is decoded already fit for [`Reader::new`].
    pub(crate) fn prepare(xml: &str) -> Cow<'_, str> {
        normalize_line_ends(Cow::Borrowed(xml.trim_start_matches('\u{FEFF}')))
    }
}

impl Default for Fragment {
    fn default() -> Self {
        Self::from_checked(QName::new("", "value"), "<value/>".to_owned())
    }
}

impl fmt::Display for Fragment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.xml)
    }
}

impl FromStr for Fragment {
    type Err = XmlError;

    fn from_str(xml: &str) -> Result<Self> {
        Self::parse(xml)
    }
}

impl TryFrom<String> for Fragment {
    type Error = XmlError;

    fn try_from(xml: String) -> Result<Self> {
        Self::parse(&xml)
    }
}

impl From<Fragment> for String {
    fn from(fragment: Fragment) -> Self {
        fragment.xml
    }
}
