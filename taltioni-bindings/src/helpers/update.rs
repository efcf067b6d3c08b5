//! Writing over an item, but only over the revision that was read.
//!
//! The service has no compare-and-swap, so the item is read again just before each write. A write by
//! someone else that lands between that read and ours is the window that is left.

use wsdl_runtime::{Download, Error as CallError, Operation};

use crate::client::Record;
use crate::error::Error;
use crate::generated::messages::GetHealthRecordItemsPagedRequest;
use crate::generated::operations::StoreHealthRecordItems;
use crate::items::{
    FILE_DATA, HasMembers, ID_IN_SOURCE_SYSTEM, Item, MemberNames, Revision, SOURCE_SYSTEM, StoredItem, Tolerance,
    altered_members, changed_members, extra_members, missing_members,
};
use crate::own_writes::{Origin, OwnWrite};

/// How often `edit` starts over before it gives up.
const MAX_EDIT_ATTEMPTS: usize = 8;

/// An item of the caller's that may be written, and what it will be written over.
pub(super) struct CheckedUpdate {
    pub(super) current: Item,
    origin: Origin,
    /// This client's earlier writes, if no one has written since.
    series: Option<OwnWrite>,
}

impl Record {
    /// Stores an item over the one with its ID, and gives it as the record then has it.
    ///
    /// If someone else has written the item since it was read, that is [`Error::Conflict`], and nothing
    /// changes. So is undoing what this client has since written from another read.
    /// If there is no such item, that is an error too, where [`store`](Self::store) would create it.
    ///
    /// A file with no data, or with empty data as a list may give it, keeps its content. An item with no source
    /// keeps that. [`edit`](Self::edit) can clear both.
    pub fn update(&self, item: impl Into<Item>) -> impl Future<Output = Result<StoredItem, Error>> + Send {
        let mut item = item.into();
        async move {
            if item.id().is_none_or(str::is_empty) {
                return Err(no_id::<StoreHealthRecordItems>());
            }
            let checked = self.check_update(&mut item).await?.ok_or(Error::NoSuchItem { request_id: None })?;
            let sent = self.overwrite(&checked.current, item).await?;
            let read_back = self.confirm_update(&checked, &sent.item).await;
            verified(&checked.current, sent, read_back)
        }
    }

    /// Reads an item, lets `edit` change it, and stores it if it has changed. Gives it as the record then has it.
    ///
    /// If someone else writes the item meanwhile, this starts over from their version, so `edit` may run more
    /// than once. After eight such attempts the result is [`Error::Conflict`].
    pub async fn edit(&self, item_type: &str, id: &str, mut edit: impl FnMut(&mut Item)) -> Result<StoredItem, Error> {
        for _ in 0..MAX_EDIT_ATTEMPTS {
            let before = self.get(item_type, id).await?.ok_or(Error::NoSuchItem { request_id: None })?;
            let mut item = before.clone();
            edit(&mut item);
            if item == before {
                return Ok(StoredItem { id: before.id().unwrap_or(id).to_owned(), item });
            }
            if !before.lacks_file_data()
                && let Some(file) = item.as_file_mut()
            {
                // A service may take absent data for "unchanged".
                file.data.get_or_insert_default();
            }
            let written = match self.check_unchanged(&before).await {
                Ok(()) => self.overwrite(&before, item).await,
                Err(error) => Err(error),
            };
            let sent = match written {
                Err(error) if error.is_conflict() => continue,
                sent => sent?,
            };
            let origin = Origin::of_edit(&before);
            let checked = CheckedUpdate { series: self.own_series(&before), current: before, origin };
            let read_back = self.confirm_update(&checked, &sent.item).await;
            return verified(&checked.current, sent, read_back);
        }
        Err(conflict())
    }

    /// Reads the item that `item` is to replace, and gives `item` what a list may have left out of it.
    /// `None` if there is no such item.
    pub(super) async fn check_update(&self, item: &mut Item) -> Result<Option<CheckedUpdate>, Error> {
        let uncounted = Record { read_counts: None, ..self.clone() };
        let Some(current) = uncounted.read_to_replace(item).await? else { return Ok(None) };
        if item.lacks_file_data() {
            item.copy_members(&current, &MemberNames::from([FILE_DATA.to_owned()]));
        }
        if item.audit_info().is_none_or(|audit| audit.source_system.is_none() && audit.id_in_source_system.is_none()) {
            item.copy_source(&current);
        }
        if current.as_file().is_some() {
            // The download may have taken long.
            match uncounted.check_unchanged(&current).await {
                Err(error) if error.is_not_found() => return Ok(None),
                checked => checked?,
            }
        }
        let reader = self.read_counts.as_ref().and_then(|counts| counts.reader_of(item.by_ref()));
        let origin = Origin::of(item, reader);
        let series = self.own_series(&current);
        let is_stale = self.is_stale(item, &current);
        let is_behind_own_writes = series.as_ref().is_some_and(|series| series.allows(origin, item, &current));
        // Writing what is there undoes nothing. That is how an update whose outcome was unknown is tried again.
        if is_stale && !is_behind_own_writes && !changed_members(&current.members(), &item.members()).is_empty() {
            return Err(conflict());
        }
        item.adopt_ids(&current);
        Ok(Some(CheckedUpdate { current, origin, series }))
    }

    /// This client's writes to the item, if no one has written after them.
    fn own_series(&self, current: &Item) -> Option<OwnWrite> {
        let series = self.client.own_writes.get(&self.token, current.id().unwrap_or_default());
        series.filter(|series| series.is_last_write_to(current))
    }

    /// Whether the record may have been written since the caller got `item`.
    fn is_stale(&self, item: &Item, current: &Item) -> bool {
        let given = Revision::of(item);
        if given.is_known() {
            return given.differs_from(&Revision::of(current));
        }
        let is_remembered = self.client.own_writes.get(&self.token, item.id().unwrap_or_default()).is_some();
        // `store` puts the ApplicationId on what it has created, and an item that is built by hand has none.
        is_remembered || (item.application_id().is_some() && current.was_updated())
    }

    /// Reads back what was sent, and remembers the write. The write is done, so a failure to read is no error.
    pub(super) async fn confirm_update(&self, checked: &CheckedUpdate, sent: &Item) -> Option<Item> {
        let read_back = self.read_again(sent).await.ok().flatten();
        let own = read_back.as_ref().filter(|stored| may_be_stored_form(&checked.current, sent, stored));
        let write = OwnWrite::updated(checked.series.clone(), checked.origin, &checked.current, sent, own);
        self.client.own_writes.insert(&self.token, sent.id().unwrap_or_default(), write);
        read_back
    }

    /// Sends `item` in the place of `current`, which has just been read.
    pub(super) async fn overwrite(&self, current: &Item, mut item: Item) -> Result<StoredItem, Error> {
        item.adopt_ids(current);
        match self.send_items(vec![item]).await {
            Ok(mut stored) => stored.pop().ok_or(Error::NoSuchItem { request_id: None }),
            // A service that checks Versions refuses the item, in words that are not documented.
            Err(error @ Error::NotAllStored(_)) if !error.is_outcome_unknown() => {
                match self.read_again(current).await {
                    Ok(Some(now)) if has_changed(current, &now) => Err(conflict()),
                    _ => Err(error),
                }
            }
            Err(error) => Err(error),
        }
    }

    /// Fails if anyone has written or deleted the item since it was read.
    pub(super) async fn check_unchanged(&self, item: &Item) -> Result<(), Error> {
        let current = self.read_again(item).await?.ok_or(Error::NoSuchItem { request_id: None })?;
        if has_changed(item, &current) { Err(conflict()) } else { Ok(()) }
    }

    /// The item as it is now. A file comes without its data, since it is taken from a list.
    pub(super) async fn read_again(&self, item: &Item) -> Result<Option<Item>, Error> {
        let item_type = item.by_ref().item_type();
        let id = item.id().unwrap_or_default();
        if item.as_file().is_none() {
            return self.get(item_type, id).await;
        }
        let of_type = GetHealthRecordItemsPagedRequest::from(item_type);
        let nearby = item.effective_date_time().map(|time| of_type.clone().around(time, time));
        for criteria in nearby.into_iter().chain([of_type]) {
            let mut items = self.items(criteria);
            while let Some(mut listed) = items.next().await.transpose()? {
                if listed.has_id(id) {
                    if listed.source().is_none() {
                        listed.copy_source(item);
                    }
                    return Ok(Some(listed));
                }
            }
        }
        Ok(None)
    }

    /// A file's old content is held in memory only if it must be sent back.
    async fn read_to_replace(&self, item: &Item) -> Result<Option<Item>, Error> {
        let id = item.id().unwrap_or_default();
        if item.as_file().is_some() && !item.lacks_file_data() {
            match self.download_file_to(id, Download::to_writer(std::io::sink())).await {
                Ok((file, _)) => return Ok(Some(file.into())),
                Err(error) if error.is_not_found() => return Ok(None),
                Err(Error::NoFileData { .. }) => {}
                Err(error) => return Err(error),
            }
        }
        self.get(item.by_ref().item_type(), id).await
    }
}

/// Whether anyone has written between the two reads.
pub(super) fn has_changed(before: &Item, after: &Item) -> bool {
    let revision = Revision::of(before);
    if revision.is_known() {
        return revision.differs_from(&Revision::of(after));
    }
    changed_members(&before.members(), &after.members()).iter().any(|name| name != FILE_DATA)
}

/// Whether `stored` is `sent`, as a service may have normalized it, and not a later write of someone else's.
pub(super) fn may_be_stored_form(before: &Item, sent: &Item, stored: &Item) -> bool {
    let sent = sent.members();
    let stored = stored.members();
    let mut differing = missing_members(&sent, &stored, Tolerance::RoundedNumbers);
    // What the service had already is rounded already.
    differing
        .extend(&missing_members(&sent, &stored, Tolerance::ReadBack) - &changed_members(&before.members(), &sent));
    differing.extend(extra_members(&sent, &stored));
    differing.iter().all(|name| [FILE_DATA, SOURCE_SYSTEM, ID_IN_SOURCE_SYSTEM].contains(&name.as_str()))
}

/// The item as it was read back, unless a member that the write changed is not as it was sent.
fn verified(before: &Item, sent: StoredItem, read_back: Option<Item>) -> Result<StoredItem, Error> {
    // With the revision that it was written over, it cannot pass a later check unless this write is the last.
    let Some(mut stored) = read_back else { return Ok(sent) };
    let mut written = changed_members(&before.members(), &sent.item.members());
    written.remove(FILE_DATA);
    let altered = altered_members(&sent.item.members(), &stored.members(), &written);
    if !altered.is_empty() {
        let operation = StoreHealthRecordItems::INFO.name();
        return Err(Error::StoredDifferently { operation, members: altered.into_iter().collect() });
    }
    stored.copy_members(&sent.item, &MemberNames::from([FILE_DATA.to_owned()]));
    Ok(StoredItem { id: sent.id, item: stored })
}

fn conflict() -> Error {
    Error::Conflict { operation: StoreHealthRecordItems::INFO.name() }
}

pub(super) fn no_id<O: Operation>() -> Error {
    CallError::config("an item has no ID; read it from the record first").in_operation(O::INFO.name()).into()
}
