//! Stating the type and the size of an array of SOAP encoding (SOAP 1.1, section 5.4.2; SOAP 1.2 part 2, section 3.1.6).

use crate::codec::encoder::{Encoder, Encoding};
use crate::codec::model::term::{Path, head, tail};
use crate::codec::traits::value::{Entries, View};
use crate::xml::{Result, SOAP_1_2_ENCODING_NAMESPACE, SOAP_ENCODING_NAMESPACE, XSD_NAMESPACE};

/// The size of each dimension. `None` if the rows differ in length.
fn sizes_of(list: &dyn Entries, entry: Path) -> Option<Vec<usize>> {
    if !head(entry).rules().is_row {
        return Some(vec![list.count()]);
    }
    let of_row = |index| match list.entry(index)?.view() {
        View::List(row) => sizes_of(row, tail(entry)),
        _ => None,
    };
    let first = if list.count() == 0 { sizes_of(&Vec::<()>::new(), tail(entry))? } else { of_row(0)? };
    if (1..list.count()).any(|index| of_row(index).as_ref() != Some(&first)) {
        return None;
    }
    Some([vec![list.count()], first].concat())
}

impl Encoder {
    /// States the type and the size of the array that has just been started.
    pub(crate) fn write_array_attributes(&mut self, list: &dyn Entries, entry: Path) -> Result<()> {
        let term = head(entry);
        let rules = head(entry).rules();
        let is_flat = self.encoding == Some(Encoding::V1_1) && !rules.is_row && !term.is_array();
        if self.xml.uses_fast_paths
            && is_flat
            && let Some((namespace, local)) = rules.encoded_type
        {
            let mut name = self.xml.prefixed(namespace, local);
            name.extend(["[", itoa::Buffer::new().format(list.count()), "]"]);
            return self.xml.attribute(SOAP_ENCODING_NAMESPACE, "arrayType", &name);
        }
        let sizes = sizes_of(list, entry)
            .ok_or_else(|| self.xml.error("the rows of a multi-dimensional array differ in length"))?;
        let sizes: Vec<String> = sizes.iter().map(usize::to_string).collect();
        let mut item = entry.get(sizes.len() - 1..).unwrap_or_default();
        let mut ranks = String::new();
        while self.encoding == Some(Encoding::V1_1) && item.len() > 1 && head(item).is_array() {
            let rows = tail(item).iter().take_while(|term| term.rules().is_row).count();
            ranks = format!("[{}]{ranks}", ",".repeat(rows));
            item = &item[rows + 1..];
        }
        let (namespace, local) = head(item).rules().encoded_type.unwrap_or((XSD_NAMESPACE, "anyType"));
        if self.encoding == Some(Encoding::V1_1) {
            let name = self.xml.prefixed(namespace, local);
            return self.xml.attribute(
                SOAP_ENCODING_NAMESPACE,
                "arrayType",
                &format!("{name}{ranks}[{}]", sizes.join(",")),
            );
        }
        let name =
            self.xml.prefixed(if head(item).is_array() { SOAP_1_2_ENCODING_NAMESPACE } else { namespace }, local);
        self.xml.attribute(SOAP_1_2_ENCODING_NAMESPACE, "itemType", &name)?;
        self.xml.attribute(SOAP_1_2_ENCODING_NAMESPACE, "arraySize", &sizes.join(" "))
    }
}
