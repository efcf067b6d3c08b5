//! The SOAP client.

mod attempt;
mod builder;
mod call;
mod driver;
mod echo;
mod error;
mod exchange;
mod handle;
mod head;
mod http;
mod lessons;
mod patience;
mod reply;
mod retry;
mod settings;
mod shared;
mod stamp;
mod upload;
mod verdict;

pub use builder::ClientBuilder;
#[cfg(feature = "blocking")]
pub use driver::block_on;
pub use driver::on_driver;
pub use error::{Error, ErrorKind};
pub use exchange::Exchange;
pub use handle::Client;
pub use head::HttpHead;
pub use reply::Reply;
pub use retry::RetryPolicy;
pub use settings::HttpSettings;
pub use stamp::Stamp;
pub use verdict::Blame;
