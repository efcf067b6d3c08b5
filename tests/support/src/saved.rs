//! One document, as editors and other systems save it.

/// `xml` must have no declaration, and no character outside ISO-8859-1.
pub fn as_people_save_it(xml: &str) -> Vec<(&'static str, Vec<u8>)> {
    let declared = |encoding: &str| format!("<?xml version=\"1.0\" encoding=\"{encoding}\"?>\n{xml}");
    let utf16 = |text: String, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let one_byte = |text: String| text.chars().map(|it| u8::try_from(it).expect("ISO-8859-1")).collect();
    vec![
        ("BOM", format!("\u{FEFF}{}", declared("utf-8")).into()),
        ("UTF-16LE", utf16(format!("\u{FEFF}{}", declared("utf-16")), u16::to_le_bytes)),
        ("UTF-16BE", utf16(format!("\u{FEFF}{}", declared("utf-16")), u16::to_be_bytes)),
        ("UTF-16 with no BOM", utf16(declared("utf-16"), u16::to_le_bytes)),
        ("UTF-16 that says UTF-8", utf16(format!("\u{FEFF}{}", declared("utf-8")), u16::to_le_bytes)),
        ("UTF-8 that says UTF-16", declared("utf-16").into()),
        ("ISO-8859-1", one_byte(declared("ISO-8859-1"))),
        ("windows-1252", one_byte(declared("windows-1252"))),
        ("CRLF", declared("utf-8").replace('\n', "\r\n").into()),
        ("a blank line first", format!("\r\n{}", declared("utf-8")).into()),
        ("comments", format!("<!-- a -->{}<!-- z -->", xml.replace("><", "><!-- <b> --><")).into()),
    ]
}
