use std::error::Error;

use wsdl_runtime::{ClientExt, Fragment, FragmentsExt};

use crate::contract::partner_soap_sforce_com::{Login, Query, SessionHeader};
use crate::contract::soap::{BlockingClient, QueryRequestHeaders};

pub fn run(url: &str, user: &str, password: &str) -> Result<(), Box<dyn Error>> {
    let client = BlockingClient::new(url)?;
    let login = Login::new(user, password);
    let login = client.login(login, &Default::default())?.result;
    let session = SessionHeader::new(login.session_id.ok_or("no session")?);
    let client = client
        .with_endpoint(login.server_url.ok_or("no URL")?)?
        .with_headers(QueryRequestHeaders::new().with_session_header(session));
    let query = Query::new("SELECT Name, Phone FROM Account");
    let result = client.query(query, &Default::default())?.result;
    for row in result.records.iter().flatten() {
        let field = |name| row.any.child(name).map(Fragment::text).unwrap_or_default();
        println!("{}: {}", field("Name"), field("Phone"));
    }
    Ok(())
}
