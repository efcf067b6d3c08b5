//! Reading an envelope: its headers, and its body or its fault (SOAP 1.1, section 4; SOAP 1.2 part 1, section 5).

use super::fault::Fault;
use super::version::SoapVersion;
use crate::codec::{
    Decoder, DeviationKind, MatchScope, Path, Record, Strictness, Value, View, check_result, eq_ignore_case,
    header_member, matches_pending, read_into,
};
use crate::xml::{Fragment, Result, SOAP_ENCODING_NAMESPACE, XmlError};

pub(super) type Body<'v> = Option<(&'v mut dyn Value, Path)>;

/// With the root pending, reads up to its end, and gives the raw headers and any fault.
pub(super) fn read(
    decoder: &mut Decoder<'_>,
    version: SoapVersion,
    body: Body<'_>,
    declared: &dyn Record,
) -> Result<(Vec<Fragment>, Option<Fault>)> {
    let soap = version.namespace();
    let mut headers = Vec::new();
    decoder.xml.enter();
    if decoder.xml.next_child()? && decoder.xml.is(soap, "Header") {
        decoder.xml.enter();
        headers = read_headers(decoder, declared)?;
    }
    if !(decoder.xml.next_child()? && decoder.xml.is(soap, "Body")) {
        return Err(decoder.xml.invalid("the envelope has no Body"));
    }
    decoder.xml.enter();
    let fault = decoder.read_past_undeclared_prefixes(|decoder| read_body_or_fault(decoder, soap, body))?;
    decoder.xml.close()?;
    // SOAP 1.1 allows elements after Body. They are no part of the contract.
    while decoder.xml.next_child()? {
        if decoder.xml.namespace() == soap {
            return Err(decoder.xml.invalid("the envelope has another SOAP element after its Body"));
        }
        decoder.xml.skip()?;
    }
    decoder.xml.close().map(|()| (headers, fault))
}

fn read_body_or_fault(decoder: &mut Decoder<'_>, soap: &'static str, body: Body<'_>) -> Result<Option<Fault>> {
    let mut fault = None;
    skip_targets(decoder)?;
    if decoder.xml.next_child()? && is_fault(decoder, soap, body.as_ref().map(|(_, path)| *path))? {
        fault = Some(Fault::read(decoder)?);
    } else if let Some((value, path)) = body {
        read_body(decoder, value, path)?;
    }
    while decoder.xml.next_child()? {
        decoder.xml.skip()?;
    }
    Ok(fault)
}

fn read_headers(decoder: &mut Decoder<'_>, declared: &dyn Record) -> Result<Vec<Fragment>> {
    let mut headers = Vec::new();
    loop {
        decoder.xml.tolerate_undeclared_prefixes(true);
        if !decoder.xml.next_child()? {
            decoder.xml.tolerate_undeclared_prefixes(false);
            return decoder.xml.close().map(|()| headers);
        }
        let start = decoder.xml.mark();
        let is_declared = header_member(declared, &decoder.xml).is_some();
        let header = decoder.capture()?;
        if !decoder.xml.tolerate_undeclared_prefixes(true) {
            headers.push(header);
        } else if is_declared || decoder.strictness != Strictness::Tolerant {
            let error = decoder.xml.undeclared_prefix();
            return Err(if is_declared { error } else { hint_at_tolerant(decoder, error) });
        } else {
            decoder.xml.return_to(start)?;
            decoder.record_deviation(DeviationKind::UndeclaredPrefix, "");
            decoder.xml.skip()?;
        }
    }
}

pub(super) fn hint_at_tolerant(decoder: &Decoder<'_>, error: XmlError) -> XmlError {
    decoder.hint_at_strictness(error, Strictness::Tolerant)
}

fn is_fault(decoder: &mut Decoder<'_>, soap: &'static str, expected: Option<Path>) -> Result<bool> {
    if decoder.xml.local() != "Fault" || decoder.xml.namespace() == soap {
        return Ok(decoder.xml.local() == "Fault");
    }
    let of_soap = ["", SoapVersion::V1_1.namespace(), SoapVersion::V1_2.namespace()].contains(&decoder.xml.namespace());
    let is_the_result = expected.and_then(|path| path.first()).is_some_and(|it| it.local == "Fault");
    if of_soap && !is_the_result {
        decoder.report_deviation(DeviationKind::OtherName)?;
    }
    Ok(of_soap && !is_the_result)
}

/// Passes the children of Body that are only there to be referred to (SOAP 1.1, section 5.6).
fn skip_targets(decoder: &mut Decoder<'_>) -> Result<()> {
    while decoder.xml.next_child()? && decoder.xml.attribute_count() > 0 && !decoder.refuses_references() {
        let is_marked = decoder.xml.attribute(SOAP_ENCODING_NAMESPACE, "root") == Some("0");
        if !is_marked && !decoder.is_target_of_others()? {
            break;
        }
        decoder.xml.skip()?;
    }
    Ok(())
}

fn read_body(decoder: &mut Decoder<'_>, value: &mut dyn Value, path: Path) -> Result<()> {
    if let Some(term) = path.first() {
        let expected = || format!("{{{}}}{}", term.namespace, term.local);
        if term.is_element() && !decoder.xml.next_child()? {
            let error = decoder.xml.invalid(format!("the Body is empty, where {} belongs", expected()));
            return match strictness_for_empty_body(value, path) {
                Some(needed) if strictness_allows(decoder.strictness, needed) => {
                    decoder.report_deviation(DeviationKind::NoBody)
                }
                Some(needed) => Err(decoder.hint_at_strictness(error, needed)),
                None => Err(error),
            };
        }
        if term.is_element() && !matches_pending(path, &decoder.xml, MatchScope::FirstSet) {
            if !eq_ignore_case(term.local, decoder.xml.local()) {
                return Err(decoder.error_at_pending(&format!("stands where {} belongs", expected())));
            }
            decoder.read_under_name(term)?;
        }
        if decoder.is_reply && decoder.is_encoded && term.is_element() {
            decoder.rpc_wrapper = Some(decoder.xml.tag_offset());
        }
        read_into(value, decoder, path)?;
        check_result(value, decoder)?;
        if decoder.leftover.has_attributes() {
            decoder.record_deviation(DeviationKind::AttributesOfBody, &format!("/{}", term.local));
        }
    }
    skip_targets(decoder)?;
    if decoder.xml.next_child()? {
        return Err(decoder.error_at_pending("is not part of this message"));
    }
    Ok(())
}

/// The least tolerance under which nothing at all stands for this body, if any does.
pub fn strictness_for_empty_body(value: &dyn Value, path: Path) -> Option<Strictness> {
    match value.view() {
        _ if path.is_empty() => Some(Strictness::Lenient),
        // Nothing says which subtype it would be.
        _ if !value.is_declared_type() => None,
        View::Record(record, _) if record.shape().members == 0 => Some(Strictness::Lenient),
        View::Record(record, _) if record.shape().required == 0 => Some(Strictness::Tolerant),
        View::Nothing => Some(Strictness::Tolerant),
        _ => None,
    }
}

/// Whether `strictness` reads all that `needed` does.
pub fn strictness_allows(strictness: Strictness, needed: Strictness) -> bool {
    strictness == needed || strictness == Strictness::Tolerant
}
