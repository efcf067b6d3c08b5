//! Why a multipart body cannot be taken apart.

pub(crate) enum MimeError {
    Truncated,
    Malformed(&'static str),
    TooManyParts { limit: usize },
}
