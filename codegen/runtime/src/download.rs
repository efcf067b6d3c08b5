//! A reply's binary value, written out while it arrives.

use std::any::Any;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fmt, fs};

use wsdl_messages::types::Binary;

use crate::client::Client;
use crate::driver::unblock;
use crate::error::Error;
use crate::sink::{Sink, Target};
use crate::upload::naming;

/// Where one binary value of a reply goes. `Output` is what [`finish`](Self::finish) gives back.
///
/// Make the call [`through`](Self::through) it, and then `finish` it with the reply's member. The
/// first MTOM attachment is never in memory whole. A value that comes as base64 is.
#[must_use]
pub struct Download<Output = PathBuf> {
    sink: Arc<Sink>,
    path: Option<PathBuf>,
    output: std::marker::PhantomData<fn() -> Output>,
}

impl Download {
    /// To a file, which appears under this name only once it is whole. Until then it is a hidden
    /// `.partial` beside it, which a failure removes. Only its owner can read it.
    pub fn to_path(path: impl AsRef<Path>) -> io::Result<Self> {
        let path = path.as_ref();
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        if fs::metadata(path).is_ok_and(|existing| !existing.is_file()) {
            return Err(naming(path, io::Error::new(io::ErrorKind::InvalidInput, "it is not a regular file")));
        }
        let partial = tempfile::Builder::new().prefix(".").suffix(".partial").tempfile_in(folder);
        Ok(Self::new(Target::Partial(partial.map_err(|error| naming(path, error))?), Some(path.to_owned())))
    }
}

impl<W: Write + Send + 'static> Download<W> {
    /// To a writer. If the call fails, what has been written is of no use, and the call is not retried.
    pub fn to_writer(writer: W) -> Self {
        Self::new(Target::Writer(Box::new(writer)), None)
    }
}

impl<Output: Send + 'static> Download<Output> {
    fn new(target: Target, path: Option<PathBuf>) -> Self {
        Self { sink: Arc::new(Sink::new(target)), path, output: std::marker::PhantomData }
    }

    /// Calls `hook` with the bytes written so far, and the size of the whole reply if that is known.
    pub fn on_progress(self, hook: impl FnMut(u64, Option<u64>) + Send + 'static) -> Self {
        self.sink.state().on_progress = Some(Box::new(hook));
        self
    }

    /// A copy of a generated client, or of a [`Client`], whose reply's attachment comes here.
    pub fn through<C: AsRef<Client> + From<Client>>(&self, client: &C) -> C {
        client.as_ref().with_sink(Arc::clone(&self.sink)).into()
    }

    /// Ends the download with `value`, the member of the reply that it is for.
    pub async fn finish(self, value: &Binary) -> Result<Output, Error> {
        let value = value.clone();
        unblock(move || self.finish_blocking(&value)).await?
    }

    /// The blocking twin of [`finish`](Self::finish).
    pub fn finish_blocking(self, value: &Binary) -> Result<Output, Error> {
        self.complete(value).map_err(Error::from_file)
    }

    fn complete(&self, value: &Binary) -> io::Result<Output> {
        let whole = self.sink.state().whole.clone();
        match value.external() {
            Some(external) if Some(external) == whole.as_ref() => {}
            Some(_) => return Err(io::Error::other("the value belongs to another download")),
            None => self.sink.write(self.sink.begin()?, value, Some(value.len() as u64))?,
        }
        let output: Box<dyn Any> = match (self.sink.state().target.take(), &self.path) {
            (Some(Target::Partial(file)), Some(path)) => {
                // Otherwise a crash could leave the name on a file that lacks its end.
                file.as_file().sync_all()?;
                Box::new(file.persist(path).map(|_| path.clone())?)
            }
            (Some(Target::Writer(mut writer)), _) => writer.flush().map(|()| writer)?,
            _ => Box::new(()),
        };
        output.downcast().map(|output| *output).map_err(|_| io::Error::other("it has ended already"))
    }
}

/// A client that outlives it must not keep the partial file.
impl<Output> Drop for Download<Output> {
    fn drop(&mut self) {
        self.sink.state().target = None;
    }
}

impl<Output> fmt::Debug for Download<Output> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Download").finish_non_exhaustive()
    }
}
