//! A contract's DOCTYPE: its internal entities are expanded (XML 1.0 §4.4), and nothing external is ever read.

use std::borrow::Cow;
use std::collections::HashMap;

use crate::error::{Error, ErrorKind, Result};

/// How much entities may add to a document, with each use counting for at least a byte.
const MAX_EXPANSION_BYTES: usize = 1 << 20;
const MAX_DEPTH: usize = 16;
/// Markup whose content is not looked into.
const OPAQUE: [(&str, &str); 3] = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")];

/// `None` for an external entity.
type Entities<'t> = HashMap<&'t str, Option<&'t str>>;

/// The document with no DOCTYPE and no entities of its own. Every line keeps its number.
pub(crate) fn without_doctype<'t>(name: &str, text: &'t str) -> Result<Cow<'t, str>> {
    let mut rest = text.trim_start();
    while let Some(length) = opaque_length(rest) {
        rest = rest[length..].trim_start();
    }
    if !rest.starts_with("<!DOCTYPE") {
        return Ok(Cow::Borrowed(text));
    }
    let invalid = |message: String| Error::new(ErrorKind::Invalid, format!("{name}: {message}"));
    let (entities, length) = declarations(rest).ok_or_else(|| invalid("the DOCTYPE has no end".to_owned()))?;
    let mut out = text[..text.len() - rest.len()].to_owned();
    out.extend(rest[..length].matches('\n'));
    let mut expansion = Expansion { entities, out, bytes_left: MAX_EXPANSION_BYTES };
    match expansion.copy(&rest[length..], 0) {
        Ok(()) => Ok(Cow::Owned(expansion.out)),
        Err(Some(entity)) => Err(invalid(format!(
            "the entity &{entity:.100}; is external, and is never read; put its text in its place"
        ))),
        Err(None) => Err(Error::new(
            ErrorKind::Limit,
            format!("{name}: its entities are circular, or add more than the limit of {MAX_EXPANSION_BYTES} bytes"),
        )),
    }
}

fn opaque_length(text: &str) -> Option<usize> {
    let (start, end) = OPAQUE.into_iter().find(|(start, _)| text.starts_with(start))?;
    Some(text[start.len()..].find(end).map_or(text.len(), |at| start.len() + at + end.len()))
}

/// The general entities of the DOCTYPE that starts `text`, and its length.
fn declarations(text: &str) -> Option<(Entities<'_>, usize)> {
    let mut entities = Entities::new();
    let mut at = 0;
    let mut depth = 0;
    loop {
        at += text[at..].find(['<', '>', '"', '\''])?;
        let rest = &text[at..];
        at += match (opaque_length(rest), rest.chars().next()?) {
            (Some(length), _) => length,
            (_, '<') => {
                depth += 1;
                if let Some((name, value)) = entity(rest) {
                    entities.entry(name).or_insert(value);
                }
                1
            }
            (_, '>') if depth == 1 => return Some((entities, at + 1)),
            (_, '>') => {
                depth -= 1;
                1
            }
            (_, quote) => rest[1..].find(quote)? + 2,
        };
    }
}

fn entity(declaration: &str) -> Option<(&str, Option<&str>)> {
    let (name, rest) = declaration.strip_prefix("<!ENTITY")?.trim_start().split_once(char::is_whitespace)?;
    let quote = rest.trim_start().chars().next().filter(|it| matches!(it, '"' | '\''));
    // XML's own five mean what they always do, and `%` starts a parameter entity, which only the DTD uses.
    if ["%", "lt", "gt", "amp", "quot", "apos"].contains(&name) {
        return None;
    }
    Some((name, quote.and_then(|quote| rest.split(quote).nth(1))))
}

struct Expansion<'t> {
    entities: Entities<'t>,
    out: String,
    bytes_left: usize,
}

impl<'t> Expansion<'t> {
    /// The error is the name of an external entity, or `None` past the limit.
    fn copy(&mut self, mut text: &'t str, depth: usize) -> std::result::Result<(), Option<&'t str>> {
        let is_plain_text = depth > 0 && !text.contains('<');
        while !text.is_empty() {
            let name = text.strip_prefix('&').and_then(|rest| rest.split([';', '&', '<', ' ']).next());
            let known = name
                .filter(|name| text[name.len() + 1..].starts_with(';'))
                .and_then(|name| self.entities.get_key_value(name));
            if let Some((&name, &value)) = known {
                let value = value.ok_or(Some(name))?;
                if depth >= MAX_DEPTH {
                    return Err(None);
                }
                self.bytes_left = self.bytes_left.checked_sub(value.len() + 1).ok_or(None)?;
                self.copy(value, depth + 1)?;
                text = &text[name.len() + 2..];
                continue;
            }
            let next =
                text.char_indices().skip(1).find(|(_, it)| matches!(it, '&' | '<')).map_or(text.len(), |(at, _)| at);
            let (piece, rest) = text.split_at(opaque_length(text).unwrap_or(next));
            // It may land in an attribute, whose quotes it must not end.
            self.out.push_str(&if is_plain_text {
                piece.replace('"', "&quot;").replace('\'', "&apos;").replace('\n', " ").into()
            } else {
                Cow::Borrowed(piece)
            });
            text = rest;
        }
        Ok(())
    }
}
