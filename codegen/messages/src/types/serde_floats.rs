//! serde for fields that hold floats.
//!
//! JSON has no NaN or infinity, and serde_json writes them as `null`, which reads back as `None`.
//! In formats that people read, they are written as the strings that XSD uses.

use serde::de::{DeserializeOwned, Error};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::containers::{List, Nillable};

pub fn serialize<T: Floats, S: Serializer>(value: &T, serializer: S) -> Result<S::Ok, S::Error> {
    if serializer.is_human_readable() { value.to_readable().serialize(serializer) } else { value.serialize(serializer) }
}

pub fn deserialize<'de, T: Floats, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
    if !deserializer.is_human_readable() {
        return T::deserialize(deserializer);
    }
    T::from_readable(T::Readable::deserialize(deserializer)?).ok_or_else(|| Error::custom("the value is not a number"))
}

/// A float, or a container of them.
pub trait Floats: Serialize + DeserializeOwned {
    type Readable: Serialize + DeserializeOwned;

    fn to_readable(&self) -> Self::Readable;
    fn from_readable(readable: Self::Readable) -> Option<Self>;
}

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
pub enum Readable<F> {
    Finite(F),
    Other(String),
}

macro_rules! floats {
    ($($type:ty),+) => {$(
        impl Floats for $type {
            type Readable = Readable<$type>;

            fn to_readable(&self) -> Self::Readable {
                match *self {
                    value if value.is_finite() => Readable::Finite(value),
                    Self::INFINITY => Readable::Other("INF".to_owned()),
                    Self::NEG_INFINITY => Readable::Other("-INF".to_owned()),
                    _ => Readable::Other("NaN".to_owned()),
                }
            }

            fn from_readable(readable: Self::Readable) -> Option<Self> {
                match readable {
                    Readable::Finite(value) => Some(value),
                    Readable::Other(text) => text.parse().ok(),
                }
            }
        }
    )+};
}

floats!(f32, f64);

impl<T: Floats> Floats for Option<T> {
    type Readable = Option<T::Readable>;

    fn to_readable(&self) -> Self::Readable {
        self.as_ref().map(T::to_readable)
    }

    fn from_readable(readable: Self::Readable) -> Option<Self> {
        readable.map_or(Some(None), |value| T::from_readable(value).map(Some))
    }
}

impl<T: Floats> Floats for Nillable<T> {
    type Readable = Nillable<T::Readable>;

    fn to_readable(&self) -> Self::Readable {
        self.value().map_or(Nillable::Nil, |value| value.to_readable().into())
    }

    fn from_readable(readable: Self::Readable) -> Option<Self> {
        match readable {
            Nillable::Nil => Some(Self::Nil),
            Nillable::Value(value) => T::from_readable(value).map(Self::Value),
        }
    }
}

impl<T: Floats> Floats for Vec<T> {
    type Readable = Vec<T::Readable>;

    fn to_readable(&self) -> Self::Readable {
        self.iter().map(T::to_readable).collect()
    }

    fn from_readable(readable: Self::Readable) -> Option<Self> {
        readable.into_iter().map(T::from_readable).collect()
    }
}

impl<T: Floats> Floats for List<T> {
    type Readable = Vec<T::Readable>;

    fn to_readable(&self) -> Self::Readable {
        self.0.to_readable()
    }

    fn from_readable(readable: Self::Readable) -> Option<Self> {
        Vec::from_readable(readable).map(Self)
    }
}
