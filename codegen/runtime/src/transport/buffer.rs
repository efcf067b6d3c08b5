//! Growing a reply's buffer within a limit.

use wsdl_messages::soap::MessageError;

use crate::error::{Error, ErrorKind};

/// `room` is how much more has been announced.
pub(crate) fn append(body: &mut Vec<u8>, chunk: &[u8], room: usize, limit: usize) -> Result<(), Error> {
    if body.len() + chunk.len() > limit {
        return Err(too_large(limit));
    }
    // Doubling must not pass the limit, and running out of memory is an error like any other.
    if body.capacity() - body.len() < chunk.len() {
        let wanted = if room >= chunk.len() { room } else { body.len().max(chunk.len()) };
        let no_memory = |_| Error::new(ErrorKind::Limit("there is not enough memory for it".to_owned()));
        body.try_reserve_exact(wanted.min(limit - body.len())).map_err(no_memory)?;
    }
    body.extend_from_slice(chunk);
    Ok(())
}

pub(crate) fn too_large(limit: usize) -> Error {
    Error::new(MessageError::TooLarge { limit }.into())
}
