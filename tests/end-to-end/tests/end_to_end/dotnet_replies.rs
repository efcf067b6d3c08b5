//! Each message in `tests/wcf-messages`, served over a socket.

use taltioni_bindings::operations as ops;
use test_support::canonical;
use test_support::every_field::{assert_all_set, bytes};
use wsdl_runtime::SoapVersion;
use wsdl_runtime::soap::{Format, encode_response};

use crate::*;

/// Writing a reply again gives .NET's document, less nil members and nil list entries.
fn assert_nothing_lost<O: Operation>(file: &str, body: &O::Response) {
    let written =
        encode_response::<O>(body, &Default::default(), &[], Format::text(SoapVersion::V1_1)).unwrap().into_bytes();
    let meaning = |xml: &[u8]| {
        let mut lines = canonical(std::str::from_utf8(xml).unwrap());
        lines.drain(..lines.iter().position(|line| line.ends_with("}Body>")).unwrap());
        // ItemId is required, so its nil must stay. Any other nil is an absent value.
        while let Some(at) = lines.iter().position(|line| line.ends_with(" nil>") && !line.contains("}ItemId")) {
            lines.drain(at..at + 2);
        }
        lines.into_iter().map(|line| canonical_form(line.trim_matches('"')).unwrap_or(line)).collect::<Vec<_>>()
    };
    assert_eq!(meaning(&written), meaning(&Canned::load(file).body), "{file}");
}

/// One lexical form for an instant or a number in scientific notation.
fn canonical_form(text: &str) -> Option<String> {
    if let Ok(instant) = text.parse::<DateTime<Utc>>().or_else(|_| format!("{text}Z").parse()) {
        return Some(instant.to_string());
    }
    if text.contains('E') { text.parse::<f64>().ok().map(|number| number.to_string()) } else { None }
}

async fn from_record<O: Operation<RequestHeaders = ops::RecordHeaders>>(file: &str) -> O::Response {
    let body = record_at(&Canned::serve(file)).send::<O>(&Default::default()).await.unwrap().body;
    if !file.ends_with(".mtom") {
        assert_nothing_lost::<O>(file, &body);
    }
    body
}

async fn from_client<O: Operation<RequestHeaders = ops::GeneralHeaders>>(file: &str) -> O::Response {
    let body = builder(&Canned::serve(file)).build().unwrap().send::<O>(&Default::default()).await.unwrap().body;
    assert_nothing_lost::<O>(file, &body);
    body
}

async fn items(file: &str) -> Option<HealthRecordData> {
    from_record::<ops::GetHealthRecordItems>(file).await.health_record_data
}

#[tokio::test]
async fn every_field_lands_in_its_own_place() {
    let replies = [
        ("codes.xml", serde_json::json!(from_client::<ops::GetCodes>("codes.xml").await)),
        ("item-types.xml", serde_json::json!(from_client::<ops::GetHealthRecordItemTypes>("item-types.xml").await)),
        (
            "application-info.xml",
            serde_json::json!(from_client::<ops::GetApplicationInfo>("application-info.xml").await),
        ),
        ("profile.xml", serde_json::json!(from_record::<ops::GetHealthRecordProfile>("profile.xml").await)),
        ("user-profile.xml", serde_json::json!(from_record::<ops::GetUserProfile>("user-profile.xml").await)),
        (
            "authorization-info.xml",
            serde_json::json!(from_record::<ops::GetAuthorizationInfo>("authorization-info.xml").await),
        ),
        ("items-full.xml", serde_json::json!(items("items-full.xml").await)),
    ];
    for (file, reply) in replies {
        let texts = canonical(&String::from_utf8(Canned::load(file).body).unwrap())
            .iter()
            .filter(|it| it.starts_with('"'))
            .count();
        // The one text that is no field is the RequestId.
        assert_eq!(assert_all_set("reply", &reply), texts - 1, "{file}");
    }
}

#[tokio::test]
async fn about_needs_no_credentials() {
    let server = Canned::serve("about.xml");
    let client = Client::builder(server.url()).build().unwrap();
    let about = client.about(About::default()).await.unwrap();
    assert_eq!(about.service_description.as_deref(), Some("Taltioni API 1.0"));
    assert_nothing_lost::<ops::About>("about.xml", &about);
    assert!(client.get_codes(Default::default()).await.unwrap_err().to_string().contains("no credentials"));
    assert_eq!(server.requests().len(), 1);
}

#[tokio::test]
async fn a_page_and_a_store_result() {
    let page = from_record::<ops::GetHealthRecordItemsPaged>("page.xml").await;
    let weights: Vec<_> =
        page.health_record_data.unwrap().observations().iter().map(|it| it.number("Weight", "kg")).collect();
    assert_eq!((page.expected_count, weights), (Some(25), vec![Some(70.0), Some(70.1), Some(70.2)]));

    let result = from_record::<ops::StoreHealthRecordItems>("store.xml").await.store_items_result.unwrap();
    assert_eq!((result.is_errors, result.error_messages()), (Some(true), &["Unit must be kg".to_owned()][..]));
    let details: Vec<_> = result.detailed_results().iter().map(|it| (it.success, it.item_id.as_deref())).collect();
    assert_eq!(details, [(true, Some("f8d2cbf309964a8d90c2103b7c54f32a")), (false, None)]);
}

#[tokio::test]
async fn nil_and_empty_are_distinct() {
    assert_eq!(items("items-nil.xml").await, None);
    let data = items("items-empty.xml").await.unwrap();
    assert_eq!((&data.observations, &data.conditions), (&Some(vec![]), &None));
    assert_eq!(data.allergies(), [Allergy { name: Some("Birch".into()), ..Default::default() }]);
}

#[tokio::test]
async fn edge_values_are_exact() {
    let data = items("items-edge-values.xml").await.unwrap();
    let show = |it: &Observation| {
        let number = it.number("Steps", "").unwrap();
        (format!("{:?}", it.effective_date_time.unwrap()), it.notes.clone().unwrap(), format!("{number:?}"))
    };
    let expected = [
        ("2013-06-01T08:30:00Z", "  padded  ", "NaN"),
        ("0001-01-01T00:00:00Z", " ", "inf"),
        ("9999-12-31T23:59:59.999999900Z", "", "-inf"),
        ("2013-01-01T17:00:00.000000100Z", "line 1\r\nline 2\ttab", "1e21"),
        ("2013-06-01T05:30:00Z", "<b>Åsa & Väinö</b> ]]> \"š\" 😀", "1.5e-7"),
    ];
    assert_eq!(
        data.observations().iter().map(show).collect::<Vec<_>>(),
        expected.map(|(a, b, c)| (a.into(), b.into(), c.into()))
    );
    let stored: HealthRecordData = serde_json::from_str(&serde_json::to_string(&data).unwrap()).unwrap();
    assert_eq!(to_xml(&stored), to_xml(&data));

    let data = items("items-control-char.xml").await.unwrap();
    assert_eq!((data.allergies()[0].notes.as_deref(), data.allergies().len()), (Some("pasted\u{B}from\u{1}Word"), 2));
}

#[tokio::test]
async fn files_come_inline_or_attached() {
    let attached = [bytes(4096), b"\r\n--\r\n".to_vec()].concat();
    for (file, expected) in [("file-inline.xml", bytes(4096)), ("file.mtom", attached), ("file-small.mtom", bytes(100))]
    {
        let reply = from_record::<ops::GetHealthRecordItem>(file).await;
        let stored = &reply.health_record_data.as_ref().unwrap().health_record_files()[0];
        assert_eq!(
            (stored.name.as_deref(), stored.data.as_deref()),
            (Some("röntgen.pdf"), Some(&expected[..])),
            "{file}"
        );
        assert_eq!(from_xml(&to_xml(&reply).unwrap()), Ok(reply));
    }
}

#[tokio::test]
async fn faults_are_typed() {
    let faults = [
        ("fault-access-denied.xml", "Access denied", Some(SenderFaultCode::AccessDenied), None),
        ("fault-not-found.mtom", "Item not found", Some(SenderFaultCode::NotFound), None),
        ("fault-internal.xml", "Internal error", None, Some(ReceiverFaultCode::InternalServerError)),
        ("fault-no-detail.xml", "No detail element", None, None),
    ];
    for (file, reason, sender, receiver) in faults {
        let server = Canned::serve(file);
        let error = record_at(&server).get_user_profile(Default::default()).await.unwrap_err();
        assert_eq!(
            (error.is_access_denied(), error.is_not_found()),
            (file.contains("denied"), file.contains("not-found"))
        );
        assert_eq!(
            (error.sender_fault().and_then(|it| it.code), error.receiver_fault().and_then(|it| it.code)),
            (sender, receiver)
        );
        assert_eq!((error.fault().unwrap().reason(), error.operation()), (reason, Some("GetUserProfile")));
        assert_eq!(error.request_id(), server.requests()[0].element("RequestId").as_deref());
    }
}

#[test]
fn no_message_is_left_untested() {
    let source = include_str!("dotnet_replies.rs");
    assert!(Canned::index().iter().all(|row| source.contains(&format!("\"{}\"", row[0]))));
}
