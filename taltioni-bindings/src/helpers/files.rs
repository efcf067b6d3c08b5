//! Files in a record.

use wsdl_runtime::Download;

use crate::client::Record;
use crate::error::Error;
use crate::generated::data::HealthRecordFile;
use crate::generated::messages::GetHealthRecordItemRequest;
use crate::generated::operations::GetHealthRecordItem;
use crate::items::{FILE_TYPE, ItemRef};

impl Record {
    /// Stores a file, and gives its ID. Its data can be an [`Upload`](crate::Upload), which is read as it is sent.
    pub async fn upload_file(&self, file: HealthRecordFile) -> Result<String, Error> {
        Ok(self.store([file]).await?.into_iter().map(|stored| stored.id).collect())
    }

    /// Fetches a file. Its `data` is always set.
    pub async fn download_file(&self, id: &str) -> Result<HealthRecordFile, Error> {
        let request = GetHealthRecordItemRequest {
            item_type: Some(FILE_TYPE.to_owned()),
            item_id: Some(id.to_owned()),
            ..Default::default()
        };
        let reply = self.send::<GetHealthRecordItem>(&request).await?;
        let mut files = reply.body.health_record_data.and_then(|data| data.health_record_files).into_iter().flatten();
        match files.find(|file| file.id.as_ref().is_none_or(|own| own.eq_ignore_ascii_case(id))) {
            Some(file) if file.data.is_some() => {
                self.count_read(ItemRef::HealthRecordFile(&file));
                Ok(file)
            }
            Some(_) => Err(Error::NoFileData { request_id: reply.request_id }),
            None => Err(Error::NoSuchItem { request_id: reply.request_id }),
        }
    }

    /// Writes a file's content to `download`, and gives the file without it, and the path or the writer.
    pub async fn download_file_to<Output: Send + 'static>(
        &self,
        id: &str,
        download: Download<Output>,
    ) -> Result<(HealthRecordFile, Output), Error> {
        let mut record = self.clone();
        record.client.transport = download.through(&self.client.transport);
        let mut file = record.download_file(id).await?;
        let output = download.finish(&file.data.take().unwrap_or_default()).await?;
        Ok((file, output))
    }
}
