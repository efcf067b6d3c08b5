//! The well-formedness constraints of XML 1.0 that do not change what a document means.

use std::borrow::Cow;

use super::escape::{is_forbidden_in_xml, unescape_noting_pairs};
use super::markup::SyntaxError;
use super::space::is_space;
use crate::xml::error::XmlErrorKind::Malformed;
use crate::xml::name::QName;
use crate::xml::namespaces::{XML_NAMESPACE, XMLNS_NAMESPACE};

/// Which of those constraints a reader checks.
#[derive(Clone, Copy, Default)]
pub(crate) struct WellFormedness<'a> {
    pub(crate) is_lax: bool,
    /// `]]>` occurs somewhere, so text must be searched for it (section 2.4).
    pub(crate) has_cdata_end: bool,
    /// A character has come as references to two surrogates, which section 4.1 forbids.
    pub(crate) has_surrogate_pair: bool,
    /// An undeclared prefix is counted, and read as no namespace.
    pub(crate) tolerated_prefixes: Option<usize>,
    pub(crate) undeclared_prefix: &'a str,
}

impl WellFormedness<'_> {
    #[inline]
    pub(crate) fn unescape<'t>(&mut self, raw: &'t str) -> Result<Cow<'t, str>, SyntaxError> {
        unescape_noting_pairs(raw, &mut self.has_surrogate_pair)
    }

    /// Scans the whole document once, so that the reading of each value need not.
    pub(crate) fn prescan(&mut self, input: &str) -> Result<(), (usize, SyntaxError)> {
        if self.is_lax {
            return Ok(());
        }
        let bytes = input.as_bytes();
        for at in memchr::memchr2_iter(b']', 0xEF, bytes) {
            match bytes[at..] {
                [b']', b']', b'>', ..] => self.has_cdata_end = true,
                [0xEF, 0xBF, 0xBE | 0xBF, ..] => return Err((at, (Malformed, "U+FFFE and U+FFFF are not characters"))),
                _ => {}
            }
        }
        Ok(())
    }
}

/// Whether `text` has a character below the space other than tab and LF: CR, or one that section 2.2 forbids.
pub(crate) fn has_control_character(text: &str) -> bool {
    // The compiler vectorizes two minimums. With an index in place of an iterator, a debug build is quick too.
    let bytes = text.as_bytes();
    let length = bytes.len();
    let mut lowest = u8::MAX;
    let mut lowest_after_line_feed = u8::MAX;
    let mut at = 0;
    while at < length {
        let byte = bytes[at];
        let after_line_feed = byte.wrapping_sub(0x0B);
        lowest = if byte < lowest { byte } else { lowest };
        lowest_after_line_feed =
            if after_line_feed < lowest_after_line_feed { after_line_feed } else { lowest_after_line_feed };
        at += 1;
    }
    lowest < b'\t' || lowest_after_line_feed < b' ' - 0x0B
}

/// Checks a comment (section 2.5) or a processing instruction (2.6), which if `is_first` may be the declaration (2.8).
pub(crate) fn check_comment_or_pi(markup: &str, is_first: bool) -> Result<(), SyntaxError> {
    let require = |holds: bool, message| if holds { Ok(()) } else { Err((Malformed, message)) };
    let is_clean =
        || require(!markup.contains(is_forbidden_in_xml), "a comment or an instruction has a control character");
    if let Some(comment) = markup.strip_prefix("<!--") {
        let inside = comment.strip_suffix("-->");
        require(inside.is_some_and(|it| !it.contains("--") && !it.ends_with('-')), "a comment has `--` in it")?;
        return is_clean();
    }
    let Some(instruction) = markup.strip_prefix("<?") else { return Ok(()) };
    let instruction = instruction.strip_suffix("?>").unwrap_or_default();
    let (target, rest) = instruction.split_at(instruction.bytes().position(is_space).unwrap_or(instruction.len()));
    if target == "xml" && is_first {
        return require(is_declaration(rest), "the XML declaration is malformed");
    }
    require(!target.eq_ignore_ascii_case("xml"), "an XML declaration can only come first")?;
    require(QName::is_valid_local(target), "a processing instruction has no valid name")?;
    is_clean()
}

fn is_declaration(mut rest: &str) -> bool {
    let mut take = |name: &str| {
        let after_name = rest.strip_prefix([' ', '\t', '\n'])?.trim_ascii_start().strip_prefix(name)?;
        let quoted = after_name.trim_ascii_start().strip_prefix('=')?.trim_ascii_start();
        let quote = quoted.chars().next().filter(|it| matches!(it, '"' | '\''))?;
        let (value, after) = quoted[1..].split_once(quote)?;
        rest = after;
        Some(value)
    };
    let is_version = |it: &str| it.strip_prefix("1.").is_some_and(|it| it.parse::<u32>().is_ok());
    let is_label = |label: &str| {
        label.starts_with(|first: char| first.is_ascii_alphabetic())
            && label.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"._-".contains(&byte))
    };
    let is_well_formed = take("version").is_some_and(is_version)
        && take("encoding").is_none_or(is_label)
        && take("standalone").is_none_or(|it| matches!(it, "yes" | "no"));
    is_well_formed && rest.trim_ascii().is_empty()
}

/// Namespaces in XML 1.0, section 3.
pub(crate) fn check_binding(prefix: &str, namespace: &str) -> Result<(), SyntaxError> {
    match (prefix, namespace) {
        ("xml", XML_NAMESPACE) | ("", "") => Ok(()),
        ("xml" | "xmlns", _) | (_, XML_NAMESPACE | XMLNS_NAMESPACE) => {
            Err((Malformed, "a reserved prefix or namespace is declared"))
        }
        (_, "") => Err((Malformed, "a prefix is declared with no namespace")),
        _ => Ok(()),
    }
}
