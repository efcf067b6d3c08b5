//! Splitting work into requests that the service accepts.

use wsdl_runtime::__internal::{Namespace, Path, Value, WriteOptions, write_message};

use crate::error::Error;

/// WCF's default limit of 64 KiB, less room for the envelope.
pub(super) const DEFAULT_BATCH_BYTES: usize = 62_000;

/// About what a value takes in a request. One that cannot be written gets a request to itself.
pub(super) fn encoded_size(value: &dyn Value) -> usize {
    const PATH: Path = &[Namespace("").element("HealthRecordFile")];
    write_message(value, PATH, WriteOptions { may_stream: true, is_for_dotnet: true, encoding: None })
        .map_or(usize::MAX, |written| written.length())
}

/// How many of the first values fit in a request. The first always does.
pub(super) fn count_fitting(sizes: impl Iterator<Item = usize>, batch_bytes: usize) -> usize {
    let mut total = 0_usize;
    let fitting = sizes.take_while(|size| {
        total = total.saturating_add(*size);
        total <= batch_bytes
    });
    fitting.count().max(1)
}

/// HTTP 413 (RFC 9110, section 15.5.14).
pub(super) fn is_too_large(error: &Error) -> bool {
    error.http().is_some_and(|head| head.status() == 413)
}
