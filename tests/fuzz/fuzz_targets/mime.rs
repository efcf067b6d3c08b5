//! The MIME reader never panics, and gives any attachment back byte for byte.
#![no_main]

use wsdl_runtime::soap::Package;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // The input as a Content-Type, and as a body whose first word is its boundary.
    let text = String::from_utf8_lossy(bytes);
    let boundary = text.split_whitespace().next().unwrap_or_default().trim_start_matches("--");
    for content_type in [text.to_string(), format!("multipart/related; start=<a>; boundary=\"{boundary}\"")] {
        if let Ok(package) = Package::parse(&content_type, bytes.to_vec().into(), Default::default()) {
            let _ = package.fault(Default::default());
        }
    }

    // The input as an attachment.
    if !text.contains("--b") {
        let body = [b"--b\r\n\r\n<a/>\r\n--b\r\nContent-ID: <1>\r\n\r\n", bytes, b"\r\n--b--"].concat();
        let package = Package::parse("multipart/related; boundary=b", body.into(), Default::default()).unwrap();
        assert_eq!(package.attachments()[0].data, bytes);
    }
});
