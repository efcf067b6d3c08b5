//! All the operations, called with every field set.

use anyhow::{Context, Result};
use serde_json::{Value, json};
use taltioni_bindings::blocking::{Client, Record};
use taltioni_bindings::from_xml;
use test_support::every_field::{Schemas, assert_all_set};

/// Gives each operation's name, and its reply as JSON.
pub fn call_every_operation(client: &Client, record: &Record) -> Result<Vec<(&'static str, Result<Value>)>> {
    let schemas = Schemas::of_wsdl(include_str!("../../../wsdl/taltioni.wsdl"));
    let mut replies = Vec::new();
    macro_rules! call {
        ($caller:ident: $($method:ident($request:ident)),+) => {$(
            let request: taltioni_bindings::$request = from_xml(&schemas.instance(stringify!($request)))?;
            assert_all_set("request", &json!(request));
            let reply = $caller.$method(request).map(|reply| json!(reply)).context(stringify!($method));
            replies.push((stringify!($method), reply));
        )+};
    }
    call!(client:
        about(About),
        create_health_record_profile(CreateHealthRecordProfileRequest),
        get_application_info(GetApplicationInfoRequest),
        get_codes(GetCodesRequest),
        get_health_record_item_types(GetHealthRecordItemTypesRequest)
    );
    call!(record:
        check_personal_identifier(CheckPersonalIdentifierRequest),
        delete_health_record_items(DeleteHealthRecordItemsRequest),
        get_authorization_info(GetAuthorizationInfoRequest),
        get_health_record_item(GetHealthRecordItemRequest),
        get_health_record_items(GetHealthRecordItemsRequest),
        get_health_record_items_paged(GetHealthRecordItemsPagedRequest),
        get_health_record_profile(GetHealthRecordProfileRequest),
        get_latest_health_record_item(GetLatestHealthRecordItemRequest),
        get_user_profile(GetUserProfileRequest),
        remove_application_authorization(RemoveApplicationAuthorizationRequest),
        store_health_record_items(StoreHealthRecordItemsRequest),
        update_health_record_profile(UpdateHealthRecordProfileRequest)
    );
    Ok(replies)
}
