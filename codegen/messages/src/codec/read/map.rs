//! Reading a struct from an Apache SOAP `Map`, which is how PHP writes an associative array, and Axis a `HashMap`.

use std::mem;

use super::complex::StructReader;
use super::entries::has_child;
use super::value::read_into;
use crate::codec::decoder::read_error::{ReadResult, RecoveryLevel};
use crate::codec::decoder::state::{ContentState, Decoder};
use crate::codec::model::content_model::eq_ignore_case;
use crate::codec::model::deviation::DeviationKind;
use crate::codec::model::term::{Kind, Namespace, Path};
use crate::xml::{APACHE_SOAP_NAMESPACE, Mark, QName, Result};

impl StructReader<'_> {
    /// Whether an element of that `xsi:type` has this struct's members as the entries of a map.
    pub(super) fn is_map_type(&self, name: &QName) -> bool {
        let is_open = |member| self.term(member).is_wildcard() || matches!(self.term(member).kind, Kind::Text);
        name.is(APACHE_SOAP_NAMESPACE, "Map")
            && !has_child(self.record, "item")
            && !(self.shape.attributes..self.shape.members).any(is_open)
    }

    /// Reads the content of the entered map.
    #[cold]
    pub(super) fn read_map(&mut self, decoder: &mut Decoder<'_>) -> ReadResult {
        self.unknown.forget_type();
        let content = ContentState::new(self.shape.content_model, RecoveryLevel::NamesAndOrder);
        let outer = mem::replace(&mut decoder.content, content);
        let result = self.read_map_entries(decoder);
        decoder.content = outer;
        result
    }

    fn read_map_entries(&mut self, decoder: &mut Decoder<'_>) -> ReadResult {
        while decoder.xml.next_child()? {
            decoder.xml.enter();
            let (key, value) = read_key(decoder)?;
            let end = decoder.xml.mark();
            decoder.xml.return_to(value)?;
            self.read_map_value(decoder, &key)?;
            decoder.xml.go_to(end);
            decoder.xml.close()?;
        }
        self.check_required(decoder, false)
    }

    /// A key may be personal data, so no error or deviation has it.
    fn read_map_value(&mut self, decoder: &mut Decoder<'_>, key: &str) -> ReadResult {
        let elements = || (self.shape.attributes..self.shape.members).filter(|&member| self.term(member).is_element());
        let mut near = elements().filter(|&member| eq_ignore_case(self.term(member).local, key));
        let member = match (near.next(), near.next()) {
            (Some(only), None) => Some(only),
            _ => elements().find(|&member| self.term(member).local == key),
        };
        match member {
            Some(member) if self.seen.contains(member) => {
                Err(decoder.xml.invalid("the map has two keys for one member").into())
            }
            Some(member) => {
                decoder.xml.alias(self.term(member).namespace, self.term(member).local);
                self.cursor = Some(member);
                self.read_member(decoder, member)
            }
            None if has_child(self.record, key) || !QName::is_valid_local(key) => {
                Err(decoder.xml.invalid("the map has a key that cannot be read as a member").into())
            }
            None => {
                decoder.report_deviation(DeviationKind::UnknownMember)?;
                let element = decoder.capture()?.renamed(&QName::new("", key))?.into_owned();
                self.keep_element(element);
                Ok(())
            }
        }
    }
}

/// Reads the entered entry up to its end tag, and gives its key and the place of its value.
fn read_key(decoder: &mut Decoder<'_>) -> Result<(String, Mark)> {
    const KEY: Path = &[Namespace("").element("key")];
    let malformed = |decoder: &Decoder<'_>| decoder.xml.invalid("an entry of the map is not one key and one value");
    let mut key = None;
    let mut value = None;
    while decoder.xml.next_child()? {
        match decoder.xml.local() {
            "key" if key.is_none() => {
                read_into(key.insert(String::new()), decoder, KEY)?;
                decoder.leftover = Default::default();
            }
            "value" if value.is_none() => {
                value = Some(decoder.xml.mark());
                decoder.xml.skip()?;
            }
            _ => return Err(malformed(decoder)),
        }
    }
    key.zip(value).ok_or_else(|| malformed(decoder))
}
