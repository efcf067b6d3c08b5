//! The macros of generated code. Each turns a name into the plumbing that Rust cannot abstract.
//!
//! A large contract has thousands of structs, so each function here adds seconds to its build. Each is generic or
//! `#[inline]`: one that is neither makes the crate compile the whole codec of every type, used or not.

#[doc(hidden)]
#[macro_export]
macro_rules! required {
    ($field:ident, $($term:expr),+) => {
        $crate::Member::<Self>::required(
            stringify!($field),
            &[$($term),+],
            |it| $crate::codec::Slot::One(&it.$field),
            |it, operation| $crate::codec::set_required(&mut it.$field, operation),
        )
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! optional {
    ($field:ident, $($term:expr),+) => {
        $crate::Member::<Self>::optional(
            stringify!($field),
            &[$($term),+],
            |it| $crate::codec::Slot::optional(&it.$field),
            |it, operation| $crate::codec::set_optional(&mut it.$field, operation),
        )
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! repeated {
    ($field:ident, $($term:expr),+) => {
        $crate::Member::<Self>::repeated(
            stringify!($field),
            &[$($term),+],
            |it| $crate::codec::Slot::Many(&it.$field),
            |it, operation| $crate::codec::push_entry(&mut it.$field, operation),
        )
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! one_or_more {
    ($field:ident, $($term:expr),+) => {
        $crate::repeated!($field, $($term),+).at_least_once()
    };
}

/// The value in `$it` if it is `$variant`. The enum may have no other variant.
#[doc(hidden)]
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

#[doc(hidden)]
#[macro_export]
macro_rules! variant {
    ($variant:ident, $($term:expr),+) => {
        $crate::Variant::<Self>::new(
            &[$($term),+],
            |it| $crate::inside_variant!(it, $variant, value => value),
            |it| {
                *it = Self::$variant(Default::default());
                $crate::inside_variant!(it, $variant, value => value)
            },
        )
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! union_member {
    ($variant:ident) => {
        $crate::union_member!($variant, &$crate::RULES)
    };
    ($variant:ident, $rules:expr) => {
        $crate::UnionMember::<Self> {
            name: $crate::codec::name_of_member(Self::$variant),
            rules: $rules,
            parse: |text, decoder| $crate::codec::Simple::parse(text, decoder).map(Self::$variant),
            get: |it| $crate::inside_variant!(it, $variant, value => value),
        }
    };
}

/// Implements `Value` by three functions.
#[doc(hidden)]
#[macro_export]
macro_rules! value_by {
    ($type:ty, $read:path, $write:path, $view:path $(, $more:item)?) => {
        impl $crate::codec::Value for $type {
            $($more)?

            #[inline]
            fn read(&mut self, codec: &mut $crate::codec::Decoder<'_>, path: $crate::codec::Path) -> $crate::codec::ReadResult {
                $read(self, codec, path)
            }

            #[inline]
            fn write(&self, codec: &mut $crate::codec::Encoder, path: $crate::codec::Path) -> $crate::codec::Done {
                $write(self, codec, path)
            }

            #[inline]
            fn view(&self) -> $crate::codec::View<'_> {
                $view(self)
            }
        }
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! simple_value {
    ($($type:ty),+) => {
        $($crate::value_by!(
            $type,
            $crate::codec::read_simple,
            $crate::codec::write_simple,
            $crate::codec::View::Text,
            #[inline]
            fn set_fast(&mut self, text: &str) -> bool {
                $crate::codec::Simple::parse_fast(text).map(|value| *self = value).is_some()
            }
        );)+
    };
}

/// Lets an enum be a document, and gives it the yaserde traits.
#[doc(hidden)]
#[macro_export]
macro_rules! root {
    ($type:ident, $table:ident) => {
        impl $crate::Root for $type {
            const PATH: $crate::codec::Path = &[<Self as $crate::$table>::NAME];
        }

        $crate::impl_yaserde!($type);
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! impl_yaserde {
    ($type:ident) => {
        impl $crate::yaserde::YaDeserialize for $type {
            fn deserialize<R: ::std::io::Read>(
                reader: &mut $crate::yaserde::de::Deserializer<R>,
            ) -> $crate::yaserde::Result<Self> {
                $crate::yaserde_bridge::deserialize(reader)
            }
        }

        impl $crate::yaserde::YaSerialize for $type {
            fn serialize<W: ::std::io::Write>(
                &self,
                writer: &mut $crate::yaserde::ser::Serializer<W>,
            ) -> $crate::yaserde::Result<()> {
                $crate::yaserde_bridge::serialize(self, writer)
            }

            #[inline]
            fn serialize_attributes(
                &self,
                attributes: $crate::yaserde_bridge::Attributes,
                namespaces: $crate::yaserde_bridge::Namespaces,
            ) -> $crate::yaserde::Result<($crate::yaserde_bridge::Attributes, $crate::yaserde_bridge::Namespaces)> {
                $crate::yaserde_bridge::serialize_attributes(self, attributes, namespaces)
            }
        }
    };
}

/// A struct whose `Debug` leaves out what is absent.
#[doc(hidden)]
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
                $crate::codec::debug_complex(stringify!($type), self, &self.unknown, f)
            }
        }
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! impl_complex {
    ($type:ident) => {
        impl $crate::codec::Value for $type {
            #[inline]
            fn read(
                &mut self,
                codec: &mut $crate::codec::Decoder<'_>,
                path: $crate::codec::Path,
            ) -> $crate::codec::ReadResult {
                let read = $crate::codec::read_complex(self, codec, path);
                self.unknown.take_from(read)
            }

            #[inline]
            fn view(&self) -> $crate::codec::View<'_> {
                $crate::codec::View::Record(self, &self.unknown)
            }
        }

        $crate::impl_yaserde!($type);
    };
}

/// A struct that is also a term of another: a nested sequence, or a body of several parts.
#[doc(hidden)]
#[macro_export]
macro_rules! impl_sequence {
    ($type:ident) => {
        $crate::impl_complex!($type);

        impl $type {
            #[doc(hidden)]
            pub const GROUP: $crate::Term = $crate::Term::group($crate::codec::content_model_of::<Self>);
        }
    };
}

/// Headers carry credentials, so their `Debug` shows none of them.
#[doc(hidden)]
#[macro_export]
macro_rules! impl_headers {
    ($type:ident) => {
        $crate::impl_complex!($type);

        impl ::std::fmt::Debug for $type {
            #[inline]
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                f.debug_struct(stringify!($type)).finish_non_exhaustive()
            }
        }
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! impl_choice {
    ($type:ident) => {
        $crate::value_by!($type, $crate::codec::read_choice, $crate::codec::write_choice, $crate::codec::view_choice);
        $crate::root!($type, Choice);

        impl $type {
            #[doc(hidden)]
            pub const GROUP: $crate::Term = $crate::Term::group($crate::codec::content_model_of_choice::<Self>);
        }
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! impl_subtypes {
    ($type:ident) => {
        $crate::value_by!(
            $type,
            $crate::codec::read_subtype,
            $crate::codec::write_subtype,
            $crate::codec::view_subtype
        );
        $crate::root!($type, Subtypes);
    };
}

#[doc(hidden)]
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
                    listed => $crate::codec::enumeration_text(listed),
                }
            }
        }

        impl From<&str> for $type {
            #[inline]
            fn from(text: &str) -> Self {
                $crate::codec::enumeration_from_text(text).unwrap_or_else(|| Self::Unlisted(text.to_owned()))
            }
        }

        impl ::std::fmt::Display for $type {
            #[inline]
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                f.pad(self.as_str())
            }
        }

        impl $crate::codec::Simple for $type {
            const XSD_TYPE: $crate::Term = <Self as $crate::Enumeration>::NAME;

            #[inline]
            fn variety(&self) -> $crate::codec::Variety<'_> {
                if let Self::Unlisted(_) = self {
                    $crate::codec::Variety::Unlisted
                } else {
                    $crate::codec::Variety::Atomic
                }
            }

            #[inline]
            fn parse_fast(text: &str) -> Option<Self> {
                $crate::codec::enumeration_from_text(text)
            }

            #[inline]
            fn parse(
                text: &str,
                decoder: &mut $crate::codec::Decoder<'_>,
            ) -> ::core::result::Result<Self, $crate::XmlError> {
                $crate::codec::parse_enumeration(text, decoder, Self::Unlisted)
            }

            #[inline]
            fn as_text(&self) -> Option<&str> {
                Some(self.as_str())
            }

            #[inline]
            fn print(&self, out: &mut String, _: &mut $crate::codec::Encoder) -> $crate::codec::Done {
                out.push_str(self.as_str());
                Ok(())
            }
        }
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! impl_union {
    ($type:ident) => {
        $crate::simple_value!($type);
        $crate::root!($type, Union);

        impl $crate::codec::Simple for $type {
            #[inline]
            fn variety(&self) -> $crate::codec::Variety<'_> {
                $crate::codec::variety_of_union::<Self>()
            }

            #[inline]
            fn is_of(&self, name: &$crate::QName) -> bool {
                $crate::codec::union_is_of(self, name)
            }

            #[inline]
            fn parse(
                text: &str,
                decoder: &mut $crate::codec::Decoder<'_>,
            ) -> ::core::result::Result<Self, $crate::XmlError> {
                $crate::codec::parse_union(text, decoder, Self::Unlisted)
            }

            #[inline]
            fn print(&self, out: &mut String, encoder: &mut $crate::codec::Encoder) -> $crate::codec::Done {
                match self {
                    Self::Unlisted(text) => $crate::codec::Simple::print(text, out, encoder),
                    member => $crate::codec::print_union(member, out, encoder),
                }
            }
        }
    };
}
