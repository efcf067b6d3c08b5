//! The error of a conversion to a value type.

/// Text or a value that cannot become the type asked for. It says what was expected, and never quotes the value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct InvalidValue(pub(super) &'static str);

impl std::fmt::Display for InvalidValue {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "the value is not {}", self.0)
    }
}

/// As `Display`, since a `main` that returns it prints this.
impl std::fmt::Debug for InvalidValue {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        std::fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for InvalidValue {}
