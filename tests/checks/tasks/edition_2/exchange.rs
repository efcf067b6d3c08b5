use std::error::Error;

use wsdl_runtime::{Credentials, HttpSettings};

use crate::contract::exchange_service_port_type::BlockingClient;
use crate::contract::messages::{ArrayOfResponseMessagesTypeChoice as Response, FindItemType};
use crate::contract::types::{FindItemParentTypeChoice::Items, *};

pub fn run(url: &str, user: &str, password: &str) -> Result<(), Box<dyn Error>> {
    let http = HttpSettings::default().credentials(Credentials::basic(user, password));
    let client = BlockingClient::builder(url).http(http).build()?;
    let shape = ItemResponseShapeType::new(DefaultShapeNamesType::Default);
    let inbox = DistinguishedFolderIdType::new(DistinguishedFolderIdNameType::Inbox);
    let folders = NonEmptyArrayOfBaseFolderIdsType::new([inbox]);
    let request = FindItemType::new(shape, folders, ItemQueryTraversalType::Shallow);
    let reply = client.find_item(request, &Default::default())?.body;
    for response in reply.response_messages.choice {
        if let Response::FindItemResponseMessage(found) = response
            && let Items(items) = found.root_folder.ok_or("no folder")?.choice
        {
            for item in items.choice {
                println!("{}", item.subject().unwrap_or_default());
            }
        }
    }
    Ok(())
}
