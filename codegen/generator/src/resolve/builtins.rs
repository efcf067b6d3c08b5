//! XSD's built-in types (XSD 1.0 Part 2 §3), and their Rust types.

use wsdl_messages::chrono::{DateTime, Utc};
use wsdl_messages::types;

use crate::model::{Builtin, Class, Ty, Wrapper};
use crate::settings::DateTimeType;

macro_rules! builtin {
    ($class:ident, types::$name:ident) => {
        builtin!($class, types::$name, concat!("rt::types::", stringify!($name)))
    };
    ($class:ident, $type:ty) => {
        builtin!($class, $type, stringify!($type))
    };
    ($class:ident, $type:ty, $path:expr) => {
        Builtin { path: $path, class: Class::$class, accepts: types::is_valid::<$type>, custom: None }
    };
}

impl Builtin {
    pub(crate) const STRING: Self = builtin!(String, String);
    pub(crate) const QNAME: Self = builtin!(Other, wsdl_messages::QName, "rt::QName");
    pub(crate) const FRAGMENT: Self = Self::structure("rt::Fragment");
    pub(crate) const ATTRIBUTE: Self = Self::structure("rt::Attribute");
    pub(crate) const ATTACHMENT: Self = Self { class: Class::Other, ..Self::structure("rt::Attachment") };
    pub(crate) const MIXED_TEXT: Self = Self::structure("rt::types::MixedText");

    const fn structure(path: &'static str) -> Self {
        Self { path, class: Class::Structure, accepts: |_| false, custom: None }
    }
}

pub(super) fn lookup(local: &str, date_time: DateTimeType) -> Option<Ty> {
    Some(Ty::Builtin(match local {
        "anyType" => Builtin::FRAGMENT,
        "string" | "normalizedString" | "anySimpleType" | "anyAtomicType" => Builtin::STRING,
        "token" | "language" | "Name" | "NCName" | "NMTOKEN" | "ID" | "IDREF" | "ENTITY" | "anyURI" => {
            builtin!(Token, String)
        }
        "NMTOKENS" | "IDREFS" | "ENTITIES" => return Some(Ty::Builtin(builtin!(Token, String)).wrapped(Wrapper::List)),
        "QName" | "NOTATION" => Builtin::QNAME,
        "boolean" => builtin!(Other, bool),
        "float" => builtin!(Float, f32),
        "double" => builtin!(Float, f64),
        "byte" => builtin!(Integer, i8),
        "short" => builtin!(Integer, i16),
        "int" => builtin!(Integer, i32),
        "long" => builtin!(Integer, i64),
        "unsignedByte" => builtin!(Integer, u8),
        "unsignedShort" => builtin!(Integer, u16),
        "unsignedInt" => builtin!(Integer, u32),
        "unsignedLong" => builtin!(Integer, u64),
        "integer" | "nonNegativeInteger" | "positiveInteger" | "nonPositiveInteger" | "negativeInteger" => {
            builtin!(Integer, types::Integer)
        }
        "decimal" => builtin!(Other, types::Decimal),
        "dateTime" | "dateTimeStamp" => match date_time {
            DateTimeType::Exact => builtin!(Other, types::DateTime),
            DateTimeType::Utc => builtin!(Other, DateTime<Utc>, "rt::types::UtcDateTime"),
        },
        "date" => builtin!(Other, types::Date),
        "time" => builtin!(Other, types::Time),
        "duration" | "dayTimeDuration" | "yearMonthDuration" => builtin!(Other, types::Duration),
        "gYearMonth" => builtin!(Other, types::GYearMonth),
        "gYear" => builtin!(Other, types::GYear),
        "gMonthDay" => builtin!(Other, types::GMonthDay),
        "gMonth" => builtin!(Other, types::GMonth),
        "gDay" => builtin!(Other, types::GDay),
        "base64Binary" => builtin!(Other, types::Binary),
        "hexBinary" => builtin!(Other, types::HexBinary),
        _ => return None,
    }))
}
