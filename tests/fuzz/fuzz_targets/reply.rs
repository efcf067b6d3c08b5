//! The reply decoder never panics, and what it reads it writes back without change.
#![no_main]

use taltioni_bindings::operations as ops;
use wsdl_runtime::soap::{Format, Package, Strictness, decode_response, encode_response};
use wsdl_runtime::{Operation, SoapVersion};

fn check<O: Operation<Response: std::fmt::Debug>>(package: &Package) {
    let decode_as = |package: &Package, strictness| decode_response::<O>(package, Default::default(), strictness);
    let decode = |package: &Package| decode_as(package, Strictness::Tolerant);
    // Whatever is read with no deviation is valid, and a stricter reading never takes more.
    let deviations = |strictness| decode_as(package, strictness).ok()?.ok().map(|message| message.deviations.len());
    let [strict, lenient, tolerant] = [Strictness::Strict, Strictness::Lenient, Strictness::Tolerant].map(deviations);
    assert!(strict.is_none() || strict == lenient);
    assert!(lenient.is_none() || lenient == tolerant);
    assert!(tolerant != Some(0) || strict.is_some());
    let encode = |body: &O::Response| {
        let encoded = encode_response::<O>(body, &Default::default(), &[], Format::text(SoapVersion::V1_1));
        Package::parse("text/xml", encoded.expect("what was read can be written").into_bytes(), Default::default())
            .unwrap()
    };
    let first = match decode(package) {
        Ok(Ok(message)) => message.body,
        Ok(Err(fault)) => return drop(fault.try_detail::<O::Fault>()),
        Err(_) => return,
    };
    let second = decode(&encode(&first)).expect("what was written can be read").expect("it is no fault").body;
    // Raw XML may gain a namespace declaration on the way, and unknown members may change neighbours.
    let first = format!("{first:?}");
    let second = format!("{second:?}");
    assert!(first == second || first.contains("Unknown(Some(") || tolerant != Some(0), "{first}\n{second}");
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let is_multipart = bytes.trim_ascii_start().starts_with(b"--");
    let boundary = "uuid:7f3c2a10-55d1-4c0e-9b7a-2e61d0a4c9f3+id=1";
    let content_type =
        if is_multipart { format!("multipart/related; boundary={boundary}") } else { "text/xml".to_owned() };
    if let Ok(package) = Package::parse(&content_type, bytes.to_vec().into(), Default::default()) {
        check::<ops::GetHealthRecordItem>(&package);
        check::<ops::GetHealthRecordItems>(&package);
        check::<ops::GetHealthRecordItemsPaged>(&package);
        check::<ops::GetHealthRecordItemTypes>(&package);
        check::<ops::StoreHealthRecordItems>(&package);
    }
});
