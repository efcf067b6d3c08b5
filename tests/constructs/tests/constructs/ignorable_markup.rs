//! A comment, a processing instruction or an empty CDATA section changes nothing, wherever XML allows one.
//!
//! The helpers that read a fixture's documents call this, so it covers each document that any test gives them.

use wsdl_runtime::Deviation;

use crate::*;

const MARKUP: [&str; 3] = ["<!-- </a> -->", "<?note <b>?>", "<![CDATA[]]>"];
/// A longer document tests a size, and has no place that shorter ones lack.
const MAX_BYTES: usize = 4000;

/// What was read, as it is written again, or the class and path of the error.
type Outcome = Result<(Vec<String>, Vec<Deviation>), String>;

pub fn assert_same_request<O: Operation>(message: &str, strictness: Strictness) {
    assert_same(message, &|package| {
        let read = soap::decode_request::<O>(package, Default::default(), strictness).map_err(describe)?.unwrap();
        let written = soap::encode_request::<O>(&read.body, &read.headers, Format::text(read.version));
        Ok((meaning(written), read.deviations))
    });
}

pub fn assert_same_reply<O: Operation>(message: &str, strictness: Strictness) {
    assert_same(message, &|package| {
        let read = soap::decode_response::<O>(package, Default::default(), strictness).map_err(describe)?;
        let read = read.map_err(|fault| format!("{} {}", fault.code(), fault.reason()))?;
        let written = soap::encode_response::<O>(&read.body, &read.headers, &[], Format::text(read.version));
        Ok((meaning(written), read.deviations))
    });
}

fn describe(error: MessageError) -> String {
    match error {
        MessageError::Xml(error) => format!("{:?} at {}", error.kind(), error.path()),
        other => other.to_string(),
    }
}

fn meaning(written: Result<soap::Encoded, wsdl_runtime::XmlError>) -> Vec<String> {
    match written {
        Ok(written) => {
            // The other reader cannot take `&#x0;`, and would take a first instruction for the declaration.
            let xml = String::from_utf8_lossy(&written.into_bytes()).replace("&#x", "#x");
            canonical(&format!("<?xml version='1.0'?>{xml}"))
        }
        Err(error) => vec![error.to_string()],
    }
}

fn assert_same(message: &str, read: &dyn Fn(&Package) -> Outcome) {
    let outcome = |xml: &str| read(&Package::parse("text/xml", xml.to_owned().into(), Default::default()).unwrap());
    if message.len() > MAX_BYTES || wsdl_runtime::Fragment::parse(message).is_err() {
        return;
    }
    let expected = outcome(message);
    let pieces = pieces(message);
    for markup in MARKUP {
        let mut everywhere = pieces.join(markup);
        if !markup.contains("CDATA") && !message.starts_with("<?xml") {
            everywhere = [markup, &everywhere, markup].concat();
        }
        assert_eq!(outcome(&everywhere), expected, "{markup} everywhere in {message}");
    }
    // With one alone, the fast paths read the rest.
    let mut random = fastrand::Rng::with_seed(message.len() as u64);
    let (before, after) = pieces.split_at(random.usize(1..pieces.len()));
    let once = [&before.concat(), random.choice(MARKUP).unwrap(), &after.concat()].concat();
    assert_eq!(outcome(&once), expected, "{once}");
}

/// Each tag, reference and character of a well-formed document, with `<a/>` as two tags.
fn pieces(document: &str) -> Vec<String> {
    let document = document.trim().replace("\r\n", "\n");
    let mut rest = document.as_str();
    let mut pieces = Vec::new();
    while let Some(first) = rest.chars().next() {
        let ends = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>"), ("&", ";")];
        let length = match ends.iter().find(|(start, _)| rest.starts_with(start)) {
            Some((_, end)) => rest.find(end).unwrap() + end.len(),
            None if first == '<' => tag_length(rest),
            None => first.len_utf8(),
        };
        let piece;
        (piece, rest) = rest.split_at(length);
        match piece.strip_suffix("/>") {
            Some(tag) => {
                pieces.extend([format!("{tag}>"), format!("</{}>", tag[1..].split_whitespace().next().unwrap())])
            }
            None => pieces.push(piece.to_owned()),
        }
    }
    pieces
}

fn tag_length(text: &str) -> usize {
    let mut quote = None;
    for (at, character) in text.char_indices() {
        match (quote, character) {
            (None, '>') => return at + 1,
            (None, '"' | '\'') => quote = Some(character),
            (Some(open), _) if open == character => quote = None,
            _ => {}
        }
    }
    panic!("the tag has no end")
}

#[test]
fn markup_goes_between_all_characters_and_into_empty_elements() {
    assert_eq!(pieces("<a b='>'>x&lt;ä<c d='1'/></a>").join("|"), "<a b='>'>|x|&lt;|ä|<c d='1'>|</c>|</a>");
}

#[test]
fn faults_headers_and_prefixes_in_raw_xml_are_unchanged() {
    use constructs::drift::service::Echo;
    let fault = "<s:Fault><faultcode>s:Client</faultcode><faultstring>No way</faultstring></s:Fault>";
    assert_same_reply::<Echo>(&envelope("<h>1</h>", fault), Strictness::Lenient);

    let divided = root(" xmlns:ev='urn:ev'><Id>1</Id><Coupon/><New>e<!---->v<![CDATA[]]>:Door</New>");
    let order = read::<Echo>(&divided, Strictness::Lenient).unwrap();
    assert!(order.unknown.elements().next().unwrap().as_xml().contains(r#"xmlns:ev="urn:ev""#));
}
