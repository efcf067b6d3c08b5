//! Why a call or a helper failed.

use std::fmt;

use wsdl_runtime::{Error as CallError, Fault, FaultOrigin, HttpHead, Operation};

use crate::generated::data::ItemInfo;
use crate::generated::fault::{ReceiverFault, SenderFault, SenderFaultCode};
use crate::generated::operations::{self, Fault as Detail};
use crate::items::{Item, StoreOutcome, StoreReport, SyncReport, redacted_names};

/// A failure. Its `Display` and `Debug` hold no secret and no health value, a fault's own text aside.
#[non_exhaustive]
pub enum Error {
    /// The call failed: a fault, the network, or a reply that cannot be used.
    Call(CallError),
    /// The service answered, and did not store every item. Some may have been stored.
    NotAllStored(StoreReport),
    /// A sync did not get every item into the record. Running it again is safe.
    #[non_exhaustive]
    NotAllSynced {
        /// What became of each item.
        report: SyncReport,
        /// Why it stopped, if it did not go through all the items.
        cause: Option<Box<Error>>,
    },
    /// An item cannot be synced, so nothing was sent.
    #[non_exhaustive]
    Unsyncable {
        /// Its place among those given, from 0.
        index: usize,
        /// What is wrong with it.
        cause: &'static str,
    },
    /// The service answered `Success=false`.
    #[non_exhaustive]
    Unsuccessful {
        /// The operation's name.
        operation: &'static str,
        /// Whether part of it may have been done.
        is_outcome_unknown: bool,
        /// The RequestId of the call.
        request_id: Option<String>,
    },
    /// The reply lacks its answer, such as `Success` or the profile.
    #[non_exhaustive]
    Unanswered {
        /// The operation's name.
        operation: &'static str,
        /// Whether it was a write.
        is_outcome_unknown: bool,
        /// The RequestId of the call.
        request_id: Option<String>,
    },
    /// The pages ended with fewer items than the service said it had.
    #[non_exhaustive]
    Shortfall {
        /// The service's `ExpectedCount`.
        expected: usize,
        /// How many different items came.
        received: usize,
        /// The RequestId of the last page.
        request_id: Option<String>,
    },
    /// The pages went on far beyond what the service said it had.
    #[non_exhaustive]
    EndlessPages {
        /// How many different items came.
        received: usize,
        /// The RequestId of the last page.
        request_id: Option<String>,
    },
    /// The record kept changing while it was paged through, so an item may have been missed.
    #[non_exhaustive]
    RecordChanged {
        /// How many different items came.
        received: usize,
        /// The RequestId of the last page.
        request_id: Option<String>,
    },
    /// The reply has another item than the one that was asked for.
    #[non_exhaustive]
    WrongItem {
        /// The RequestId of the call.
        request_id: Option<String>,
    },
    /// The reply does not have the item that was asked for.
    #[non_exhaustive]
    NoSuchItem {
        /// The RequestId of the call.
        request_id: Option<String>,
    },
    /// The reply has the file, without its data.
    #[non_exhaustive]
    NoFileData {
        /// The RequestId of the call.
        request_id: Option<String>,
    },
    /// Someone else has written the item or the profile since it was read, so nothing was changed.
    #[non_exhaustive]
    Conflict {
        /// The operation that would have written over their change.
        operation: &'static str,
    },
    /// The write was done, and what reads back is not what was sent.
    #[non_exhaustive]
    StoredDifferently {
        /// The operation's name.
        operation: &'static str,
        /// The members that differ, such as `observation_items[Glucose].value`.
        members: Vec<String>,
    },
    /// Some items were deleted before a request failed.
    #[non_exhaustive]
    NotAllDeleted {
        /// The items that are gone.
        deleted: Vec<ItemInfo>,
        /// The others. If the outcome is unknown, some of these may be gone too.
        remaining: Vec<ItemInfo>,
        /// Why it stopped.
        cause: Box<Error>,
    },
    /// No item has exactly the source to delete, but the service may have cut or lower-cased it. Nothing was deleted.
    #[non_exhaustive]
    AlteredSource {
        /// The items that may be the one. Look at them, and delete it by its ID.
        ids: Vec<String>,
    },
    /// A [`Mark`](crate::Mark) is of another record, or a [`SyncState`](crate::SyncState) of another record or
    /// application. No item was read or written.
    #[non_exhaustive]
    WrongRecord {},
    /// An item is not of the kind that `try_from` was asked for.
    #[non_exhaustive]
    WrongKind {
        /// The kind that it is of, such as `Observation`.
        found: String,
    },
}

impl Error {
    /// The failed call that is behind this, if one is.
    fn call(&self) -> Option<&CallError> {
        match self {
            Self::Call(error) => Some(error),
            Self::NotAllSynced { cause, .. } => cause.as_ref()?.call(),
            Self::NotAllDeleted { cause, .. } => cause.call(),
            _ => None,
        }
    }

    /// Whether the same is worth doing later, and safe to: the network or the service failed for the
    /// moment, or the record kept changing, and no outcome is unknown.
    pub fn is_transient(&self) -> bool {
        match self {
            Self::Call(error) => error.is_transient(),
            Self::NotAllSynced { cause, .. } => {
                cause.as_ref().is_some_and(|it| it.is_transient() || it.is_outcome_unknown())
            }
            _ => matches!(self, Self::RecordChanged { .. }),
        }
    }

    /// Whether the service denied access. A wrong secret or clock looks like revoked consent here, and
    /// [`Record::check_setup`](crate::Record::check_setup) tells them apart.
    pub fn is_access_denied(&self) -> bool {
        self.sender_code() == Some(SenderFaultCode::AccessDenied)
    }

    /// Whether the item does not exist.
    pub fn is_not_found(&self) -> bool {
        matches!(self, Self::NoSuchItem { .. }) || self.sender_code() == Some(SenderFaultCode::NotFound)
    }

    /// Whether someone else has written since the item or the profile was read. Read it again, and decide anew.
    pub fn is_conflict(&self) -> bool {
        matches!(self, Self::Conflict { .. })
    }

    /// Whether data may have changed without the service saying so. Check before sending it again.
    pub fn is_outcome_unknown(&self) -> bool {
        match self {
            Self::Call(error) => error.is_outcome_unknown(),
            Self::NotAllStored(report) => report.results().iter().any(|it| it.outcome == StoreOutcome::Unknown),
            Self::NotAllSynced { cause, .. } => cause.as_ref().is_some_and(|cause| cause.is_outcome_unknown()),
            Self::NotAllDeleted { cause, .. } => cause.is_outcome_unknown(),
            Self::Unsuccessful { is_outcome_unknown, .. } | Self::Unanswered { is_outcome_unknown, .. } => {
                *is_outcome_unknown
            }
            _ => false,
        }
    }

    /// The HTTP status and headers, if the call failed after a reply began.
    pub fn http(&self) -> Option<&HttpHead> {
        self.call()?.http()
    }

    /// The SOAP fault, if that is the cause.
    pub fn fault(&self) -> Option<&Fault> {
        self.call()?.fault()
    }

    /// The detail of a fault that the request caused.
    pub fn sender_fault(&self) -> Option<SenderFault> {
        match self.fault()?.detail()? {
            Detail::SenderFault(detail) => Some(detail),
            _ => None,
        }
    }

    /// The detail of a fault on the service's side.
    pub fn receiver_fault(&self) -> Option<ReceiverFault> {
        match self.fault()?.detail()? {
            Detail::ReceiverFault(detail) => Some(detail),
            _ => None,
        }
    }

    /// What became of each item of a store that failed, however it failed.
    pub fn store_report(&self) -> Option<&StoreReport> {
        match self {
            Self::NotAllStored(report) => Some(report),
            Self::Call(error) => error.carried(),
            _ => None,
        }
    }

    /// The same, with the items to keep.
    pub fn into_store_report(self) -> Option<StoreReport> {
        match self {
            Self::NotAllStored(report) => Some(report),
            Self::Call(error) => error.into_carried(),
            _ => None,
        }
    }

    /// What became of each item of a sync that did not get all into the record.
    pub fn sync_report(&self) -> Option<&SyncReport> {
        match self {
            Self::NotAllSynced { report, .. } => Some(report),
            _ => None,
        }
    }

    pub(crate) fn is_sender_fault(&self) -> bool {
        self.fault().is_some_and(|fault| {
            fault_origin_by_detail(fault).map_or(fault.is_sender(), |origin| origin == FaultOrigin::Sender)
        })
    }

    fn sender_code(&self) -> Option<SenderFaultCode> {
        self.sender_fault()?.code
    }

    /// The operation's name. `None` for an error that no call is behind, as in building a client.
    pub fn operation(&self) -> Option<&'static str> {
        match self {
            Self::Call(error) => error.operation(),
            Self::Unsuccessful { operation, .. }
            | Self::Unanswered { operation, .. }
            | Self::Conflict { operation }
            | Self::StoredDifferently { operation, .. } => Some(operation),
            Self::NotAllDeleted { cause, .. } => cause.operation(),
            Self::AlteredSource { .. } | Self::WrongRecord {} | Self::WrongKind { .. } => None,
            Self::NotAllSynced { cause: Some(cause), .. } => cause.operation(),
            Self::NotAllStored(_) | Self::NotAllSynced { .. } | Self::Unsyncable { .. } => {
                Some(operations::StoreHealthRecordItems::INFO.name())
            }
            Self::Shortfall { .. } | Self::EndlessPages { .. } | Self::RecordChanged { .. } => {
                Some(operations::GetHealthRecordItemsPaged::INFO.name())
            }
            Self::NoSuchItem { .. } | Self::NoFileData { .. } | Self::WrongItem { .. } => {
                Some(operations::GetHealthRecordItem::INFO.name())
            }
        }
    }

    /// The RequestId of the last request that was made.
    pub fn request_id(&self) -> Option<&str> {
        match self {
            Self::Call(error) => error.request_id(),
            Self::NotAllStored(report) => report.request_id.as_deref(),
            Self::NotAllSynced { cause, .. } => cause.as_ref()?.request_id(),
            Self::NotAllDeleted { cause, .. } => cause.request_id(),
            Self::Unsyncable { .. }
            | Self::Conflict { .. }
            | Self::StoredDifferently { .. }
            | Self::AlteredSource { .. }
            | Self::WrongRecord {}
            | Self::WrongKind { .. } => None,
            Self::Shortfall { request_id, .. }
            | Self::Unsuccessful { request_id, .. }
            | Self::Unanswered { request_id, .. }
            | Self::EndlessPages { request_id, .. }
            | Self::RecordChanged { request_id, .. }
            | Self::WrongItem { request_id }
            | Self::NoSuchItem { request_id }
            | Self::NoFileData { request_id } => request_id.as_deref(),
        }
    }
}

/// The fault's origin by the name of its detail. This takes precedence over the fault code (SOAP 1.1, section 4.4.1),
/// which WCF sets to `Client` by default.
pub(crate) fn fault_origin_by_detail(fault: &Fault) -> Option<FaultOrigin> {
    let has = |name: &str| fault.raw_details().iter().any(|detail| detail.name().local == name);
    if has("ReceiverFault") {
        Some(FaultOrigin::Receiver)
    } else if has("SenderFault") {
        Some(FaultOrigin::Sender)
    } else {
        None
    }
}

impl From<CallError> for Error {
    fn from(error: CallError) -> Self {
        Self::Call(error)
    }
}

/// For `Medication::try_from(item)?`. An `Item` is no error by itself, since its `Debug` shows its values.
impl From<Item> for Error {
    fn from(item: Item) -> Self {
        Self::WrongKind { found: format!("{:?}", item.kind()) }
    }
}

impl From<Item> for Box<dyn std::error::Error> {
    fn from(item: Item) -> Self {
        Box::new(Error::from(item))
    }
}

impl From<Item> for Box<dyn std::error::Error + Send + Sync> {
    fn from(item: Item) -> Self {
        Box::new(Error::from(item))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names_its_call = matches!(
            self,
            Self::Call(_) | Self::NotAllSynced { .. } | Self::Unsyncable { .. } | Self::NotAllDeleted { .. }
        );
        if !names_its_call && let Some(operation) = self.operation() {
            let request = self.request_id().map(|id| format!(" (request {id})")).unwrap_or_default();
            write!(f, "{operation} failed{request}: ")?;
        }
        match self {
            Self::Call(error) => error.fmt(f)?,
            Self::NotAllStored(report) => report.fmt(f)?,
            Self::NotAllSynced { report, cause } => {
                write!(f, "not every item was synced ({report})")?;
                return match cause.as_deref() {
                    // Its own advice is for a store, and a sync needs only to be run again.
                    Some(Self::Call(cause)) => write!(f, ": {cause}"),
                    Some(cause) => write!(f, ": {cause}"),
                    None => Ok(()),
                };
            }
            Self::Unsyncable { index, cause } => write!(f, "nothing was synced, as the item at index {index} {cause}")?,
            Self::Unsuccessful { .. } => f.write_str("the service answered Success=false")?,
            Self::Unanswered { .. } => f.write_str("the reply lacks its answer")?,
            Self::Shortfall { expected, received, .. } => {
                write!(
                    f,
                    "the pages ended after {received} items of {expected}; the record may have changed meanwhile"
                )?;
            }
            Self::EndlessPages { received, .. } => write!(f, "the pages have not ended after {received} items")?,
            Self::RecordChanged { received, .. } => {
                write!(
                    f,
                    "the record kept changing while {received} items were read, so one may be missing; try again"
                )?;
            }
            Self::WrongItem { .. } => f.write_str("the service answered with another item than was asked for")?,
            Self::NoSuchItem { .. } => f.write_str("there is no such item")?,
            Self::NoFileData { .. } => f.write_str("the file came without its data")?,
            Self::Conflict { .. } => {
                f.write_str("it has been written since it was read, so nothing was changed; read it again")?;
            }
            Self::StoredDifferently { members, .. } => {
                write!(f, "it was stored, and reads back with another value in {}", redacted_names(members))?;
            }
            Self::AlteredSource { ids } => {
                let ids = ids.join(", ");
                write!(f, "no item has exactly that source, but the service may have altered it in {ids}")?;
            }
            Self::NotAllDeleted { deleted, cause, .. } => {
                return write!(f, "not every item was deleted ({} were): {cause}", deleted.len());
            }
            Self::WrongRecord {} => f.write_str("the mark or the sync state is of another record or application")?,
            Self::WrongKind { found } => write!(f, "the item is of another kind, {found}")?,
        }
        match self.operation() {
            _ if !self.is_outcome_unknown() => Ok(()),
            Some(name) if name == operations::StoreHealthRecordItems::INFO.name() => f.write_str(
                "; look each item up by its Id, or its SourceSystem and IdInSourceSystem (`find_by_source`), and store \
                 again what is not found, and each update whose values are still the old ones",
            ),
            _ => f.write_str(
                "; before sending it again, read the data back (items by Id, or by SourceSystem and IdInSourceSystem)",
            ),
        }
    }
}

/// As `Display`, since a `main` that returns it prints this.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        wsdl_runtime::__internal::write_with_causes(self, f)
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.call()?.source()
    }
}
