//! Pattern facets: whether they can be checked, and automata for writing values that fit them.

use std::collections::{BTreeMap, HashMap};
use std::fmt::Write;

use regex_automata::hybrid::dfa::DFA;
use regex_automata::util::{start, syntax};
use regex_automata::{Anchored, MatchKind};
use wsdl_messages::__internal::{PATTERN_ALPHABET, PATTERN_ALPHABET_EXTENSION, translate_pattern};

use super::resolver::Resolver;
use crate::model::Facets;

const MAX_STATES: usize = 1000;

/// The types with several lexical forms that have a pattern.
#[derive(Default)]
struct PatternUses {
    by_numbers: bool,
    by_others: bool,
}

impl Resolver<'_> {
    pub(super) fn compile_patterns(&mut self) {
        let fields =
            self.model.items.iter().flat_map(|item| item.kind.fields()).map(|field| (&field.ty, &field.facets));
        let messages = self.model.interfaces.iter().flat_map(|it| &it.operations).flat_map(|it| it.messages());
        let bodies = messages.filter_map(|message| Some((&message.body.as_ref()?.0, &message.facets)));
        let mut uses_by_pattern: BTreeMap<String, PatternUses> = BTreeMap::new();
        for (ty, facets) in fields.chain(bodies) {
            let item: Option<&Facets> = facets.item.as_deref();
            for pattern in facets.patterns.iter().chain(item.iter().flat_map(|item| &item.patterns)) {
                let uses = uses_by_pattern.entry(pattern.clone()).or_default();
                uses.by_numbers |= ty.is_number_or_boolean();
                uses.by_others |= ty.has_several_lexical_forms() && !ty.is_number_or_boolean();
            }
        }
        for (pattern, uses) in uses_by_pattern {
            let expression = translate_pattern(&pattern).filter(|it| syntax::parse(it).is_ok());
            let alphabet = [PATTERN_ALPHABET, if uses.by_others { PATTERN_ALPHABET_EXTENSION } else { "" }].concat();
            let automaton = match &expression {
                Some(expression) if uses.by_numbers || uses.by_others => automaton(expression, &alphabet),
                _ => None,
            };
            if expression.is_none() || (uses.by_numbers && automaton.is_none()) {
                self.warn(format!("the pattern {pattern:.100} is not understood, so it is left to the server"));
            }
            self.model.pattern_automata.extend(automaton.map(|automaton| (pattern, automaton)));
        }
    }
}

/// In the form that the codec reads, which is described beside its alphabet.
fn automaton(expression: &str, alphabet: &str) -> Option<String> {
    // A cleared cache would renumber the states.
    let config = DFA::config().match_kind(MatchKind::All).cache_capacity(64 << 20).minimum_cache_clear_count(Some(0));
    let limited = regex_automata::nfa::thompson::Config::new().nfa_size_limit(Some(16 << 20));
    let dfa = DFA::builder().configure(config).thompson(limited).build(expression).ok()?;
    let mut cache = dfa.create_cache();
    let mut states = vec![dfa.start_state(&mut cache, &start::Config::new().anchored(Anchored::Yes)).ok()?];
    let mut numbers = HashMap::from([(states[0], 0)]);
    let mut written = Vec::new();
    while let Some(&state) = states.get(written.len()) {
        let mut edges: BTreeMap<usize, String> = BTreeMap::new();
        for byte in alphabet.bytes() {
            let next = dfa.next_state(&mut cache, state, byte).ok()?;
            if !next.is_dead() {
                let number = *numbers.entry(next).or_insert(states.len());
                if number == states.len() {
                    states.push(next);
                }
                edges.entry(number).or_default().push(byte.into());
            }
        }
        let mut words = String::from(if dfa.next_eoi_state(&mut cache, state).ok()?.is_match() { "$" } else { "" });
        edges.iter().for_each(|(number, characters)| _ = write!(words, " {characters}>{number}"));
        written.push(words.trim_start().to_owned());
        if states.len() > MAX_STATES {
            return None;
        }
    }
    Some(written.join(";"))
}
