//! Optional pieces of generated code.

/// As `quote!` if the condition holds, and otherwise no tokens.
macro_rules! quote_if {
    ($condition:expr, $($tokens:tt)*) => {
        if $condition { quote::quote!($($tokens)*) } else { proc_macro2::TokenStream::new() }
    };
}

pub(super) use quote_if;
