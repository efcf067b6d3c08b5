//! Finding out how a derived type will read each element, and making the document fit for that.
//!
//! The derive shows nothing of a type's shape. But its code for a struct, an enum and a plain field
//! each fail in their own way on a probe. So the type is given the start tags down to an element,
//! then a probe, and how that ends says what reads the element.

use std::collections::HashMap;

use yaserde::YaDeserialize;

use super::run::{CDATA_PROBE, EMPTY_PROBE, EndOfInput, Outcome, PROBE, mismatch, run};
use super::tree::{Element, local};
use crate::xml::{Result, XmlError, XmlErrorKind, escape_text, trim};

/// The version of yaserde and yaserde_derive whose errors the probes know. The manifest pins both to it.
const TESTED_VERSION: &str = "0.13.2";

/// What reads an element.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// A string, a number or a boolean.
    Plain,
    Struct,
    Enum,
    Generated,
    /// Nothing does, unless it is a flattened field.
    Skipped,
}

/// Text that a flattened field would change, if one reads it.
pub(super) struct AtRiskText {
    /// The indexes of the children that lead to it.
    pub(super) route: Vec<usize>,
    pub(super) path: String,
    pub(super) is_struct_text: bool,
}

pub(super) struct Prober<T> {
    /// The start tags down to the element at hand.
    opening: String,
    route: Vec<usize>,
    path: String,
    /// A number for each place that the type reads alike, by its parent's and its name.
    places: HashMap<(usize, String), usize>,
    /// By place and question.
    answers: HashMap<(usize, String), Outcome>,
    pub(super) at_risk_texts: HashMap<usize, AtRiskText>,
    /// How many more bytes may be put to the type.
    budget: usize,
    /// The value will not be written and compared with the input, so the probes must be right.
    is_only_check: bool,
    probed_type: std::marker::PhantomData<T>,
}

impl<T: YaDeserialize> Prober<T> {
    pub(super) fn new(document_size: usize, is_only_check: bool) -> Self {
        Self {
            is_only_check,
            opening: String::new(),
            route: Vec::new(),
            path: String::new(),
            places: HashMap::new(),
            answers: HashMap::new(),
            at_risk_texts: HashMap::new(),
            budget: document_size.saturating_mul(64).saturating_add(4 << 20),
            probed_type: std::marker::PhantomData,
        }
    }

    pub(super) fn run_probe(&mut self, xml: &str) -> Result<Outcome> {
        let too_much = || XmlError::new(XmlErrorKind::Limit, "checking it passes the limit of 64 times its size");
        self.budget = self.budget.checked_sub(xml.len()).ok_or_else(too_much)?;
        Ok(Outcome::of(&run::<T>(xml, EndOfInput::Failure)))
    }

    /// `question` stands for `tail`, so that each is put once for each place.
    fn ask(&mut self, place: usize, question: &str, tail: &[&str]) -> Result<Outcome> {
        let key = (place, question.to_owned());
        if let Some(&answer) = self.answers.get(&key) {
            return Ok(answer);
        }
        let answer = self.run_probe(&(self.opening.clone() + &tail.concat()))?;
        self.answers.insert(key, answer);
        Ok(answer)
    }

    fn place(&mut self, parent: usize, name: String) -> usize {
        let next = self.places.len() + 1;
        *self.places.entry((parent, name)).or_insert(next)
    }

    fn refuse<Never>(&self, why: &str) -> Result<Never> {
        Err(mismatch::<T>(why, self.path.clone()))
    }

    pub(super) fn prepare(&mut self, root: &mut Element) -> Result<()> {
        self.visit(root, 0, Role::Struct).map(drop)
    }

    fn visit(&mut self, element: &mut Element, parent_place: usize, parent: Role) -> Result<Role> {
        let lengths = (self.opening.len(), self.path.len());
        self.path.extend(["/", local(&element.name)]);
        let mut place = self.place(parent_place, format!("{} {}", element.namespace, element.name));
        let mut tag = element.start_tag([]);
        if parent != Role::Skipped && self.ask(place, "role", &[&tag, PROBE])? == Outcome::Untagged {
            tag = element.start_tag(&element.attributes);
            place = self.place(place, tag.clone());
        }
        let role = if parent == Role::Skipped { parent } else { self.role(place, &tag)? };
        if role == Role::Struct {
            self.unpad_attributes(element, place)?;
        }
        self.opening.push_str(&tag);
        element.is_generated = role == Role::Generated;
        if !element.is_generated {
            element.drop_indentation();
            self.prepare_text(element, place, role, parent)?;
            for index in 0..element.children.len() {
                self.route.push(index);
                let child = self.visit(&mut element.children[index], place, role)?;
                self.route.pop();
                if role == Role::Enum {
                    self.check_variant(element, index, place, child)?;
                }
            }
        }
        self.opening.truncate(lengths.0);
        self.path.truncate(lengths.1);
        Ok(role)
    }

    fn role(&mut self, place: usize, tag: &str) -> Result<Role> {
        let role = match self.ask(place, "role", &[tag, PROBE])? {
            Outcome::Generated => return Ok(Role::Generated),
            outcome if outcome.is_of_enum() => return Ok(Role::Enum),
            Outcome::Rejected | Outcome::OtherCdataError => Role::Plain,
            _ if self.ask(place, "loop", &[tag, CDATA_PROBE])? == Outcome::UnknownEvent => return Ok(Role::Struct),
            _ => Role::Skipped,
        };
        // A derive's loop passes an unknown element and fails on CDATA. If it words that otherwise, its enums would pass for
        // plain fields, and a value that one lacks would be read as its default.
        if self.is_only_check
            && self.ask(place, "wording", &[tag, EMPTY_PROBE, CDATA_PROBE])? == Outcome::OtherCdataError
        {
            let message = format!(
                "{} does not read XML as the code of yaserde_derive {TESTED_VERSION} does, so a lost value could go unseen",
                std::any::type_name::<T>()
            );
            let hint = "derive it with that version, or read it with `from_str_checked`";
            return Err(XmlError::invalid(message).at_path(self.path.clone()).with_hint(hint));
        }
        Ok(role)
    }

    /// White space around a number is no part of it. What takes the value as it is, is a string.
    fn unpad_attributes(&mut self, element: &mut Element, place: usize) -> Result<()> {
        for index in 0..element.attributes.len() {
            let attribute = &element.attributes[index];
            if trim(&attribute.1) != attribute.1
                && self.ask(place, &format!("@{}", attribute.0), &[&element.start_tag([attribute])])?
                    == Outcome::Rejected
            {
                element.attributes[index].1 = trim(&attribute.1).to_owned();
            }
        }
        Ok(())
    }

    fn prepare_text(&mut self, element: &mut Element, place: usize, role: Role, parent: Role) -> Result<()> {
        let end_tag = format!("</{}>", element.name);
        let has_children = !element.children.is_empty();
        let mut runs = element.texts.iter_mut().filter(|text| !text.is_empty());
        let text = match (runs.next(), runs.next()) {
            (Some(text), None) if role != Role::Enum || !has_children => text,
            (None, _) if role != Role::Enum || has_children => return Ok(()),
            (None, _) => return self.refuse("the element is empty, and an enum needs a value"),
            _ if role == Role::Skipped => return Ok(()),
            _ => return self.refuse("text is mixed with elements, which derived code cannot keep"),
        };
        let escaped = |text: &str| {
            let mut escaped = String::new();
            escape_text(&mut escaped, text);
            escaped
        };
        if role == Role::Enum {
            *text = trim(text).to_owned();
            let outcome = self.ask(place, &format!("={text}"), &[&escaped(text), PROBE])?;
            // An enum within an enum cannot be asked, as the outer one fails on the probe too.
            let is_unit_variant = matches!(outcome, Outcome::Value | Outcome::NeedsMoreInput) || parent == Role::Enum;
            return if is_unit_variant { Ok(()) } else { self.refuse("the text is none of the enum's unit variants") };
        }
        let is_padded = trim(text) != text;
        let next_tag = if role == Role::Plain { &end_tag } else { EMPTY_PROBE };
        if is_padded
            && role != Role::Skipped
            && self.ask(place, "padded", &[&escaped(text), next_tag])? == Outcome::Rejected
        {
            *text = trim(text).to_owned();
        } else if role != Role::Plain && (is_padded || text.contains('\r')) {
            let at_risk =
                AtRiskText { route: self.route.clone(), path: self.path.clone(), is_struct_text: role == Role::Struct };
            self.at_risk_texts.entry(place).or_insert(at_risk);
        }
        Ok(())
    }

    /// The enum's own loop reads a child that is none of its variants, so such a child seems an enum.
    fn check_variant(&mut self, element: &Element, index: usize, place: usize, role: Role) -> Result<()> {
        let name = &element.children[index].name;
        if *name != element.children[0].name {
            return self.refuse("an enum has more than one variant");
        }
        // Named in text, a variant that holds an enum reads on into the probe. An unknown element does not.
        let as_text = [local(name), "</", &element.name, ">", PROBE];
        if role == Role::Enum && !self.ask(place, &format!("<{name}"), &as_text)?.is_of_enum() {
            return self.refuse("the element is none of the enum's variants");
        }
        Ok(())
    }
}
