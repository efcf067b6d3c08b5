//! Checking one simple value against its facets (XSD 1.0 part 2, section 4.3).

use std::cmp::Ordering::{self, Equal};
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use regex::{Regex, RegexBuilder};

use super::order::compare;
use super::violation::ViolationKind;
use crate::codec::{
    Encoder, Lexical, Normalization, Number, RULES, Rules, Variety, lexical_form_for_patterns, normalized,
};
use crate::xml::translate_pattern;

type FacetViolations = Vec<(ViolationKind, String)>;

/// `default` is what an empty element stands for.
pub(super) fn violations(
    value: &dyn Lexical,
    rules: &Rules,
    fixed: Option<&str>,
    default: Option<&str>,
) -> FacetViolations {
    let variety = value.variety_of();
    let mut printed = String::new();
    let needs_text = !rules.patterns.is_empty() || !rules.values.is_empty() || fixed.is_some();
    // A binary value may be large, or not in memory.
    if (needs_text || !matches!(variety, Variety::Octets(_)))
        && value.print_text(&mut printed, &mut Encoder::default()).is_err()
    {
        return vec![(ViolationKind::Unwritable, "must be a value that XML can hold".to_owned())];
    }
    if printed.is_empty() && default.is_some() {
        return Vec::new();
    }
    let mut violations = match &variety {
        Variety::List(items) => {
            items.iter().flat_map(|item| self::violations(*item, rules.item.unwrap_or(&RULES), None, None)).collect()
        }
        _ => Vec::new(),
    };
    let written = lexical_form_for_patterns(&printed, rules).unwrap_or(printed);
    let text = normalized(&written, form(rules));
    let mut require = |holds: bool, kind, requirement: std::fmt::Arguments<'_>| {
        if !holds {
            violations.push((kind, requirement.to_string()));
        }
    };

    let is_same = |listed: &str| match &variety {
        // The contract's own prefixes are gone.
        Variety::Name(name) => listed.rsplit([':', '}']).next() == Some(&name.local),
        _ => compare(rules.builtin, &text, &normalized(listed, form(rules))) == Some(Equal) || text == listed,
    };
    let is_listed = match &variety {
        Variety::Unlisted => false,
        Variety::Union(has_member) => {
            has_member(&text, &|member, rules| self::violations(member, rules, None, None).is_empty())
        }
        _ => true,
    };
    let is_listed = is_listed && (rules.values.is_empty() || rules.values.iter().any(|listed| is_same(listed)));
    require(is_listed, ViolationKind::Enumeration, format_args!("must be a value that the contract lists"));
    require(fixed.is_none_or(is_same), ViolationKind::Fixed, format_args!("must be {:?}", fixed.unwrap_or_default()));

    let length = match &variety {
        Variety::Octets(count) => Some(*count),
        Variety::List(items) => Some(items.len()),
        Variety::Name(_) => None,
        _ => Some(text.chars().count()),
    };
    let length = length.map(|length| length as u64);
    let (least, most) = rules.length;
    require(
        length.is_none_or(|it| it >= least),
        ViolationKind::Length,
        format_args!("must have a length of at least {least}"),
    );
    require(
        length.is_none_or(|it| it <= most),
        ViolationKind::Length,
        format_args!("must have a length of at most {most}"),
    );

    let own_form = builtin_pattern(rules.builtin);
    require(
        own_form.is_none_or(|it| matches(it, &text)),
        ViolationKind::Pattern,
        format_args!("must be an xs:{}", rules.builtin),
    );
    for pattern in rules.patterns {
        require(matches(pattern, &text), ViolationKind::Pattern, format_args!("must match {pattern}"));
    }

    for (bound, side, words) in
        [(rules.min, Ordering::Greater, ["above", "at least"]), (rules.max, Ordering::Less, ["below", "at most"])]
    {
        let Some((bound, is_inclusive)) = bound else { continue };
        let holds =
            compare(rules.builtin, &text, bound).is_some_and(|order| order == side || (is_inclusive && order == Equal));
        require(holds, ViolationKind::Range, format_args!("must be {} {bound}", words[usize::from(is_inclusive)]));
    }
    if let Some(Number { digits, point, .. }) = Number::parse(&text) {
        let fraction = (digits.len() as i64 - point).max(0).unsigned_abs();
        let total = rules.total_digits;
        let decimals = rules.fraction_digits;
        require(
            point.max(0).unsigned_abs() + fraction <= total,
            ViolationKind::Digits,
            format_args!("must have at most {total} digits"),
        );
        require(fraction <= decimals, ViolationKind::Digits, format_args!("must have at most {decimals} decimals"));
    }
    violations
}

fn form(rules: &Rules) -> Normalization {
    match (rules.white_space, rules.builtin) {
        ("collapse", _) => Normalization::Collapse,
        ("replace", _) | (_, "normalizedString") => Normalization::Replace,
        (_, "" | "string" | "anySimpleType") => Normalization::Preserve,
        _ => Normalization::Collapse,
    }
}

fn builtin_pattern(builtin: &str) -> Option<&'static str> {
    Some(match builtin {
        "language" => "[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*",
        "Name" => r"\i\c*",
        "NMTOKEN" => r"\c+",
        "NMTOKENS" => r"\c+( \c+)*",
        "NCName" | "ID" | "IDREF" | "ENTITY" => r"[\i-[:]][\c-[:]]*",
        "IDREFS" | "ENTITIES" => r"[\i-[:]][\c-[:]]*( [\i-[:]][\c-[:]]*)*",
        _ => return None,
    })
}

/// A pattern that cannot be compiled is left to the server. The generator warns of it.
fn matches(pattern: &'static str, text: &str) -> bool {
    static COMPILED: Mutex<BTreeMap<&str, Option<Arc<Regex>>>> = Mutex::new(BTreeMap::new());
    let compile = || RegexBuilder::new(&translate_pattern(pattern)?).size_limit(256 << 20).build().ok().map(Arc::new);
    let regex = COMPILED.lock().unwrap_or_else(PoisonError::into_inner).entry(pattern).or_insert_with(compile).clone();
    regex.is_none_or(|regex| regex.is_match(text))
}
