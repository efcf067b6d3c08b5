//! What a wildcard takes: any element, and any attribute.

use crate::codec::decoder::read_error::ReadResult;
use crate::codec::decoder::state::Decoder;
use crate::codec::encoder::Encoder;
use crate::codec::model::term::{Path, head};
use crate::codec::traits::value::{Value, View};
use crate::xml::{Attribute, Fragment, QName, Result};

impl Value for Fragment {
    fn read(&mut self, decoder: &mut Decoder<'_>, _: Path) -> ReadResult {
        *self = decoder.capture()?;
        Ok(())
    }

    fn write(&self, encoder: &mut Encoder, path: Path) -> Result<()> {
        match head(path) {
            term if term.is_element() => {
                let name = QName::new(term.namespace, term.local);
                encoder.xml.fragment(self.renamed(&name)?.as_ref());
            }
            _ => encoder.xml.fragment(self),
        }
        Ok(())
    }

    fn view(&self) -> View<'_> {
        View::Raw(self)
    }
}

impl Value for Attribute {
    fn read(&mut self, decoder: &mut Decoder<'_>, _: Path) -> ReadResult {
        *self = decoder.copy_attribute(decoder.attribute_index)?;
        Ok(())
    }

    fn write(&self, encoder: &mut Encoder, _: Path) -> Result<()> {
        encoder.xml.attribute_checked(self)
    }
}
