//! The SOAP service: the generated trait, with each operation's handler behind the security headers.

mod general;
mod profile;
mod read_items;
mod security;
mod unsuccessful;
mod write_items;

use std::sync::Arc;

use axum::http::StatusCode;
use taltioni_bindings::operations::{self as ops, ResponseHeaders};
use taltioni_bindings::{ReceiverFault, ReceiverFaultCode, SenderFault, SenderFaultCode};
use wsdl_runtime::{Limits, Mtom, Operation};
use wsdl_server::{Answer, Fault, Rejection, Request, Response, Server};

use self::security::Authenticate;
use crate::failure::Failure;
use crate::generated::operations_server::{self, Service};
use crate::state::Shared;

const NO_ADDRESSING: &str = "http://schemas.microsoft.com/ws/2005/05/addressing/none";
const INJECTED_FAILURE_REASON: &str = "A test asked for this failure";

/// A fault that the request caused.
pub(crate) struct SenderError(SenderFaultCode, String);

impl SenderError {
    fn invalid(reason: impl Into<String>) -> Self {
        Self(SenderFaultCode::ValidationError, reason.into())
    }

    fn denied(why: &str) -> Self {
        Self(SenderFaultCode::AccessDenied, format!("Access denied: {why}"))
    }

    fn not_found() -> Self {
        Self(SenderFaultCode::NotFound, "Item not found".to_owned())
    }

    fn into_fault<Detail>(self) -> Fault<Detail> {
        let detail = SenderFault { code: Some(self.0), ..Default::default() };
        detailed(wsdl_runtime::Fault::sender(self.1), &ops::Fault::SenderFault(detail))
    }
}

/// A test can ask for a detail from `About` too, which declares none.
fn detailed<Detail>(fault: wsdl_runtime::Fault, detail: &ops::Fault) -> Fault<Detail> {
    fault.with_detail(detail).map_or(Fault::status(StatusCode::INTERNAL_SERVER_ERROR), Fault::from)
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

/// A request that is to fail has its [`Failure`] among its extensions.
pub(crate) fn server(shared: &Arc<Shared>) -> Server {
    operations_server::server(Taltioni(Arc::clone(shared)))
        // A client that is generated from its contract must come here, and never go to the real service.
        .address(shared.endpoint())
        .limits(Limits::default().message_bytes(shared.options.max_request_bytes))
        .mtom(if shared.options.mtom { Mtom::Always } else { Mtom::Never })
        .require_action()
        .understands(|_| true)
        .on_rejection(|why, fault| match why {
            Rejection::Invalid => {
                SenderError(SenderFaultCode::MalformedRequest, fault.reason().to_owned()).into_fault()
            }
            Rejection::Unreadable => Fault::status(StatusCode::BAD_REQUEST),
            _ => fault.into(),
        })
}

type Caller<'s, O> = <<O as Operation>::RequestHeaders as Authenticate>::Caller<'s>;
type Handler<'s, O> = fn(Caller<'s, O>, <O as Operation>::Request) -> Result<<O as Operation>::Response, SenderError>;

struct Taltioni(Arc<Shared>);

impl Taltioni {
    fn serve<'s, O>(
        &'s self,
        request: Request<O>,
        handler: Handler<'s, O>,
        unsuccessful: Option<Handler<'s, O>>,
    ) -> Answer<O>
    where
        O: Operation<RequestHeaders: Authenticate, ResponseHeaders: CorrelationHeaders>,
    {
        let handler = match request.http.extensions.get() {
            Some(Failure::SenderFault(code)) => {
                return Err(SenderError(code.clone(), INJECTED_FAILURE_REASON.to_owned()).into_fault());
            }
            Some(Failure::ReceiverFault) => {
                let detail = ReceiverFault { code: Some(ReceiverFaultCode::InternalServerError), ..Default::default() };
                return Err(detailed(
                    wsdl_runtime::Fault::receiver(INJECTED_FAILURE_REASON),
                    &ops::Fault::ReceiverFault(detail),
                ));
            }
            Some(Failure::Unsuccessful) => unsuccessful.unwrap_or(handler),
            _ => handler,
        };
        if request.raw_headers.iter().any(|header| header.name().namespace == NO_ADDRESSING) {
            return Err(Fault::status(StatusCode::BAD_REQUEST));
        }
        let body = request.headers.authenticate(&self.0).and_then(|caller| handler(caller, request.body));
        let mut response = Response::from(body.map_err(SenderError::into_fault)?);
        response.headers = CorrelationHeaders::from_request_id(request.headers.request_id());
        response.raw_headers.extend(request.raw_headers.into_iter().filter(|it| it.name().local == "Timestamp"));
        Ok(response)
    }
}

macro_rules! methods {
    ($($method:ident($operation:ident) => $handler:path $(, or $unsuccessful:path)?;)+) => {$(
        async fn $method(&self, request: Request<ops::$operation>) -> Answer<ops::$operation> {
            self.serve(request, $handler, None$(.or(Some($unsuccessful as Handler<'_, ops::$operation>)))?)
        }
    )+};
}

impl Service for Taltioni {
    methods! {
        about(About) => general::about;
        create_health_record_profile(CreateHealthRecordProfile) => general::create_profile;
        get_application_info(GetApplicationInfo) => general::application_info;
        get_codes(GetCodes) => general::codes;
        get_health_record_item_types(GetHealthRecordItemTypes) => general::item_types;
        check_personal_identifier(CheckPersonalIdentifier) => profile::check_identifier;
        get_authorization_info(GetAuthorizationInfo) => profile::authorization_info;
        get_health_record_profile(GetHealthRecordProfile) => profile::get;
        get_user_profile(GetUserProfile) => profile::user;
        remove_application_authorization(RemoveApplicationAuthorization) => profile::revoke, or unsuccessful::revoke;
        update_health_record_profile(UpdateHealthRecordProfile) => profile::update, or unsuccessful::update_profile;
        get_health_record_item(GetHealthRecordItem) => read_items::one;
        get_health_record_items(GetHealthRecordItems) => read_items::all;
        get_health_record_items_paged(GetHealthRecordItemsPaged) => read_items::page;
        get_latest_health_record_item(GetLatestHealthRecordItem) => read_items::latest;
        delete_health_record_items(DeleteHealthRecordItems) => write_items::delete, or unsuccessful::delete;
        store_health_record_items(StoreHealthRecordItems) => write_items::store, or unsuccessful::store;
    }
}

/// The headers of a reply, which repeat the RequestId as a correlation ID (guide, section 5.4).
trait CorrelationHeaders {
    fn from_request_id(request_id: Option<String>) -> Self;
}

impl CorrelationHeaders for () {
    fn from_request_id(_: Option<String>) {}
}

impl CorrelationHeaders for ResponseHeaders {
    fn from_request_id(request_id: Option<String>) -> Self {
        Self { request_id, ..Default::default() }
    }
}
