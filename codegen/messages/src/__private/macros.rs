//! The macros of generated code. Each turns a name into the plumbing that Rust cannot abstract.
//!
//! A large contract has thousands of structs, so each function here adds seconds to its build. Each is generic or
//! `#[inline]`: one that is neither makes the crate compile the whole codec of every type, used or not.

#[macro_export]
macro_rules! required {
    ($field:ident, $($term:expr),+) => {
        $crate::__private::Member::<Self>::required(
            stringify!($field),
            &[$($term),+],
            |it| $crate::__private::Slot::One(&it.$field),
            |it, operation| $crate::__private::set_required(&mut it.$field, operation),
        )
    };
}

#[macro_export]
macro_rules! optional {
    ($field:ident, $($term:expr),+) => {
        $crate::__private::Member::<Self>::optional(
            stringify!($field),
            &[$($term),+],
            |it| $crate::__private::Slot::optional(&it.$field),
            |it, operation| $crate::__private::set_optional(&mut it.$field, operation),
        )
    };
}

#[macro_export]
macro_rules! repeated {
    ($field:ident, $($term:expr),+) => {
        $crate::__private::Member::<Self>::repeated(
            stringify!($field),
            &[$($term),+],
            |it| $crate::__private::Slot::Many(&it.$field),
            |it, operation| $crate::__private::push_entry(&mut it.$field, operation),
        )
    };
}

#[macro_export]
macro_rules! one_or_more {
    ($field:ident, $($term:expr),+) => {
        $crate::repeated!($field, $($term),+).at_least_once()
    };
}

/// The value in `$it` if it is `$variant`. The enum may have no other variant.
#[macro_export]
macro_rules! inside_variant {
    ($it:expr, $variant:ident, $value:ident => $result:expr) => {
        match $it {
            Self::$variant($value) => Some($result),
            #[allow(unreachable_patterns)]
            _ => None,
        }
    };
}

#[macro_export]
macro_rules! variant {
    ($variant:ident, $($term:expr),+) => {
        $crate::__private::Variant::<Self>::new(
            &[$($term),+],
            |it| $crate::inside_variant!(it, $variant, value => value),
            |it| {
                *it = Self::$variant($crate::__private::placeholder());
                $crate::inside_variant!(it, $variant, value => value)
            },
        )
    };
}

#[macro_export]
macro_rules! union_member {
    ($variant:ident) => {
        $crate::union_member!($variant, &$crate::__private::RULES)
    };
    ($variant:ident, $rules:expr) => {
        $crate::__private::UnionMember::<Self> {
            name: $crate::__private::name_of_member(Self::$variant),
            rules: $rules,
            parse: |text, decoder| $crate::__private::Simple::parse(text, decoder).map(Self::$variant),
            get: |it| $crate::inside_variant!(it, $variant, value => value),
        }
    };
}

/// Implements `Value` by three functions.
#[macro_export]
macro_rules! value_by {
    ($type:ty, $read:path, $write:path, $view:path $(, $more:item)?) => {
        impl $crate::__private::Value for $type {
            $($more)?

            #[inline]
            fn read(&mut self, codec: &mut $crate::__private::Decoder<'_>, path: $crate::__private::Path) -> $crate::__private::ReadResult {
                $read(self, codec, path)
            }

            #[inline]
            fn write(&self, codec: &mut $crate::__private::Encoder, path: $crate::__private::Path) -> $crate::__private::WriteResult {
                $write(self, codec, path)
            }

            #[inline]
            fn view(&self) -> $crate::__private::View<'_> {
                $view(self)
            }
        }
    };
}

#[macro_export]
macro_rules! simple_value {
    ($($type:ty),+) => {
        $($crate::value_by!(
            $type,
            $crate::__private::read_simple,
            $crate::__private::write_simple,
            $crate::__private::View::Text,
            #[inline]
            fn set_fast(&mut self, text: &str) -> bool {
                $crate::__private::Simple::parse_fast(text).map(|value| *self = value).is_some()
            }
        );)+
    };
}

/// Lets an enum be a document, and gives it the yaserde traits.
#[macro_export]
macro_rules! root {
    ($type:ident, $table:ident) => {
        impl $crate::__private::RootPath for $type {
            const PATH: $crate::__private::Path = &[<Self as $crate::__private::$table>::NAME];
        }

        $crate::impl_yaserde!($type);
    };
}

#[macro_export]
macro_rules! impl_yaserde {
    ($type:ident) => {
        impl $crate::__private::yaserde::YaDeserialize for $type {
            fn deserialize<R: ::std::io::Read>(
                reader: &mut $crate::__private::yaserde::de::Deserializer<R>,
            ) -> $crate::__private::yaserde::Result<Self> {
                $crate::__private::yaserde_traits::deserialize(reader)
            }
        }

        impl $crate::__private::yaserde::YaSerialize for $type {
            fn serialize<W: ::std::io::Write>(
                &self,
                writer: &mut $crate::__private::yaserde::ser::Serializer<W>,
            ) -> $crate::__private::yaserde::Result<()> {
                $crate::__private::yaserde_traits::serialize(self, writer)
            }

            #[inline]
            fn serialize_attributes(
                &self,
                attributes: $crate::__private::yaserde_traits::Attributes,
                namespaces: $crate::__private::yaserde_traits::Namespaces,
            ) -> $crate::__private::yaserde::Result<(
                $crate::__private::yaserde_traits::Attributes,
                $crate::__private::yaserde_traits::Namespaces,
            )> {
                $crate::__private::yaserde_traits::serialize_attributes(self, attributes, namespaces)
            }
        }
    };
}

/// A struct whose `Debug` leaves out what is absent.
#[macro_export]
macro_rules! impl_struct {
    ($type:ident) => {
        $crate::impl_struct!($type, impl_complex);
    };
    ($type:ident, $implement:ident) => {
        $crate::$implement!($type);

        impl ::std::fmt::Debug for $type {
            #[inline]
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                $crate::__private::debug_complex(stringify!($type), self, &self.unknown, f)
            }
        }
    };
}

#[macro_export]
macro_rules! impl_complex {
    ($type:ident) => {
        impl $crate::__private::Value for $type {
            #[inline]
            fn read(
                &mut self,
                codec: &mut $crate::__private::Decoder<'_>,
                path: $crate::__private::Path,
            ) -> $crate::__private::ReadResult {
                let read = $crate::__private::read_complex(self, codec, path);
                $crate::__private::store_unknown(&mut self.unknown, read)
            }

            #[inline]
            fn view(&self) -> $crate::__private::View<'_> {
                $crate::__private::View::Record(self, &self.unknown)
            }
        }

        $crate::impl_yaserde!($type);
    };
}

/// A struct that is also a term of another: a nested sequence, or a body of several parts.
#[macro_export]
macro_rules! impl_sequence {
    ($type:ident) => {
        $crate::impl_complex!($type);

        impl $type {
            pub const GROUP: $crate::__private::Term =
                $crate::__private::Term::group($crate::__private::content_model_of::<Self>);
        }
    };
}

/// Headers carry credentials, so their `Debug` shows none of them.
#[macro_export]
macro_rules! impl_headers {
    ($type:ident) => {
        $crate::impl_complex!($type);

        impl $crate::__private::SoapHeaders for $type {}

        impl ::std::fmt::Debug for $type {
            #[inline]
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                f.debug_struct(stringify!($type)).finish_non_exhaustive()
            }
        }
    };
}

#[macro_export]
macro_rules! impl_choice {
    ($type:ident) => {
        $crate::value_by!(
            $type,
            $crate::__private::read_choice,
            $crate::__private::write_choice,
            $crate::__private::view_choice
        );
        $crate::root!($type, Choice);

        impl $type {
            pub const GROUP: $crate::__private::Term =
                $crate::__private::Term::group($crate::__private::content_model_of_choice::<Self>);
        }
    };
}

#[macro_export]
macro_rules! impl_subtypes {
    ($type:ident) => {
        $crate::value_by!(
            $type,
            $crate::__private::read_subtype,
            $crate::__private::write_subtype,
            $crate::__private::view_subtype,
            #[inline]
            fn is_declared_type(&self) -> bool {
                $crate::__private::is_declared_type(self)
            }
        );
        $crate::root!($type, Subtypes);
    };
}

#[macro_export]
macro_rules! impl_enumeration {
    ($type:ident) => {
        $crate::simple_value!($type);
        $crate::root!($type, Enumeration);

        impl $type {
            /// The value as the contract spells it.
            #[inline]
            pub fn as_str(&self) -> &str {
                match self {
                    Self::Unlisted(text) => text,
                    listed => $crate::__private::enumeration_text(listed),
                }
            }
        }

        impl From<&str> for $type {
            #[inline]
            fn from(text: &str) -> Self {
                $crate::__private::enumeration_from_text(text).unwrap_or_else(|| Self::Unlisted(text.to_owned()))
            }
        }

        impl ::std::fmt::Display for $type {
            #[inline]
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                f.pad(self.as_str())
            }
        }

        impl $crate::__private::Simple for $type {
            const XSD_TYPE: $crate::__private::Term = <Self as $crate::__private::Enumeration>::NAME;

            #[inline]
            fn variety(&self) -> $crate::__private::Variety<'_> {
                if let Self::Unlisted(_) = self {
                    $crate::__private::Variety::Unlisted
                } else {
                    $crate::__private::Variety::Atomic
                }
            }

            #[inline]
            fn parse_fast(text: &str) -> Option<Self> {
                $crate::__private::enumeration_from_text(text)
            }

            #[inline]
            fn parse(
                text: &str,
                decoder: &mut $crate::__private::Decoder<'_>,
            ) -> ::core::result::Result<Self, $crate::__private::XmlError> {
                $crate::__private::parse_enumeration(text, decoder, Self::Unlisted)
            }

            #[inline]
            fn as_text(&self) -> Option<&str> {
                Some(self.as_str())
            }

            #[inline]
            fn print(&self, out: &mut String, _: &mut $crate::__private::Encoder) -> $crate::__private::WriteResult {
                out.push_str(self.as_str());
                Ok(())
            }
        }
    };
}

#[macro_export]
macro_rules! impl_union {
    ($type:ident) => {
        $crate::simple_value!($type);
        $crate::root!($type, Union);

        impl $crate::__private::Simple for $type {
            #[inline]
            fn variety(&self) -> $crate::__private::Variety<'_> {
                $crate::__private::variety_of_union::<Self>()
            }

            #[inline]
            fn is_of(&self, name: &$crate::__private::QName) -> bool {
                $crate::__private::union_is_of(self, name)
            }

            #[inline]
            fn parse(
                text: &str,
                decoder: &mut $crate::__private::Decoder<'_>,
            ) -> ::core::result::Result<Self, $crate::__private::XmlError> {
                $crate::__private::parse_union(text, decoder, Self::Unlisted)
            }

            #[inline]
            fn print(
                &self,
                out: &mut String,
                encoder: &mut $crate::__private::Encoder,
            ) -> $crate::__private::WriteResult {
                match self {
                    Self::Unlisted(text) => $crate::__private::Simple::print(text, out, encoder),
                    member => $crate::__private::print_union(member, out, encoder),
                }
            }
        }
    };
}
