//! What generated code calls beyond the API. No application names it.
//!
//! Users commit generated code, so what the generator has ever emitted is frozen as the API is.

use wsdl_messages::Port;

pub use crate::metadata::Metadata;
pub use crate::route::Routes;
use crate::server::Server;

pub fn new_server<S>(routes: Routes<S>, ports: &'static [Port], metadata: Metadata) -> Server {
    Server::from_routes(routes, ports, metadata)
}
