//! Whether what a value writes still has all that it was read from.

use std::collections::{HashMap, VecDeque};

use super::tree::{Element, local};

/// The path of the first thing in `input` that `output` lacks or has otherwise.
pub(super) fn first_loss(input: &Element, output: &Element) -> Option<String> {
    loss_inside(input, output).map(|inside| format!("/{}{inside}", local(&input.name)))
}

fn loss_inside(input: &Element, output: &Element) -> Option<String> {
    // The codec has read it exactly, and may write it in another lexical form.
    if input.is_generated {
        return None;
    }
    let written: HashMap<&str, &str> = output.attributes.iter().map(|(name, value)| (local(name), &**value)).collect();
    let is_hint = |name: &str| matches!(name, "schemaLocation" | "noNamespaceSchemaLocation");
    for (name, value) in input.attributes.iter().map(|(name, value)| (local(name), value)).filter(|it| !is_hint(it.0)) {
        if !written.get(name).is_some_and(|written| is_same_list(value, written)) {
            return Some(format!("/@{name}"));
        }
    }
    let text = input.texts.concat();
    let written_text = output.texts.concat();
    // A unit variant is read from an empty element too, and written as text.
    if let [only] = input.children.as_slice()
        && (local(&only.name) == written_text && output.children.is_empty())
        && (only.children.is_empty() && only.attributes.is_empty() && only.texts.concat().is_empty())
    {
        return None;
    }
    let is_indentation = text.trim().is_empty() && !output.children.is_empty();
    if !is_indentation && !is_same_value(&text, &written_text) {
        return Some(String::new());
    }
    let mut by_name: HashMap<&str, VecDeque<&Element>> = HashMap::new();
    output.children.iter().for_each(|child| by_name.entry(local(&child.name)).or_default().push_back(child));
    input.children.iter().find_map(|child| match by_name.get_mut(local(&child.name)).and_then(VecDeque::pop_front) {
        Some(written) => first_loss(child, written),
        None => Some(format!("/{}", local(&child.name))),
    })
}

/// A string comes back as it was, so only a number or a boolean gets as far as its other lexical forms.
fn is_same_value(read: &str, written: &str) -> bool {
    read == written
        || matches!((read, written), ("1", "true") | ("0", "false"))
        || match (read.parse::<i128>(), written.parse::<i128>()) {
            (Ok(read), Ok(written)) => read == written,
            _ => read.parse::<f64>().is_ok_and(|read| written.parse() == Ok(read)),
        }
}

fn is_same_list(read: &str, written: &str) -> bool {
    let read = read.split_whitespace();
    let written = written.split_whitespace();
    read.clone().count() == written.clone().count()
        && read.zip(written).all(|(read, written)| is_same_value(read, written))
}
