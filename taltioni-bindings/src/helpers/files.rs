//! Files in a record.

use wsdl_runtime::chrono::Utc;
use wsdl_runtime::soap::ContentType;
use wsdl_runtime::xml::decode_document;

use crate::operations::GetHealthRecordItem;
use crate::yaserde::{YaDeserialize, YaSerialize};
use crate::{Binary, Error, GetHealthRecordItemRequest, HealthRecordFile, Record, XmlError, yaserde_bridge};

const TYPE_ID: &str = "HealthRecordFile";

impl HealthRecordFile {
    /// A file that is effective now. Other applications need `content_type` to be right to open it.
    pub fn new(name: impl Into<String>, content_type: impl Into<String>, data: impl Into<Binary>) -> Self {
        Self {
            type_id: Some(TYPE_ID.to_owned()),
            effective_date_time: Some(Utc::now()),
            name: Some(name.into()),
            content_type: Some(content_type.into()),
            data: Some(data.into()),
            ..Self::default()
        }
    }

    /// A `text/xml` file that holds a value of your own.
    pub fn from_xml_value<T: YaSerialize>(name: impl Into<String>, value: &T) -> Result<Self, XmlError> {
        let xml = format!("<?xml version=\"1.0\" encoding=\"utf-8\"?>{}", yaserde_bridge::to_string(value)?);
        Ok(Self::new(name, "text/xml", xml.into_bytes()))
    }

    /// Reads the file's data as a value of your own. `None` if it came without its data.
    pub fn read_xml_value<T: YaDeserialize>(&self) -> Result<Option<T>, XmlError> {
        self.read_xml_with(yaserde_bridge::from_str)
    }

    /// The same, [checked](yaserde_bridge::from_str_checked) so that nothing is dropped or changed.
    pub fn read_xml_value_checked<T: YaDeserialize + YaSerialize>(&self) -> Result<Option<T>, XmlError> {
        self.read_xml_with(yaserde_bridge::from_str_checked)
    }

    fn read_xml_with<T>(&self, read: fn(&str) -> Result<T, XmlError>) -> Result<Option<T>, XmlError> {
        let content_type = ContentType::parse(self.content_type.as_deref().unwrap_or_default());
        self.data.as_ref().map(|data| read(&decode_document(data, content_type.parameter("charset"))?)).transpose()
    }
}

impl Record {
    /// Stores a file, and gives its ID.
    pub async fn upload_file(&self, file: HealthRecordFile) -> Result<String, Error> {
        Ok(self.store([file]).await?.into_iter().map(|stored| stored.id).collect())
    }

    /// Fetches a file. Its `data` is always set.
    pub async fn download_file(&self, id: &str) -> Result<HealthRecordFile, Error> {
        let request = GetHealthRecordItemRequest {
            item_type: Some(TYPE_ID.to_owned()),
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
