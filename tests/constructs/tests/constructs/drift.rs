//! Each row of the table in `docs/drift.md`, under each strictness.

use constructs::drift::service::Echo;
use constructs::drift::t::{Order, OrderChoice};
use wsdl_runtime::DeviationKind::{self, *};
use wsdl_runtime::soap::Message;
use wsdl_runtime::{Limits, XmlErrorKind};

use crate::*;

const Z: &str = r#"xmlns:z="http://schemas.microsoft.com/2003/10/Serialization/""#;

type Read = Result<Message<Order, ()>, MessageError>;

pub fn receive(content_type: &str, body: impl Into<Vec<u8>>, strictness: Strictness) -> Read {
    let package = Package::parse(content_type, body.into().into(), Default::default())?;
    Ok(soap::decode_response::<Echo>(&package, Default::default(), strictness)?.unwrap())
}

fn order(content: &str) -> String {
    envelope("", &root(&format!("><Id>1</Id><Coupon>c</Coupon>{content}")))
}

/// Reads what `needed` is the least strictness for, with exactly these deviations below the root.
fn drifted(message: &str, needed: Strictness, expected: &[(&str, DeviationKind)]) -> Order {
    assert!(receive("text/xml", message, Strictness::Strict).is_err(), "{message}");
    ignorable_markup::assert_same_reply::<Echo>(message, needed);
    let lenient = receive("text/xml", message, Strictness::Lenient);
    let tolerant = receive("text/xml", message, Strictness::Tolerant).unwrap();
    match lenient {
        Ok(lenient) => assert!(needed == Strictness::Lenient && lenient.body == tolerant.body),
        Err(error) => assert!(needed == Strictness::Tolerant && error.to_string().contains("Tolerant"), "{error}"),
    }
    let found: Vec<_> =
        tolerant.deviations.iter().map(|it| (it.path.trim_start_matches("/Envelope/Body/Root"), it.kind)).collect();
    assert_eq!(found, expected, "{message}");
    tolerant.body
}

fn lenient(content: &str, expected: &[(&str, DeviationKind)]) -> Order {
    drifted(&order(content), Strictness::Lenient, expected)
}

fn refused(message: &str) -> String {
    assert!(receive("text/xml", message, Strictness::Lenient).is_err());
    receive("text/xml", message, Strictness::Tolerant).err().expect("an error").to_string()
}

#[test]
fn a_valid_reply_has_no_deviation_and_nothing_unknown() {
    let typed = r#"<Paid xmlns:x="http://www.w3.org/2001/XMLSchema" i:type="x:boolean">1</Paid><Price i:type="t:Money">1</Price>"#;
    let message =
        receive("text/xml", order(&format!(r#"{typed}<Buyer i:nil="true" i:type="t:Person"/>"#)), Strictness::Strict)
            .unwrap();
    assert!(message.deviations.is_empty() && message.body.unknown.is_empty());
}

#[test]
fn a_name_in_another_namespace_or_case_takes_the_one_empty_place() {
    let read =
        lenient(r#"<buyer><Name xmlns="">Kim</Name></buyer>"#, &[("/buyer", OtherName), ("/buyer/Name", OtherName)]);
    assert_eq!(read.buyer.unwrap().name.as_deref(), Some("Kim"));
    assert_eq!(
        lenient(r#"<Lines><Line xmlns="">7</Line></Lines>"#, &[("/Lines/Line", OtherName)]).lines,
        Some(vec![7])
    );
    let read = lenient("<card>1</card><Expiry>--05</Expiry>", &[("/card", OtherName)]);
    assert!(matches!(read.choice, Some(OrderChoice::Card(it)) if it.card == "1"));

    let wrapper = envelope("", r#"<Root RANK="2"><Id xmlns="urn:t">1</Id><Coupon xmlns="urn:t"/></Root>"#);
    assert_eq!(drifted(&wrapper, Strictness::Lenient, &[("", OtherName), ("/@RANK", OtherName)]).rank, Some(2));
}

#[test]
fn a_near_name_never_takes_a_place_that_is_filled_or_contested() {
    assert_eq!(lenient("<paid>0</paid><Paid>1</Paid>", &[("/paid", UnknownMember)]).paid, Some(true));
    assert_eq!(
        lenient("<paid>0</paid><PAID>1</PAID>", &[("/paid", UnknownMember), ("/PAID", UnknownMember)]).paid,
        None
    );
    lenient("<card>1</card><Iban>FI</Iban>", &[("/card", UnknownMember)]);

    let read = lenient("<Lines><line>1</line><Line>2</Line></Lines>", &[("/Lines/line", UnknownMember)]);
    let inside = read.unknown.inside().next().unwrap();
    assert_eq!((inside.field, inside.unknown.elements().next().unwrap().text()), ("lines", "1".to_owned()));
    assert!(read.lines == Some(vec![2]) && !read.unknown.is_empty());

    let error = refused(&envelope("", &root("><id>1</id><ID>2</ID><Coupon/>")));
    assert!(
        error.contains("Id is missing (it is {urn:t}Id, and there is {urn:t}id)")
            && error.contains(r#"optional = ["Order.Id"]"#),
        "{error}"
    );
}

#[test]
fn members_are_read_in_any_order_even_beside_a_choice_or_a_wildcard() {
    lenient("<Price>1</Price><Paid>1</Paid>", &[("/Paid", OutOfOrder)]);
    for (content, late) in [
        ("<Card>1</Card><Paid>1</Paid><Expiry>--05</Expiry><Code>3</Code>", &["/Paid"][..]),
        ("<Paid>1</Paid><Code>3</Code><Expiry>--05</Expiry><Card>1</Card>", &["/Card", "/Expiry"]),
        ("<Paid>1</Paid><Card>1</Card><Expiry>--05</Expiry><Day>2000-01-01</Day><Code>3</Code>", &["/Code"]),
    ] {
        let read = lenient(content, &late.iter().map(|path| (*path, OutOfOrder)).collect::<Vec<_>>());
        assert!(read.paid == Some(true) && matches!(read.choice, Some(OrderChoice::Card(it)) if it.code == Some(3)));
    }
    let beside_wildcard = order("<Extras><Street>s</Street><New/><City>Oulu</City></Extras>");
    let extras = receive("text/xml", beside_wildcard, Strictness::Lenient).unwrap().body.extras.unwrap();
    assert_eq!((extras.city.as_deref(), extras.any.len()), (Some("Oulu"), 1));
    assert!(refused(&order("<Card>1</Card><Expiry>--05</Expiry><Iban>FI</Iban>")).contains("more often"));
}

#[test]
fn another_lexical_form_of_the_same_value_is_read() {
    let content = "<Paid>True</Paid><Price>1.0E-5</Price><Due>2013-01-31 17:00:00+0200</Due>\
                   <Card/><Expiry>--05--</Expiry><Code>3.0</Code><Day>2020-03-04T00:00:00Z</Day>";
    let read =
        lenient(content, &["/Paid", "/Price", "/Due", "/Expiry", "/Code", "/Day"].map(|path| (path, OtherSpelling)));
    let exact = "<Paid>true</Paid><Price>0.00001</Price><Due>2013-01-31T17:00:00+02:00</Due>\
                 <Card/><Expiry>--05</Expiry><Code>3</Code><Day>2020-03-04Z</Day>";
    assert_eq!(read, receive("text/xml", order(exact), Strictness::Strict).unwrap().body);
}

#[test]
fn what_is_empty_nil_or_missing_is_none_where_the_field_can_be() {
    let read = lenient(
        r#"<Paid/><Price> </Price><Due i:nil="1"/>"#,
        &[("/Paid", EmptyValue), ("/Price", EmptyValue), ("/Due", UnexpectedNil)],
    );
    assert_eq!((read.paid, read.price, read.due), (None, None, None));
    let bare = envelope("", &root(r#" rank=""><Id>1</Id>"#));
    assert_eq!(drifted(&bare, Strictness::Lenient, &[("/@rank", EmptyValue), ("/Coupon", MissingMember)]).coupon, None);
    for content in ["<Coupon/>", "<Id/><Coupon/>", r#"<Id i:nil="true"/><Coupon/>"#, "<Id>1,5</Id><Coupon/>"] {
        assert!(refused(&envelope("", &root(&format!(">{content}")))).contains("Order.Id"), "{content}");
    }
}

#[test]
fn a_type_that_cannot_be_resolved_is_read_as_the_declared_one() {
    for name in ["gone:Person", "t:Robot"] {
        let read = lenient(&format!(r#"<Buyer i:type="{name}"><Name>Kim</Name></Buyer>"#), &[("/Buyer", UnknownType)]);
        assert_eq!(read.buyer.unwrap().name.as_deref(), Some("Kim"));
    }
}

#[test]
fn an_invalid_value_is_kept_and_written_back_until_its_field_is_set() {
    for (name, value) in [
        ("Price", "1,5"),
        ("Due", "2013-01-01"),
        ("Day", "0000-00-00"),
        ("Day", "2020-03-04T01:00:00"),
        ("Buyer", "Kim"),
        ("Paid", "<b>no</b>"),
    ] {
        let content = format!("<{name}>{value}</{name}>");
        let read = drifted(&order(&content), Strictness::Tolerant, &[(&format!("/{name}"), UnfitValue)]);
        assert_eq!(read.unknown.elements().next().unwrap().name().local, name);
        assert_written::<Echo>(&read, &root(&format!("><Id>1</Id><Coupon>c</Coupon>{content}")));
    }
    let overflow =
        envelope("", &root(r#" rank="x"><Id>1</Id><Coupon/><Price>1,5</Price><Buyer><Age>300</Age></Buyer>"#));
    let read = drifted(
        &overflow,
        Strictness::Tolerant,
        &[("/@rank", UnfitValue), ("/Price", UnfitValue), ("/Buyer/Age", UnfitValue)],
    );
    let mended = Order { rank: Some(1), price: Some(2.into()), buyer: None, ..read };
    assert_written::<Echo>(&mended, &root(r#" rank="1"><Id>1</Id><Coupon/><Price>2</Price>"#));
    // An entry's place may mean something, and a required member takes its struct with it.
    refused(&order("<Lines><Line>x</Line></Lines>"));
    refused(&order("<Card/><Expiry>May</Expiry>"));
}

#[test]
fn a_reference_is_read_as_its_target() {
    let kim = "<Name>Kim</Name>";
    for content in [
        format!(r##"<Buyer id="r">{kim}</Buyer><Payer href="#r"/>"##),
        format!(r#"<Buyer {Z} z:Id="r">{kim}</Buyer><Payer {Z} z:Ref="r" i:nil="true"/>"#),
    ] {
        let read = lenient(&content, &[("/Payer", Reference)]);
        assert_written::<Echo>(
            &read,
            &root(&format!("><Id>1</Id><Coupon>c</Coupon><Buyer>{kim}</Buyer><Payer>{kim}</Payer>")),
        );
    }
    let after = order(r##"<Buyer href="#r"/>"##)
        .replace("</s:Body>", r#"<multiRef id="r" xmlns:n="urn:t"><n:Age>1.0</n:Age></multiRef></s:Body>"#);
    let read = drifted(&after, Strictness::Lenient, &[("/Buyer", Reference), ("/Buyer/Age", OtherSpelling)]);
    assert_eq!(read.buyer.unwrap().age, Some(1));

    assert!(refused(&order(r##"<Payer href="#r"/>"##)).contains("no one element has"));
    assert!(refused(&order(r##"<Buyer id="r"><Friend href="#r"/></Buyer>"##)).contains("cycle"));
    assert!(refused(&order(r#"<Scan href="cid:a"/>"#)).contains("not in the message"));
    let parts = format!(
        "--b\r\n\r\n{}\r\n--b\r\nContent-ID: <a>\r\n\r\n\x01\x02\r\n--b--\r\n",
        order(r#"<Scan href="cid:a"/>"#)
    );
    let read = receive("multipart/related; boundary=b", parts.clone(), Strictness::Lenient).unwrap();
    assert_eq!(read.body.scan, Some((&[1, 2]).into()));
    assert_eq!(drifted(&parts, Strictness::Tolerant, &[("", MimeFraming), ("/Scan", Reference)]), read.body);
}

#[test]
fn references_cannot_multiply_a_message_without_end() {
    let doubling = |level: usize| {
        format!(r##"<Friend id="r{level}"><Friend href="#r{0}"/><Friend href="#r{0}"/></Friend>"##, level + 1)
    };
    let message = order(&format!(r#"<Buyer>{}<Friend id="r40"/></Buyer>"#, (0..40).map(doubling).collect::<String>()));
    let package = Package::parse("text/xml", message.into(), Default::default()).unwrap();
    let read =
        soap::decode_response::<Echo>(&package, Limits::default().referenced_bytes(100_000), Strictness::Lenient);
    assert!(
        matches!(read, Err(MessageError::Xml(error)) if error.kind() == XmlErrorKind::Limit && error.to_string().contains("referenced_bytes"))
    );
}

#[test]
fn drift_at_every_level_is_not_read_again_for_every_level() {
    let nested = format!("<Buyer>{}{}</Buyer>", "<Friend>".repeat(20), "<name>n</name></Friend>".repeat(20));
    assert_eq!(
        receive("text/xml", order(&nested), Strictness::Lenient)
            .unwrap()
            .deviations
            .iter()
            .filter(|it| it.kind == OtherName)
            .count(),
        20
    );
    let many = receive("text/xml", order(&"<New/>".repeat(10_500)), Strictness::Lenient).unwrap();
    assert_eq!(
        (many.deviations.len(), many.deviations[10_000].kind, many.body.unknown.elements().count()),
        (10_001, More, 10_500)
    );
}

#[test]
fn the_declaration_wins_where_the_bytes_show_that_the_header_is_wrong() {
    let declared =
        |encoding: &str| format!(r#"<?xml version="1.0" encoding="{encoding}"?>{}"#, order("<Iban>café</Iban>"));
    let latin1: Vec<u8> = declared("ISO-8859-1").chars().map(|it| it as u8).collect();
    for (charset, body) in [("utf-8", latin1), ("iso-8859-1", declared("UTF-8").into_bytes())] {
        let content_type = format!("text/xml; charset={charset}");
        assert!(receive(&content_type, body.clone(), Strictness::Strict).is_err());
        let read = receive(&content_type, body, Strictness::Lenient).unwrap();
        assert_eq!((read.body.choice, read.deviations[0].kind), (Some(OrderChoice::Iban("café".into())), Charset));
    }
}

#[test]
fn damage_around_the_body_is_read_past_only_by_opt_in() {
    for (before, after) in
        [("Notice: old\n<?xml version=\"1.0\"?>", ""), ("<br />\n<b>Warning</b>: x", ""), ("", "\0\0")]
    {
        drifted(&format!("{before}{}{after}", order("")), Strictness::Tolerant, &[("", StrayText)]);
    }
    let header = order("").replace("<s:Header>", r#"<s:Header><Trace old:flag="0"/>"#);
    drifted(&header, Strictness::Tolerant, &[("/Envelope/Header/Trace", UndeclaredPrefix)]);
    refused(&order("").repeat(2));
    refused(&format!("<!DOCTYPE x>{}", order("")));
}

#[test]
fn an_element_with_an_undeclared_prefix_is_in_no_namespace_by_opt_in() {
    let message = order("<old:Paid>1</old:Paid><New><old:Note>n</old:Note><Own/></New>");
    let expected =
        [("/Paid", OtherName), ("/New", UnknownMember), ("/Paid", UndeclaredPrefix), ("/New/Note", UndeclaredPrefix)];
    let read = drifted(&message, Strictness::Tolerant, &expected);
    let kept = r#"<New xmlns:old="urn:undeclared-prefix:old"><old:Note>n</old:Note><Own/></New>"#;
    assert_written::<Echo>(&read, &root(&format!("><Id>1</Id><Coupon>c</Coupon><Paid>true</Paid>{kept}")));

    // Without its namespace, this would be an empty string.
    let nil = order(r#"<Iban xsi:nil="true"/>"#);
    assert!(refused(&nil).contains("prefix") && !hint(&nil, Strictness::Lenient).contains("Tolerant"));
}

#[test]
fn nil_is_read_in_any_case_and_under_its_old_names() {
    let drafts =
        r#"xmlns:a="http://www.w3.org/1999/XMLSchema-instance" xmlns:b="http://www.w3.org/2000/10/XMLSchema-instance""#;
    for (attribute, path, kind, expected) in [
        (r#"i:nil="True""#, "/Coupon/@nil", OtherSpelling, None),
        (r#"i:nil=" FALSE ""#, "/Coupon/@nil", OtherSpelling, Some("")),
        (r#"i:null="true""#, "/Coupon/@null", OtherName, None),
        (r#"a:null="1""#, "/Coupon/@null", OtherName, None),
        (r#"b:nil="true""#, "/Coupon/@nil", OtherName, None),
        (r#"a:null="0""#, "/Coupon/@null", OtherName, Some("")),
    ] {
        let message = envelope("", &root(&format!("><Id>1</Id><Coupon {drafts} {attribute}/>")));
        assert_eq!(drifted(&message, Strictness::Lenient, &[(path, kind)]).coupon.as_deref(), expected);
    }
    assert!(refused(&order(r#"<Buyer i:nil="yes"/>"#)).contains("not a boolean"));
    assert!(hint(&order(&format!(r#"<Buyer {drafts} a:null="yes"/>"#)), Strictness::Lenient).contains("not a boolean"));
}

#[test]
fn entries_with_a_generic_name_are_entries_unless_others_have_the_right_one() {
    let encoding = r#"xmlns:e="http://schemas.xmlsoap.org/soap/encoding/""#;
    for (attributes, name) in [("", "item"), ("", "e:int"), (r#"e:arrayType="int[2]""#, "number")] {
        let path = format!("/Lines/{}", name.trim_start_matches("e:"));
        let content = format!("<Lines {encoding} {attributes}><{name}>1</{name}><{name}>2</{name}></Lines>");
        assert_eq!(lenient(&content, &[(&path, Renamed), (&path, Renamed)]).lines, Some(vec![1, 2]));
    }
    let beside = lenient("<Lines><item>1</item><Line>2</Line></Lines>", &[("/Lines/item", UnknownMember)]);
    assert_eq!(beside.lines, Some(vec![2]));
}

#[test]
fn a_list_or_a_struct_that_hides_its_data_is_empty_only_by_opt_in() {
    for (content, inner, outer) in [
        ("<Lines><Total>0</Total></Lines>", "/Lines/Total", "/Lines"),
        ("<Buyer><Person><Name>Kim</Name></Person></Buyer>", "/Buyer/Person", "/Buyer"),
        ("<Buyer><item><key>Name</key><value>Kim</value></item></Buyer>", "/Buyer/item", "/Buyer"),
    ] {
        drifted(&order(content), Strictness::Tolerant, &[(inner, UnknownMember), (outer, EmptyResult)]);
        // What an application has stored still opens.
        wsdl_runtime::from_xml::<Order>(&root(&format!("><Id>1</Id><Coupon/>{content}"))).unwrap();
    }
    lenient("<Lines><New/></Lines>", &[("/Lines/New", UnknownMember)]);
    lenient("<Buyer><Nickname>K</Nickname></Buyer>", &[("/Buyer/Nickname", UnknownMember)]);
}

#[test]
fn a_single_member_that_is_sent_twice_is_kept_by_opt_in() {
    let content = "<Paid>true</Paid><Paid>false</Paid>";
    let read = drifted(&order(content), Strictness::Tolerant, &[("/Paid", ExtraOccurrence)]);
    assert_eq!((read.paid, &*read.unknown.elements().next().unwrap().text()), (Some(true), "false"));
    // Which of the two to send is for the application to say.
    assert!(wsdl_runtime::to_xml(&read).unwrap_err().to_string().contains("reset `unknown`"));
    refused(&order(r#"<Buyer i:nil="true"/><Buyer><Name>Kim</Name></Buyer>"#));
}

#[test]
fn a_link_that_is_not_followed_is_never_an_empty_value() {
    for (name, link) in [
        ("Scan", r#"href="https://example.com/scan""#),
        ("Scan", r#"xmlns:l="http://www.w3.org/1999/xlink" l:href="scan""#),
        ("Lines", r#"href="lines""#),
        ("Buyer", r#"href="kim""#),
    ] {
        let content = format!("<{name} {link}/>");
        let read = drifted(&order(&content), Strictness::Tolerant, &[(&format!("/{name}"), UnfitValue)]);
        assert!(wsdl_runtime::to_xml(&read).unwrap_err().to_string().contains("reset `unknown`"));
        assert_eq!((read.scan, read.lines, read.buyer), (None, None, None));
    }
    let parts =
        format!("--b\r\n\r\n{}\r\n--b\r\nContent-ID: <a@b>\r\n\r\nabc\r\n--b--\r\n", order(r#"<Scan href="a@b"/>"#));
    let read = drifted(&parts, Strictness::Tolerant, &[("", MimeFraming), ("/Scan", Reference)]);
    assert!(read.scan == Some(b"abc".into()) && read.unknown.is_empty());
}

fn hint(message: &str, strictness: Strictness) -> String {
    receive("text/xml", message, strictness).err().expect("an error").to_string()
}

#[test]
fn an_error_names_the_setting_that_gets_past_it() {
    for content in ["<Paid>True</Paid>", "<Paid/>", "<paid>1</paid>", "<New/>", r#"<Paid i:nil="1"/>"#] {
        assert!(hint(&order(content), Strictness::Strict).contains("`Strictness::Lenient`"), "{content}");
    }
    assert!(hint(&envelope("", &root("><Id>1</Id>")), Strictness::Strict).contains("`Strictness::Lenient`"));
    for (content, member) in [
        ("<Lines><Line>x</Line></Lines>", "Order.Lines"),
        (r#"<Lines><Line i:nil="1"/></Lines>"#, "Order.Lines"),
        (r##"<Payer href="#r"/>"##, "Order.Payer"),
        (r#"<Buyer><Age i:nil="1"/><Age>1</Age></Buyer>"#, "Order.Buyer"),
    ] {
        let error = refused(&order(content));
        assert!(error.contains(&format!(r#""{member}" = "fragment""#)), "{error}");
    }
    assert!(refused(&order(&("<New>".repeat(200) + &"</New>".repeat(200)))).contains("`Limits::depth`"));
    // Raw XML would lack the part as well.
    let include = r#"<Scan><Include xmlns="http://www.w3.org/2004/08/xop/include" href="cid:a"/></Scan>"#;
    assert!(!refused(&order(include)).contains("retype"));
}

#[test]
fn the_settings_loosen_a_member_or_a_type() {
    let read =
        round_trip::<constructs::loosened::service::Echo>("><Due>0000-00-00</Due><Buyer>Kim</Buyer><Key>k</Key>");
    assert_eq!((read.receipt, &*read.due, &*read.buyer.text(), &*read.key), (None, "0000-00-00", "Kim", "k"));
}
