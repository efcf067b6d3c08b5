//! Making raw XML from names and values, which are escaped.

use super::writer::Writer;
use crate::xml::error::{Result, XmlError};
use crate::xml::name::QName;
use crate::xml::name_test::NameTest;
use crate::xml::namespaces::{XML_NAMESPACE, XMLNS_NAMESPACE};
use crate::xml::raw::fragment::{Fragment, write_start_tag};
use crate::xml::syntax::escape::{escape_attribute, escape_text};

impl Fragment {
    /// An empty element. It is an error if the name is not one that XML allows.
    ///
    /// ```
    /// # use wsdl_messages::Fragment;
    /// let value = Fragment::element("Value")?.with_attribute("Type", "Text")?.with_text_content("R & D");
    /// let condition = Fragment::element("Eq")?.with_child(value)?;
    /// assert_eq!(condition.as_xml(), r#"<Eq><Value Type="Text">R &amp; D</Value></Eq>"#);
    /// # Ok::<(), wsdl_messages::XmlError>(())
    /// ```
    pub fn element<'n>(name: impl Into<NameTest<'n>>) -> Result<Self> {
        let mut writer = Writer::new();
        writer.start_checked(&name.into().to_qname())?;
        writer.end();
        Self::parse(&writer.finish().into_text()?)
    }

    /// Adds text after the element's content, escaped.
    #[must_use]
    pub fn with_text_content(self, text: impl AsRef<str>) -> Self {
        let mut escaped = String::new();
        escape_text(&mut escaped, text.as_ref());
        self.with_content(&escaped)
    }

    /// Adds a child after the element's content. It is an error if that nests deeper than any reader's limit.
    pub fn with_child(self, child: Self) -> Result<Self> {
        // Inside one more element, the child must still be readable.
        Self::parse(&["<parent>", child.as_xml(), "</parent>"].concat())?;
        let xml = if self.declares_default_namespace() { child.embedded() } else { child.as_xml().into() };
        Ok(self.with_content(&xml))
    }

    /// Sets an attribute, escaped, in place of any of that name. It is an error if the name is not one that XML allows.
    pub fn with_attribute<'n>(self, name: impl Into<NameTest<'n>>, value: impl AsRef<str>) -> Result<Self> {
        let name = name.into().to_qname();
        if !QName::is_valid_local(&name.local) || name.is("", "xmlns") || name.namespace == XMLNS_NAMESPACE {
            return Err(XmlError::invalid("that is not the name of an attribute"));
        }
        let reader = self.reader()?;
        let mut xml = String::new();
        write_start_tag(&reader, &mut xml, &|namespace, local| name.is(namespace, local));
        xml.pop();
        match name.namespace.as_str() {
            "" => xml.push(' '),
            XML_NAMESPACE => xml.push_str(" xml:"),
            namespace => {
                let is_free = |prefix: &String| !self.as_xml().contains(prefix);
                let prefix = (0usize..).map(|number| format!("a{number}")).find(is_free).unwrap_or_default();
                xml.extend([" xmlns:", &prefix, "=\""]);
                escape_attribute(&mut xml, namespace);
                xml.extend(["\" ", &prefix, ":"]);
            }
        }
        xml.extend([&name.local, "=\""]);
        escape_attribute(&mut xml, value.as_ref());
        xml.extend([if reader.is_empty { "\"/>" } else { "\">" }, &self.as_xml()[reader.position..]]);
        Self::parse(&xml)
    }

    fn with_content(self, content: &str) -> Self {
        let name = self.name().clone();
        let mut xml = String::from(self);
        if let Some(start_tag) = xml.strip_suffix("/>") {
            let written_name = start_tag[1..].split([' ', '\t', '\n']).next().unwrap_or_default();
            xml = [start_tag, ">", content, "</", written_name, ">"].concat();
        } else if let Some(end_tag) = xml.rfind("</") {
            xml.insert_str(end_tag, content);
        }
        Self::from_checked(name, xml)
    }
}
