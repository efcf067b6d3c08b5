//! The rest of the world: a clinic's application, a user who edits and deletes through it, and a failing network.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Mutex};

use fastrand::Rng;
use taltioni_bindings::*;
use taltioni_sandbox::{ACCESS_TOKEN, Failure, Sandbox, User};

use crate::READINGS;
use crate::snapshot::{FILE_CONTENT, Member, Snapshot, is_ours, number_of, reading};

pub struct Others {
    sandbox: Arc<Sandbox>,
    record: blocking::Record,
    rng: Rng,
    /// Each edit has a value that no other has, so that its loss cannot hide.
    counter: u32,
    reads_until_action: Option<usize>,
    planned_failure: Option<(usize, Vec<Failure>)>,
    /// Whether they have written while a helper ran.
    pub has_interleaved: bool,
    /// The versions of the items that they have written or deleted meanwhile.
    pub written: BTreeMap<String, Option<String>>,
    /// The edits that must still be there, by item ID and member.
    pub edits: BTreeMap<(String, Member), String>,
    pub deleted_ids: BTreeSet<String>,
    pub blood_type: Option<String>,
    pub log: Vec<String>,
}

impl Others {
    pub fn new(sandbox: Arc<Sandbox>, rng: Rng) -> Self {
        let clinic = sandbox.add_application("Clinic", |_| {});
        let token = sandbox.share(ACCESS_TOKEN, &clinic, User::Owner).unwrap();
        let record = blocking::Client::from(clinic.client().unwrap()).record(token);
        let others = Self {
            sandbox,
            record,
            rng,
            counter: 0,
            reads_until_action: None,
            planned_failure: None,
            has_interleaved: false,
            written: BTreeMap::new(),
            edits: BTreeMap::new(),
            deleted_ids: BTreeSet::new(),
            blood_type: None,
            log: Vec::new(),
        };
        others.store(HealthRecordFile::new("scan", "application/pdf", FILE_CONTENT.to_vec()).into());
        others
    }

    pub fn snapshot(&self) -> Snapshot {
        Snapshot::take(&self.record)
    }

    /// Never before a write: the time between a helper's last read and its write is the window that is left.
    pub fn act_before_read(&mut self, reads: usize) {
        self.reads_until_action = Some(reads);
    }

    /// After `requests` more requests, each of the next has one of `failures`.
    pub fn fail_requests(&mut self, requests: usize, failures: Vec<Failure>) {
        self.planned_failure = Some((requests, failures));
    }

    pub fn stop_interfering(&mut self) {
        self.reads_until_action = None;
        self.planned_failure = None;
    }

    pub fn act(&mut self) {
        self.counter += 1;
        let snapshot = self.snapshot();
        let chosen = self.rng.choice(&snapshot.items).cloned();
        match (self.rng.u8(..10), chosen) {
            (0..6, Some(item)) => self.edit(item),
            (6, Some(item)) if item.as_observation().is_some() => self.delete(&item),
            (7, _) => self.set_blood_type(snapshot.profile),
            _ => {
                let number = self.rng.usize(..READINGS);
                self.log.push(format!("the clinic stores its own reading {number}"));
                let (id, version) = self.store(reading(number, 250.0).into());
                self.written.insert(id, version);
            }
        }
    }

    fn edit(&mut self, mut item: Item) {
        let members = [Member::Systolic, Member::Systolic, Member::Pulse, Member::Notes, Member::Private];
        let member = if item.as_observation().is_some() { members[self.rng.usize(..5)] } else { Member::Notes };
        member.set(&mut item, f64::from(160 + self.counter));
        self.log.push(format!("the user edits {member:?} of {}", describe(&item)));
        self.edits.insert((item.id().unwrap().to_owned(), member), member.get(&item).unwrap());
        let (id, version) = self.store(item);
        self.written.insert(id, version);
    }

    fn delete(&mut self, item: &Item) {
        self.log.push(format!("the user deletes {}", describe(item)));
        let request =
            DeleteHealthRecordItemsRequest { health_record_items: Some(vec![item.into()]), ..Default::default() };
        self.record.delete_health_record_items(request).unwrap();
        let id = item.id().unwrap().to_owned();
        self.edits.retain(|(edited, _), _| *edited != id);
        self.written.insert(id.clone(), None);
        self.deleted_ids.insert(id);
    }

    fn set_blood_type(&mut self, profile: HealthRecordProfile) {
        self.log.push("the clinic sets the blood type".to_owned());
        self.blood_type = Some(format!("type {}", self.counter));
        let profile = Some(HealthRecordProfile { blood_type: self.blood_type.clone(), ..profile });
        self.record
            .update_health_record_profile(UpdateHealthRecordProfileRequest { profile, ..Default::default() })
            .unwrap();
    }

    /// Gives the item's ID and its new version.
    fn store(&self, item: Item) -> (String, Option<String>) {
        let request = StoreHealthRecordItemsRequest {
            health_record_data: Some([item].into_iter().collect()),
            ..Default::default()
        };
        let reply = self.record.store_health_record_items(request).unwrap().store_items_result.unwrap();
        let id = reply.detailed_results()[0].item_id.clone().unwrap_or_else(|| panic!("{reply:?}"));
        let version = self.snapshot().get(&id).unwrap().version().map(str::to_owned);
        (id, version)
    }

    fn before_request(&mut self, is_read: bool) {
        match self.planned_failure.take() {
            Some((0, mut failures)) => {
                let failure = failures.remove(0);
                if !failures.is_empty() {
                    self.planned_failure = Some((0, failures));
                }
                self.log.push(format!("  meanwhile {failure:?}"));
                self.sandbox.fail_next([failure]);
            }
            planned => self.planned_failure = planned.map(|(requests, failure)| (requests - 1, failure)),
        }
        if is_read && let Some(reads) = self.reads_until_action {
            self.reads_until_action = reads.checked_sub(1);
            if reads == 0 {
                self.log.push("  meanwhile:".to_owned());
                self.has_interleaved = true;
                self.act();
            }
        }
    }
}

pub fn describe(item: &Item) -> String {
    let owner = if is_ours(item) { "our" } else { "the clinic's" };
    let kind = item.as_observation().map_or("file".to_owned(), |_| format!("reading {}", number_of(item)));
    format!("{owner} {kind} ({})", item.id().unwrap_or_default())
}

/// Lets the others act between two requests of a helper.
pub struct Interference(pub Arc<Mutex<Others>>);

impl Interceptor for Interference {
    fn request(&self, request: &mut OutgoingRequest<'_>) -> Result<(), InterceptorError> {
        let is_read = request.operation.is_idempotent();
        // A blocking client cannot be called from inside another call.
        std::thread::scope(|scope| scope.spawn(|| self.0.lock().unwrap().before_request(is_read)).join()).unwrap();
        Ok(())
    }
}
