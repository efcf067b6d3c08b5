//! Generating all that is sound in a contract that is a little broken.

use std::fmt::Display;

use super::model::{ItemKind, Ty};
use super::{Key, Resolver};
use crate::error::{Error, ErrorKind, Result};
use crate::parse::xsd_model::{Owner, Reference};

impl Resolver<'_> {
    /// Runs `step`, and fills in every type that it leads to. If any of that is broken, all of it is
    /// taken back, and a warning says that `what` is left out.
    pub(super) fn salvaging<T>(
        &mut self,
        what: impl Display,
        step: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Option<T>> {
        let (items, warnings) = (self.model.items.len(), self.warnings.borrow().len());
        match step(self).and_then(|made| self.fill_pending().map(|()| made)) {
            Ok(made) => Ok(Some(made)),
            Err(error) if matches!(error.kind(), ErrorKind::Invalid | ErrorKind::Unsupported) && !error.is_fatal() => {
                self.forget_from(items);
                self.warnings.borrow_mut().truncate(warnings);
                self.warn(format!("{what} is left out: {error}"));
                self.first_flaw.get_or_insert(error.kind());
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

    fn forget_from(&mut self, first: usize) {
        self.pending.clear();
        if self.model.items.len() > first {
            self.model.items.truncate(first);
            self.known.retain(|_: &Key, id| *id < first);
            self.simple_types.retain(|_, ty: &mut Ty| ty.item().is_none_or(|id| id < first));
            self.emptiable_choices.retain(|id| *id < first);
            self.uncounted_choices.retain(|id| *id < first);
        }
    }

    /// `None`, with a warning that it `becomes` something open, for a name that nothing defines or could.
    pub(super) fn unless_undefined<T>(
        &self,
        found: Result<T>,
        owner: Owner,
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

    pub(super) fn nothing_to_call(&self) -> Error {
        let mut reasons = self.warnings.borrow().clone();
        reasons.dedup();
        let unbound = self.contract.port_types.first().filter(|_| self.contract.bindings.is_empty());
        reasons.extend(unbound.map(|it| {
            format!(
                "this is the interface half of a contract (the port type {}, with {} operation{}); give the document that imports it and has the binding",
                it.name.local,
                it.operations.len(),
                if it.operations.len() == 1 { "" } else { "s" }
            )
        }));
        reasons.extend(self.index.absent_imports());
        let reasons: String = reasons.iter().map(|reason| format!("\n  {reason}")).collect();
        Error::new(
            self.first_flaw.unwrap_or(ErrorKind::Invalid),
            format!("the contract has no SOAP binding with an operation{reasons}"),
        )
    }
}
