//! A record that a second application writes too, for the tests of the helpers.

use std::sync::{Arc, Mutex};

use taltioni_sandbox::{Options, User};

use super::*;

type Action = Box<dyn FnOnce(&blocking::Record) + Send>;

/// The operations that our client has sent, and what the other application does before one of them.
#[derive(Default)]
struct Script {
    sent: Vec<&'static str>,
    replies: Vec<String>,
    planned: Option<(&'static str, usize, Action)>,
    after_reply: Option<(&'static str, Action)>,
}

struct Scripted(Arc<Mutex<Script>>, blocking::Record);

impl Interceptor for Scripted {
    fn request(&self, request: &mut OutgoingRequest<'_>) -> Result<(), InterceptorError> {
        let mut script = self.0.lock().unwrap();
        let name = request.operation.name();
        script.sent.push(name);
        match script.planned.take() {
            Some((awaited, 1, action)) if awaited == name => {
                std::thread::scope(|scope| scope.spawn(|| action(&self.1)).join().unwrap());
            }
            Some((awaited, count, action)) if awaited == name => script.planned = Some((awaited, count - 1, action)),
            planned => script.planned = planned,
        }
        Ok(())
    }

    fn reply(&self, reply: &mut IncomingReply<'_>) -> Result<(), InterceptorError> {
        let mut script = self.0.lock().unwrap();
        script.replies.push(String::from_utf8_lossy(&reply.body).into_owned());
        if let Some((_, action)) = script.after_reply.take_if(|(awaited, _)| *awaited == reply.operation.name()) {
            std::thread::scope(|scope| scope.spawn(|| action(&self.1)).join().unwrap());
        }
        Ok(())
    }
}

pub struct SharedRecord {
    pub sandbox: Sandbox,
    pub ours: Record,
    pub theirs: Record,
    script: Arc<Mutex<Script>>,
}

impl SharedRecord {
    pub fn new() -> Self {
        Self::with(|_| {})
    }

    pub fn with(configure: impl FnOnce(&mut Options)) -> Self {
        let sandbox = Sandbox::start_with(configure).unwrap();
        let clinic = sandbox.add_application("Clinic", |_| {});
        let token = sandbox.share(ACCESS_TOKEN, &clinic, User::Owner).unwrap();
        let script = Arc::<Mutex<Script>>::default();
        let blocking = blocking::Client::from(clinic.client().unwrap()).record(token.clone());
        let client = sandbox.client_builder().interceptor(Scripted(Arc::clone(&script), blocking)).build().unwrap();
        Self { ours: client.record(ACCESS_TOKEN), theirs: clinic.client().unwrap().record(token), sandbox, script }
    }

    /// Has the other application act just before our `count`th request of `operation` from now on.
    pub fn before(
        &self,
        operation: &'static str,
        count: usize,
        action: impl FnOnce(&blocking::Record) + Send + 'static,
    ) {
        self.script.lock().unwrap().planned = Some((operation, count, Box::new(action)));
    }

    /// Has the other application act once the service has answered our next request of `operation`.
    pub fn after(&self, operation: &'static str, action: impl FnOnce(&blocking::Record) + Send + 'static) {
        self.script.lock().unwrap().after_reply = Some((operation, Box::new(action)));
    }

    /// Our operations and their replies since the last time that this was asked.
    pub fn take_traffic(&self) -> (Vec<&'static str>, Vec<String>) {
        let mut script = self.script.lock().unwrap();
        assert!(script.planned.is_none(), "the other application has not had its turn");
        (std::mem::take(&mut script.sent), std::mem::take(&mut script.replies))
    }

    pub async fn all(&self, item_type: &str) -> Vec<Item> {
        self.theirs.items(item_type).all().await.unwrap()
    }
}

pub fn glucose(number: i64, value: f64) -> Observation {
    Observation::new("BloodGlucose", day(number))
        .with("Glucose", Value::number(value, "mmol/l"))
        .with_source("Manual", number.to_string())
}

pub fn glucose_of(item: &Item) -> f64 {
    item.as_observation().unwrap().number("Glucose", "mmol/l").unwrap()
}

pub fn set_glucose(item: &mut Item, value: f64) {
    let observation = item.as_observation_mut().unwrap();
    *observation = observation.clone().with("Glucose", Value::number(value, "mmol/l"));
}

/// The report of a sync, whether or not it succeeded.
pub fn any_report(result: Result<SyncReport, Error>) -> SyncReport {
    result.unwrap_or_else(|error| error.sync_report().unwrap_or_else(|| panic!("{error}")).clone())
}

pub fn first_id(report: &SyncReport) -> String {
    report.results()[0].outcome.id().unwrap().to_owned()
}
