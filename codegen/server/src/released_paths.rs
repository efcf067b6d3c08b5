//! Hidden paths that code from 27a9c4d uses. Nothing of today's uses them, and none may go.

use wsdl_messages::Port;

pub use crate::metadata::Metadata;
pub use crate::route::Routes;
use crate::server::Server;

#[doc(hidden)]
impl Server {
    pub fn new<S>(routes: Routes<S>, ports: &'static [Port], metadata: Metadata) -> Self {
        Self::from_routes(routes, ports, metadata)
    }
}
