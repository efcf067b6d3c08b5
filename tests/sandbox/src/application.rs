//! The applications that are registered, and what each may do.

use std::net::SocketAddr;

use taltioni_bindings::oauth::{self, OAuth};
use taltioni_bindings::{Client, ClientBuilder, Item};

/// What an application may do in a record that it has consent to.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Rights {
    /// The item types that it may read.
    pub read: Vec<String>,
    /// The item types that it may store and delete. With none, it may not change the profile either.
    pub write: Vec<String>,
    /// Whether it sees the items that other applications have stored as `Private`.
    pub private_data: bool,
}

/// Who gives consent.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum User {
    /// The person whom the record is about.
    Owner,
    /// Someone else who looks after the record.
    Guardian,
}

/// An application that is registered with a sandbox. Its OAuth user name and password are the sandbox's.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Application {
    /// Its OAuth Application Name.
    pub name: String,
    /// Its ApplicationId.
    pub id: String,
    /// Its shared secret.
    pub secret: String,
    pub(crate) rights: Rights,
    pub(crate) sandbox: SocketAddr,
}

impl Application {
    /// A client builder with the sandbox's endpoint and this application's credentials.
    pub fn client_builder(&self) -> ClientBuilder {
        Client::builder(format!("http://{}/Taltioni", self.sandbox)).credentials(&self.id, &self.secret)
    }

    /// A client that acts as this application.
    pub fn client(&self) -> Result<Client, taltioni_bindings::Error> {
        self.client_builder().build()
    }

    /// An OAuth client that acts as this application.
    pub fn oauth(&self) -> Result<OAuth, oauth::Error> {
        let [authorize, token] = ["Authorize", "RequestToken"].map(|path| format!("http://{}/{path}", self.sandbox));
        OAuth::builder(authorize, token).client(&self.name, crate::USERNAME, crate::PASSWORD).build()
    }

    pub(crate) fn may_read(&self, item_type: &str) -> bool {
        self.rights.read.iter().any(|it| it == item_type)
    }

    pub(crate) fn may_write(&self, item_type: &str) -> bool {
        self.rights.write.iter().any(|it| it == item_type)
    }

    pub(crate) fn has_stored(&self, item: &Item) -> bool {
        item.application_id() == Some(&self.id)
    }

    pub(crate) fn is_hidden_item(&self, item: &Item) -> bool {
        item.private() == Some(true) && !self.rights.private_data && !self.has_stored(item)
    }

    pub(crate) fn is_read_only_item(&self, item: &Item) -> bool {
        item.read_only() == Some(true) && !self.has_stored(item)
    }
}
