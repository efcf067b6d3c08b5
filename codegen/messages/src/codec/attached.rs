//! An [`Attachment`] as a value: a part that the binding puts in MIME, or a `swaRef`.

use super::decoder::Decoder;
use super::encoder::Encoder;
use super::member::{Record, Want};
use super::simple::{Simple, read_simple, write_simple};
use super::term::{Kind, Path, head};
use super::value::{Value, View};
use crate::mime::{Attachment, fits_header, href_of, id_start, new_id};
use crate::xml::{Result, trim};

impl Encoder {
    /// Gives the `cid:` URL that it gets.
    fn attach(&mut self, attachment: &Attachment, name: &str, declared_type: &str) -> Result<String> {
        let is_usable = attachment.external.as_ref().is_none_or(|external| self.may_stream && external.0.is_readable());
        let content_type = attachment.content_type.as_deref().unwrap_or(declared_type);
        if !is_usable || !fits_header(content_type) {
            return Err(self.xml.error("an attachment is not in memory, or its content type is not printable ASCII"));
        }
        // WS-I's Attachments Profile tells a bound part by this start of its ID.
        let content_id = id_start(name) + &new_id();
        let href = href_of(&content_id);
        self.xml.attach(content_id, content_type.to_owned(), attachment.blob());
        Ok(href)
    }
}

impl Simple for Attachment {
    fn parse(text: &str, decoder: &mut Decoder<'_>) -> Result<Self> {
        let part = decoder.attachments.and_then(|parts| parts.referred(trim(text)));
        part.cloned().ok_or_else(|| decoder.expected("the `cid:` URL of a MIME part of the message"))
    }

    fn print(&self, out: &mut String, encoder: &mut Encoder) -> Result<()> {
        out.push_str(&encoder.attach(self, "", "")?);
        Ok(())
    }
}

impl Value for Attachment {
    fn read(&mut self, decoder: &mut Decoder<'_>, path: Path) -> Result<()> {
        let href = decoder.xml.attribute("", "href").map(str::to_owned);
        match (head(path).kind, href) {
            (Kind::Attachment, _) if decoder.bound_part.is_some() => {
                *self = decoder.bound_part.take().unwrap_or_default()
            }
            // Axis gives a bound part an accessor too.
            (Kind::Attachment | Kind::Element | Kind::AnyName, Some(href)) => {
                *self = Self::parse(&href, decoder)?;
                decoder.part = None;
                decoder.xml.skip()?;
            }
            _ => read_simple(self, decoder, path)?,
        }
        Ok(())
    }

    fn write(&self, encoder: &mut Encoder, path: Path) -> Result<()> {
        let term = head(path);
        let Kind::Attachment = term.kind else { return write_simple(self, encoder, path) };
        let href = encoder.attach(self, term.local, term.default.unwrap_or_default())?;
        if encoder.encoding.is_some() {
            encoder.xml.start("", term.local);
            encoder.xml.attribute("", "href", &href)?;
            encoder.xml.end();
        }
        Ok(())
    }

    fn view(&self) -> View<'_> {
        View::Opaque
    }
}

/// Gives each bound part that is still empty the MIME part of its name, or else the next that nothing refers to.
#[cold]
pub(super) fn read_bound_parts(record: &mut dyn Record, decoder: &mut Decoder<'_>) -> Result<()> {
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
