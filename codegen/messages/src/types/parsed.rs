//! A type of the user's in place of a simple type, by `FromStr` and `Display`.

use std::any::type_name;
use std::cmp::Ordering;
use std::fmt::{self, Debug, Display, Write};
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};
use std::str::FromStr;

use super::base_type::BaseType;
use crate::codec::{
    Decoder, Encoder, Path, Placeholder, ReadResult, RootPath, Simple, Term, Value, View, read_simple, write_simple,
};
use crate::xml::XmlError;

/// A `T` in place of the simple type `Base`, as the generator's `custom_types` setting gives it.
///
/// It dereferences to `T`, and `into()` makes one. It is read by `T`'s `FromStr` and written by its `Display`, in XML
/// and, as a string, through serde. Each is checked against the other, so a value that `T` would round or change is
/// an error. No error quotes the value or `T`'s own error, which might.
///
/// `HAS_DEFAULT` is for the first edition, whose types all have a `Default`. Otherwise `T` needs none.
///
/// ```
/// use wsdl_messages::types::{Decimal, Parsed};
///
/// let price: Parsed<f32, Decimal> = 1.5.into();
/// assert_eq!(*price * 2.0, 3.0);
/// ```
pub struct Parsed<T, Base = String, const HAS_DEFAULT: bool = false> {
    /// `None` only in the decoder's placeholder, which no caller is given.
    value: Option<T>,
    base: PhantomData<fn() -> Base>,
}

impl<T, Base, const HAS_DEFAULT: bool> Parsed<T, Base, HAS_DEFAULT> {
    /// The value itself.
    pub fn into_inner(self) -> T {
        filled(self.value)
    }
}

impl<T, Base, const HAS_DEFAULT: bool> From<T> for Parsed<T, Base, HAS_DEFAULT> {
    fn from(value: T) -> Self {
        Self { value: Some(value), base: PhantomData }
    }
}

impl<T, Base, const HAS_DEFAULT: bool> Deref for Parsed<T, Base, HAS_DEFAULT> {
    type Target = T;

    fn deref(&self) -> &T {
        filled(self.value.as_ref())
    }
}

impl<T, Base, const HAS_DEFAULT: bool> DerefMut for Parsed<T, Base, HAS_DEFAULT> {
    fn deref_mut(&mut self) -> &mut T {
        filled(self.value.as_mut())
    }
}

fn filled<T>(value: Option<T>) -> T {
    value.unwrap_or_else(|| unreachable!("reading fills each placeholder, drops it, or fails"))
}

impl<T, Base> Placeholder for Parsed<T, Base, false> {
    fn placeholder() -> Self {
        Self { value: None, base: PhantomData }
    }
}

// Derives would ask each of these of `Base` too.
impl<T: Default, Base> Default for Parsed<T, Base, true> {
    fn default() -> Self {
        T::default().into()
    }
}

impl<T: Clone, Base, const HAS_DEFAULT: bool> Clone for Parsed<T, Base, HAS_DEFAULT> {
    fn clone(&self) -> Self {
        Self { value: self.value.clone(), base: PhantomData }
    }
}

impl<T: Copy, Base, const HAS_DEFAULT: bool> Copy for Parsed<T, Base, HAS_DEFAULT> {}

impl<T: PartialEq, Base, const HAS_DEFAULT: bool> PartialEq for Parsed<T, Base, HAS_DEFAULT> {
    fn eq(&self, other: &Self) -> bool {
        self.value == other.value
    }
}

impl<T: Eq, Base, const HAS_DEFAULT: bool> Eq for Parsed<T, Base, HAS_DEFAULT> {}

impl<T: PartialOrd, Base, const HAS_DEFAULT: bool> PartialOrd for Parsed<T, Base, HAS_DEFAULT> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        self.value.partial_cmp(&other.value)
    }
}

impl<T: Ord, Base, const HAS_DEFAULT: bool> Ord for Parsed<T, Base, HAS_DEFAULT> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.value.cmp(&other.value)
    }
}

impl<T: Hash, Base, const HAS_DEFAULT: bool> Hash for Parsed<T, Base, HAS_DEFAULT> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.value.iter().for_each(|value| value.hash(state));
    }
}

impl<T: Debug, Base, const HAS_DEFAULT: bool> Debug for Parsed<T, Base, HAS_DEFAULT> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.value.as_ref().map_or(Ok(()), |value| value.fmt(f))
    }
}

impl<T: Display, Base, const HAS_DEFAULT: bool> Display for Parsed<T, Base, HAS_DEFAULT> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        T::fmt(self, f)
    }
}

/// Reads text that is not from a message. It may have a form such as chrono's, with a space for the `T`.
fn read_text<Base: BaseType>(text: &str) -> Option<Base::Wire> {
    Base::Wire::parse(text, &mut Decoder::new("", Default::default())).ok()
}

fn text_of<Base: BaseType>(wire: &Base::Wire) -> Option<String> {
    let mut text = String::new();
    wire.print(&mut text, &mut Encoder::new()).ok()?;
    Some(Base::for_parsing(text))
}

fn displayed<Base: BaseType>(value: &impl Display) -> Option<Base::Wire> {
    let mut text = String::new();
    write!(text, "{value}").ok()?;
    read_text::<Base>(&text)
}

impl<T: FromStr + Display + PartialEq, Base: BaseType, const HAS_DEFAULT: bool> Parsed<T, Base, HAS_DEFAULT> {
    /// The error completes "the value is not".
    fn from_wire(wire: &Base::Wire) -> Result<Self, String> {
        let refused = || format!("one that {} accepts", type_name::<T>());
        let text = text_of::<Base>(wire).ok_or_else(refused)?;
        let value: T = text.parse().map_err(|_| refused())?;
        match displayed::<Base>(&value).and_then(|wire| text_of::<Base>(&wire)) {
            Some(written) if Base::is_same_value(&text, &written) => Ok(value.into()),
            _ => Err(format!("one that {} keeps unchanged", type_name::<T>())),
        }
    }

    fn to_wire(&self) -> Result<Base::Wire, String> {
        let value = self.value.as_ref().ok_or("the value has not been read")?;
        let name = type_name::<T>();
        let wire = displayed::<Base>(value)
            .ok_or_else(|| format!("{name} prints text that is not an xs:{}", Base::Wire::XSD_TYPE.local))?;
        let is_nan = |value: &T| T::ne(value, value);
        match text_of::<Base>(&wire).and_then(|text| text.parse::<T>().ok()) {
            Some(read) if read == *value || (is_nan(&read) && is_nan(value)) => Ok(wire),
            _ => Err(format!("{name} prints text that does not read back as the same value")),
        }
    }
}

impl<T: FromStr + Display + PartialEq, Base: BaseType, const HAS_DEFAULT: bool> Simple
    for Parsed<T, Base, HAS_DEFAULT>
{
    const XSD_TYPE: Term = Base::Wire::XSD_TYPE;

    fn parse(text: &str, decoder: &mut Decoder<'_>) -> Result<Self, XmlError> {
        Self::from_wire(&Base::Wire::parse(text, decoder)?).map_err(|what| decoder.expected(&what))
    }

    fn print(&self, out: &mut String, encoder: &mut Encoder) -> Result<(), XmlError> {
        self.to_wire().map_err(|message| encoder.xml.error(message))?.print(out, encoder)
    }
}

impl<T: FromStr + Display + PartialEq + Debug, Base: BaseType, const HAS_DEFAULT: bool> Value
    for Parsed<T, Base, HAS_DEFAULT>
{
    fn read(&mut self, decoder: &mut Decoder<'_>, path: Path) -> ReadResult {
        read_simple(self, decoder, path)
    }

    fn write(&self, encoder: &mut Encoder, path: Path) -> Result<(), XmlError> {
        write_simple(self, encoder, path)
    }

    fn view(&self) -> View<'_> {
        View::Text(self)
    }
}

impl<T, Base: BaseType, const HAS_DEFAULT: bool> RootPath for Parsed<T, Base, HAS_DEFAULT> {
    const PATH: Path = &[Base::Wire::XSD_TYPE];
}

#[cfg(feature = "serde")]
impl<T: FromStr + Display + PartialEq, Base: BaseType, const HAS_DEFAULT: bool> serde::Serialize
    for Parsed<T, Base, HAS_DEFAULT>
{
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::Error;

        let mut text = String::new();
        self.print(&mut text, &mut Encoder::new()).map_err(S::Error::custom)?;
        serializer.serialize_str(&text)
    }
}

#[cfg(feature = "serde")]
impl<'de, T: FromStr + Display + PartialEq, Base: BaseType, const HAS_DEFAULT: bool> serde::Deserialize<'de>
    for Parsed<T, Base, HAS_DEFAULT>
{
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        use serde::de::Error;

        let wire = read_text::<Base>(&String::deserialize(deserializer)?);
        let wire = wire.ok_or_else(|| format!("an xs:{}", Base::Wire::XSD_TYPE.local));
        wire.and_then(|wire| Self::from_wire(&wire))
            .map_err(|what| D::Error::custom(format!("the value is not {what}")))
    }
}
