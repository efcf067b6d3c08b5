//! Uploads and downloads that are never in memory whole.

pub(crate) mod base64_download;
mod body_owners;
pub(crate) mod download;
pub(crate) mod multipart_download;
pub(crate) mod sink;
pub(crate) mod tracked_body;
pub(crate) mod upload;
