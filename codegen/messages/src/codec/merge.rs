//! A value in which only some members are set, as a change to a whole one.

use super::document::{Root, to_xml};
use super::encoder::Encoder;
use crate::codec::decoder::state::Decoder;
use crate::codec::read::value::read_into;
use crate::codec::traits::value::{Lexical, Record, Slot, Value, View};
use crate::limits::Limits;
use crate::xml::Result;

/// Whether `whole` has all that is set in `part`, as far as .NET would keep it. A list must have
/// the same entries, in any order.
pub fn covers(whole: &dyn Value, part: &dyn Value) -> bool {
    match (whole.view(), part.view()) {
        (_, View::Nothing) => true,
        (View::Text(whole), View::Text(part)) => printed(whole).is_some_and(|whole| Some(whole) == printed(part)),
        (View::Record(whole, _), View::Record(part, _)) => covers_members(whole, part),
        (View::List(whole), View::List(part)) => covers_entries(Slot::Many(whole), Slot::Many(part)),
        _ => format!("{whole:?}") == format!("{part:?}"),
    }
}

fn printed(value: &dyn Lexical) -> Option<String> {
    let mut text = String::new();
    let mut encoder = Encoder { is_for_dotnet: true, ..Encoder::new() };
    value.print_text(&mut text, &mut encoder).ok().map(|()| text)
}

fn covers_members(whole: &dyn Record, part: &dyn Record) -> bool {
    let is_empty_list =
        |slot: Slot<'_>| matches!(slot.entry(0).map(Value::view), Some(View::List(it)) if it.count() == 0);
    whole.shape().members == part.shape().members
        && (0..part.shape().members).map(|index| (whole.get(index), part.get(index))).all(|(whole, part)| {
            part.count() == 0 || covers_entries(whole, part) || (whole.count() == 0 && is_empty_list(part))
        })
}

fn covers_entries(whole: Slot<'_>, part: Slot<'_>) -> bool {
    if let (Slot::One(whole), Slot::One(part)) = (whole, part) {
        return covers(whole, part);
    }
    let mut unused: Vec<&dyn Value> = (0..).map_while(|index| whole.entry(index)).collect();
    unused.len() == part.count()
        && (0..)
            .map_while(|index| part.entry(index))
            .all(|wanted| unused.iter().position(|entry| covers(*entry, wanted)).map(|at| unused.remove(at)).is_some())
}

/// Replaces each member of the struct `whole` that is set in `part`, and its `unknown` too.
pub fn overlay<T: Root>(whole: &mut T, part: &T) -> Result<()> {
    // Reading fills a value in place, and leaves alone what the XML does not have.
    let xml = to_xml(part)?;
    let mut decoder = Decoder::new(&xml, Limits::default().depth(Limits::MAX_DEPTH).decoded_bytes(usize::MAX));
    decoder.xml.root()?;
    read_into(whole, &mut decoder, T::PATH)
}
