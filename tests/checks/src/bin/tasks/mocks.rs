//! For each task, what the service must be sent, what it answers, and what the program must then print.
//!
//! The messages are written by hand from the contracts, with made-up values.

use anyhow::{Context, Result, ensure};
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use test_support::{Request, Response, Server, canonical, envelope};
use wsdl_runtime::SoapVersion;

pub const USER: &str = "maija";
pub const PASSWORD: &str = "made-up";

pub struct Mock {
    /// The program is given the URL of the first.
    services: Vec<Service>,
    prints: &'static str,
}

struct Service {
    server: Server,
    calls: Vec<Call>,
}

#[derive(Clone)]
struct Call {
    authentication: Authentication,
    /// The content of the request's Body.
    request: String,
    /// The content of the reply's.
    reply: String,
}

#[derive(Clone)]
enum Authentication {
    /// With no HTTP credentials, and exactly these SOAP headers.
    Headers(String),
    Basic,
    DigestToken,
}

impl Mock {
    pub fn url(&self) -> String {
        self.services[0].server.url()
    }

    pub fn verify(&self, printed: &str) -> Result<()> {
        for Service { server, calls } in &self.services {
            let requests = server.requests();
            ensure!(requests.len() == calls.len(), "{} requests, where {} belong", requests.len(), calls.len());
            for (call, request) in calls.iter().zip(requests) {
                call.verify(&request).with_context(|| format!("it sent {}", request.text()))?;
            }
        }
        ensure!(printed == self.prints, "it printed {printed:?}, where {:?} belongs", self.prints);
        Ok(())
    }
}

impl Service {
    fn start(version: SoapVersion, calls: Vec<Call>) -> Self {
        let content_type = if version == SoapVersion::V1_1 { "text/xml" } else { "application/soap+xml" };
        let replies: Vec<_> = calls.iter().map(|call| envelope("", &call.reply)).collect();
        let server = Server::start(move |request| match replies.get(request.number) {
            Some(reply) => {
                Response::new(200, content_type, reply.replace(SoapVersion::V1_1.namespace(), version.namespace()))
            }
            None => Response::new(404, "text/plain", "one request too many"),
        });
        Self { server, calls }
    }
}

impl Call {
    fn verify(&self, request: &Request) -> Result<()> {
        let mut sent = request.text().replace(SoapVersion::V1_2.namespace(), SoapVersion::V1_1.namespace());
        let mut authorization = None;
        let mut headers = "";
        match &self.authentication {
            Authentication::Headers(expected) => headers = expected,
            Authentication::Basic => {
                authorization = Some(format!("Basic {}", STANDARD.encode(format!("{USER}:{PASSWORD}"))));
            }
            Authentication::DigestToken => {
                let has_token =
                    request.element("Username").as_deref() == Some(USER) && sent.contains("#PasswordDigest");
                ensure!(has_token && !sent.contains(PASSWORD), "there is no digest token");
                sent = without_header(&sent).context("there is no Header")?;
            }
        }
        ensure!(request.header("authorization") == authorization.as_deref(), "the HTTP credentials are wrong");
        let expected = envelope(headers, &self.request).replace("<s:Header></s:Header>", "");
        ensure!(canonical(&sent) == canonical(&expected), "it should be {expected}");
        Ok(())
    }
}

fn without_header(envelope: &str) -> Option<String> {
    let start = envelope[..envelope.find(":Header")?].rfind('<')?;
    let (_, rest) = envelope.rsplit_once(":Header>")?;
    Some([&envelope[..start], rest].concat())
}

/// The login gives the URL of another origin.
pub fn salesforce() -> Mock {
    const NS: &str = r#"xmlns="urn:partner.soap.sforce.com" xmlns:o="urn:sobject.partner.soap.sforce.com"
        xmlns:i="http://www.w3.org/2001/XMLSchema-instance""#;
    let row = |fields: &str| format!(r#"<records><o:type>Account</o:type><o:Id i:nil="true"/>{fields}</records>"#);
    let rows =
        row("<o:Name>R &amp; D</o:Name><o:Phone>555</o:Phone>") + &row(r#"<o:Name>Oy</o:Name><o:Phone i:nil="true"/>"#);
    let query = Call {
        authentication: Authentication::Headers(format!(
            "<SessionHeader {NS}><sessionId>s1</sessionId></SessionHeader>"
        )),
        request: format!("<query {NS}><queryString>SELECT Name, Phone FROM Account</queryString></query>"),
        reply: format!(
            r#"<queryResponse {NS}><result><done>true</done><queryLocator i:nil="true"/>{rows}<size>2</size></result>
            </queryResponse>"#
        ),
    };
    let instance = Service::start(SoapVersion::V1_1, vec![query]);
    let login = Call {
        authentication: Authentication::Headers(String::new()),
        request: format!("<login {NS}><username>{USER}</username><password>{PASSWORD}</password></login>"),
        reply: format!(
            r#"<loginResponse {NS}><result><metadataServerUrl i:nil="true"/><passwordExpired>false</passwordExpired>
            <sandbox>false</sandbox><serverUrl>{}</serverUrl><sessionId>s1</sessionId><userId i:nil="true"/></result>
            </loginResponse>"#,
            instance.server.url()
        ),
    };
    Mock { services: vec![Service::start(SoapVersion::V1_1, vec![login]), instance], prints: "R & D: 555\nOy: \n" }
}

/// The inbox has items of two kinds.
pub fn exchange() -> Mock {
    const NS: &str = r#"xmlns="http://schemas.microsoft.com/exchange/services/2006/messages"
        xmlns:t="http://schemas.microsoft.com/exchange/services/2006/types""#;
    let find = Call {
        authentication: Authentication::Basic,
        request: format!(
            r#"<FindItem {NS} Traversal="Shallow"><ItemShape><t:BaseShape>Default</t:BaseShape></ItemShape>
            <ParentFolderIds><t:DistinguishedFolderId Id="inbox"/></ParentFolderIds></FindItem>"#
        ),
        reply: format!(
            r#"<FindItemResponse {NS}><ResponseMessages><FindItemResponseMessage ResponseClass="Success">
            <ResponseCode>NoError</ResponseCode><RootFolder TotalItemsInView="2"><t:Items>
            <t:Message><t:Subject>Lunch</t:Subject></t:Message>
            <t:MeetingRequest><t:Subject>Review</t:Subject></t:MeetingRequest>
            </t:Items></RootFolder></FindItemResponseMessage></ResponseMessages></FindItemResponse>"#
        ),
    };
    Mock { services: vec![Service::start(SoapVersion::V1_1, vec![find])], prints: "Lunch\nReview\n" }
}

pub fn fedex() -> Mock {
    const NS: &str = r#"xmlns="http://fedex.com/ws/rate/v28""#;
    const VERSION: &str =
        "<Version><ServiceId>crs</ServiceId><Major>28</Major><Intermediate>0</Intermediate><Minor>0</Minor></Version>";
    let address = |zip| format!("<Address><PostalCode>{zip}</PostalCode><CountryCode>US</CountryCode></Address>");
    let rate = |service, amount| {
        format!(
            "<RateReplyDetails><ServiceType>{service}</ServiceType><RatedShipmentDetails><ShipmentRateDetail>
            <TotalNetCharge><Currency>USD</Currency><Amount>{amount}</Amount></TotalNetCharge>
            </ShipmentRateDetail></RatedShipmentDetails></RateReplyDetails>"
        )
    };
    let get_rates = Call {
        authentication: Authentication::Headers(String::new()),
        request: format!(
            "<RateRequest {NS}><WebAuthenticationDetail>
            <UserCredential><Key>{USER}</Key><Password>{PASSWORD}</Password></UserCredential></WebAuthenticationDetail>
            <ClientDetail><AccountNumber>510087</AccountNumber><MeterNumber>1187</MeterNumber></ClientDetail>{VERSION}
            <RequestedShipment><Shipper>{}</Shipper><Recipient>{}</Recipient>
            <RequestedPackageLineItems><Weight><Units>LB</Units><Value>2</Value></Weight></RequestedPackageLineItems>
            </RequestedShipment></RateRequest>",
            address("38017"),
            address("10001")
        ),
        reply: format!(
            "<RateReply {NS}><HighestSeverity>SUCCESS</HighestSeverity>
            <Notifications><Severity>SUCCESS</Severity><Source>crs</Source></Notifications>{VERSION}{}{}</RateReply>",
            rate("FEDEX_GROUND", "12.50"),
            rate("FEDEX_2_DAY", "31.07")
        ),
    };
    let prints = "FEDEX_GROUND: 12.50\nFEDEX_2_DAY: 31.07\n";
    Mock { services: vec![Service::start(SoapVersion::V1_1, vec![get_rates])], prints }
}

pub fn onvif() -> Mock {
    const NS: &str = r#"xmlns="http://www.onvif.org/ver10/device/wsdl" xmlns:t="http://www.onvif.org/ver10/schema""#;
    let call = |operation: &str, result: &str| Call {
        authentication: Authentication::DigestToken,
        request: format!("<{operation} {NS}/>"),
        reply: format!("<{operation}Response {NS}>{result}</{operation}Response>"),
    };
    let device = call(
        "GetDeviceInformation",
        "<Manufacturer>Oy</Manufacturer><Model>C1</Model><FirmwareVersion>1</FirmwareVersion>
        <SerialNumber>2</SerialNumber><HardwareId>3</HardwareId>",
    );
    let clock = call(
        "GetSystemDateAndTime",
        "<SystemDateAndTime><t:DateTimeType>NTP</t:DateTimeType><t:DaylightSavings>false</t:DaylightSavings>
        <t:UTCDateTime><t:Time><t:Hour>9</t:Hour><t:Minute>5</t:Minute><t:Second>30</t:Second></t:Time>
        <t:Date><t:Year>2024</t:Year><t:Month>2</t:Month><t:Day>29</t:Day></t:Date></t:UTCDateTime></SystemDateAndTime>",
    );
    let prints = "Oy C1\n2024-02-29 09:05:30\n";
    Mock { services: vec![Service::start(SoapVersion::V1_2, vec![device, clock])], prints }
}

pub fn sharepoint() -> Mock {
    const NS: &str = r#"xmlns="http://schemas.microsoft.com/sharepoint/soap/""#;
    let get_items = Call {
        authentication: Authentication::Basic,
        request: format!(
            r#"<GetListItems {NS}><listName>Tasks</listName><query><Query xmlns=""><Where><Eq><FieldRef Name="Status"/>
            <Value Type="Text">Open</Value></Eq></Where></Query></query></GetListItems>"#
        ),
        reply: format!(
            r##"<GetListItemsResponse {NS}><GetListItemsResult>
            <listitems xmlns:rs="urn:schemas-microsoft-com:rowset" xmlns:z="#RowsetSchema"><rs:data ItemCount="2">
            <z:row ows_ID="1" ows_Title="Paint"/><z:row ows_ID="2" ows_Title="Q &amp; A"/>
            </rs:data></listitems></GetListItemsResult></GetListItemsResponse>"##
        ),
    };
    Mock { services: vec![Service::start(SoapVersion::V1_1, vec![get_items])], prints: "Paint\nQ & A\n" }
}
