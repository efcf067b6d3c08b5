//! A service for `vault.wsdl`, which the tests, the example and other stacks' clients call.

use wsdl_server::{Answer, Fault, Request};

use crate::vault::t::{Full, StoreResponse};
use crate::vault::{vault, vault_server};

const ROOM: i32 = 5000;

pub struct Bank;

impl vault_server::Service for Bank {
    async fn store(&self, request: Request<vault::Store>) -> Answer<vault::Store> {
        let (name, data) = (request.body.name, request.body.data);
        if data.len() > ROOM as usize {
            return Err(Fault::sender("There is no room")
                .with_detail(vault::Fault::Full(Full { room: ROOM, ..Default::default() })));
        }
        let reversed: Vec<u8> = data.iter().rev().copied().collect();
        Ok(StoreResponse { receipt: format!("{name} stored"), reversed: reversed.into(), ..Default::default() }.into())
    }

    async fn forget(&self, _: Request<vault::Forget>) -> Answer<vault::Forget> {
        Ok(().into())
    }
}
