//! Binary values (XSD 1.0 part 2, sections 3.2.15 and 3.2.16).

use std::fmt::{self, Write};
use std::ops::Deref;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use bytes::Bytes;

use crate::codec::{Decoder, Encoder, Simple, Term, Variety, decode_base64, decode_hex, xsd};
use crate::xml::{Blob, Result, Streamed, trim};

const NOT_IN_MEMORY: &str = "the value is streamed from a file or to one, so it is not in memory";

macro_rules! binary_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Default, PartialEq, Eq, Hash)]
        pub struct $name(Blob);

        impl $name {
            /// The bytes, without a copy.
            pub fn into_bytes(self) -> Bytes {
                self.0.bytes
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, "{}({} bytes)", stringify!($name), self.0.length())
            }
        }

        impl Deref for $name {
            type Target = [u8];

            fn deref(&self) -> &[u8] {
                &self.0.bytes
            }
        }

        impl AsRef<[u8]> for $name {
            fn as_ref(&self) -> &[u8] {
                &self.0.bytes
            }
        }

        impl From<Bytes> for $name {
            fn from(bytes: Bytes) -> Self {
                Self(bytes.into())
            }
        }

        impl From<Vec<u8>> for $name {
            fn from(bytes: Vec<u8>) -> Self {
                Bytes::from(bytes).into()
            }
        }

        impl From<&[u8]> for $name {
            fn from(bytes: &[u8]) -> Self {
                Bytes::copy_from_slice(bytes).into()
            }
        }

        impl From<&Vec<u8>> for $name {
            fn from(bytes: &Vec<u8>) -> Self {
                bytes.as_slice().into()
            }
        }

        impl<const LENGTH: usize> From<&[u8; LENGTH]> for $name {
            fn from(bytes: &[u8; LENGTH]) -> Self {
                Bytes::copy_from_slice(bytes).into()
            }
        }

        #[cfg(feature = "serde")]
        impl serde::Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
                if self.0.streamed.is_some() {
                    return Err(serde::ser::Error::custom(NOT_IN_MEMORY));
                }
                serializer.serialize_str(&STANDARD.encode(&self.0.bytes))
            }
        }

        #[cfg(feature = "serde")]
        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
                let bytes = decode_base64(&String::deserialize(deserializer)?);
                bytes.map(Self::from).ok_or_else(|| serde::de::Error::custom("the value is not base64"))
            }
        }

        crate::simple_value!($name);
    };
}

binary_type!(
    /// `xs:base64Binary`. Cheap to clone; travels inline or as an MTOM attachment.
    Binary
);
binary_type!(
    /// `xs:hexBinary`. Cheap to clone.
    HexBinary
);

impl Binary {
    /// Whether it stands for the content of an upload or a download. It then has no bytes of its own,
    /// and writing it anywhere but in that upload's request is an error.
    pub fn is_streamed(&self) -> bool {
        self.0.streamed.is_some()
    }

    pub(crate) fn from_streamed(streamed: Streamed) -> Self {
        Self(Blob { bytes: Bytes::new(), streamed: Some(streamed) })
    }

    pub(crate) fn streamed(&self) -> Option<&Streamed> {
        self.0.streamed.as_ref()
    }
}

/// The same as [`Binary::into_bytes`]. A value that [is streamed](Binary::is_streamed) has its bytes in an `Upload`
/// or a `Download`, and none here.
impl From<Binary> for Bytes {
    fn from(binary: Binary) -> Self {
        binary.into_bytes()
    }
}

impl From<HexBinary> for Bytes {
    fn from(binary: HexBinary) -> Self {
        binary.into_bytes()
    }
}

impl Simple for Binary {
    const XSD_TYPE: Term = xsd("base64Binary");

    fn variety(&self) -> Variety<'_> {
        Variety::Octets(self.0.length())
    }

    #[allow(private_interfaces, reason = "as in the trait")]
    fn read_part(part: Blob, _: &mut Decoder<'_>) -> Result<Self> {
        Ok(Self(part))
    }

    fn parse(text: &str, decoder: &mut Decoder<'_>) -> Result<Self> {
        decode_base64(text).map(Self::from).ok_or_else(|| decoder.expected("base64"))
    }

    fn print(&self, out: &mut String, encoder: &mut Encoder) -> Result<()> {
        if self.is_streamed() {
            return Err(encoder.xml.error(NOT_IN_MEMORY));
        }
        STANDARD.encode_string(&self.0.bytes, out);
        Ok(())
    }

    fn read_content(decoder: &mut Decoder<'_>, default: Option<&str>) -> Result<Self> {
        match decoder.xml.text_until_tag()? {
            (text, false) if text.is_empty() => Self::parse(default.unwrap_or_default(), decoder),
            (text, false) => Self::parse(&text, decoder),
            (text, true) if trim(&text).is_empty() && decoder.xml.is_include() => {
                let data = decoder.xml.include(decoder.parts())?;
                if decoder.xml.next_child()? {
                    return Err(decoder.expected("a single xop:Include"));
                }
                if let Some(parts) = decoder.attachments {
                    parts.note_decoded(&data);
                }
                Ok(Self(data))
            }
            _ => Err(decoder.expected("base64 or an xop:Include")),
        }
    }

    fn write_content(&self, encoder: &mut Encoder) -> Result<()> {
        if self.0.streamed.as_ref().is_some_and(|streamed| !(encoder.may_stream && streamed.0.is_readable())) {
            return Err(encoder.xml.error(NOT_IN_MEMORY));
        }
        encoder.xml.binary(&self.0);
        Ok(())
    }
}

impl Simple for HexBinary {
    const XSD_TYPE: Term = xsd("hexBinary");

    fn variety(&self) -> Variety<'_> {
        Variety::Octets(self.len())
    }

    fn parse(text: &str, decoder: &mut Decoder<'_>) -> Result<Self> {
        decode_hex(text).map(Self::from).ok_or_else(|| decoder.expected("hexadecimal bytes"))
    }

    fn from_octets(octets: Vec<u8>, _: &mut Decoder<'_>) -> Result<Self> {
        Ok(octets.into())
    }

    fn print(&self, out: &mut String, _: &mut Encoder) -> Result<()> {
        for byte in self.iter() {
            let _ = write!(out, "{byte:02X}");
        }
        Ok(())
    }
}

impl<T: Into<Binary>> From<T> for crate::mime::Content {
    fn from(data: T) -> Self {
        Self(data.into().0)
    }
}

/// Its content, which for a part that went to a download is what finishes that.
impl From<&crate::mime::Attachment> for Binary {
    fn from(attachment: &crate::mime::Attachment) -> Self {
        Self(attachment.blob())
    }
}
