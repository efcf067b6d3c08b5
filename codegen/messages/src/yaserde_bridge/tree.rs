//! An application's document, whole.

use crate::limits::Limits;
use crate::xml::{Node, Reader, Result, escape_attribute, escape_text, trim};

pub(super) struct Element {
    /// As written, with any prefix.
    pub(super) name: String,
    pub(super) namespace: String,
    pub(super) declarations: String,
    /// By their names as written.
    pub(super) attributes: Vec<(String, String)>,
    /// The text before each child, and after the last.
    pub(super) texts: Vec<String>,
    pub(super) children: Vec<Self>,
    /// A generated type reads it, with the codec.
    pub(super) is_generated: bool,
}

pub(super) fn local(name: &str) -> &str {
    name.rsplit(':').next().unwrap_or(name)
}

impl Element {
    /// Reading it here refuses a DTD and bounds the depth, which yaserde does not.
    pub(super) fn parse(xml: &str) -> Result<Self> {
        let xml = Reader::prepare(xml);
        let mut reader = Reader::new(&xml, Limits::default());
        reader.root()?;
        let root = Self::read(&mut reader)?;
        reader.finish().map(|()| root)
    }

    fn read(reader: &mut Reader<'_>) -> Result<Self> {
        let mut declarations = String::new();
        for (prefix, uri) in reader.declarations() {
            push_attribute(&mut declarations, ["xmlns", prefix].join(":").trim_end_matches(':'), uri);
        }
        let mut element = Self {
            name: reader.name_as_written().to_owned(),
            namespace: reader.namespace().to_owned(),
            declarations,
            attributes: reader.attributes_as_written().map(|(name, value)| (name, value.to_owned())).collect(),
            texts: vec![String::new()],
            children: Vec::new(),
            is_generated: false,
        };
        reader.charge_copy(element.namespace.len())?;
        reader.enter();
        loop {
            match reader.next_node()? {
                Node::Text(text) => {
                    if let Some(last) = element.texts.last_mut() {
                        last.push_str(&text);
                    }
                }
                Node::Element => {
                    element.children.push(Self::read(reader)?);
                    element.texts.push(String::new());
                }
                Node::End => return reader.close().map(|()| element),
            }
        }
    }

    /// Derived code would take the blank text beside child elements for a value.
    pub(super) fn drop_indentation(&mut self) {
        if !self.children.is_empty() {
            self.texts.iter_mut().filter(|text| trim(text).is_empty()).for_each(String::clear);
        }
    }

    pub(super) fn start_tag<'a>(&self, attributes: impl IntoIterator<Item = &'a (String, String)>) -> String {
        let mut tag = ["<", &self.name, &self.declarations].concat();
        attributes.into_iter().for_each(|(name, value)| push_attribute(&mut tag, name, value));
        tag + ">"
    }

    pub(super) fn to_xml(&self) -> String {
        let mut xml = String::new();
        self.write(&mut xml);
        xml
    }

    fn write(&self, xml: &mut String) {
        xml.push_str(&self.start_tag(&self.attributes));
        for (index, text) in self.texts.iter().enumerate() {
            escape_text(xml, text);
            if let Some(child) = self.children.get(index) {
                child.write(xml);
            }
        }
        xml.extend(["</", &self.name, ">"]);
    }
}

fn push_attribute(tag: &mut String, name: &str, value: &str) {
    tag.extend([" ", name, "=\""]);
    escape_attribute(tag, value);
    tag.push('"');
}
