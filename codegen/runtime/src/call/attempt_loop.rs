//! A call: one attempt after another, under one deadline, for as long as the retry decision asks.

use tracing::Span;
use wsdl_messages::Mtom;

use super::attempt::Call;
use super::reply::AnyReply;
use crate::error::Error;
use crate::executor::threads::sleep;
use crate::retry::classifier::Failure;
use crate::retry::decision::{Decision, RetryState};
use crate::streaming::upload::Upload;
use crate::timeout::deadline::Deadline;

impl Call<'_> {
    pub(crate) async fn run(&self) -> Result<Box<dyn AnyReply>, Error> {
        let config = self.config;
        let deadline = config.timeouts.starting_now();
        config.check_process()?;
        let mut retry = RetryState {
            policy: config.retry,
            classifier: config.classifier,
            is_idempotent: self.info.is_idempotent(),
            may_fall_back_to_text: config.mtom == Mtom::Auto,
            may_renew_token: config.session.can_renew(),
            retries: 0,
        };
        let mut attempts = 0u32;
        loop {
            attempts = attempts.saturating_add(1);
            Span::current().record("attempts", attempts);
            let failure = match self.probe_and_attempt(deadline).await {
                Ok(reply) => {
                    if let Some(sink) = &self.extras.sink {
                        sink.state().timeouts = deadline.remaining();
                    }
                    return Ok(reply);
                }
                Err(failure) => failure,
            };
            match retry.decide(&failure, self.can_rewind(), deadline.time_left()) {
                Decision::ResendAsText => tracing::debug!("the server refuses MTOM, so requests go as text"),
                Decision::RenewToken => tracing::debug!("the token is refused, so it is renewed"),
                Decision::RetryAfter(delay) => {
                    tracing::debug!(?delay, status = failure.error.status(), "retrying");
                    sleep(delay).await?;
                }
                Decision::GiveUp { is_outcome_unknown } => {
                    return Err(failure.error.with_unknown_outcome(is_outcome_unknown));
                }
            }
        }
    }

    /// A reader or a writer that has been used cannot start over.
    fn can_rewind(&self) -> bool {
        let streamed_contents = self.body.streamed_contents().chain(self.extras.attached.streamed_contents());
        let is_upload_consumed = streamed_contents.filter_map(Upload::from_streamed).any(|upload| upload.is_consumed());
        let is_download_consumed = self.extras.sink.as_ref().is_some_and(|sink| sink.is_consumed());
        !is_upload_consumed && !is_download_consumed
    }

    async fn probe_and_attempt(&self, deadline: Deadline) -> Result<Box<dyn AnyReply>, Failure> {
        if self.needs_probe() {
            Box::pin(self.probe_mtom(deadline)).await?;
        }
        let is_mtom = |has_attachments: bool| match self.config.mtom {
            Mtom::Auto => has_attachments && !self.config.capabilities.refuses_mtom(),
            mode => mode == Mtom::Always,
        };
        self.attempt(deadline, is_mtom).await
    }
}
