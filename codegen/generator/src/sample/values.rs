//! A text that fits a simple type.

use regex_syntax::hir::{Class, Hir, HirKind};
use wsdl_messages::__internal::translate_pattern;

use crate::model::{Facets, Field, ItemKind, Model, Ty};

const MAX_LISTED: usize = 20;
const MAX_LENGTH: usize = 4096;

pub(super) fn listed<'n>(names: impl ExactSizeIterator<Item = &'n str>) -> String {
    let more = names.len().checked_sub(MAX_LISTED).filter(|it| *it > 0).map(|it| format!(" and {it} more"));
    names.take(MAX_LISTED).collect::<Vec<_>>().join(", ") + &more.unwrap_or_default()
}

fn enumerated<'m>(model: &'m Model, field: &'m Field) -> Vec<&'m str> {
    match field.ty.item().map(|id| &model.items[id].kind) {
        Some(ItemKind::Enumeration(it)) if field.facets.values.is_empty() => {
            it.values.iter().map(|it| it.text.as_str()).collect()
        }
        _ => field.facets.values.iter().map(String::as_str).collect(),
    }
}

/// What the contract says of the value, in words.
pub(super) fn allowed(model: &Model, field: &Field) -> Option<String> {
    match enumerated(model, field) {
        _ if field.value_constraint.as_ref().is_some_and(|it| it.is_fixed) => Some("fixed".to_owned()),
        values if !values.is_empty() => Some(format!("one of {}", listed(values.into_iter()))),
        _ => field.facets.patterns.last().map(|pattern| format!("matches {pattern:.200}")),
    }
}

pub(super) fn of(model: &Model, field: &Field) -> String {
    if let Some(given) =
        field.value_constraint.as_ref().map(|it| it.text.as_str()).or(enumerated(model, field).first().copied())
    {
        return given.to_owned();
    }
    match (field.ty.core(), field.ty.item().and_then(|id| model.items[id].kind.fields().first())) {
        (_, Some(member_of_union)) => of(model, member_of_union),
        (Ty::Builtin(it), _) if it.path == "rt::Fragment" => String::new(),
        // A union's member has only its Rust type to go by.
        (Ty::Builtin(it), _) if field.facets.builtin.is_empty() && field.facets.item.is_none() => {
            let lexical_forms = [
                "text",
                "1",
                "false",
                "2001-01-01T00:00:00Z",
                "2001-01-01",
                "00:00:00",
                "P1D",
                "2001",
                "2001-01",
                "--01",
                "--01-01",
                "---01",
                "",
            ];
            lexical_forms.into_iter().find(|text| (it.accepts)(text)).unwrap_or_default().to_owned()
        }
        _ => match &field.facets.item {
            Some(item) => vec![valid_text(item); length(&field.facets, 1)].join(" "),
            None => valid_text(&field.facets),
        },
    }
}

fn length(facets: &Facets, wanted: u64) -> usize {
    let length = wanted.max(facets.min_length.unwrap_or(0)).min(facets.max_length.unwrap_or(u64::MAX));
    usize::try_from(length).unwrap_or(MAX_LENGTH).min(MAX_LENGTH)
}

fn valid_text(facets: &Facets) -> String {
    let plain = facets.values.first().cloned().unwrap_or_else(|| plain(facets));
    let parsed = |pattern: &String| regex_syntax::parse(&translate_pattern(pattern)?).ok();
    let patterns: Vec<Hir> = facets.patterns.iter().filter_map(parsed).collect();
    let matches = |text: &str, pattern: &Hir| {
        let nfa = regex_automata::nfa::thompson::Compiler::new().build_from_hir(pattern).ok();
        let engine = nfa.and_then(|nfa| regex_automata::nfa::thompson::pikevm::PikeVM::new_from_nfa(nfa).ok());
        engine.is_none_or(|it| it.is_match(&mut it.create_cache(), text))
    };
    let is_valid = |text: &String| {
        let count = text.chars().count() as u64;
        (facets.builtin.ends_with("Binary") || length(facets, count) as u64 == count)
            && patterns.iter().all(|it| matches(text, it))
    };
    if ["dateTime", "dateTimeStamp", "date", "time"].contains(&facets.builtin.as_str()) {
        // Text that is made from a pattern such as `.+Z` would be no time at all.
        return time_forms(&plain).find(is_valid).unwrap_or(plain);
    }
    // Each repetition is taken once if it can be, then ever more often, and last as seldom as it may.
    let generated =
        patterns.iter().flat_map(|pattern| (1..70).chain([0]).map(move |repeats| text_matching(pattern, repeats)));
    [plain.clone()].into_iter().chain(generated).find(is_valid).unwrap_or(plain)
}

/// `time`, and then the same with each length of fraction and each form of zone.
fn time_forms(time: &str) -> impl Iterator<Item = String> + use<> {
    let local = time.trim_end_matches('Z');
    let max_digits = if local.contains(':') && !local.contains('.') { 9 } else { 0 };
    let mut forms = vec![time.to_owned()];
    for digits in 0..=max_digits {
        let fraction = if digits == 0 { String::new() } else { format!(".{}", "0".repeat(digits)) };
        forms.extend(["Z", "", "+00:00"].map(|zone| format!("{local}{fraction}{zone}")));
    }
    forms.into_iter()
}

fn plain(facets: &Facets) -> String {
    match facets.builtin.as_str() {
        "boolean" => "false",
        "language" => "en",
        "anyURI" => "urn:example",
        "base64Binary" => {
            let bytes = length(facets, 3);
            return "AAAA".repeat(bytes / 3) + ["", "AA==", "AAA="][bytes % 3];
        }
        "hexBinary" => return "00".repeat(length(facets, 1)),
        _ if facets.min.as_ref().is_some_and(|it| it.is_inclusive) => facets.min.as_ref().map_or("", |it| &it.value),
        "dateTime" | "dateTimeStamp" => "2001-01-01T00:00:00Z",
        "date" => "2001-01-01",
        "time" => "00:00:00",
        "duration" | "dayTimeDuration" => "P1D",
        "yearMonthDuration" => "P1M",
        "gYear" => "2001",
        "gYearMonth" => "2001-01",
        "gMonth" => "--01",
        "gMonthDay" => "--01-01",
        "gDay" => "---01",
        name if ["decimal", "float", "double", "int", "long", "short", "byte"].contains(&name)
            || name.ends_with("nteger")
            || name.starts_with("unsigned") =>
        {
            return number(facets);
        }
        _ => return "text".chars().cycle().take(length(facets, 4)).collect(),
    }
    .to_owned()
}

fn number(facets: &Facets) -> String {
    let [min, max] = [&facets.min, &facets.max]
        .map(|bound| bound.as_ref().and_then(|it| Some((it.value.parse::<f64>().ok()?, it.is_inclusive))));
    let is_valid = |number: &f64| {
        min.is_none_or(|(min, _)| *number > min)
            && max.is_none_or(|(max, is_inclusive)| *number < max || (is_inclusive && *number == max))
    };
    let usual =
        if facets.builtin.starts_with("negative") || facets.builtin.starts_with("nonPositive") { -1.0 } else { 1.0 };
    let near =
        [min.map(|it| it.0 + 1.0), max.map(|it| it.0 - 1.0), min.zip(max).map(|(min, max)| min.0.midpoint(max.0))];
    [usual].into_iter().chain(near.into_iter().flatten()).find(is_valid).unwrap_or(usual).to_string()
}

fn text_matching(pattern: &Hir, repeats: u32) -> String {
    match pattern.kind() {
        HirKind::Literal(it) => String::from_utf8_lossy(&it.0).into_owned(),
        HirKind::Class(Class::Unicode(class)) => {
            let has = |it: &char| class.iter().any(|range| (range.start()..=range.end()).contains(it));
            "1aA0".chars().chain('!'..='~').find(has).or(class.iter().next().map(|it| it.start())).into_iter().collect()
        }
        HirKind::Repetition(it) => {
            let once = text_matching(&it.sub, repeats);
            once.repeat(
                (repeats.max(it.min).min(it.max.unwrap_or(u32::MAX)) as usize).min(MAX_LENGTH / once.len().max(1)),
            )
        }
        HirKind::Capture(it) => text_matching(&it.sub, repeats),
        HirKind::Concat(all) => all.iter().map(|it| text_matching(it, repeats)).collect(),
        HirKind::Alternation(all) => {
            all.iter().map(|it| text_matching(it, repeats)).find(|it| !it.is_empty()).unwrap_or_default()
        }
        _ => String::new(),
    }
}
