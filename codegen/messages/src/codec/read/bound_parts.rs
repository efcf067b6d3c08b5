//! Reading the members that a binding puts in MIME parts (WSDL 1.1, section 5).

use crate::codec::decoder::read_error::ReadResult;
use crate::codec::decoder::state::Decoder;
use crate::codec::model::term::{Kind, head};
use crate::codec::traits::value::{Record, SlotOperation};
use crate::mime::{Attachment, id_prefix};

/// Gives each bound part that is still empty the MIME part of its name, or else the next that nothing refers to.
#[cold]
pub(crate) fn read_bound_parts(record: &mut dyn Record, decoder: &mut Decoder<'_>) -> ReadResult {
    let members: Vec<usize> = (0..record.shape().members)
        .filter(|&it| matches!(head(record.member_info(it).path).kind, Kind::Attachment))
        .collect();
    let parts = decoder.attachments.map_or(&[][..], |all| &all.others);
    let starts: Vec<String> =
        members.iter().map(|&member| id_prefix(head(record.member_info(member).path).local)).collect();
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
            if let Some((part, all)) = decoder.bound_part.as_ref().zip(decoder.attachments)
                && is_named(part, start)
                && all.is_ambiguous(part)
            {
                return Err(decoder.xml.invalid("two MIME parts have the Content-ID of one bound part").into());
            }
            let path = record.member_info(member).path;
            let place = record.fill(
                member,
                if decoder.bound_part.is_some() { SlotOperation::AddValue } else { SlotOperation::RemoveLast },
            );
            if let Some(value) = place {
                value.read(decoder, path)?;
            }
        }
    }
    Ok(())
}
