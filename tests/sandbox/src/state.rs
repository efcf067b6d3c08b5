//! All that the sandbox remembers.

use std::collections::HashMap;
use std::net::SocketAddr;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use taltioni_bindings::chrono::{DateTime, SubsecRound, Utc};
use taltioni_bindings::{AuthorizationInfo, XmlError};

use crate::catalogue::Catalogue;
use crate::record::Record;
use crate::{ACCESS_TOKEN, Options};

pub(crate) struct Shared {
    pub(crate) options: Options,
    pub(crate) address: SocketAddr,
    pub(crate) catalogue: Catalogue,
    pub(crate) started: DateTime<Utc>,
    state: Mutex<State>,
}

#[derive(Default)]
pub(crate) struct State {
    pub(crate) records: Vec<Record>,
    /// By token.
    pub(crate) grants: HashMap<String, Grant>,
    /// By code.
    pub(crate) codes: HashMap<String, Code>,
    pub(crate) clock_offset: Duration,
}

pub(crate) struct Grant {
    pub(crate) record: usize,
    pub(crate) info: AuthorizationInfo,
}

pub(crate) struct Code {
    pub(crate) record: usize,
    pub(crate) redirect_uri: Option<String>,
    pub(crate) issued: DateTime<Utc>,
}

/// 32 hexadecimal digits, as the guide's IDs, codes and tokens are.
pub(crate) fn new_id() -> String {
    uuid::Uuid::new_v4().simple().to_string()
}

impl Shared {
    pub(crate) fn new(options: Options, address: SocketAddr) -> Result<Self, XmlError> {
        let mut state = State::default();
        let record = state.add_record(Record::example());
        state.grant_as(ACCESS_TOKEN.to_owned(), record);
        Ok(Self { options, address, catalogue: Catalogue::load()?, started: state.now(), state: Mutex::new(state) })
    }

    pub(crate) fn endpoint(&self) -> String {
        format!("http://{}/Taltioni", self.address)
    }

    pub(crate) fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl State {
    pub(crate) fn now(&self) -> DateTime<Utc> {
        Utc::now().trunc_subsecs(3) + self.clock_offset
    }

    pub(crate) fn add_record(&mut self, record: Record) -> usize {
        self.records.push(record);
        self.records.len() - 1
    }

    /// Gives the new token.
    pub(crate) fn grant(&mut self, record: usize) -> String {
        let token = new_id();
        self.grant_as(token.clone(), record);
        token
    }

    fn grant_as(&mut self, token: String, record: usize) {
        let info = AuthorizationInfo {
            authorization_date_time: Some(self.now()),
            is_user_health_record_owner: Some(true),
            write_access_enabled: Some(true),
            private_data_access_enabled: Some(true),
            get_items_count: Some(0),
            store_items_count: Some(0),
            delete_items_count: Some(0),
            get_profile_count: Some(0),
            update_profile_count: Some(0),
            ..Default::default()
        };
        self.grants.insert(token, Grant { record, info });
    }
}
