//! Making a file, and reading one that holds XML.

use wsdl_runtime::chrono::Utc;
use wsdl_runtime::soap::ContentType;
use wsdl_runtime::types::Binary;
use wsdl_runtime::xml::decode_document;
use wsdl_runtime::yaserde::{YaDeserialize, YaSerialize};
use wsdl_runtime::{XmlError, yaserde_bridge};

use crate::generated::data::HealthRecordFile;

pub(crate) const FILE_TYPE: &str = "HealthRecordFile";

impl HealthRecordFile {
    /// A file that is effective now. Other applications need `content_type` to be right to open it.
    pub fn new(name: impl Into<String>, content_type: impl Into<String>, data: impl Into<Binary>) -> Self {
        Self {
            type_id: Some(FILE_TYPE.to_owned()),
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
