//! The same clients, for code that is not async. They can be used from any thread.

use wsdl_runtime::{Operation, block_on};

use crate::builder::ClientBuilder;
use crate::client;
use crate::client::Reply;
use crate::error::Error;
use crate::generated::data::HealthRecordFile;
use crate::generated::messages::GetHealthRecordItemsPagedRequest;
use crate::generated::operations::RecordHeaders;
use crate::helpers;
use crate::items::{Item, StoredItem};
use crate::secrets::AccessToken;
use crate::signing::WithoutToken;

/// The blocking twin of [`crate::Client`].
#[derive(Debug, Clone)]
pub struct Client(client::Client);

/// The blocking twin of [`crate::Record`].
#[derive(Debug, Clone)]
pub struct Record(client::Record);

/// The blocking twin of [`crate::Items`]. It ends after an error.
#[derive(Debug)]
#[must_use = "nothing is fetched until it is iterated"]
pub struct Items(helpers::Items);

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

    /// See [`crate::Record::upload_file`].
    pub fn upload_file(&self, file: HealthRecordFile) -> Result<String, Error> {
        block_on(self.0.upload_file(file))
    }

    /// See [`crate::Record::download_file`].
    pub fn download_file(&self, id: &str) -> Result<HealthRecordFile, Error> {
        block_on(self.0.download_file(id))
    }
}

impl Iterator for Items {
    type Item = Result<Item, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        block_on(async { self.0.next().await.transpose() }).transpose()
    }
}
