//! Why the reading of a value stops early.

use crate::codec::model::deviation::DeviationKind;
use crate::xml::XmlError;

pub type ReadResult<T = ()> = Result<T, ReadError>;

pub enum ReadError {
    Xml(XmlError),
    /// Nothing is wrong yet. The innermost complex element must read its children again, at this level.
    Reread(RecoveryLevel),
}

/// How much has to be corrected before an element's children can be read.
///
/// It is as wide as a pointer, so that a [`ReadResult`] is returned in two registers.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
#[repr(usize)]
pub enum RecoveryLevel {
    #[default]
    None,
    Names,
    NamesAndOrder,
}

impl From<XmlError> for ReadError {
    #[inline]
    fn from(error: XmlError) -> Self {
        Self::Xml(error)
    }
}

impl ReadError {
    /// For the outermost value. Only a complex element's content asks for a reread, and that element grants it.
    pub(crate) fn into_xml_error(self) -> XmlError {
        match self {
            Self::Xml(error) => error,
            Self::Reread(_) => XmlError::invalid(format!("an element {}", DeviationKind::OutOfOrder.description())),
        }
    }
}
