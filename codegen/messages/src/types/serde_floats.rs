//! serde for fields that hold floats.
//!
//! JSON has no NaN or infinity, and serde_json writes them as `null`, which reads back as `None`.
//! In formats that people read, they are written as the strings that XSD uses.

use serde::de::{DeserializeOwned, Error};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::containers::{List, Nillable};

pub fn serialize<T: Floats, S: Serializer>(value: &T, serializer: S) -> Result<S::Ok, S::Error> {
    if serializer.is_human_readable() { value.spell().serialize(serializer) } else { value.serialize(serializer) }
}

pub fn deserialize<'de, T: Floats, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
    if !deserializer.is_human_readable() {
        return T::deserialize(deserializer);
    }
    T::from_spelled(T::Spelled::deserialize(deserializer)?).ok_or_else(|| Error::custom("the value is not a number"))
}

/// A float, or a container of them.
pub trait Floats: Serialize + DeserializeOwned {
    type Spelled: Serialize + DeserializeOwned;

    fn spell(&self) -> Self::Spelled;
    fn from_spelled(spelled: Self::Spelled) -> Option<Self>;
}

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
pub enum Spelled<F> {
    Finite(F),
    Other(String),
}

macro_rules! floats {
    ($($type:ty),+) => {$(
        impl Floats for $type {
            type Spelled = Spelled<$type>;

            fn spell(&self) -> Self::Spelled {
                match *self {
                    value if value.is_finite() => Spelled::Finite(value),
                    Self::INFINITY => Spelled::Other("INF".to_owned()),
                    Self::NEG_INFINITY => Spelled::Other("-INF".to_owned()),
                    _ => Spelled::Other("NaN".to_owned()),
                }
            }

            fn from_spelled(spelled: Self::Spelled) -> Option<Self> {
                match spelled {
                    Spelled::Finite(value) => Some(value),
                    Spelled::Other(text) => text.parse().ok(),
                }
            }
        }
    )+};
}

floats!(f32, f64);

impl<T: Floats> Floats for Option<T> {
    type Spelled = Option<T::Spelled>;

    fn spell(&self) -> Self::Spelled {
        self.as_ref().map(T::spell)
    }

    fn from_spelled(spelled: Self::Spelled) -> Option<Self> {
        spelled.map_or(Some(None), |value| T::from_spelled(value).map(Some))
    }
}

impl<T: Floats> Floats for Nillable<T> {
    type Spelled = Nillable<T::Spelled>;

    fn spell(&self) -> Self::Spelled {
        self.value().map_or(Nillable::Nil, |value| value.spell().into())
    }

    fn from_spelled(spelled: Self::Spelled) -> Option<Self> {
        match spelled {
            Nillable::Nil => Some(Self::Nil),
            Nillable::Value(value) => T::from_spelled(value).map(Self::Value),
        }
    }
}

impl<T: Floats> Floats for Vec<T> {
    type Spelled = Vec<T::Spelled>;

    fn spell(&self) -> Self::Spelled {
        self.iter().map(T::spell).collect()
    }

    fn from_spelled(spelled: Self::Spelled) -> Option<Self> {
        spelled.into_iter().map(T::from_spelled).collect()
    }
}

impl<T: Floats> Floats for List<T> {
    type Spelled = Vec<T::Spelled>;

    fn spell(&self) -> Self::Spelled {
        self.0.spell()
    }

    fn from_spelled(spelled: Self::Spelled) -> Option<Self> {
        Vec::from_spelled(spelled).map(Self)
    }
}
