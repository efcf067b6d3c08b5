//! The entries of a list under another name, or inside an array, where the contract has a repeated element.

use crate::codec::decoder::read_error::ReadResult;
use crate::codec::decoder::reference_index::{is_array, referred_id};
use crate::codec::decoder::state::Decoder;
use crate::codec::model::content_model::eq_ignore_case;
use crate::codec::model::deviation::DeviationKind;
use crate::codec::model::term::{Kind, Path, Term, head};
use crate::codec::traits::value::{Record, Value, View};
use crate::xml::{APACHE_SOAP_NAMESPACE, Reader, Result, SOAP_1_2_ENCODING_NAMESPACE, SOAP_ENCODING_NAMESPACE};

/// Whether the contract itself gives the struct a child of that name, as when it declares the map.
pub(super) fn has_child(record: &dyn Record, local: &str) -> bool {
    (record.shape().content_model)().find(&|term| term.local == local || matches!(term.kind, Kind::AnyName)).is_some()
}

/// What the contract says of the entries of a list, where their term does not.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum EntryType {
    /// A struct, with its type's name, and whether it has a `key`, as the entry of a map does.
    Struct {
        name: &'static str,
        has_key: bool,
    },
    Simple,
    /// Raw XML or a list, which takes any content.
    Open,
}

impl EntryType {
    /// Looks at a new entry, which the caller adds and removes.
    pub(super) fn of(entry: Option<&mut dyn Value>) -> Self {
        let Some(entry) = entry else { return Self::Open };
        // An entry that can be nil starts as that. Being offered text makes it a value, whether or not it takes it.
        entry.set_fast("");
        match entry.view() {
            View::Record(record, _) => {
                Self::Struct { name: record.shape().name.local, has_key: has_child(record, "key") }
            }
            View::Text(_) => Self::Simple,
            _ => Self::Open,
        }
    }

    /// Whether the pending element has a name that stacks give to any entry: `item`, or that of its type.
    pub(super) fn has_generic_name(self, xml: &Reader<'_>) -> bool {
        eq_ignore_case(xml.local(), "item")
            || matches!(xml.namespace(), SOAP_ENCODING_NAMESPACE | SOAP_1_2_ENCODING_NAMESPACE)
            || matches!(self, Self::Struct { name, .. } if eq_ignore_case(name, xml.local()))
    }

    /// Whether reading the entries of a map as these would lose their keys.
    pub(super) fn lacks_key(self) -> bool {
        matches!(self, Self::Simple | Self::Struct { has_key: false, .. })
    }
}

pub(super) fn is_map(xml: &Reader<'_>) -> bool {
    let written = xml.xsi_type().filter(|name| name.ends_with("Map"));
    written.and_then(|name| xml.resolve(name)) == Some((APACHE_SOAP_NAMESPACE, "Map"))
}

/// Whether the pending element is an array, or refers to one, though `entry` is none.
pub(super) fn is_undeclared_array(decoder: &mut Decoder<'_>, entry: Path) -> Result<bool> {
    if entry.len() > 1 || head(entry).is_array() {
        return Ok(false);
    }
    match referred_id(&decoder.xml) {
        Some(id) => Ok(decoder.target(&id)?.is_some_and(|target| target.is_array)),
        None => Ok(is_array(&decoder.xml)),
    }
}

/// Consumes that array, and runs `read_entry` with each entry pending as `term`. The list has `count` entries so far.
#[cold]
pub(super) fn read_undeclared_array(
    decoder: &mut Decoder<'_>,
    term: &Term,
    count: usize,
    read_entry: &mut dyn FnMut(&mut Decoder<'_>) -> ReadResult,
) -> ReadResult {
    if count > 0 {
        return Err(decoder.error_at_pending("is an array beside other entries").into());
    }
    decoder.report_deviation(DeviationKind::OtherShape)?;
    let mut read_array = |decoder: &mut Decoder<'_>| {
        let not_plain = |decoder: &Decoder<'_>| decoder.xml.invalid("the array is more than a list of entries").into();
        if !is_plain_list(&decoder.xml) || decoder.enter_non_struct(None)?.0.is_some() {
            return Err(not_plain(decoder));
        }
        while decoder.xml.next_child()? {
            if decoder.xml.attribute(SOAP_ENCODING_NAMESPACE, "position").is_some() {
                return Err(not_plain(decoder));
            }
            decoder.xml.alias(term.namespace, term.local);
            read_entry(decoder)?;
        }
        Ok(decoder.xml.close()?)
    };
    let Some(id) = referred_id(&decoder.xml) else { return read_array(decoder) };
    decoder.follow(&id, &mut read_array)?;
    decoder.xml.skip()?;
    Ok(())
}

/// Whether the pending array has one dimension, and starts at its first entry.
fn is_plain_list(xml: &Reader<'_>) -> bool {
    let sizes = xml.attribute(SOAP_ENCODING_NAMESPACE, "arrayType").and_then(|text| text.rsplit('[').next());
    let sizes = sizes.or(xml.attribute(SOAP_1_2_ENCODING_NAMESPACE, "arraySize")).unwrap_or_default();
    !sizes.trim().contains([',', ' ']) && xml.attribute(SOAP_ENCODING_NAMESPACE, "offset").is_none_or(|at| at == "[0]")
}
