//! Names with their namespaces.

use std::fmt;

/// A name and its namespace: `xs:QName`. It prints as `{namespace}local`.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct QName {
    /// The namespace URI, empty for none.
    pub namespace: String,
    /// The name without a prefix.
    pub local: String,
}

impl QName {
    /// A name in `namespace`, which is empty for none.
    pub fn new(namespace: impl Into<String>, local: impl Into<String>) -> Self {
        Self { namespace: namespace.into(), local: local.into() }
    }

    /// Whether this is that name.
    pub fn is(&self, namespace: &str, local: &str) -> bool {
        self.local == local && self.namespace == namespace
    }

    /// Reads what `Display` writes.
    pub fn from_expanded(text: &str) -> Self {
        match text.strip_prefix('{').and_then(|rest| rest.rsplit_once('}')) {
            Some((namespace, local)) => Self::new(namespace, local),
            None => Self::new("", text),
        }
    }

    /// Whether `text` can be a name without a prefix (an NCName).
    pub fn is_valid_local(text: &str) -> bool {
        let mut characters = text.chars();
        characters.next().is_some_and(starts_name) && characters.all(continues_name)
    }
}

impl fmt::Display for QName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.namespace.is_empty() {
            write!(f, "{{{}}}", self.namespace)?;
        }
        f.write_str(&self.local)
    }
}

/// An attribute that the contract does not name.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Attribute {
    /// The attribute's name.
    pub name: QName,
    /// Its value, unescaped.
    pub value: String,
}

/// XML 1.0, section 2.3, without the colon.
#[inline]
fn starts_name(character: char) -> bool {
    if character.is_ascii() {
        return character.is_ascii_alphabetic() || character == '_';
    }
    matches!(character,
        '\u{C0}'..='\u{D6}' | '\u{D8}'..='\u{F6}' | '\u{F8}'..='\u{2FF}'
        | '\u{370}'..='\u{37D}' | '\u{37F}'..='\u{1FFF}' | '\u{200C}'..='\u{200D}'
        | '\u{2070}'..='\u{218F}' | '\u{2C00}'..='\u{2FEF}' | '\u{3001}'..='\u{D7FF}'
        | '\u{F900}'..='\u{FDCF}' | '\u{FDF0}'..='\u{FFFD}' | '\u{10000}'..='\u{EFFFF}')
}

#[inline]
pub(super) fn continues_name(character: char) -> bool {
    starts_name(character)
        || matches!(character,
            '0'..='9' | '-' | '.' | '\u{B7}' | '\u{300}'..='\u{36F}' | '\u{203F}'..='\u{2040}')
}

/// Splits `prefix:local`, where both are valid. The prefix is empty if there is none.
pub(super) fn split_prefixed(name: &str) -> Option<(&str, &str)> {
    match name.bytes().position(|byte| byte == b':').map(|colon| (&name[..colon], &name[colon + 1..])) {
        Some((prefix, local)) => {
            if QName::is_valid_local(prefix) && QName::is_valid_local(local) {
                Some((prefix, local))
            } else {
                None
            }
        }
        None if QName::is_valid_local(name) => Some(("", name)),
        None => None,
    }
}

/// Whether `local` can follow the prefix in an `xsi:type`.
pub(super) fn is_type_name(local: &str) -> bool {
    !local.is_empty() && !local.bytes().any(|byte| byte == b':' || byte.is_ascii_control())
}

/// Each word before a colon, which may be the prefix of a QName.
pub(crate) fn possible_prefixes(text: &str) -> impl Iterator<Item = &str> {
    let pieces = text.split_inclusive(':').filter_map(|piece| piece.strip_suffix(':'));
    pieces
        .filter_map(|piece| piece.rsplit(|character| !continues_name(character)).next())
        .filter(|word| !word.is_empty())
}
