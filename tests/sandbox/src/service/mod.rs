//! The SOAP service: from an action and a message to an operation's answer.

mod general;
mod profile;
mod read_items;
mod security;
mod unsuccessful;
mod write_items;

use axum::http::StatusCode;
use taltioni_bindings::operations::{self as ops, ResponseHeaders};
use taltioni_bindings::{ReceiverFault, ReceiverFaultCode, SenderFault, SenderFaultCode};
use wsdl_runtime::soap::{self, Encoded, Format, MessageError, Package, Strictness};
use wsdl_runtime::{Fault, Operation, SoapVersion, XmlErrorKind};

use self::security::Authenticate;
use crate::failure::Failure;
use crate::state::Shared;

const NO_ADDRESSING: &str = "http://schemas.microsoft.com/ws/2005/05/addressing/none";
const ASKED_FOR: &str = "A test asked for this failure";

/// A SOAP message with its status, or a bare status where WCF would send no fault.
pub(crate) type Answer = Result<(StatusCode, Encoded), StatusCode>;

/// A fault that the request caused.
pub(crate) struct Refusal(SenderFaultCode, String);

impl Refusal {
    fn invalid(reason: impl Into<String>) -> Self {
        Self(SenderFaultCode::ValidationError, reason.into())
    }

    fn denied(why: &str) -> Self {
        Self(SenderFaultCode::AccessDenied, format!("Access denied: {why}"))
    }

    fn not_found() -> Self {
        Self(SenderFaultCode::NotFound, "Item not found".to_owned())
    }
}

pub(crate) fn has_success_flag(action: &str) -> bool {
    let infos = [
        ops::DeleteHealthRecordItems::INFO,
        ops::RemoveApplicationAuthorization::INFO,
        ops::StoreHealthRecordItems::INFO,
        ops::UpdateHealthRecordProfile::INFO,
    ];
    infos.iter().any(|info| info.action() == action)
}

pub(crate) fn answer(shared: &Shared, action: &str, package: &Package, failure: Option<Failure>) -> Answer {
    let format = if shared.options.mtom { Format::mtom } else { Format::text }(SoapVersion::V1_1);
    let request = Request { shared, package, format };
    macro_rules! dispatch {
        ($($operation:ident => $handler:path,)+) => {
            $(if action == ops::$operation::INFO.action() {
                return request.serve::<ops::$operation>($handler);
            })+
        };
    }
    match failure {
        Some(Failure::SenderFault(code)) => return request.refuse(Refusal(code, ASKED_FOR.to_owned())),
        Some(Failure::ReceiverFault) => return request.break_down(),
        Some(Failure::Unsuccessful) => {
            dispatch! {
                DeleteHealthRecordItems => unsuccessful::delete,
                RemoveApplicationAuthorization => unsuccessful::revoke,
                StoreHealthRecordItems => unsuccessful::store,
                UpdateHealthRecordProfile => unsuccessful::update_profile,
            }
        }
        _ => {}
    }
    dispatch! {
        About => general::about,
        CreateHealthRecordProfile => general::create_profile,
        GetApplicationInfo => general::application_info,
        GetCodes => general::codes,
        GetHealthRecordItemTypes => general::item_types,
        CheckPersonalIdentifier => profile::check_identifier,
        GetAuthorizationInfo => profile::authorization_info,
        GetHealthRecordProfile => profile::get,
        GetUserProfile => profile::user,
        RemoveApplicationAuthorization => profile::revoke,
        UpdateHealthRecordProfile => profile::update,
        GetHealthRecordItem => read_items::one,
        GetHealthRecordItems => read_items::all,
        GetHealthRecordItemsPaged => read_items::page,
        GetLatestHealthRecordItem => read_items::latest,
        DeleteHealthRecordItems => write_items::delete,
        StoreHealthRecordItems => write_items::store,
    }
    request.fault(&Fault::sender(format!("ActionNotSupported: no operation has the action '{action}'")))
}

type Caller<'s, O> = <<O as Operation>::RequestHeaders as Authenticate>::Caller<'s>;
type Handler<'s, O> = fn(Caller<'s, O>, <O as Operation>::Request) -> Result<<O as Operation>::Response, Refusal>;

struct Request<'s> {
    shared: &'s Shared,
    package: &'s Package,
    format: Format,
}

impl<'s> Request<'s> {
    fn serve<O>(&self, handler: Handler<'s, O>) -> Answer
    where
        O: Operation<RequestHeaders: Authenticate, ResponseHeaders: Echo>,
    {
        let message = match soap::decode_request::<O>(self.package, Default::default(), Strictness::Strict) {
            Ok(Ok(message)) if message.version == SoapVersion::V1_1 => message,
            Err(MessageError::Xml(error)) if error.kind() == XmlErrorKind::Invalid => {
                return self.refuse(Refusal(SenderFaultCode::MalformedRequest, error.to_string()));
            }
            _ => return Err(StatusCode::BAD_REQUEST),
        };
        if message.raw_headers.iter().any(|header| header.name().namespace == NO_ADDRESSING) {
            return Err(StatusCode::BAD_REQUEST);
        }
        match message.headers.authenticate(self.shared).and_then(|caller| handler(caller, message.body)) {
            Ok(body) => {
                let headers = Echo::of(message.headers.request_id());
                let timestamp =
                    Vec::from_iter(message.raw_headers.into_iter().filter(|it| it.name().local == "Timestamp"));
                let encoded = soap::encode_response::<O>(&body, &headers, &timestamp, self.format);
                Ok((StatusCode::OK, encoded.map_err(|_| StatusCode::INTERNAL_SERVER_ERROR)?))
            }
            Err(refusal) => self.refuse(refusal),
        }
    }

    fn refuse(&self, Refusal(code, reason): Refusal) -> Answer {
        let detail = ops::Fault::SenderFault(SenderFault { code: Some(code), ..Default::default() });
        self.fault(&Fault::sender(reason).with_detail(&detail).map_err(|_| StatusCode::INTERNAL_SERVER_ERROR)?)
    }

    fn break_down(&self) -> Answer {
        let code = Some(ReceiverFaultCode::InternalServerError);
        let detail = ops::Fault::ReceiverFault(ReceiverFault { code, ..Default::default() });
        self.fault(&Fault::receiver(ASKED_FOR).with_detail(&detail).map_err(|_| StatusCode::INTERNAL_SERVER_ERROR)?)
    }

    fn fault(&self, fault: &Fault) -> Answer {
        let status = StatusCode::INTERNAL_SERVER_ERROR;
        Ok((status, soap::encode_fault(fault, self.format).map_err(|_| status)?))
    }
}

/// The headers of a reply.
trait Echo {
    fn of(request_id: Option<String>) -> Self;
}

impl Echo for () {
    fn of(_: Option<String>) {}
}

impl Echo for ResponseHeaders {
    fn of(request_id: Option<String>) -> Self {
        Self { request_id, ..Default::default() }
    }
}
