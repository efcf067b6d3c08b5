//! The names that callers look for, and give.

use std::fmt;

use super::name::QName;

/// A name as an argument: `"local"`, `(namespace, "local")` or a `&QName`.
///
/// In a search, a local name alone fits any namespace. In what is written, it has none.
#[derive(Debug, Clone, Copy)]
pub struct NameTest<'a> {
    namespace: Option<&'a str>,
    local: &'a str,
}

impl NameTest<'_> {
    pub(crate) fn matches(self, namespace: &str, local: &str) -> bool {
        self.local == local && self.namespace.is_none_or(|wanted| wanted == namespace)
    }

    pub(crate) fn to_qname(self) -> QName {
        QName::new(self.namespace.unwrap_or_default(), self.local)
    }
}

impl<'a> From<&'a str> for NameTest<'a> {
    fn from(local: &'a str) -> Self {
        Self { namespace: None, local }
    }
}

impl<'a> From<&'a String> for NameTest<'a> {
    fn from(local: &'a String) -> Self {
        local.as_str().into()
    }
}

impl<'a> From<(&'a str, &'a str)> for NameTest<'a> {
    fn from((namespace, local): (&'a str, &'a str)) -> Self {
        Self { namespace: Some(namespace), local }
    }
}

impl<'a> From<&'a QName> for NameTest<'a> {
    fn from(name: &'a QName) -> Self {
        Self { namespace: Some(&name.namespace), local: &name.local }
    }
}

impl fmt::Display for NameTest<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_qname().fmt(f)
    }
}
