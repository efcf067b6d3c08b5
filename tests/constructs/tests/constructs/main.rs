//! Each fixture's generated code, on documents written by hand.

mod async_io;
mod attachments;
mod authentication;
mod base64_downloads;
mod class_names;
mod content_models;
mod custom_runtime;
mod custom_transport;
mod custom_types;
mod data_sets;
mod declared_in_unknown;
mod decoding_budget;
mod drift;
mod drifting_calls;
mod edition2;
mod empty_results;
mod encoded;
mod exactness;
mod existing_callers;
mod fast_paths;
mod fragments;
mod ignorable_markup;
mod logins;
mod mutated_replies;
mod nil_and_unknown;
mod nil_attributes;
mod odd_replies;
mod odd_servers;
mod old_stacks;
mod operations;
mod own_xml;
mod placeholders;
mod servers;
mod signatures;
mod time_patterns;
mod types;
mod user_code;
mod validation;
mod values;
mod yaserde_traits;

use test_support::{canonical, envelope};
use wsdl_runtime::SoapVersion;
use wsdl_runtime::edition2::Operation;
use wsdl_runtime::soap::{self, Format, MessageError, Package, Strictness};

/// `rest` is what follows `<Root` and its declarations: any attributes, `>`, and the content.
fn root(rest: &str) -> String {
    format!(r#"<Root xmlns="urn:t" xmlns:t="urn:t" xmlns:i="http://www.w3.org/2001/XMLSchema-instance"{rest}</Root>"#)
}

fn read<O: Operation>(xml: &str, strictness: Strictness) -> Result<O::Request, MessageError> {
    ignorable_markup::assert_same_request::<O>(&envelope("", xml), strictness);
    let package = Package::parse("text/xml", envelope("", xml).into(), Default::default())?;
    Ok(soap::decode_request::<O>(&package, Default::default(), strictness)?.unwrap().body)
}

fn assert_written<O: Operation>(value: &O::Request, expected: &str) {
    let written = soap::encode_request::<O>(value, &Default::default(), Format::text(SoapVersion::V1_1)).unwrap();
    let expected = envelope("", expected).replace("<s:Header></s:Header>", "");
    assert_eq!(canonical(std::str::from_utf8(&written.into_bytes()).unwrap()), canonical(&expected));
}

/// Reads a valid document with nothing unknown, and checks that writing it gives the same again.
fn round_trip<O: Operation>(rest: &str) -> O::Request {
    let value = read::<O>(&root(rest), Strictness::Strict).unwrap();
    assert_written::<O>(&value, &root(rest));
    value
}

/// The same for a document that has more than the contract does.
fn round_trip_lenient<O: Operation>(rest: &str) -> O::Request {
    assert!(read::<O>(&root(rest), Strictness::Strict).is_err());
    let value = read::<O>(&root(rest), Strictness::Lenient).unwrap();
    assert_written::<O>(&value, &root(rest));
    value
}

fn refusal<O: Operation>(rest: &str) -> String {
    read::<O>(&root(rest), Strictness::Lenient).expect_err("an error").to_string()
}
