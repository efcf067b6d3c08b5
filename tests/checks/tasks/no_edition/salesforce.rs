use std::error::Error;

use wsdl_runtime::{ClientExt, Fragment, FragmentsExt};

use crate::contract::partner_soap_sforce_com::{Login, Query, SessionHeader};
use crate::contract::soap::{BlockingClient, QueryRequestHeaders};

pub fn run(url: &str, user: &str, password: &str) -> Result<(), Box<dyn Error>> {
    let client = BlockingClient::new(url)?;
    let login = Login {
        username: user.into(),
        password: password.into(),
        ..Default::default()
    };
    let login = client.login(login, &Default::default())?.result;
    let session = SessionHeader {
        session_id: login.session_id.ok_or("no session")?,
        ..Default::default()
    };
    let headers = QueryRequestHeaders {
        session_header: Some(session),
        ..Default::default()
    };
    let client = client
        .with_endpoint(login.server_url.ok_or("no URL")?)?
        .with_headers(headers);
    let query = Query {
        query_string: "SELECT Name, Phone FROM Account".into(),
        ..Default::default()
    };
    let result = client.query(query, &Default::default())?.result;
    for row in result.records.iter().flatten() {
        let field = |name| row.any.child(name).map(Fragment::text).unwrap_or_default();
        println!("{}: {}", field("Name"), field("Phone"));
    }
    Ok(())
}
