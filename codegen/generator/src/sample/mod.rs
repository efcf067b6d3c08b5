//! A request's body as XML to edit.

mod values;

use std::collections::BTreeMap;

use wsdl_messages::xml::{SOAP_ENCODING_NAMESPACE, XML_NAMESPACE, XSD_NAMESPACE, escape_text};
use wsdl_messages::{QName, SoapVersion};

use crate::error::printable;
use crate::model::{EnumKind, Field, ItemId, ItemKind, Model, Occurrence, Operation, Term, Ty, Wildcard, WireType};

const XSI_NAMESPACE: &str = "http://www.w3.org/2001/XMLSchema-instance";
/// Past these, what is optional is only named, as some requests reach most of a contract.
const MAX_OPTIONAL_DEPTH: usize = 6;
const MAX_OPTIONAL_LINES: usize = 400;
/// A contract can require a type inside itself, or more than anyone could edit.
const MAX_DEPTH: usize = 60;
const MAX_LINES: usize = 20_000;

pub(crate) fn request(model: &Model, operation: &Operation, version: SoapVersion) -> String {
    let Some((ty, term)) = &operation.request.body else { return "<!-- The body is empty. -->\n".to_owned() };
    let encoding = if operation.is_encoded { Some(version) } else { None };
    let mut sample =
        Sample { model, encoding, lines: Vec::new(), prefixes: BTreeMap::new(), open: Vec::new(), roots: Vec::new() };
    let field = Field { facets: operation.request.facets.clone(), ..Field::new("", ty.clone(), vec![term.clone()]) };
    sample.term(&field, 0, 0, &mut String::new());
    let declarations: String =
        sample.prefixes.iter().map(|(uri, prefix)| format!(" xmlns:{prefix}={}", quoted(uri))).collect();
    for (line, after_name) in sample.roots {
        sample.lines[line].insert_str(after_name, &declarations);
    }
    sample.lines.iter().map(|line| printable(line) + "\n").collect()
}

struct Sample<'m> {
    model: &'m Model,
    encoding: Option<SoapVersion>,
    lines: Vec<String>,
    /// By namespace.
    prefixes: BTreeMap<String, String>,
    /// The types being written.
    open: Vec<ItemId>,
    /// The line of each outermost element, and where its name ends.
    roots: Vec<(usize, usize)>,
}

fn escaped(text: &str) -> String {
    let mut escaped = String::new();
    escape_text(&mut escaped, text);
    escaped
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", escaped(text).replace('"', "&quot;"))
}

fn how_often(occurrence: Occurrence) -> Option<String> {
    let least = occurrence.at_least.unwrap_or(u64::from(!occurrence.is_optional));
    match occurrence.at_most {
        _ if !occurrence.repeats && occurrence.is_optional => Some("optional".to_owned()),
        _ if !occurrence.repeats => None,
        Some(most) => Some(format!("repeated, {least} to {most} times")),
        None => Some(format!("repeated, {least} or more times")),
    }
}

impl Sample<'_> {
    fn line(&mut self, depth: usize, text: &str) {
        self.lines.push(format!("{}{text}", "  ".repeat(depth)));
    }

    fn comment(&mut self, depth: usize, text: &str) {
        self.line(depth, &format!("<!-- {} -->", text.replace("--", "- -").replace("--", "- -")));
    }

    fn name(&mut self, namespace: &str, local: &str) -> String {
        let prefix = match namespace {
            "" => return local.to_owned(),
            XML_NAMESPACE => return format!("xml:{local}"),
            XSI_NAMESPACE => "xsi".to_owned(),
            XSD_NAMESPACE => "xsd".to_owned(),
            _ => format!("n{}", self.prefixes.len() + 1),
        };
        format!("{}:{local}", self.prefixes.entry(namespace.to_owned()).or_insert(prefix))
    }

    fn xsi_type(&mut self, name: &QName) -> String {
        format!(" {}=\"{}\"", self.name(XSI_NAMESPACE, "type"), self.name(&name.namespace, &name.local))
    }

    fn item(&self, ty: &Ty) -> Option<ItemId> {
        ty.item().map(|id| if let ItemKind::Alias(target) = self.model.items[id].kind { target } else { id })
    }

    fn is_open(&self, field: &Field) -> bool {
        self.item(&field.ty).is_some_and(|id| self.open.contains(&id))
    }

    /// Writes the term at `step` of the field's path as often as it must occur, and once if it may.
    fn occurrences(&mut self, field: &Field, step: usize, depth: usize, attributes: &mut String) {
        let occurrence =
            step.checked_sub(1).map_or(field.occurrence, |it| field.entries.get(it).copied().unwrap_or_default());
        let label = match &field.path[step] {
            Term::Attribute(name) => format!("attribute {}", name.local),
            Term::Element { name, .. } => name.local.clone(),
            Term::Wildcard(_) => "any element".to_owned(),
            Term::Group(_) => "group".to_owned(),
            Term::Attachment { name, .. } => return self.comment(depth, &format!("{name} goes as a MIME part")),
            Term::AnyAttribute | Term::MixedText | Term::Text => return,
            Term::Run | Term::Type { .. } => return self.term(field, step, depth, attributes),
        };
        let is_raw = matches!(field.path[step], Term::Wildcard(_));
        let is_too_much =
            is_raw || self.is_open(field) || depth > MAX_OPTIONAL_DEPTH || self.lines.len() > MAX_OPTIONAL_LINES;
        let is_left_out =
            (occurrence.is_optional && is_too_much) || self.open.len() > MAX_DEPTH || self.lines.len() > MAX_LINES;
        let mut notes = Vec::from_iter(how_often(occurrence));
        if step + 1 == field.path.len() {
            notes.extend(values::allowed(self.model, field));
        }
        if is_left_out {
            notes.push("left out here".to_owned());
        }
        if !notes.is_empty() {
            self.comment(depth, &format!("{label}: {}", notes.join("; ")));
        }
        let count = if is_left_out { 0 } else { occurrence.at_least.unwrap_or(1).min(1000) };
        (0..count).for_each(|_| self.term(field, step, depth, attributes));
    }

    fn term(&mut self, field: &Field, step: usize, depth: usize, attributes: &mut String) {
        match &field.path[step] {
            Term::Element { name, .. } => self.element(name, field, step, depth),
            Term::Attribute(name) => {
                *attributes +=
                    &format!(" {}={}", self.name(&name.namespace, &name.local), quoted(&values::of(self.model, field)));
            }
            Term::Run => self.occurrences(field, step + 1, depth, attributes),
            Term::Wildcard(wildcard) => {
                self.comment(depth, "put an element of your own in place of Any");
                let namespace = if let Wildcard::Listed(all) = wildcard { all.first() } else { None };
                let name = self.name(namespace.map_or("urn:example", |it| it.trim_start_matches("##local")), "Any");
                if depth == 0 {
                    self.roots.push((self.lines.len(), name.len() + 1));
                }
                self.line(depth, &format!("<{name}/>"));
            }
            _ => drop(self.content(field, depth, attributes)),
        }
    }

    fn element(&mut self, name: &QName, field: &Field, step: usize, depth: usize) {
        let tag = self.name(&name.namespace, &name.local);
        let start = self.lines.len();
        let mut attributes = String::new();
        if depth == 0 {
            self.roots.push((start, tag.len() + 1));
        }
        self.line(depth, &format!("<{tag}"));
        let text = if step + 1 < field.path.len() {
            self.occurrences(field, step + 1, depth + 1, &mut attributes);
            None
        } else {
            self.content(field, depth + 1, &mut attributes)
        };
        if let Some(version) = self.encoding
            && !attributes.contains(" xsi:type=")
        {
            attributes += &self.encoded(version, field, step, depth);
        }
        self.lines[start] += &attributes;
        // An element that must be empty may not have even white space.
        let has_only_comments = self.lines[start + 1..].iter().all(|line| line.trim_start().starts_with("<!--"));
        let empty = if has_only_comments { Some(String::new()) } else { None };
        match text.or(empty) {
            // Only comments are inside it, and their lines would become part of the text.
            Some(text) => {
                let element = self.lines.remove(start) + &format!(">{}</{tag}>", escaped(&text));
                self.lines[start..].iter_mut().for_each(|comment| *comment = comment.replacen("  ", "", 1));
                if let Some(root) = self.roots.last_mut()
                    && depth == 0
                {
                    root.0 = self.lines.len();
                }
                self.lines.push(element);
            }
            None => {
                self.lines[start] += ">";
                self.line(depth, &format!("</{tag}>"));
            }
        }
    }

    /// The attributes that SOAP encoding asks for.
    fn encoded(&mut self, version: SoapVersion, field: &Field, step: usize, depth: usize) -> String {
        let is_1_1 = version == SoapVersion::V1_1;
        let encoding = if is_1_1 { SOAP_ENCODING_NAMESPACE } else { "http://www.w3.org/2003/05/soap-encoding" };
        match field.wire_types.get(step) {
            _ if depth == 0 => format!(" {}=\"{encoding}\"", self.name(version.namespace(), "encodingStyle")),
            Some(WireType::Named(name)) => self.xsi_type(name),
            Some(WireType::Array | WireType::Row) => {
                let entry = match field.wire_types.get(step + 1) {
                    Some(WireType::Named(name)) => self.name(&name.namespace, &name.local),
                    _ => self.name(XSD_NAMESPACE, "anyType"),
                };
                // With no size, entries can be added and removed.
                let (attribute, size) = if is_1_1 { ("arrayType", "[]") } else { ("itemType", "") };
                format!(
                    "{} {}=\"{entry}{size}\"",
                    self.xsi_type(&QName::new(encoding, "Array")),
                    self.name(encoding, attribute)
                )
            }
            _ => String::new(),
        }
    }

    /// Writes the children of a value, adds to its attributes, and gives its text if it has that.
    fn content(&mut self, field: &Field, depth: usize, attributes: &mut String) -> Option<String> {
        let model = self.model;
        let Some(id) = self.item(&field.ty) else { return Some(values::of(model, field)) };
        self.open.push(id);
        let text = match &model.items[id].kind {
            ItemKind::Struct(it) => {
                it.fields.iter().for_each(|member| self.occurrences(member, 0, depth, attributes));
                it.fields.iter().find(|member| member.path == [Term::Text]).map(|member| values::of(model, member))
            }
            ItemKind::Enum(it) if it.kind != EnumKind::Union => self.one_of(it.kind, &it.variants, depth, attributes),
            _ => Some(values::of(model, field)),
        };
        self.open.pop();
        text
    }

    fn one_of(&mut self, kind: EnumKind, variants: &[Field], depth: usize, attributes: &mut String) -> Option<String> {
        let is_usable = |variant: &&Field| {
            !self.is_open(variant)
                && !matches!(variant.path[0], Term::Type { is_abstract: true, .. } | Term::Wildcard(_))
        };
        let chosen = variants.iter().find(is_usable).or(variants.first())?;
        let names = values::listed(variants.iter().map(|it| it.name_hint.as_str()));
        if kind == EnumKind::Choice {
            self.comment(depth, &format!("a choice of {names}"));
            self.occurrences(chosen, 0, depth, attributes);
            return None;
        }
        self.comment(depth, &format!("xsi:type: one of {names}"));
        *attributes += &chosen.path[0].name().map(|name| self.xsi_type(name)).unwrap_or_default();
        self.content(chosen, depth, attributes)
    }
}
