//! Counting what a document makes its reader allocate or read again.

use super::reader::Reader;
use crate::xml::error::XmlErrorKind::Limit;
use crate::xml::error::{Result, XmlError};

impl Reader<'_> {
    /// Counts memory that a decoded value takes besides its text.
    #[inline]
    pub(crate) fn charge_decoded(&mut self, bytes: usize) -> Result<()> {
        self.budget.used = self.budget.used.saturating_add(bytes);
        if self.budget.used > self.budget.limit { Err(self.over_budget()) } else { Ok(()) }
    }

    #[cold]
    fn over_budget(&self) -> XmlError {
        let limit = self.budget.limit;
        self.error(
            Limit,
            format!("the decoded values take more than the {limit} bytes that `Limits::decoded_bytes` allows"),
        )
    }

    pub(crate) fn extend_copy_budget(&mut self, bytes: usize) {
        self.copy_budget = self.copy_budget.saturating_add(bytes.saturating_mul(32));
    }

    /// A namespace or an attachment is written once and can be referred to without end, so
    /// copies of them are counted, to keep time and memory in proportion to the message.
    pub fn charge_copy(&mut self, bytes: usize) -> Result<()> {
        self.copy_budget = self.copy_budget.checked_sub(bytes).ok_or_else(|| {
            self.error(Limit, "what has to be copied or read again passes the limit of 32 times the document's size")
        })?;
        Ok(())
    }
}
