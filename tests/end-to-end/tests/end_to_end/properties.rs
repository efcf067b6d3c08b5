//! Any value survives encoding and decoding, as text and as MTOM, however its bytes are split.

use fastrand::Rng;
use taltioni_bindings::operations::{GetHealthRecordItems, ResponseHeaders};
use wsdl_runtime::SoapVersion;
use wsdl_runtime::soap::{Format, encode_response};

use crate::*;

fn maybe<T>(rng: &mut Rng, make: impl FnOnce(&mut Rng) -> T) -> Option<T> {
    if rng.u8(0..4) > 0 { Some(make(rng)) } else { None }
}

fn list<T>(rng: &mut Rng, make: fn(&mut Rng) -> T) -> Option<Vec<T>> {
    maybe(rng, |rng| (0..rng.usize(0..4)).map(|_| make(rng)).collect())
}

fn text(rng: &mut Rng) -> String {
    const AWKWARD: [&str; 14] =
        [" ", "\r", "\n", "\r\n", "\t", "<", "&amp;", "]]>", "\"'", "\0", "\u{B}", "\u{FFFF}", "\u{FEFF}", "\u{85}"];
    let piece = |rng: &mut Rng| {
        if rng.bool() { AWKWARD[rng.usize(0..AWKWARD.len())].to_owned() } else { rng.char(..).to_string() }
    };
    (0..rng.usize(0..6)).map(|_| piece(rng)).collect()
}

fn instant(rng: &mut Rng) -> DateTime<Utc> {
    let first = -62_135_596_800;
    let last = 253_402_300_799;
    let seconds = [first - 3600, first, last, last + 3600, rng.i64(first..last), rng.i64(first..last)][rng.usize(0..6)];
    DateTime::from_timestamp(seconds, [0, 999_999_900, rng.u32(0..1_000_000_000)][rng.usize(0..3)]).unwrap()
}

fn number(rng: &mut Rng) -> f64 {
    let any = f64::from_bits(rng.u64(..));
    [f64::NAN, f64::NEG_INFINITY, -0.0, f64::MIN_POSITIVE, any, any, rng.f64() * 200.0][rng.usize(0..7)]
}

fn data(rng: &mut Rng) -> Binary {
    let length = [0, 1, 767, 768, rng.usize(0..3000)][rng.usize(0..5)];
    (0..length).map(|_| [b'\r', b'\n', b'-', rng.u8(..)][rng.usize(0..4)]).collect::<Vec<_>>().into()
}

fn item(rng: &mut Rng) -> ObservationItem {
    ObservationItem {
        value_type: maybe(rng, |rng| if rng.bool() { ItemValueType::YesNo } else { text(rng).as_str().into() }),
        text_value: maybe(rng, text),
        // Its Value is required and nillable.
        unit_code: maybe(rng, |rng| CodedValue { value: maybe(rng, text), ..Default::default() }),
        number_value: maybe(rng, number),
        date_value: maybe(rng, instant),
        boolean_value: maybe(rng, Rng::bool),
        ..Default::default()
    }
}

fn reply(seed: u64) -> GetHealthRecordItemsResponse {
    let rng = &mut Rng::with_seed(seed);
    let prescription = |rng: &mut Rng| Prescription { refills: maybe(rng, |rng| rng.i32(..)), ..Default::default() };
    let medications =
        maybe(rng, |rng| vec![Medication { prescription: maybe(rng, prescription), ..Default::default() }]);
    let health_record_data = HealthRecordData {
        observations: list(rng, |rng| Observation {
            notes: maybe(rng, text),
            observation_items: list(rng, item),
            ..Default::default()
        }),
        health_record_files: list(rng, |rng| HealthRecordFile {
            name: maybe(rng, text),
            data: maybe(rng, data),
            ..Default::default()
        }),
        medications,
        ..Default::default()
    };
    GetHealthRecordItemsResponse { health_record_data: Some(health_record_data), ..Default::default() }
}

#[tokio::test]
async fn any_value_survives() {
    let server = Server::start(|request| {
        let seed = request.number as u64;
        let format = if seed.is_multiple_of(2) { Format::text } else { Format::mtom }(SoapVersion::V1_1);
        let headers = ResponseHeaders { request_id: request.element("RequestId"), ..Default::default() };
        let encoded = encode_response::<GetHealthRecordItems>(&reply(seed / 2), &headers, &[], format).unwrap();
        let content_type = encoded.content_type().to_owned();
        let bytes = encoded.into_bytes();
        let mut rng = Rng::with_seed(seed);
        let mut rest = &bytes[..];
        let longest = [2, 20, 2000][rng.usize(0..3)];
        let chunks =
            std::iter::from_fn(|| rest.split_off(..rng.usize(1..=longest).min(rest.len())).filter(|it| !it.is_empty()));
        Response::chunked(&content_type, chunks)
    });
    let record = record_at(&server);
    // Debug tells -0 from 0 and takes NaN for NaN, which == does not, and leaves out only the bytes.
    let meaning = |reply: GetHealthRecordItemsResponse| {
        (
            format!("{reply:?}"),
            reply
                .health_record_data
                .unwrap()
                .health_record_files()
                .iter()
                .map(|it| it.data.clone())
                .collect::<Vec<_>>(),
        )
    };
    for seed in 0..1000 {
        assert_eq!(
            meaning(record.get_health_record_items(Default::default()).await.unwrap()),
            meaning(reply(seed / 2)),
            "seed {seed}"
        );
    }
}
