//! Making the identifiers of one scope distinct.

use std::collections::{HashMap, HashSet};

/// The identifier that something prefers, and a fallback for when that is taken.
pub(crate) struct Candidate {
    pub(crate) preferred: String,
    pub(crate) fallback: Option<String>,
}

impl From<String> for Candidate {
    fn from(preferred: String) -> Self {
        Self { preferred, fallback: None }
    }
}

/// Distinct identifiers, one for each candidate. The earlier one wins, and a numbered identifier never
/// takes one that another prefers.
pub(crate) fn disambiguate(candidates: impl IntoIterator<Item = Candidate>, reserved: &[&str]) -> Vec<String> {
    let candidates: Vec<Candidate> = candidates.into_iter().collect();
    let mut taken: HashSet<String> = reserved.iter().map(|&ident| ident.to_owned()).collect();
    let granted: Vec<bool> = candidates.iter().map(|candidate| taken.insert(candidate.preferred.clone())).collect();
    let mut last_numbers: HashMap<String, usize> = HashMap::new();
    let choose = |(candidate, is_granted): (Candidate, bool)| {
        if is_granted {
            return candidate.preferred;
        }
        if let Some(fallback) = candidate.fallback.filter(|fallback| taken.insert(fallback.clone())) {
            return fallback;
        }
        let stem = candidate.preferred.trim_end_matches('_');
        // The lint on type names allows an underscore between digits only.
        let gap = if stem.starts_with(char::is_uppercase) && stem.ends_with(char::is_alphabetic) { "" } else { "_" };
        let number = last_numbers.entry(candidate.preferred.clone()).or_insert(1);
        loop {
            *number += 1;
            let numbered = format!("{stem}{gap}{number}");
            if taken.insert(numbered.clone()) {
                return numbered;
            }
        }
    };
    candidates.into_iter().zip(granted).map(choose).collect()
}

/// As [`disambiguate`], but those of low priority get only what the others leave, and so change none of their names.
pub(crate) fn disambiguate_by_priority(
    candidates: impl IntoIterator<Item = (Candidate, bool)>,
    reserved: &[&str],
) -> Vec<String> {
    let (candidates, priorities): (Vec<Candidate>, Vec<bool>) = candidates.into_iter().unzip();
    let (low_priority, normal): (Vec<_>, Vec<_>) =
        candidates.into_iter().zip(&priorities).partition(|(_, is_low_priority)| **is_low_priority);
    let normal = disambiguate(normal.into_iter().map(|(candidate, _)| candidate), reserved);
    let taken: Vec<&str> = reserved.iter().copied().chain(normal.iter().map(String::as_str)).collect();
    let mut low_priority = disambiguate(low_priority.into_iter().map(|(candidate, _)| candidate), &taken).into_iter();
    let mut normal = normal.into_iter();
    priorities
        .into_iter()
        .filter_map(|is_low_priority| if is_low_priority { low_priority.next() } else { normal.next() })
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_numbered_name_never_takes_a_natural_one() {
        let candidates = ["Item", "Item", "Item2", "Client", "id", "id"].map(|name| Candidate::from(name.to_owned()));
        assert_eq!(disambiguate(candidates, &["Client"]), ["Item", "Item3", "Item2", "Client2", "id", "id_2"]);
    }
}
