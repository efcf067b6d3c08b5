use std::error::Error;

use wsdl_runtime::{Credentials, HttpSettings};

use crate::contract::exchange_service_port_type::BlockingClient;
use crate::contract::messages::{ArrayOfResponseMessagesTypeChoice as Response, FindItemType};
use crate::contract::types::{
    ArrayOfRealItemsTypeChoice as Item, NonEmptyArrayOfBaseFolderIdsTypeChoice as Folder, *,
};

pub fn run(url: &str, user: &str, password: &str) -> Result<(), Box<dyn Error>> {
    let http = HttpSettings::default().credentials(Credentials::basic(user, password));
    let client = BlockingClient::builder(url).http(http).build()?;
    let inbox = DistinguishedFolderIdType {
        id: DistinguishedFolderIdNameType::Inbox,
        ..Default::default()
    };
    let request = FindItemType {
        item_shape: ItemResponseShapeType {
            base_shape: DefaultShapeNamesType::Default,
            ..Default::default()
        },
        parent_folder_ids: NonEmptyArrayOfBaseFolderIdsType {
            choice: vec![Folder::DistinguishedFolderId(inbox)],
            ..Default::default()
        },
        traversal: ItemQueryTraversalType::Shallow,
        ..Default::default()
    };
    let reply = client.find_item(request, &Default::default())?.body;
    for response in reply.response_messages.choice {
        if let Response::FindItemResponseMessage(found) = response
            && let FindItemParentTypeChoice::Items(items) =
                found.root_folder.ok_or("no folder")?.choice
        {
            for item in items.choice {
                let subject = match item {
                    Item::Message(AnyMessageType::MessageType(message)) => message.subject,
                    Item::MeetingRequest(request) => request.subject,
                    _ => None,
                };
                println!("{}", subject.unwrap_or_default());
            }
        }
    }
    Ok(())
}
