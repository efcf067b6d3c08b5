//! What a contract says of a term beyond its name: facets, counts, and its type where that is written.

use crate::xml::{SOAP_ENCODING_NAMESPACE, XSD_NAMESPACE};

/// Each method states one facet, as generated code does.
#[derive(Clone, Copy)]
pub struct Rules {
    /// The XSD type that the text comes from. Empty for a list or a union.
    pub builtin: &'static str,
    /// Exact counts, for a term that repeats.
    pub occurs: (u64, u64),
    pub fixed: Option<&'static str>,
    /// A value must match each.
    pub patterns: &'static [&'static str],
    /// For a type with several lexical forms, the patterns as the automata that `pattern.rs` describes.
    pub spellings: &'static [&'static str],
    pub values: &'static [&'static str],
    pub length: (u64, u64),
    pub total_digits: u64,
    pub fraction_digits: u64,
    /// The bound, and whether it is inclusive.
    pub min: Option<(&'static str, bool)>,
    pub max: Option<(&'static str, bool)>,
    pub white_space: &'static str,
    /// For a list.
    pub item: Option<&'static Rules>,
    /// The namespace and the name for SOAP encoding's `xsi:type`.
    pub encoded_type: Option<(&'static str, &'static str)>,
    /// It is a further dimension of the array around it, and has no element of its own.
    pub is_row: bool,
}

pub const RULES: Rules = Rules {
    builtin: "",
    occurs: (0, u64::MAX),
    fixed: None,
    patterns: &[],
    spellings: &[],
    values: &[],
    length: (0, u64::MAX),
    total_digits: u64::MAX,
    fraction_digits: u64::MAX,
    min: None,
    max: None,
    white_space: "",
    item: None,
    encoded_type: None,
    is_row: false,
};

macro_rules! setters {
    ($($name:ident($($argument:ident: $type:ty),*) => $field:ident $(. $part:tt)? = $value:expr;)+) => {
        impl Rules {$(
            pub const fn $name(mut self, $($argument: $type),*) -> Self {
                self.$field $(. $part)? = $value;
                self
            }
        )+}
    };
}

setters! {
    of(builtin: &'static str) => builtin = builtin;
    min_occurs(count: u64) => occurs.0 = count;
    max_occurs(count: u64) => occurs.1 = count;
    fixed(text: &'static str) => fixed = Some(text);
    patterns(all: &'static [&'static str]) => patterns = all;
    spellings(all: &'static [&'static str]) => spellings = all;
    one_of(values: &'static [&'static str]) => values = values;
    min_length(count: u64) => length.0 = count;
    max_length(count: u64) => length.1 = count;
    total_digits(count: u64) => total_digits = count;
    fraction_digits(count: u64) => fraction_digits = count;
    min_inclusive(bound: &'static str) => min = Some((bound, true));
    min_exclusive(bound: &'static str) => min = Some((bound, false));
    max_inclusive(bound: &'static str) => max = Some((bound, true));
    max_exclusive(bound: &'static str) => max = Some((bound, false));
    white_space(mode: &'static str) => white_space = mode;
    typed(namespace: &'static str, local: &'static str) => encoded_type = Some((namespace, local));
    xsd(local: &'static str) => encoded_type = Some((XSD_NAMESPACE, local));
    array() => encoded_type = Some((SOAP_ENCODING_NAMESPACE, "Array"));
    row() => is_row = true;
    item(rules: &'static Rules) => item = Some(rules);
}
