//! A call: its attempts, and the decision to make another.

use tracing::Span;

use crate::attempt::Call;
use crate::body::Sent;
use crate::driver::sleep;
use crate::error::Error;
use crate::patience::Patience;
use crate::reply::{AnyReply, Types};
use crate::stamp::Stamp;
use crate::upload::Upload;
use crate::verdict::Failure;
use wsdl_messages::Mtom;
use wsdl_messages::xml::Document;

/// With less than this in attachments, sending them again as text costs less than asking first.
const WORTH_A_PROBE: usize = 1 << 20;

impl Call<'_> {
    pub(crate) async fn run(&self) -> Result<Box<dyn AnyReply>, Error> {
        let (shared, patience) = (self.shared, self.shared.timeouts.starting_now());
        shared.check_process()?;
        let (mut attempts, mut retries) = (0u32, 0);
        let mut may_renew = self.info.is_read() && shared.session.can_renew();
        loop {
            attempts = attempts.saturating_add(1);
            Span::current().record("attempts", attempts);
            let failure = match self.probe_and_attempt(patience).await {
                Ok(reply) => {
                    if let Some(sink) = &self.extra.sink {
                        sink.state().timeouts = patience.remaining();
                    }
                    return Ok(reply);
                }
                Err(failure) => failure,
            };
            let is_harmless = self.info.is_read() || shared.judge.changed_nothing(&failure);
            let is_type_refused = failure.was_mtom && shared.mtom == Mtom::Auto && failure.error.status() == Some(415);
            if is_type_refused && is_harmless && self.can_start_over() {
                tracing::debug!("the server refuses MTOM, so requests go as text");
                continue;
            }
            if failure.error.status() == Some(401) && std::mem::take(&mut may_renew) && self.can_start_over() {
                tracing::debug!("the token is refused, so it is renewed");
                continue;
            }
            let may_repeat = failure.error.may_pass()
                && self.can_start_over()
                && (self.info.is_read() || failure.sent == Sent::Nothing);
            let delay = shared.retry.delay(retries, failure.error.retry_after());
            let Some(delay) = delay.filter(|delay| may_repeat && *delay < patience.time_left()) else {
                return Err(failure.error.with_unknown_outcome(!is_harmless));
            };
            tracing::debug!(?delay, status = failure.error.status(), "retrying");
            sleep(delay).await?;
            retries += 1;
        }
    }

    /// A reader or a writer that has been used cannot be wound back.
    fn can_start_over(&self) -> bool {
        !self
            .body
            .externals()
            .chain(self.extra.attached.externals())
            .filter_map(Upload::behind)
            .any(|upload| upload.is_spent())
            && !self.extra.sink.as_ref().is_some_and(|sink| sink.is_spent())
    }

    async fn probe_and_attempt(&self, patience: Patience) -> Result<Box<dyn AnyReply>, Failure> {
        if self.needs_probe() {
            Box::pin(self.probe_mtom(patience)).await?;
        }
        let is_mtom = |has_attachments: bool| match self.shared.mtom {
            Mtom::Auto => has_attachments && !self.shared.lessons.refuses_mtom(),
            mode => mode == Mtom::Always,
        };
        self.attempt(patience, is_mtom).await
    }

    /// Whether a refusal of MTOM would cost too much, or could not be trusted.
    fn needs_probe(&self) -> bool {
        let shared = self.shared;
        let attached = self.body.attached_bytes();
        let is_in_doubt = shared.port.mtom() != Mtom::Auto && !shared.lessons.knows_about_mtom();
        let is_costly = attached >= WORTH_A_PROBE
            || self.body.externals().next().is_some()
            || (attached > 0 && shared.judge.may_follow_redirects);
        shared.mtom == Mtom::Auto && is_in_doubt && is_costly
    }

    /// Sends a small, harmless request as MTOM. Any answer but a refusal of its type will do.
    async fn probe_mtom(&self, patience: Patience) -> Result<(), Failure> {
        let (info, lessons) = (self.shared.mtom_probe, &self.shared.lessons);
        let (body, stamp) = (info.empty_request(), &|| Ok(Stamp::new(Document::default())));
        let probe = Call { info: info.without_response(), body, stamp, types: Types::of::<(), (), ()>(), ..*self };
        match probe.attempt(patience, |_| true).await {
            Err(_) if lessons.refuses_mtom() => {}
            Err(failure) if failure.error.may_pass() || failure.error.status().is_none() => {
                return Err(Failure::unsent(failure.error));
            }
            _ => lessons.note_taken(0, true),
        }
        Ok(())
    }
}
