//! The value that reading starts from.

/// A value for the decoder to fill in place. It never reaches the user as data: each part of it is
/// overwritten, or is reported as absent, or the reading fails.
///
/// A generated type of edition 2 implements it if it has no `Default`.
pub trait Placeholder: Sized {
    fn placeholder() -> Self;
}

impl<T: Default> Placeholder for T {
    #[inline]
    fn placeholder() -> Self {
        Self::default()
    }
}

#[inline]
pub fn placeholder<T: Placeholder>() -> T {
    T::placeholder()
}
