//! Doc comments. A contract's text is made inert: no code block, link, HTML or control character.

use proc_macro2::TokenStream;
use quote::quote;

use crate::model::Doc;

const WIDTH: usize = 92;
/// Documentation is copied to each subtype, so a contract must not be able to make it huge.
const MAX_LENGTH: usize = 4000;

/// Control characters, and those that reorder the text around them, which rustc refuses.
fn is_invisible(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{2028}' | '\u{2029}')
}

/// A name or a value from the contract, as inline code.
pub(super) fn code(text: &str) -> String {
    let mut shown: String =
        text.chars().take(200).map(|it| if it == '`' || is_invisible(it) { ' ' } else { it }).collect();
    shown.extend(text.chars().nth(200).map(|_| '…'));
    if shown.trim().is_empty() { "`\"\"`".to_owned() } else { format!("`{}`", shown.trim()) }
}

/// The settings' text, else the contract's.
pub(super) fn lines(doc: &Doc) -> Vec<String> {
    match (&doc.from_settings, doc.from_contract.trim()) {
        (Some(markdown), _) => markdown.trim().lines().flat_map(|line| wrap_markdown(line.trim_end())).collect(),
        (None, text) => {
            let text: String =
                text.chars().take(MAX_LENGTH).map(|it| if is_invisible(it) { ' ' } else { it }).collect();
            wrap(text.split_whitespace().map(escape_word)).into_iter().map(escape_line_start).collect()
        }
    }
}

/// `doc`, and then `notes` as a paragraph.
pub(super) fn with_notes(doc: &Doc, notes: impl IntoIterator<Item = String>) -> Vec<String> {
    let mut lines = lines(doc);
    let notes = notes.into_iter().collect::<Vec<_>>().join(" ");
    if !notes.is_empty() {
        if !lines.is_empty() {
            lines.push(String::new());
        }
        lines.extend(wrap_markdown(&notes));
    }
    lines
}

pub(super) fn attributes(lines: &[String]) -> TokenStream {
    let lines = lines.iter().map(|line| format!(" {line}").trim_end().to_owned());
    quote!(#(#[doc = #lines])*)
}

fn wrap_markdown(line: &str) -> Vec<String> {
    if line.len() <= WIDTH || line.starts_with([' ', '-', '*', '|']) {
        return vec![line.to_owned()];
    }
    // A break inside inline code could start a line with anything that the contract put there.
    let mut is_in_code = false;
    let words = line.split(|character| {
        is_in_code ^= character == '`';
        character == ' ' && !is_in_code
    });
    wrap(words.map(str::to_owned))
}

fn wrap(words: impl Iterator<Item = String>) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in words {
        match lines.last_mut().filter(|line| line.len() + word.len() < WIDTH) {
            Some(line) => line.extend([" ", &word]),
            None => lines.push(word),
        }
    }
    lines
}

fn escape_word(word: &str) -> String {
    let mut escaped = String::with_capacity(word.len());
    for character in word.chars() {
        if matches!(character, '\\' | '`' | '~' | '<' | '[' | ']' | '*' | '|') {
            escaped.push('\\');
        }
        escaped.push(character);
    }
    escaped
}

/// A line must not open a list, a quote or a heading.
fn escape_line_start(mut line: String) -> String {
    let digits = line.bytes().take_while(u8::is_ascii_digit).count();
    if digits > 0 && line[digits..].starts_with(['.', ')']) {
        line.insert(digits, '\\');
    } else if line.starts_with(['-', '+', '>', '#', '=', '_']) {
        line.insert(0, '\\');
    }
    line
}
