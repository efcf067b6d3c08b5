//! Asking whether the server takes MTOM, before a request that would be costly to send twice.

use wsdl_messages::__internal::{Document, OperationInfoExt};
use wsdl_messages::Mtom;

use super::attempt::Call;
use super::attempt_headers::AttemptHeaders;
use super::reply::ReplyTypes;
use crate::retry::classifier::Failure;
use crate::timeout::deadline::Deadline;

/// With less than this in attachments, sending them again as text costs less than asking first.
const MIN_BYTES_TO_PROBE: usize = 1 << 20;

impl Call<'_> {
    /// Whether a refusal of MTOM would cost too much, or could not be trusted.
    pub(super) fn needs_probe(&self) -> bool {
        let config = self.config;
        let attached = self.body.attached_bytes();
        let is_in_doubt = config.port.mtom() != Mtom::Auto && !config.capabilities.knows_about_mtom();
        let is_costly = attached >= MIN_BYTES_TO_PROBE
            || self.body.streamed_contents().next().is_some()
            || (attached > 0 && !config.classifier.trusts_refusals());
        config.mtom == Mtom::Auto && is_in_doubt && is_costly
    }

    /// Sends a small, harmless request as MTOM. Any answer but a refusal of its type will do.
    pub(super) async fn probe_mtom(&self, deadline: Deadline) -> Result<(), Failure> {
        let info = self.config.mtom_probe;
        let capabilities = &self.config.capabilities;
        let body = info.empty_request();
        let make_headers = &|| Ok(AttemptHeaders::new(Document::default()));
        let probe =
            Call { info: info.without_response(), body, make_headers, types: ReplyTypes::of::<(), (), ()>(), ..*self };
        match probe.attempt(deadline, |_| true).await {
            Err(_) if capabilities.refuses_mtom() => {}
            Err(failure) if failure.error.has_transient_cause() || failure.error.status().is_none() => {
                return Err(Failure::unsent(failure.error));
            }
            _ => capabilities.note_accepted(0, true),
        }
        Ok(())
    }
}
