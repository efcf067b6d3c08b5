//! Messages with any number of one construct.

#[derive(Clone, Copy)]
pub enum Kind {
    /// Of `tree.wsdl`.
    Literal,
    /// Of `ledger.wsdl`.
    Encoded,
    /// Of `tree.wsdl`, with MIME parts.
    Multipart,
}

pub struct Construct {
    pub name: &'static str,
    pub kind: Kind,
    /// How many the smaller message has.
    pub count: usize,
    pub message: fn(usize) -> String,
}

#[rustfmt::skip]
pub const CONSTRUCTS: &[Construct] = &[
    literal("instructions after white space", 2_000, |n| " ".repeat(14 * n) + &"<?a?><!---->".repeat(n) + &root("")),
    literal("comments after the envelope", 10_000, |n| root("") + &"<!----> ".repeat(n)),
    literal("stray tags before the envelope", 10_000, |n| "<a ".repeat(n) + &root("")),
    literal("text", 200_000, |n| root(&element("Text", &"x".repeat(n)))),
    literal("text in pieces", 5_000, |n| root(&element("Text", &"x<!----><![CDATA[y]]>".repeat(n)))),
    literal("character references", 5_000, |n| root(&element("Text", &"&lt;&#xD83D;&#xDE00;".repeat(n)))),
    literal("line ends and control characters", 30_000, |n| root(&element("x", &"\r\n\u{1}".repeat(n)))),
    literal("comments in an empty value", 10_000, |n| root(&element("Number", &"<!----> ".repeat(n)))),
    literal("base64 in lines", 20_000, |n| root(&element("Data", &"AAAA\n".repeat(n)))),
    literal("items of a simple list", 20_000, |n| root(&element("Words", &"a ".repeat(n)))),
    literal("empty entries", 5_000, |n| root(&"<Child/>".repeat(n))),
    literal("entries of a collapsed list", 3_000, |n| root(&element("Names", &"<Name>t:a</Name>".repeat(n)))),
    literal("nil entries with attributes", 2_000, |n| root(&element("Names", &"<Name i:nil='1' a=''/>".repeat(n)))),
    literal("unknown elements", 3_000, |n| root(&"<x/>".repeat(n))),
    literal("unknown elements, up to the budget", 100_000, |n| root(&"<x/>".repeat(n))),
    literal("misnamed entries", 3_000, |n| root(&"<child/>".repeat(n))),
    literal("entries out of order", 1_000, |n| root(&"<Child><Second>1</Second><First>1</First></Child>".repeat(n))),
    literal("invalid values", 1_000, |n| root(&"<Child><Number>x</Number></Child>".repeat(n))),
    literal("invalid values under a long prefix", 1_000, under_long_prefix),
    literal("mixed text and wildcards", 3_000, |n| root(&element("Open", &"t:a<x/>".repeat(n)))),
    literal("prefixes in mixed text", 2_000, |n| root(&format!("<Open{}>{}</Open>", declarations(n), each(n, |k| format!("p{k}:a "))))),
    literal("unknown attributes", 3_000, |n| child_with(&each(n, |k| format!(" a{k}=''")))),
    literal("wildcard attributes", 3_000, |n| root(&format!("<Open{}/>", each(n, |k| format!(" a{k}=''"))))),
    literal("attributes of one local name", 2_000, |n| child_with(&(declarations(n) + &each(n, |k| format!(" a{k}=''")) + &each(n, |k| format!(" p{k}:rank='1'"))))),
    literal("attributes with prefixes in their values", 2_000, |n| child_with(&(declarations(n) + &each(n, |k| format!(" p{k}:a='p{k}:b'"))))),
    literal("namespace declarations", 2_000, |n| root(&format!("<Child{}>{}</Child>", declarations(n), each(n, |k| format!("<p{k}:x/>"))))),
    literal("nesting", 12, |n| root(&nested("<Child>", "</Child>", n).repeat(200))),
    literal("nesting in raw XML", 12, |n| root(&nested("<x>", "</x>", n).repeat(200))),
    literal("nesting, misnamed at each level", 12, |n| root(&nested("<Child>", "<text/></Child>", n).repeat(50))),
    literal("nesting, out of order at each level", 12, |n| root(&nested("<Child>", "<Second>1</Second><First>1</First></Child>", n).repeat(20))),
    literal("headers", 2_000, |n| envelope(&"<t:h s:mustUnderstand='1'/>".repeat(n), "<Root/>")),
    literal("details of a fault", 3_000, |n| envelope("", &element("s:Fault", &element("detail", &"<x/>".repeat(n))))),
    literal("references to one target", 1_000, |n| envelope("", &(element("Root", &"<Child href='#a'/>".repeat(n)) + "<x id='a'/>"))),
    literal("references to targets far apart", 500, scattered_targets),
    literal("a chain of references", 12, |n| chains(n, 1, 50)),
    literal("references that double, past the limit", 1, |n| chains(25, 2, n)),
    encoded("entries of an array", 5_000, |n| labels("[]", &"<i>a</i>".repeat(n))),
    encoded("entries that state their place", 2_000, |n| labels("[]", &each(n, |k| format!("<i e:position='[{}]'/>", n - k - 1)))),
    encoded("gaps in an array", 40_000, |n| labels(&format!("[{n}]"), "<i e:position='[1]'/>")),
    encoded("gaps in an array, past the budget", 10_000_000, |n| ledger(&format!("<entries e:arrayType='l:Entry[{n}]' e:offset='[1]'/>"), "")),
    encoded("references in raw XML", 500, |n| entry(&format!("<labels/><x>{}</x>", "<y href='#a'/>".repeat(n)), "<z id='a'>1</z>")),
    mime("MIME parts", 900, |n| multipart("", &each(n, |k| format!("--b\r\nContent-ID: <{k}>\r\nContent-Location: {k}\r\n\r\nx\r\n")))),
    mime("MIME parts with no blank line", 900, |n| multipart("", &"--b\r\nA: b\r\n".repeat(n))),
    mime("headers of a part", 5_000, |n| multipart("", &format!("--b\r\n{}\r\nx\r\n", "Content-Type: a\r\n b\r\n".repeat(n)))),
    mime("near-boundaries in a part", 10_000, |n| multipart("", &format!("--b\r\nContent-ID: <a>\r\n\r\n{}", "--b--x\r\n".repeat(n)))),
    mime("references to one part", 1_000, |n| multipart(&"<Child><Text href='cid:a'/></Child>".repeat(n), &format!("--b\r\nContent-ID: <a>\r\n\r\n{}\r\n", "x".repeat(10 * n)))),
];

const fn literal(name: &'static str, count: usize, message: fn(usize) -> String) -> Construct {
    Construct { name, kind: Kind::Literal, count, message }
}

const fn encoded(name: &'static str, count: usize, message: fn(usize) -> String) -> Construct {
    Construct { name, kind: Kind::Encoded, count, message }
}

const fn mime(name: &'static str, count: usize, message: fn(usize) -> String) -> Construct {
    Construct { name, kind: Kind::Multipart, count, message }
}

fn each(count: usize, piece: impl Fn(usize) -> String) -> String {
    (0..count).map(piece).collect()
}

fn element(name: &str, content: &str) -> String {
    format!("<{name}>{content}</{name}>")
}

fn nested(start: &str, end: &str, depth: usize) -> String {
    start.repeat(depth) + &end.repeat(depth)
}

fn declarations(count: usize) -> String {
    each(count, |number| format!(" xmlns:p{number}='urn:{number}'"))
}

fn envelope(headers: &str, body: &str) -> String {
    let prefixes = "xmlns='urn:tree' xmlns:t='urn:tree' xmlns:i='http://www.w3.org/2001/XMLSchema-instance'";
    test_support::envelope(headers, body).replacen('>', &format!(" {prefixes}>"), 1)
}

fn root(content: &str) -> String {
    envelope("", &element("Root", content))
}

fn child_with(attributes: &str) -> String {
    root(&format!("<Child{attributes}/>"))
}

fn under_long_prefix(count: usize) -> String {
    let prefix = "p".repeat(10 * count);
    let entries = "<Child><Number/></Child>".repeat(count);
    root(&format!("<{prefix}:Child xmlns:{prefix}='urn:tree'>{entries}</{prefix}:Child>"))
}

/// Each target has a parent of its own, and a value that is an error until it is seen to be empty.
fn scattered_targets(count: usize) -> String {
    let references = each(count, |number| format!("<Child href='#{number}'/>"));
    let targets = each(count, |number| format!("<x id='p{number}'>\n<x id='{number}'><Number/></x></x>"));
    root(&(references + &targets))
}

/// Each target refers to the next one `width` times, and the root refers to the first `count` times.
fn chains(length: usize, width: usize, count: usize) -> String {
    let references = |target: usize, times| format!("<Child href='#{target}'/>").repeat(times);
    let targets = each(length, |number| format!("<x id='{number}'>{}</x>", references(number + 1, width)));
    envelope("", &format!("{}{targets}<x id='{length}'/>", element("Root", &references(0, count))))
}

fn ledger(result: &str, targets: &str) -> String {
    let prefixes = "xmlns:l='urn:ledger' xmlns:e='http://schemas.xmlsoap.org/soap/encoding/'";
    test_support::envelope("", &format!("<l:listEntriesResponse {prefixes}>{result}</l:listEntriesResponse>{targets}"))
}

fn entry(last_members: &str, targets: &str) -> String {
    let members = "<number>1</number><booked>2013-01-01T00:00:00Z</booked><amount>1</amount><currency/>\
                   <settled>1</settled><note/><payer><name/><account/></payer>";
    ledger(&format!("<entries><i>{members}{last_members}</i></entries>"), targets)
}

fn labels(size: &str, entries: &str) -> String {
    entry(&format!("<labels e:arrayType='l:s{size}'>{entries}</labels>"), "")
}

fn multipart(content: &str, parts: &str) -> String {
    format!("--b\r\n\r\n{}\r\n{parts}--b--", root(content))
}
