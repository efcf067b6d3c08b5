//! All that the sandbox remembers.

use std::collections::{HashMap, VecDeque};
use std::net::SocketAddr;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use taltioni_bindings::chrono::{DateTime, SubsecRound, Utc};
use taltioni_bindings::oauth::ErrorCode;
use taltioni_bindings::{AuthorizationInfo, XmlError};

use crate::application::{Application, Rights, User};
use crate::catalogue::Catalogue;
use crate::failure::Failures;
use crate::options::Options;
use crate::record::Record;
use crate::{ACCESS_TOKEN, APPLICATION_ID, CLIENT_ID, SHARED_SECRET};

pub(crate) struct Shared {
    pub(crate) options: Options,
    pub(crate) address: SocketAddr,
    pub(crate) catalogue: Catalogue,
    /// The one whose credentials are the guide's.
    pub(crate) application: Arc<Application>,
    pub(crate) started: DateTime<Utc>,
    state: Mutex<State>,
}

#[derive(Default)]
pub(crate) struct State {
    pub(crate) applications: Vec<Arc<Application>>,
    pub(crate) records: Vec<Record>,
    /// By token.
    pub(crate) grants: HashMap<String, Grant>,
    /// By code.
    pub(crate) codes: HashMap<String, Code>,
    pub(crate) clock_offset: Duration,
    pub(crate) failures: Failures,
    pub(crate) authorization_errors: VecDeque<ErrorCode>,
    pub(crate) token_errors: VecDeque<ErrorCode>,
}

pub(crate) struct Grant {
    pub(crate) application: Arc<Application>,
    pub(crate) record: usize,
    pub(crate) info: AuthorizationInfo,
}

pub(crate) struct Code {
    pub(crate) application: Arc<Application>,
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
        let catalogue = Catalogue::load()?;
        let application = Arc::new(Application {
            name: CLIENT_ID.to_owned(),
            id: APPLICATION_ID.to_owned(),
            secret: SHARED_SECRET.to_owned(),
            rights: Rights { read: catalogue.ids.clone(), write: catalogue.ids.clone(), private_data: true },
            sandbox: address,
        });
        let mut state = State { applications: vec![Arc::clone(&application)], ..State::default() };
        let record = state.add_record(Record::example());
        state.grant_as(ACCESS_TOKEN.to_owned(), &application, record, User::Owner);
        Ok(Self { options, address, catalogue, application, started: state.now(), state: Mutex::new(state) })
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

    pub(crate) fn application(&self, is_match: impl Fn(&Application) -> bool) -> Option<Arc<Application>> {
        self.applications.iter().find(|it| is_match(it)).cloned()
    }

    /// Gives the new token.
    pub(crate) fn grant(&mut self, application: &Arc<Application>, record: usize, user: User) -> String {
        let token = new_id();
        self.grant_as(token.clone(), application, record, user);
        token
    }

    fn grant_as(&mut self, token: String, application: &Arc<Application>, record: usize, user: User) {
        let rights = &application.rights;
        let info = AuthorizationInfo {
            authorization_date_time: Some(self.now()),
            is_user_health_record_owner: Some(user == User::Owner),
            write_access_enabled: Some(!rights.write.is_empty()),
            private_data_access_enabled: Some(rights.private_data),
            read_access_item_types: Some(rights.read.clone()),
            write_access_item_types: Some(rights.write.clone()),
            get_items_count: Some(0),
            store_items_count: Some(0),
            delete_items_count: Some(0),
            get_profile_count: Some(0),
            update_profile_count: Some(0),
            ..Default::default()
        };
        self.grants.insert(token, Grant { application: Arc::clone(application), record, info });
    }
}
