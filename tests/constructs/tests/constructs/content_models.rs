use crate::*;

#[test]
fn choices_nest_and_repeat() {
    use constructs::choice::service::Echo;
    use constructs::choice::t::{RootChoice, RootChoice2};
    let value = round_trip::<Echo>("><Iban>FI1</Iban><Bic>B</Bic><Drop>1</Drop><Add>2</Add><Drop>3</Drop><End/>");
    assert!(
        matches!(value.choice, RootChoice::Iban(account) if account.iban == "FI1" && account.bic.as_deref() == Some("B"))
    );
    assert_eq!(value.choice_2, [RootChoice2::Drop(1), RootChoice2::Add(2), RootChoice2::Drop(3)]);
    assert_eq!(
        round_trip::<Echo>("><Voucher>1</Voucher><Voucher>2</Voucher><End/>").choice,
        RootChoice::Voucher(vec![1, 2])
    );
    assert_eq!(round_trip::<Echo>(r#"><Card i:nil="true"/><End/>"#).choice, RootChoice::Card(None));
    assert!(refusal::<Echo>("><End/>").contains("required member choice is missing"));
    assert!(refusal::<Echo>("><Cash>true</Cash><Card>1</Card><End/>").contains("Card occurs more often"));
}

#[test]
fn all_takes_any_order_and_writes_the_schema_order() {
    use constructs::all::service::Echo;
    let value = read::<Echo>(&root("><C>3</C><A>1</A>"), Strictness::Strict).unwrap();
    assert_eq!((value.a, value.b, value.c), (1, None, 3));
    assert_written::<Echo>(&value, &root("><A>1</A><C>3</C>"));
    assert!(refusal::<Echo>("><A>1</A><C>3</C><A>2</A>").contains("A occurs more often"));
}

#[test]
fn groups_are_inlined_unless_they_repeat_or_are_optional() {
    use constructs::group::service::Echo;
    let value = round_trip::<Echo>(
        "><First>a</First><Last>b</Last><Key>x</Key><Key>y</Key><Value>2</Value><From>1</From><To>9</To><First>c</First>",
    );
    assert_eq!((value.first.as_str(), value.first_2.as_deref()), ("a", Some("c")));
    assert_eq!(
        value.reading.iter().map(|it| (it.key.as_str(), it.value)).collect::<Vec<_>>(),
        [("x", None), ("y", Some(2))]
    );
    assert_eq!(value.sequence.map(|it| (it.from, it.to)), Some((1, 9)));
    assert!(refusal::<Echo>("><First/><Last/><From>1</From>").contains("required member To is missing"));
    let without_steps = round_trip::<Echo>("><First/><Last/><Total>1</Total>");
    assert_eq!((without_steps.sequence_2, without_steps.total), (None, Some(1)));
    let grown = round_trip_lenient::<Echo>("><First/><Last/><Key>x</Key><New>1</New><Value>2</Value>");
    assert_eq!(grown.reading[0].value, Some(2));
}

#[test]
fn wildcards_and_any_type_carry_their_namespaces() {
    use constructs::wildcards::service::Echo;
    let mut value = round_trip::<Echo>(
        r#" xmlns:o="urn:o" xmlns:x="http://www.w3.org/2001/XMLSchema" known="1" o:extra="2">
        <Anything i:type="x:int">5</Anything><Local xmlns=""/><Middle/><o:One a="&lt;"><Two>t:name</Two></o:One><o:Three/>"#,
    );
    assert_eq!((value.anything.text().as_str(), value.known), ("5", Some(1)));
    assert_eq!(value.any.as_ref().unwrap().name().local, "Local");
    assert_eq!(
        value.any_2[0].as_xml(),
        r#"<o:One xmlns="urn:t" xmlns:t="urn:t" xmlns:o="urn:o" a="&lt;"><Two>t:name</Two></o:One>"#
    );
    assert_eq!((value.other_attributes[0].name.to_string().as_str(), value.any_2.len()), ("{urn:o}extra", 2));

    value = Default::default();
    value.anything = r#"<other xmlns="urn:o" a="1"><child/></other>"#.parse().unwrap();
    assert_written::<Echo>(&value, &root(r#"><Anything a="1"><child xmlns="urn:o"/></Anything><Middle/>"#));
}

#[test]
fn mixed_text_stays_between_the_children() {
    let value =
        round_trip::<constructs::mixed::service::Echo>(">Take <b>two</b> &amp; <![CDATA[<rest>]]><i>x</i><i>y</i>.");
    assert_eq!(value.text.pieces, [(0, "Take ".into()), (1, " & <rest>".into()), (3, ".".into())]);
    assert_eq!(value.choice.len(), 3);
}

#[test]
fn text_among_elements_is_refused_rather_than_dropped() {
    assert!(
        refusal::<constructs::all::service::Echo>("><A>1</A>stray<C>3</C>").contains("text where only elements belong")
    );
}

#[test]
fn substitutes_are_a_choice_and_references_are_fields() {
    use constructs::substitution::t::PetGroup;
    let value =
        round_trip::<constructs::substitution::service::Echo>(r#"><Kitten>a</Kitten><Cat>b</Cat><Owner name="c"/>"#);
    assert_eq!(value.pet, [PetGroup::Kitten("a".into()), PetGroup::Cat("b".into())]);
    assert_eq!(value.owner.name.as_deref(), Some("c"));
}

#[test]
fn recursive_types_are_boxed_and_have_defaults() {
    use constructs::recursion::t::{Endless, Sum, SumChoice};
    let value = round_trip::<constructs::recursion::service::Echo>(
        "><Node><Next><Next/></Next></Node><Sum><Sum><Number>1</Number></Sum></Sum><Tree><Branch><Branch/></Branch></Tree>",
    );
    assert_eq!(value.node.next.unwrap().next.unwrap().next, None);
    assert_eq!(value.tree.unwrap().branch[0].branch.len(), 1);
    assert_eq!(*Sum::default().choice, SumChoice::Number(0));
    assert_eq!(Endless::default().again, None);
}

#[test]
fn the_deepest_nesting_that_a_limit_allows_fits_a_small_stack() {
    use constructs::recursion::service::Echo;
    let check = || {
        let read = |depth: usize| {
            let sums = format!("><Node/>{}<Number>1</Number>{}", "<Sum>".repeat(depth), "</Sum>".repeat(depth));
            let limits = wsdl_runtime::Limits::default().depth(usize::MAX);
            let package = Package::parse("text/xml", envelope("", &root(&sums)).into(), limits).unwrap();
            soap::decode_request::<Echo>(&package, limits, Strictness::Lenient).map(|message| message.unwrap().body)
        };
        let deepest = read(396).unwrap();
        assert!(deepest == deepest.clone() && wsdl_runtime::to_xml(&deepest).is_ok());
        assert!(read(100_000).unwrap_err().to_string().contains("deeper than the limit of 400"));
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(check).unwrap().join().unwrap();
}
