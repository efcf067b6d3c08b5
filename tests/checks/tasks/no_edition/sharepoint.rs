use std::error::Error;

use wsdl_runtime::{Credentials, Fragment, HttpSettings};

use crate::contract::lists_soap::BlockingClient;
use crate::contract::soap::{GetListItems, GetListItemsQuery};

pub fn run(url: &str, user: &str, password: &str) -> Result<(), Box<dyn Error>> {
    let http = HttpSettings::default().credentials(Credentials::basic(user, password));
    let client = BlockingClient::builder(url).http(http).build()?;
    let caml = r#"<Query><Where><Eq><FieldRef Name="Status"/>
        <Value Type="Text">Open</Value></Eq></Where></Query>"#;
    let request = GetListItems {
        list_name: Some("Tasks".into()),
        query: Some(GetListItemsQuery {
            any: Fragment::parse(caml)?,
            ..Default::default()
        }),
        ..Default::default()
    };
    let result = client.get_list_items(request)?.get_list_items_result;
    for row in result.ok_or("no result")?.any.descendants("row") {
        println!("{}", row.attribute("ows_Title").unwrap_or_default());
    }
    Ok(())
}
