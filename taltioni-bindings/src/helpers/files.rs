//! Files in a record.

use crate::client::Record;
use crate::error::Error;
use crate::generated::data::HealthRecordFile;
use crate::generated::messages::GetHealthRecordItemRequest;
use crate::generated::operations::GetHealthRecordItem;
use crate::items::FILE_TYPE;

impl Record {
    /// Stores a file, and gives its ID.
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
            Some(file) if file.data.is_some() => Ok(file),
            Some(_) => Err(Error::NoFileData { request_id: reply.request_id }),
            None => Err(Error::NoSuchItem { request_id: reply.request_id }),
        }
    }
}
