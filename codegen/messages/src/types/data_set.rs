//! .NET's DataSet, whose tables no contract describes.

use std::collections::HashMap;

use crate::codec::{Root, to_xml};
use crate::limits::Limits;
use crate::xml::{Node, Reader, Result, XSD_NAMESPACE, XmlError};

const DIFFGRAM: &str = "urn:schemas-microsoft-com:xml-diffgram-v1";
const MSDATA: &str = "urn:schemas-microsoft-com:xml-msdata";

/// The current rows of a DataSet or a DataTable, typed or not, as text.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct DataSet {
    /// Its tables, empty ones too if its schema came with it.
    pub tables: Vec<DataTable>,
}

/// A table of a [`DataSet`].
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct DataTable {
    /// Its name, with .NET's escapes such as `_x0020_` undone.
    pub name: String,
    /// The names of its columns, likewise.
    pub columns: Vec<String>,
    /// Its rows, in order.
    pub rows: Vec<DataRow>,
}

/// A row of a [`DataTable`].
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct DataRow {
    cells: HashMap<String, String>,
    order: Option<usize>,
}

impl DataRow {
    /// The text in that column, or `None` for `DBNull`. A value that is itself XML is its markup.
    pub fn get(&self, column: &str) -> Option<&str> {
        self.cells.get(column).map(String::as_str)
    }
}

impl DataSet {
    /// Reads the DataSet in a generated value, such as the member of a reply that .NET declares for it.
    pub fn of<T: Root>(value: &T) -> Result<Self> {
        Self::parse(&to_xml(value)?)
    }

    /// Reads the one diffgram in `xml`, and the schema beside it.
    pub fn parse(xml: &str) -> Result<Self> {
        let xml = Reader::prepare(xml);
        let mut reader = Reader::new(&xml, Limits::default());
        let mut set = Self::default();
        let mut diffgrams = 0;
        reader.root()?;
        while reader.depth() > 0 {
            match reader.next_node()? {
                Node::Element if reader.is(XSD_NAMESPACE, "schema") => set.read_schema(&mut reader, None)?,
                Node::Element if reader.is(DIFFGRAM, "diffgram") => {
                    diffgrams += 1;
                    each_child(&mut reader, |reader| match reader.namespace() {
                        // What the rows were before they changed, and their errors.
                        DIFFGRAM => reader.skip().map(drop),
                        _ => each_child(reader, |reader| set.read_row(reader)),
                    })?;
                }
                Node::Element => reader.enter(),
                Node::Text(_) => {}
                Node::End => reader.close()?,
            }
        }
        set.tables.iter_mut().for_each(|table| table.rows.sort_by_key(|row| row.order));
        if diffgrams == 1 {
            Ok(set)
        } else {
            Err(XmlError::invalid(format!("the value has {diffgrams} diffgrams, where a DataSet has one")))
        }
    }

    /// The table of that name.
    pub fn table(&self, name: &str) -> Option<&DataTable> {
        self.tables.iter().find(|table| table.name == name)
    }

    fn table_index(&mut self, name: &str) -> usize {
        let name = unescaped(name);
        self.tables.iter().position(|table| table.name == name).unwrap_or_else(|| {
            self.tables.push(DataTable { name, ..DataTable::default() });
            self.tables.len() - 1
        })
    }

    fn add_column(&mut self, table: usize, name: &str) -> String {
        let name = unescaped(name);
        let columns = &mut self.tables[table].columns;
        if !columns.contains(&name) {
            columns.push(name.clone());
        }
        name
    }

    /// An element with a complex type of its own is a table, and any other is a column of the table around it.
    fn read_schema(&mut self, reader: &mut Reader<'_>, table: Option<usize>) -> Result<()> {
        let is_member =
            matches!(reader.local(), "element" | "attribute") && reader.attribute(MSDATA, "IsDataSet").is_none();
        let mut name = if is_member { reader.attribute("", "name").map(str::to_owned) } else { None };
        each_child(reader, |reader| {
            let inner =
                if reader.local() == "complexType" { name.take().map(|name| self.table_index(&name)) } else { None };
            self.read_schema(reader, inner.or(table))
        })?;
        if let (Some(name), Some(table)) = (name, table) {
            self.add_column(table, &name);
        }
        Ok(())
    }

    fn read_row(&mut self, reader: &mut Reader<'_>) -> Result<()> {
        let table = self.table_index(reader.local());
        let own_name = reader.local();
        let mut row = DataRow {
            order: reader.attribute(MSDATA, "rowOrder").and_then(|it| it.parse().ok()),
            ..DataRow::default()
        };
        for (namespace, local, value) in reader.attributes().filter(|it| it.0 != DIFFGRAM) {
            let column = if namespace == MSDATA { local.strip_prefix("hidden") } else { Some(local) };
            row.cells.extend(column.map(|column| (self.add_column(table, column), value.to_owned())));
        }
        reader.enter();
        loop {
            let (column, text) = match reader.next_node()? {
                // The rows of a nested relation stand inside their parent.
                Node::Element if reader.attribute(DIFFGRAM, "id").is_some() => {
                    self.read_row(reader)?;
                    continue;
                }
                Node::Element => (self.add_column(table, reader.local()), read_cell(reader)?),
                Node::Text(text) if text.trim().is_empty() => continue,
                Node::Text(text) => (self.add_column(table, &format!("{own_name}_Text")), Some(text.into_owned())),
                Node::End => break,
            };
            if let Some(text) = text {
                row.cells.entry(column).or_default().push_str(&text);
            }
        }
        self.tables[table].rows.push(row);
        reader.close()
    }
}

/// Consumes the pending element. `read` must consume each child.
fn each_child<'a>(reader: &mut Reader<'a>, mut read: impl FnMut(&mut Reader<'a>) -> Result<()>) -> Result<()> {
    reader.enter();
    loop {
        match reader.next_node()? {
            Node::Element => read(reader)?,
            Node::Text(_) => {}
            Node::End => return reader.close(),
        }
    }
}

fn read_cell(reader: &mut Reader<'_>) -> Result<Option<String>> {
    let is_nil = reader.is_nil();
    let start = reader.mark();
    reader.enter();
    match reader.text_until_tag()? {
        (text, false) => reader.close().map(|()| if is_nil { None } else { Some(text.into_owned()) }),
        _ => reader.return_to(start).and_then(|()| reader.capture(None)).map(|markup| Some(markup.into())),
    }
}

/// .NET writes a character that a name cannot have as `_xHHHH_`.
fn unescaped(name: &str) -> String {
    let mut out = String::new();
    let mut rest = name;
    while let Some((before, after)) = rest.split_once("_x") {
        let escape = after.split_once('_').filter(|(digits, _)| matches!(digits.len(), 4 | 8));
        let escape =
            escape.and_then(|(digits, after)| Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, after)));
        out.push_str(before);
        out.push_str(&escape.map_or("_x".to_owned(), |(character, _)| character.to_string()));
        rest = escape.map_or(after, |(_, after)| after);
    }
    out + rest
}
