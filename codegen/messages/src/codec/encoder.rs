//! The state of one encoding, and the steps that every kind of value shares.

use super::term::Term;
use super::unknown::{Kept, KeptInside};
use crate::xml::{Result, Writer, XSI_NAMESPACE};

#[derive(Default)]
pub struct Encoder {
    pub(crate) xml: Writer,
    /// The `xsi:type` for the next struct.
    pub(super) subtype: Option<&'static Term>,
    /// What was kept on behalf of the next element.
    pub(super) leftover: Option<Box<Kept>>,
    pub(super) scratch: String,
    /// Write values so that .NET reads them as they are, or refuse.
    pub(crate) is_for_dotnet: bool,
    /// A client will send it, so it may have content from outside memory.
    pub(crate) may_stream: bool,
}

impl Encoder {
    pub(crate) fn new() -> Self {
        Self {
            xml: Writer::new(),
            subtype: None,
            leftover: None,
            scratch: String::new(),
            is_for_dotnet: false,
            may_stream: false,
        }
    }

    /// Starts an element that has no struct, and gives what was kept for it.
    #[inline]
    pub(super) fn start_plain(&mut self, term: &Term, is_nil: bool) -> Result<Option<Box<Kept>>> {
        self.xml.start(term.namespace, term.local);
        // What was kept for another variant, or for nil, went with the value that it replaced.
        let is_own = |kept: &Kept| kept.owner_was_nil == is_nil && term.reads_name(&kept.owner);
        let Some(kept) = self.leftover.take().filter(|kept| is_own(kept)) else { return Ok(None) };
        self.write_kept_attributes(&kept)?;
        Ok(Some(kept))
    }

    pub(super) fn write_kept_attributes(&mut self, kept: &Kept) -> Result<()> {
        if let Some(name) = &kept.xsi_type {
            self.xml.check_name(name)?;
            self.xml.xsi_type(&name.namespace, &name.local)?;
        }
        kept.attributes.iter().try_for_each(|attribute| self.xml.attribute_checked(attribute))
    }

    pub(super) fn write_nil(&mut self, term: &Term) -> Result<()> {
        self.start_plain(term, true)?;
        self.xml.attribute(XSI_NAMESPACE, "nil", "true")?;
        self.xml.end();
        Ok(())
    }

    /// Hands `inside` to the entry that is written next, in a list of `count` entries.
    pub(super) fn hand_over(&mut self, inside: Option<&KeptInside>, count: usize) -> Result<()> {
        if inside.is_some_and(|inside| inside.of != count) {
            return Err(self.xml.error(
                "a list changed its length, so the unknown attributes of its entries have no sure place; \
                 reset the `unknown` field of its struct to drop them",
            ));
        }
        self.leftover = inside.map(|inside| Box::new(inside.kept.clone()));
        Ok(())
    }
}
