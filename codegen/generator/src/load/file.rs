//! Reading a document from disk.

use std::io::Read;
use std::path::Path;

use crate::error::{Error, Result};

pub(super) fn read_file(path: &Path, max_bytes: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let read = std::fs::File::open(path).and_then(|file| file.take(max_bytes as u64).read_to_end(&mut bytes));
    read.map(|_| bytes).map_err(|cause| Error::io("read", path, &cause))
}
