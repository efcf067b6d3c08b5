//! Reading the members that a binding puts in MIME parts (WSDL 1.1, section 5).

use crate::codec::decoder::state::Decoder;
use crate::codec::model::term::{Kind, head};
use crate::codec::traits::value::{Record, Want};
use crate::mime::{Attachment, id_start};
use crate::xml::Result;

/// Gives each bound part that is still empty the MIME part of its name, or else the next that nothing refers to.
#[cold]
pub(crate) fn read_bound_parts(record: &mut dyn Record, decoder: &mut Decoder<'_>) -> Result<()> {
    let members: Vec<usize> = (0..record.shape().members)
        .filter(|&it| matches!(head(record.particle(it).path).kind, Kind::Attachment))
        .collect();
    let parts = decoder.attachments.map_or(&[][..], |all| &all.others);
    let starts: Vec<String> =
        members.iter().map(|&member| id_start(head(record.particle(member).path).local)).collect();
    let is_named = |part: &Attachment, start: &str| part.content_id.as_ref().is_some_and(|id| id.starts_with(start));
    let is_referred = |part: &&Attachment| part.href().is_some_and(|href| decoder.xml.input().contains(&href));
    let mut unnamed: Vec<&Attachment> =
        parts.iter().filter(|part| !starts.iter().any(|start| is_named(part, start))).take(100).collect();
    // Some servers refer to a bound part from the body as well, which is believed if no part is left over.
    if unnamed.len() > members.len() || members.iter().any(|&member| record.get(member).count() > 0) {
        unnamed.retain(|part| !is_referred(part));
    }
    let mut unnamed = unnamed.into_iter();
    for (member, start) in members.into_iter().zip(&starts) {
        if record.get(member).count() == 0 {
            decoder.bound_part = parts.iter().find(|part| is_named(part, start)).or_else(|| unnamed.next()).cloned();
            let path = record.particle(member).path;
            let place = record.fill(member, if decoder.bound_part.is_some() { Want::Value } else { Want::Undo });
            place.map_or(Ok(()), |value| value.read(decoder, path))?;
        }
    }
    Ok(())
}
