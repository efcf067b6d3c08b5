//! An [`Attachment`] as a value: a part that the binding puts in MIME, or a `swaRef`.

use crate::codec::decoder::read_error::ReadResult;
use crate::codec::decoder::state::Decoder;
use crate::codec::encoder::Encoder;
use crate::codec::model::term::{Kind, Path, head};
use crate::codec::read::simple::read_simple;
use crate::codec::traits::simple::Simple;
use crate::codec::traits::value::{Value, View};
use crate::codec::write::simple::write_simple;
use crate::mime::{Attachment, href_of, id_prefix, is_valid_header_value, new_id};
use crate::xml::{Result, trim};

impl Encoder {
    /// Gives the `cid:` URL that it gets.
    fn attach(&mut self, attachment: &Attachment, name: &str, declared_type: &str) -> Result<String> {
        let is_usable = attachment.streamed.as_ref().is_none_or(|streamed| self.may_stream && streamed.0.is_readable());
        let content_type = attachment.content_type.as_deref().unwrap_or(declared_type);
        if !is_usable || !is_valid_header_value(content_type) {
            return Err(self.xml.error("an attachment is not in memory, or its content type is not printable ASCII"));
        }
        // WS-I Attachments Profile 1.0, section 3.8, tells a bound part by this start of its ID.
        let content_id = id_prefix(name) + &new_id();
        let href = href_of(&content_id);
        self.xml.attach(content_id, content_type.to_owned(), attachment.blob());
        Ok(href)
    }
}

impl Simple for Attachment {
    fn parse(text: &str, decoder: &mut Decoder<'_>) -> Result<Self> {
        let part = decoder.attachments.and_then(|parts| parts.referred(trim(text)));
        let part =
            part.ok_or_else(|| decoder.expected("the `cid:` URL of a MIME part of the message, and of no other"))?;
        decoder.xml.charge_decoded(part.header_bytes())?;
        Ok(part.clone())
    }

    fn print(&self, out: &mut String, encoder: &mut Encoder) -> Result<()> {
        out.push_str(&encoder.attach(self, "", "")?);
        Ok(())
    }
}

impl Value for Attachment {
    fn read(&mut self, decoder: &mut Decoder<'_>, path: Path) -> ReadResult {
        let href = decoder.xml.attribute("", "href").map(str::to_owned);
        match (head(path).kind, href) {
            (Kind::Attachment, _) if decoder.bound_part.is_some() => {
                *self = decoder.bound_part.take().unwrap_or_default()
            }
            // Axis gives a bound part an accessor too.
            (Kind::Attachment | Kind::Element | Kind::AnyName, Some(href)) => {
                *self =
                    Self::parse(&href, decoder).or_else(|_| Self::parse(&format!("cid:{}", trim(&href)), decoder))?;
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
