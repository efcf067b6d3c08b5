//! Making a [`Fragment`] that holds only text.

use super::writer::Writer;
use crate::xml::error::Result;
use crate::xml::name::QName;
use crate::xml::raw::fragment::Fragment;

impl Fragment {
    /// An element that holds `text`, which is escaped.
    pub fn with_text(name: &QName, text: &str) -> Result<Self> {
        let mut writer = Writer::new();
        writer.start_checked(name)?;
        writer.text(text);
        writer.end();
        Ok(Self::from_checked(name.clone(), writer.finish().into_text()?))
    }
}
