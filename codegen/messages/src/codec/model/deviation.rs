//! How a message departs from its contract, and how much of that is put up with.

use std::fmt;

/// How to treat what the contract does not allow. `docs/drift.md` has the whole table.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strictness {
    /// Read what has one sensible meaning, keep what is unknown, and report each as a [`Deviation`].
    #[default]
    Lenient,
    /// Refuse whatever would be a [`Deviation`]. Facets are not checked.
    Strict,
    /// As `Lenient`, and also read around what is damaged: an optional value that does not fit is
    /// `None` with its XML kept, and text around the envelope is skipped.
    Tolerant,
}

/// One place where a message departs from its contract. It holds no value.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Deviation {
    /// Such as `/Envelope/Body/GetResponse/Line[2]/@unit`, with names as they were sent.
    pub path: String,
    /// What departs there.
    pub kind: DeviationKind,
}

macro_rules! kinds {
    ($($(#[$doc:meta])* $kind:ident = $description:literal,)+) => {
        /// The class of a [`Deviation`].
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum DeviationKind {
            $($(#[$doc])* $kind,)+
        }

        impl DeviationKind {
            pub(crate) fn description(self) -> &'static str {
                match self {
                    $(Self::$kind => $description,)+
                }
            }
        }
    };
}

kinds! {
    /// An element or an attribute that the contract lacks. It is kept in `unknown`.
    UnknownMember = "is not in the contract",
    /// An `xsi:type` that the contract lacks, or that cannot be resolved.
    UnknownType = "has an xsi:type that the contract does not allow here",
    /// A value that an enumeration or a union lacks. It is kept as `Unlisted`.
    UnlistedValue = "is not one that the contract lists",
    /// A name in another namespace or letter case, read as the one member or type that it fits.
    OtherName = "is in another namespace or letter case than the contract's",
    /// A member that came before or after its place.
    OutOfOrder = "is out of order",
    /// A value in a lexical form that XSD lacks, such as `True`.
    OtherSpelling = "is not in a lexical form of its type",
    /// Nothing, where the type has no empty value. It is `None`.
    EmptyValue = "is empty",
    /// Nil, where the contract has none. It is `None`, or an empty list.
    UnexpectedNil = "is nil, which the contract does not allow",
    /// A required member that was not sent. It is `None`, or an empty list.
    MissingMember = "is missing",
    /// A value that is invalid for its type. It is `None`, and its XML is kept in `unknown`.
    UnfitValue = "is not a valid value of its type",
    /// An element that points to its content, which has been read in its place.
    Reference = "refers to content elsewhere",
    /// Attributes of a body that is a simple value. Only the reply's own `unknown` has them.
    AttributesOfBody = "has attributes that its type has no place for",
    /// No content, where the contract has an element that needs none.
    NoBody = "has no content",
    /// The XML declaration's encoding was used, as the bytes do not fit the `Content-Type`'s.
    Charset = "is not in the charset that its Content-Type says",
    /// Text before or after the envelope, which was skipped.
    StrayText = "has text outside its envelope",
    /// A multipart message under another `Content-Type`.
    MimeFraming = "is multipart, and its Content-Type does not say so",
    /// An undeclared prefix: in a header, which was skipped, or on an element of the body, read as in no namespace.
    UndeclaredPrefix = "has a namespace prefix that is not declared",
    /// A header with `mustUnderstand` that nothing has handled.
    NotUnderstood = "must be understood, and nothing handles it",
    /// There are more deviations than the 10,000 that are listed.
    More = "has more deviations than are listed",
    /// A result, a list's entry or a fault's detail under another name, read as the one that it can be.
    Renamed = "has another name than the contract's",
    /// A map for a struct, an array for a repeated member, or a fault's detail at another depth.
    OtherShape = "has another shape than the contract's",
    /// A value whose `xsi:type` is binary, though the contract's type is another. It has been decoded.
    OtherEncoding = "is sent as another type's base64 or hexadecimal bytes",
    /// An element that is only there to be referred to, somewhere else than in Body. It is read through its reference.
    NestedTarget = "is the target of a reference, and is not a child of Body",
    /// A further occurrence of a single member. The field has the first, and this is kept in `unknown`.
    ExtraOccurrence = "occurs more often than the contract allows",
    /// A result, a list or a struct that has no value, while its data is in `unknown`.
    EmptyResult = "would be empty, as the contract has no place for its data",
    /// An encoding label that is not known, or that the bytes contradict. The bytes were believed.
    EncodingLabel = "has an encoding label that does not fit its bytes",
    /// A control character that XML forbids, written as itself. It is in the value.
    ControlCharacter = "has a raw control character",
    /// A character written as references to its two UTF-16 surrogates, which were joined.
    SurrogatePair = "has a character written as two surrogate references",
    /// MIME parts with one `Content-ID`. All are among the attachments, and nothing refers to them.
    DuplicateContentId = "has two MIME parts with the same Content-ID",
}

impl Deviation {
    pub(crate) fn new(path: impl Into<String>, kind: DeviationKind) -> Self {
        Self { path: path.into(), kind }
    }
}

impl fmt::Display for Deviation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", if self.path.is_empty() { "the message" } else { &self.path }, self.kind.description())
    }
}
