//! One name from a contract as a Rust identifier: its case, its letters and its escapes.

use heck::{ToShoutySnakeCase, ToSnakeCase, ToUpperCamelCase};

const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum extern false final \
    fn for gen if impl in let loop macro match mod move mut override priv pub ref return static struct trait true try \
    type typeof unsafe unsized use virtual where while yield";

/// Keywords that not even `r#` can make identifiers of.
const PATH_KEYWORDS: &str = "crate self super";

/// What generated code and its macros use unqualified, and what would surprise a glob import.
const RESERVED_TYPES: &str = "Self AsRef Box Clone Copy Debug Default Drop Eq Err From Future Hash Into Iterator None Ok \
    Option Ord PartialEq PartialOrd Result Send Sized Some String Sync Vec NS R W";

/// Crates and primitive types that a module would hide, and file names that are taken.
const RESERVED_MODULES: &str = "rt std core alloc serde wsdl_runtime lib main bin tests bool char str f32 f64 \
    i8 i16 i32 i64 u8 u16 u32 u64 usize con prn aux nul com1 com2 com3 com4 lpt1 lpt2 lpt3";

/// Keeps file names and lines within bounds, whatever a contract calls things.
const MAX_LENGTH: usize = 120;

fn is_in(list: &str, word: &str) -> bool {
    list.split_whitespace().any(|listed| listed == word)
}

/// The name in ASCII. One with no letter or digit is spelled out.
fn words(name: &str) -> String {
    let ascii = deunicode::deunicode_with_tofu(name, " ");
    let text = if ascii.contains(|it: char| it.is_ascii_alphanumeric()) {
        match ascii.strip_prefix('-').filter(|rest| rest.starts_with(|it: char| it.is_ascii_digit())) {
            Some(number) => format!("minus {number}"),
            None => ascii,
        }
    } else {
        ascii.chars().map(symbol_name).collect::<Vec<_>>().join(" ")
    };
    if text.trim().is_empty() { "empty".to_owned() } else { text.chars().take(MAX_LENGTH).collect() }
}

pub(super) fn symbol_name(symbol: char) -> &'static str {
    match symbol {
        '<' => "less",
        '>' => "greater",
        '=' => "equal",
        '!' => "not",
        '+' => "plus",
        '-' => "minus",
        '*' => "star",
        '/' => "slash",
        '%' => "percent",
        '#' => "hash",
        '.' => "dot",
        ',' => "comma",
        '?' => "question",
        '_' => "underscore",
        ' ' => "space",
        _ => "symbol",
    }
}

fn starting_with_letter(ident: String, prefix: &str) -> String {
    if ident.starts_with(|it: char| it.is_ascii_alphabetic()) { ident } else { format!("{prefix}{ident}") }
}

/// UpperCamelCase. Digits that were apart stay apart, so `1.0` and `10` differ.
pub(crate) fn variant(name: &str) -> String {
    let mut ident = String::new();
    for word in words(name).to_snake_case().split('_') {
        let is_digit = |it: char| it.is_ascii_digit();
        if ident.ends_with(is_digit) && word.starts_with(is_digit) {
            ident.push('_');
        }
        ident.push_str(&word.to_upper_camel_case());
    }
    if ident == "Self" { "SelfValue".to_owned() } else { starting_with_letter(ident, "V") }
}

pub(crate) fn type_name(name: &str) -> String {
    match variant(name) {
        ident if ident == "SelfValue" && !name.to_lowercase().contains("value") => "SelfType".to_owned(),
        ident if is_in(RESERVED_TYPES, &ident) => format!("{ident}Type"),
        ident => ident,
    }
}

/// A field or a method. It may need `r#`, which [`needs_raw`] tells.
pub(crate) fn member(name: &str) -> String {
    let ident = starting_with_letter(words(name).to_snake_case(), "n");
    if is_in(PATH_KEYWORDS, &ident) { format!("{ident}_") } else { ident }
}

pub(crate) fn needs_raw(ident: &str) -> bool {
    is_in(KEYWORDS, ident)
}

pub(crate) fn constant(name: &str) -> String {
    starting_with_letter(words(name).to_shouty_snake_case(), "N")
}

pub(crate) fn module(name: &str) -> String {
    let ident = starting_with_letter(words(name).to_snake_case(), "n");
    let is_reserved = [KEYWORDS, PATH_KEYWORDS, RESERVED_MODULES].iter().any(|list| is_in(list, &ident));
    if is_reserved { format!("{ident}_types") } else { ident }
}

/// A module name from the last `segments` significant parts of a namespace URI.
pub(crate) fn namespace_module(uri: &str, segments: usize) -> String {
    let rest = uri.split_once("://").map_or(uri, |(_, rest)| rest);
    let mut parts: Vec<&str> = rest.split(['/', ':', '#', '?']).filter(|part| !part.is_empty()).collect();
    if uri.contains("://") && !parts.is_empty() {
        let mut host: Vec<&str> = parts.remove(0).split('.').collect();
        host.truncate(host.len().saturating_sub(1).max(1));
        host.retain(|label| is_significant(label));
        parts.splice(0..0, host);
    }
    let parts: Vec<_> = parts.iter().map(|part| without_extension(part)).filter(|part| is_significant(part)).collect();
    match parts[parts.len().saturating_sub(segments)..].join(" ") {
        _ if uri.is_empty() => "unqualified".to_owned(),
        name if name.is_empty() => "types".to_owned(),
        name => module(&name),
    }
}

fn without_extension(part: &str) -> &str {
    [".xsd", ".wsdl", ".asmx", ".svc", ".xml"].iter().find_map(|it| part.strip_suffix(it)).unwrap_or(part)
}

/// Dates, versions and words that every namespace has tell nothing.
fn is_significant(part: &str) -> bool {
    let part = part.to_ascii_lowercase();
    part.trim_start_matches('v').contains(char::is_alphabetic) && !is_in("urn www schema schemas xsd wsdl ns", &part)
}

pub(crate) fn is_crate_name(name: &str) -> bool {
    let ident = name.replace('-', "_");
    ident.starts_with(|it: char| it.is_ascii_alphabetic())
        && ident.chars().all(|it| it.is_ascii_alphanumeric() || it == '_')
        && ![KEYWORDS, PATH_KEYWORDS, "std core alloc test wsdl_runtime"].iter().any(|list| is_in(list, &ident))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_text_becomes_an_identifier() {
        let variants = ["ATCCode", "1.0", "10", "-1", "", "<=", "Self", "Päivämäärä", "a/../b"].map(variant);
        assert_eq!(
            variants,
            ["AtcCode", "V1_0", "V10", "Minus1", "Empty", "LessEqual", "SelfValue", "Paivamaara", "AB"]
        );
        assert_eq!(["string", "Result", "self"].map(type_name), ["StringType", "ResultType", "SelfType"]);
        assert_eq!(["TargetOID", "self", "3D", "_"].map(member), ["target_oid", "self_", "n3d", "underscore"]);
    }

    #[test]
    fn modules_are_named_after_the_significant_part_of_a_namespace() {
        let uris = [
            "http://schemas.example.com/2008/12/fault",
            "urn:shop:orders:v2",
            "http://www.example.org/",
            "",
            "urn:1",
            "urn:mod",
        ];
        let names = uris.map(|uri| namespace_module(uri, 1));
        assert_eq!(names, ["fault", "orders", "example", "unqualified", "types", "mod_types"]);
    }
}
