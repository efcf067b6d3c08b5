//! Error recovery: generating all that is valid in a contract that has errors.

use std::fmt::Display;

use super::resolver::{ItemKey, Resolver};
use crate::error::{Error, ErrorKind, Result};
use crate::model::{ItemKind, Ty};
use crate::parse::xsd_model::{DefinitionKind, Reference};

impl Resolver<'_> {
    /// Runs `step`, and fills in every type that it leads to. If any of that is broken, all of it is
    /// rolled back, and a warning says that `what` is left out.
    pub(super) fn skip_on_error<T>(
        &mut self,
        what: impl Display,
        step: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Option<T>> {
        let items = self.model.items.len();
        let warnings = self.warnings.borrow().len();
        match step(self).and_then(|made| self.fill_pending().map(|()| made)) {
            Ok(made) => Ok(Some(made)),
            Err(error) if matches!(error.kind(), ErrorKind::Invalid | ErrorKind::Unsupported) && !error.is_fatal() => {
                self.roll_back_to(items);
                self.warnings.borrow_mut().truncate(warnings);
                self.warn(format!("{what} is left out: {error}"));
                self.first_error_kind.get_or_insert(error.kind());
                Ok(None)
            }
            Err(error) => Err(error),
        }
    }

    /// A queue rather than recursion, as a chain of types can be as long as the contract.
    fn fill_pending(&mut self) -> Result<()> {
        while let Some((id, complex)) = self.pending.pop_front() {
            self.model.items[id].kind = ItemKind::Struct(self.structure(complex)?);
        }
        Ok(())
    }

    fn roll_back_to(&mut self, first: usize) {
        self.pending.clear();
        if self.model.items.len() > first {
            self.model.items.truncate(first);
            self.items_by_key.retain(|_: &ItemKey, id| *id < first);
            self.simple_types.retain(|_, ty: &mut Ty| ty.item().is_none_or(|id| id < first));
            self.emptiable_choices.retain(|id| *id < first);
            self.uncounted_choices.retain(|id| *id < first);
        }
    }

    /// `None`, with a warning that it `becomes` something open, for a name that nothing defines or could.
    pub(super) fn unless_undefined<T>(
        &self,
        found: Result<T>,
        owner: DefinitionKind,
        reference: &Reference,
        becomes: &str,
    ) -> Result<Option<T>> {
        match found {
            Err(error) if !error.is_fatal() && !self.index.is_mentioned(owner, &reference.name) => {
                self.warn(format!("{error}, so it becomes {becomes}"));
                Ok(None)
            }
            found => found.map(Some),
        }
    }

    pub(super) fn no_operations_error(&self) -> Error {
        let mut reasons = self.warnings.borrow().clone();
        reasons.dedup();
        if self.contract.bindings.is_empty()
            && let Some(port_type) = self.contract.port_types.first()
        {
            let count = port_type.operations.len();
            reasons.push(format!(
"this is the interface half of a contract (the port type {}, with {count} operation{}); give the document that imports it and has the binding",
port_type.name.local, if count == 1 { "" } else { "s" }));
        }
        reasons.extend(self.index.describe_missing_imports());
        let reasons: String = reasons.iter().map(|reason| format!("\n  {reason}")).collect();
        Error::new(
            self.first_error_kind.unwrap_or(ErrorKind::Invalid),
            format!("the contract has no SOAP binding with an operation{reasons}"),
        )
    }
}
