//! The same clients, for code that is not async. They can be used from any thread.

use std::time::Duration;

use wsdl_runtime::types::UtcDateTime;
use wsdl_runtime::{Download, Operation, block_on};

use crate::builder::ClientBuilder;
use crate::client;
use crate::client::Reply;
use crate::error::Error;
use crate::generated::data::{HealthRecordFile, HealthRecordProfile, ItemInfo};
use crate::generated::messages::GetHealthRecordItemsPagedRequest;
use crate::generated::operations::RecordHeaders;
use crate::helpers;
use crate::helpers::{Changes, Mark, SetupError, SyncState};
use crate::items::{Item, StoredItem, SyncProgress, SyncReport, SyncResult};
use crate::secrets::AccessToken;
use crate::signing::WithoutToken;

/// The blocking variant of [`crate::Client`].
#[derive(Debug, Clone)]
pub struct Client(client::Client);

/// The blocking variant of [`crate::Record`].
#[derive(Debug, Clone)]
pub struct Record(client::Record);

/// The blocking variant of [`crate::Items`]. It ends after an error.
#[derive(Debug)]
#[must_use = "nothing is fetched until it is iterated"]
pub struct Items(helpers::Items);

/// The blocking variant of [`crate::Syncing`].
#[derive(Debug)]
#[must_use = "nothing is stored until it is run"]
pub struct Syncing<State = ()>(helpers::Syncing<State>);

impl From<client::Client> for Client {
    fn from(client: client::Client) -> Self {
        Self(client)
    }
}

impl Client {
    /// Starts on a client of the service at `endpoint`.
    pub fn builder(endpoint: impl AsRef<str>) -> ClientBuilder<Self> {
        ClientBuilder::new(endpoint.as_ref())
    }

    /// The record that `token` gives access to.
    pub fn record(&self, token: impl Into<AccessToken>) -> Record {
        Record(self.0.record(token))
    }

    /// See [`crate::Client::check_setup`].
    pub fn check_setup(&self) -> Result<(), SetupError> {
        block_on(async { Ok(self.0.check_setup().await) }).map_err(SetupError::Other)?
    }

    /// See [`crate::Client::send`].
    pub fn send<O: Operation<RequestHeaders: WithoutToken>>(
        &self,
        request: &O::Request,
    ) -> Result<Reply<O::Response>, Error> {
        block_on(self.0.send::<O>(request))
    }

    pub(crate) fn call<O: Operation<RequestHeaders: WithoutToken>>(
        &self,
        request: &O::Request,
    ) -> Result<O::Response, Error> {
        block_on(self.0.call::<O>(request))
    }
}

impl Record {
    /// See [`crate::Record::send`].
    pub fn send<O: Operation<RequestHeaders = RecordHeaders>>(
        &self,
        request: &O::Request,
    ) -> Result<Reply<O::Response>, Error> {
        block_on(self.0.send::<O>(request))
    }

    pub(crate) fn call<O: Operation<RequestHeaders = RecordHeaders>>(
        &self,
        request: &O::Request,
    ) -> Result<O::Response, Error> {
        block_on(self.0.call::<O>(request))
    }

    /// See [`crate::Record::store`].
    pub fn store(&self, items: impl IntoIterator<Item: Into<Item>>) -> Result<Vec<StoredItem>, Error> {
        block_on(self.0.store(items))
    }

    /// See [`crate::Record::store_or_abort`].
    pub fn store_or_abort(&self, items: impl IntoIterator<Item: Into<Item>>) -> Result<Vec<StoredItem>, Error> {
        block_on(self.0.store_or_abort(items))
    }

    /// See [`crate::Record::items`].
    pub fn items(&self, criteria: impl Into<GetHealthRecordItemsPagedRequest>) -> Items {
        Items(self.0.items(criteria))
    }

    /// See [`crate::Record::find_by_source`].
    pub fn find_by_source(&self, item_type: &str, source_system: &str, id_there: &str) -> Result<Option<Item>, Error> {
        block_on(self.0.find_by_source(item_type, source_system, id_there))
    }

    /// See [`crate::Record::get`].
    pub fn get(&self, item_type: &str, id: &str) -> Result<Option<Item>, Error> {
        block_on(self.0.get(item_type, id))
    }

    /// See [`crate::Record::latest`].
    pub fn latest(&self, item_type: &str) -> Result<Option<Item>, Error> {
        block_on(self.0.latest(item_type))
    }

    /// See [`crate::Record::update`].
    pub fn update(&self, item: impl Into<Item>) -> Result<StoredItem, Error> {
        block_on(self.0.update(item))
    }

    /// See [`crate::Record::edit`].
    pub fn edit(&self, item_type: &str, id: &str, edit: impl FnMut(&mut Item)) -> Result<StoredItem, Error> {
        block_on(self.0.edit(item_type, id, edit))
    }

    /// See [`crate::Record::delete_by_source`].
    pub fn delete_by_source(&self, item_type: &str, source_system: &str, id_there: &str) -> Result<Vec<String>, Error> {
        block_on(self.0.delete_by_source(item_type, source_system, id_there))
    }

    /// See [`crate::Record::resolve_duplicates`].
    pub fn resolve_duplicates(&self, result: &SyncResult, keep_id: &str) -> Result<(), Error> {
        block_on(self.0.resolve_duplicates(result, keep_id))
    }

    /// See [`crate::Record::delete`].
    pub fn delete(&self, items: impl IntoIterator<Item: Into<ItemInfo>>) -> Result<(), Error> {
        block_on(self.0.delete(items))
    }

    /// See [`crate::Record::changes_since`].
    pub fn changes_since(&self, mark: &Mark) -> Result<Changes, Error> {
        block_on(self.0.changes_since(mark))
    }

    /// See [`crate::Record::profile`].
    pub fn profile(&self) -> Result<HealthRecordProfile, Error> {
        block_on(self.0.profile())
    }

    /// See [`crate::Record::edit_profile`].
    pub fn edit_profile(&self, edit: impl FnOnce(&mut HealthRecordProfile)) -> Result<HealthRecordProfile, Error> {
        block_on(self.0.edit_profile(edit))
    }

    /// See [`crate::Record::has_personal_identifier`].
    pub fn has_personal_identifier(&self, identifier: &str) -> Result<bool, Error> {
        block_on(self.0.has_personal_identifier(identifier))
    }

    /// See [`crate::Record::revoke`].
    pub fn revoke(&self) -> Result<(), Error> {
        block_on(self.0.revoke())
    }

    /// See [`crate::Record::sync`].
    pub fn sync(&self, items: impl IntoIterator<Item: Into<Item>>) -> Syncing {
        Syncing(self.0.sync(items))
    }

    /// See [`crate::Record::check_setup`].
    pub fn check_setup(&self, read: &[&str], write: &[&str]) -> Result<(), SetupError> {
        block_on(async { Ok(self.0.check_setup(read, write).await) }).map_err(SetupError::Other)?
    }

    /// See [`crate::Record::download_file_to`].
    pub fn download_file_to<Output: Send + 'static>(
        &self,
        id: &str,
        download: Download<Output>,
    ) -> Result<(HealthRecordFile, Output), Error> {
        block_on(self.0.download_file_to(id, download))
    }

    /// See [`crate::Record::upload_file`].
    pub fn upload_file(&self, file: HealthRecordFile) -> Result<String, Error> {
        block_on(self.0.upload_file(file))
    }

    /// See [`crate::Record::download_file`].
    pub fn download_file(&self, id: &str) -> Result<HealthRecordFile, Error> {
        block_on(self.0.download_file(id))
    }
}

impl<State> Syncing<State> {
    /// See [`crate::Syncing::on_progress`].
    pub fn on_progress(self, hook: impl FnMut(SyncProgress) + Send + 'static) -> Self {
        Self(self.0.on_progress(hook))
    }

    /// See [`crate::Syncing::batch_bytes`].
    pub fn batch_bytes(self, batch_bytes: usize) -> Self {
        Self(self.0.batch_bytes(batch_bytes))
    }

    /// See [`crate::Syncing::settle_time`].
    pub fn settle_time(self, settle_time: Duration) -> Self {
        Self(self.0.settle_time(settle_time))
    }

    /// See [`crate::Syncing::times_are_fixed`].
    pub fn times_are_fixed(self) -> Self {
        Self(self.0.times_are_fixed())
    }

    /// See [`crate::Syncing::create_only`].
    pub fn create_only(self) -> Self {
        Self(self.0.create_only())
    }

    /// See [`crate::Syncing::replace`].
    pub fn replace(self) -> Self {
        Self(self.0.replace())
    }

    /// Runs it to its end.
    pub fn run(self) -> Result<SyncReport, Error>
    where
        helpers::Syncing<State>: IntoFuture<Output = Result<SyncReport, Error>>,
    {
        block_on(self.0.into_future())
    }
}

impl Syncing {
    /// See [`crate::Syncing::with_state`].
    pub fn with_state(self, state: &mut SyncState) -> Syncing<&mut SyncState> {
        Syncing(self.0.with_state(state))
    }
}

impl Items {
    /// See [`crate::Items::since`].
    pub fn since(self, time: UtcDateTime) -> Self {
        Self(self.0.since(time))
    }

    /// See [`crate::Items::expected_total`].
    pub fn expected_total(&self) -> Option<usize> {
        self.0.expected_total()
    }
}

impl Iterator for Items {
    type Item = Result<Item, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        block_on(async { self.0.next().await.transpose() }).transpose()
    }
}
