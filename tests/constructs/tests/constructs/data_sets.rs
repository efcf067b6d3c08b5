//! .NET's DataSets. `cargo xtask interop` reads one that .NET has written.

use constructs::data_set::service::Echo;
use wsdl_runtime::types::DataSet;

use crate::*;

const SET: &str = r#"<x:schema xmlns:x="http://www.w3.org/2001/XMLSchema" xmlns:m="urn:schemas-microsoft-com:xml-msdata">
  <x:element name="Shop" m:IsDataSet="true"><x:complexType><x:choice>
    <x:element name="Order_x0020_Line"><x:complexType><x:sequence>
      <x:element name="name"><x:simpleType/></x:element><x:element name="count" type="x:int"/>
    </x:sequence><x:attribute name="id"/></x:complexType></x:element>
    <x:element name="Empty"><x:complexType/></x:element>
  </x:choice></x:complexType></x:element></x:schema>
  <d:diffgram xmlns:d="urn:schemas-microsoft-com:xml-diffgram-v1" xmlns:m="urn:schemas-microsoft-com:xml-msdata"><Shop xmlns="urn:rows">
    <Order_x0020_Line d:id="2" m:rowOrder="1" id="b"><name/></Order_x0020_Line>
    <Order_x0020_Line d:id="1" m:rowOrder="0"><name> a &amp; b</name><count>3</count><Note d:id="n"><text>t</text></Note></Order_x0020_Line>
  </Shop><d:before><Order_x0020_Line d:id="1"><name>old</name></Order_x0020_Line></d:before></d:diffgram>"#;

#[test]
fn a_data_set_is_walked_by_table_row_and_column_typed_or_not() {
    let both =
        read::<Echo>(&root(&format!("><Untyped>{SET}</Untyped><Typed>{SET}</Typed>")), Strictness::Lenient).unwrap();
    assert!(DataSet::of(&both).is_err());
    for set in [DataSet::of(&both.untyped.unwrap()).unwrap(), DataSet::of(&both.typed.unwrap()).unwrap()] {
        let sizes: Vec<_> = set.tables.iter().map(|table| (table.name.as_str(), table.rows.len())).collect();
        assert_eq!(sizes, [("Order Line", 2), ("Empty", 0), ("Note", 1)]);
        let lines = set.table("Order Line").unwrap();
        let cells: Vec<Vec<_>> =
            lines.rows.iter().map(|row| lines.columns.iter().map(|column| row.get(column)).collect()).collect();
        assert_eq!(cells, [[Some(" a & b"), Some("3"), None], [Some(""), None, Some("b")]]);
    }
}
