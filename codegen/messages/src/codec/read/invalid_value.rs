//! Telling an invalid value that `Tolerant` would keep, by reading it as its member's type.

use crate::codec::decoder::read_error::ReadError;
use crate::codec::decoder::state::Decoder;
use crate::codec::model::deviation::Strictness;
use crate::codec::model::member_info::Occurs;
use crate::codec::model::term::head;
use crate::codec::traits::value::{Record, SlotOperation};
use crate::limits::Limits;

/// Does [`Record::is_invalid_value`], by reading into `scratch`.
pub(crate) fn is_invalid_value(scratch: &mut dyn Record, member: usize, xml: &str, is_encoded: bool) -> bool {
    let info = scratch.member_info(member);
    let mut decoder = Decoder::new(xml, Limits::default().depth(Limits::MAX_DEPTH));
    decoder.strictness = Strictness::Tolerant;
    decoder.is_encoded = is_encoded;
    if decoder.xml.root().is_err() || decoder.xml.is_nil() {
        return false;
    }
    if head(info.path).is_attribute() {
        decoder.xml.enter();
    }
    let Some(value) = scratch.fill(member, SlotOperation::AddValue) else { return false };
    let is_nullable = info.occurs == Occurs::Optional || (info.occurs == Occurs::Once && value.takes_nil());
    match value.read(&mut decoder, info.path) {
        Err(ReadError::Xml(mut error)) => is_nullable && error.take_invalid_value_mark(),
        _ => false,
    }
}
