//! Errors and warnings.

pub type Failure = Box<dyn std::error::Error>;

pub fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
}
