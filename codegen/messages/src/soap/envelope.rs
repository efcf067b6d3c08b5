//! Walking an envelope: its headers, and its body or its fault.

use super::fault::Fault;
use super::version::SoapVersion;
use crate::codec::{
    Decoder, DeviationKind, Path, Reach, Record, Strictness, Value, View, header_member, is_at, is_same_but_for_case,
    read_into,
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
    let (soap, mut headers, mut fault) = (version.namespace(), Vec::new(), None);
    decoder.xml.enter();
    if decoder.xml.next_child()? && decoder.xml.is(soap, "Header") {
        decoder.xml.enter();
        headers = read_headers(decoder, declared)?;
    }
    if !(decoder.xml.next_child()? && decoder.xml.is(soap, "Body")) {
        return Err(decoder.xml.invalid("the envelope has no Body"));
    }
    decoder.xml.enter();
    skip_targets(decoder)?;
    if decoder.xml.next_child()? && is_fault(decoder, soap, body.as_ref().map(|(_, path)| *path))? {
        fault = Some(Fault::read(decoder)?);
    } else if let Some((value, path)) = body {
        read_body(decoder, value, path)?;
    }
    while decoder.xml.next_child()? {
        decoder.xml.skip()?;
    }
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

fn read_headers(decoder: &mut Decoder<'_>, declared: &dyn Record) -> Result<Vec<Fragment>> {
    let mut headers = Vec::new();
    loop {
        decoder.xml.forgive_prefixes(true);
        if !decoder.xml.next_child()? {
            decoder.xml.forgive_prefixes(false);
            return decoder.xml.close().map(|()| headers);
        }
        let (start, is_declared) = (decoder.xml.mark(), header_member(declared, &decoder.xml).is_some());
        let header = decoder.capture()?;
        if !decoder.xml.forgive_prefixes(true) {
            headers.push(header);
        } else if is_declared || decoder.strictness != Strictness::Tolerant {
            let error = decoder.xml.undeclared_prefix();
            return Err(if is_declared { error } else { advise_tolerance(decoder, error) });
        } else {
            decoder.xml.return_to(start)?;
            decoder.note(DeviationKind::UndeclaredPrefix, "");
            decoder.xml.skip()?;
        }
    }
}

pub(super) fn advise_tolerance(decoder: &Decoder<'_>, error: XmlError) -> XmlError {
    decoder.advise(error, || "`Strictness::Tolerant` reads it".to_owned())
}

fn is_fault(decoder: &mut Decoder<'_>, soap: &'static str, expected: Option<Path>) -> Result<bool> {
    if decoder.xml.local() != "Fault" || decoder.xml.namespace() == soap {
        return Ok(decoder.xml.local() == "Fault");
    }
    let of_soap = ["", SoapVersion::V1_1.namespace(), SoapVersion::V1_2.namespace()].contains(&decoder.xml.namespace());
    let is_the_result = expected.and_then(|path| path.first()).is_some_and(|it| it.local == "Fault");
    if of_soap && !is_the_result {
        decoder.deviate(DeviationKind::OtherName)?;
    }
    Ok(of_soap && !is_the_result)
}

/// Passes the children of Body that are only there to be referred to.
fn skip_targets(decoder: &mut Decoder<'_>) -> Result<()> {
    while decoder.xml.next_child()? && decoder.xml.attribute_count() > 0 && !decoder.is_strict_about_references() {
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
            return match needs_for_no_body(value, path) {
                Some(needed) if allows(decoder.strictness, needed) => decoder.deviate(DeviationKind::NoBody),
                Some(Strictness::Tolerant) => Err(advise_tolerance(decoder, error)),
                _ => Err(error),
            };
        }
        if term.is_element() && !is_at(path, &decoder.xml, Reach::First) {
            if !is_same_but_for_case(term.local, decoder.xml.local()) {
                return Err(decoder.about_pending(&format!("stands where {} belongs", expected())));
            }
            decoder.read_as(term)?;
        }
        read_into(value, decoder, path)?;
        if decoder.leftover.has_attributes() {
            decoder.note(DeviationKind::AttributesOfBody, &format!("/{}", term.local));
        }
    }
    skip_targets(decoder)?;
    if decoder.xml.next_child()? {
        return Err(decoder.about_pending("is not part of this message"));
    }
    Ok(())
}

/// The least tolerance under which nothing at all stands for this body, if any does.
pub fn needs_for_no_body(value: &dyn Value, path: Path) -> Option<Strictness> {
    match value.view() {
        _ if path.is_empty() => Some(Strictness::Lenient),
        View::Record(record, _) if record.shape().members == 0 => Some(Strictness::Lenient),
        View::Record(record, _) if record.shape().required == 0 => Some(Strictness::Tolerant),
        View::Nothing => Some(Strictness::Tolerant),
        _ => None,
    }
}

/// Whether `strictness` reads all that `needed` does.
pub fn allows(strictness: Strictness, needed: Strictness) -> bool {
    strictness == needed || strictness == Strictness::Tolerant
}
