//! Small standard schemas that contracts import by URL, or use and never define.
//!
//! They state the same names and structure as the published ones, so that the code is the same with
//! either. A definition that a contract has itself comes first.

const OPEN: &str = r#"<sequence><any minOccurs="0" maxOccurs="unbounded"/></sequence>"#;
const FOREIGN: &str = r###"<any namespace="##other" minOccurs="0" maxOccurs="unbounded"/>"###;

/// Each namespace, and its definitions. The default namespace is XSD's, and `own` is the schema's.
pub(super) fn standard_schemas() -> [(&'static str, String); 11] {
    [
        (XMLMIME, xmlmime()),
        ("http://www.w3.org/2004/11/xmlmime", xmlmime()),
        ("http://www.w3.org/2004/06/xmlmime", xmlmime()),
        ("http://www.w3.org/2004/08/xop/include", xop()),
        ("http://ws-i.org/profiles/basic/1.1/xsd", text("swaRef", "anyURI", "")),
        ("http://schemas.xmlsoap.org/soap/envelope/", soap_1_1()),
        ("http://www.w3.org/2003/05/soap-envelope", soap_1_2()),
        ("http://www.w3.org/2005/08/addressing", addressing()),
        ("http://schemas.xmlsoap.org/ws/2004/08/addressing", addressing_of_2004()),
        ("http://xml.apache.org/xml-soap", apache()),
        ("http://microsoft.com/wsdl/types/", microsoft()),
    ]
}

const XMLMIME: &str = "http://www.w3.org/2005/05/xmlmime";

pub(crate) fn is_standard(namespace: &str) -> bool {
    standard_schemas().iter().any(|(known, _)| *known == namespace)
}

fn text(name: &str, base: &str, facets: &str) -> String {
    format!(r#"<simpleType name="{name}"><restriction base="{base}">{facets}</restriction></simpleType>"#)
}

fn complex(name: &str, content: &str) -> String {
    format!(r#"<complexType name="{name}">{content}</complexType>"#)
}

fn with_attributes(name: &str, base: &str, attributes: &str) -> String {
    complex(name, &format!(r#"<simpleContent><extension base="{base}">{attributes}</extension></simpleContent>"#))
}

/// From words such as `Name:type`, with `?` after one that is optional. `Name` alone refers to a global element.
fn elements(words: &str) -> String {
    let element = |word: &str| {
        let (word, occurs) = word.strip_suffix('?').map_or((word, ""), |word| (word, r#" minOccurs="0""#));
        match word.split_once(':') {
            Some((name, type_name)) => format!(r#"<element name="{name}" type="{type_name}"{occurs}/>"#),
            None => format!(r#"<element ref="own:{word}"{occurs}/>"#),
        }
    };
    words.split_whitespace().map(element).collect()
}

fn sequence(words: &str, then: &str) -> String {
    format!("<sequence>{}{then}</sequence>", elements(words))
}

fn xmlmime() -> String {
    let content_type = r#"<attribute ref="own:contentType"/>"#;
    [
        r#"<attribute name="contentType"><simpleType><restriction base="string"><minLength value="3"/></restriction></simpleType></attribute>"#,
        r#"<attribute name="expectedContentTypes" type="string"/>"#,
        &with_attributes("base64Binary", "base64Binary", content_type),
        &with_attributes("hexBinary", "hexBinary", content_type),
    ]
    .concat()
}

fn xop() -> String {
    let content = sequence("", FOREIGN) + r#"<attribute name="href" type="anyURI" use="required"/><anyAttribute/>"#;
    elements("Include:own:Include") + &complex("Include", &content)
}

fn soap_1_1() -> String {
    let fault = sequence("faultcode:QName faultstring:string faultactor:anyURI? detail:own:detail?", "");
    [
        &elements("Envelope:own:Envelope Header:own:Header Body:own:Body Fault:own:Fault"),
        &complex("Envelope", &(sequence("Header? Body", FOREIGN) + "<anyAttribute/>")),
        &complex("Header", &(sequence("", FOREIGN) + "<anyAttribute/>")),
        &complex("Body", &format!("{OPEN}<anyAttribute/>")),
        &complex("Fault", &fault.replace("<element ", r#"<element form="unqualified" "#)),
        &complex("detail", &format!("{OPEN}<anyAttribute/>")),
        r#"<attribute name="mustUnderstand"><simpleType><restriction base="boolean"><pattern value="0|1"/></restriction></simpleType></attribute>
           <attribute name="actor" type="anyURI"/><attribute name="encodingStyle" type="own:encodingStyle"/>
           <simpleType name="encodingStyle"><list itemType="anyURI"/></simpleType>
           <attributeGroup name="encodingStyle"><attribute ref="own:encodingStyle"/></attributeGroup>"#,
    ]
    .concat()
}

fn soap_1_2() -> String {
    [
        &elements("Envelope:own:Envelope Header:own:Header Body:own:Body Fault:own:Fault"),
        &complex("Envelope", &(sequence("Header? Body", "") + "<anyAttribute/>")),
        &["Header", "Body", "detail"].map(|name| complex(name, &format!("{OPEN}<anyAttribute/>"))).concat(),
        &complex("Fault", &sequence("Code:own:faultcode Reason:own:faultreason Node:anyURI? Role:anyURI? Detail:own:detail?", "")),
        &complex("faultreason", &sequence("", r#"<element name="Text" type="own:reasontext" maxOccurs="unbounded"/>"#)),
        &with_attributes("reasontext", "string", r#"<attribute ref="xml:lang" use="required"/>"#),
        &["faultcode", "subcode"].map(|name| complex(name, &sequence("Value:QName Subcode:own:subcode?", ""))).concat(),
        r#"<attribute name="mustUnderstand" type="boolean" default="0"/><attribute name="relay" type="boolean" default="0"/>
           <attribute name="role" type="anyURI"/><attribute name="encodingStyle" type="anyURI"/>"#,
    ]
    .concat()
}

fn addressing() -> String {
    let reference = sequence("Address:own:AttributedURIType ReferenceParameters? Metadata?", FOREIGN);
    let reply = "http://www.w3.org/2005/08/addressing/reply";
    let relationship = format!(
        r#"<attribute name="RelationshipType" type="own:RelationshipTypeOpenEnum" default="{reply}"/><anyAttribute/>"#
    );
    [
        &["EndpointReference", "ReplyTo", "From", "FaultTo"]
            .map(|name| elements(&format!("{name}:own:EndpointReferenceType")))
            .concat(),
        &["MessageID", "To", "Action", "ProblemIRI"]
            .map(|name| elements(&format!("{name}:own:AttributedURIType")))
            .concat(),
        &["ReferenceParameters", "Metadata", "RelatesTo", "ProblemAction"]
            .map(|name| elements(&format!("{name}:own:{name}Type")))
            .concat(),
        &elements("RetryAfter:own:AttributedUnsignedLongType ProblemHeaderQName:own:AttributedQNameType"),
        &complex("EndpointReferenceType", &(reference + "<anyAttribute/>")),
        &["ReferenceParametersType", "MetadataType"]
            .map(|name| complex(name, &format!("{OPEN}<anyAttribute/>")))
            .concat(),
        &complex("ProblemActionType", &(sequence("Action? SoapAction:anyURI?", "") + "<anyAttribute/>")),
        &with_attributes("RelatesToType", "anyURI", &relationship),
        &with_attributes("AttributedURIType", "anyURI", "<anyAttribute/>"),
        &with_attributes("AttributedUnsignedLongType", "unsignedLong", "<anyAttribute/>"),
        &with_attributes("AttributedQNameType", "QName", "<anyAttribute/>"),
        &text("RelationshipType", "anyURI", &format!(r#"<enumeration value="{reply}"/>"#)),
        r#"<simpleType name="RelationshipTypeOpenEnum"><union memberTypes="own:RelationshipType anyURI"/></simpleType>
           <attribute name="IsReferenceParameter" type="boolean"/>"#,
    ]
    .concat()
}

fn addressing_of_2004() -> String {
    let members = "Address:own:AttributedURI ReferenceProperties:own:ReferencePropertiesType? \
                   ReferenceParameters:own:ReferenceParametersType? PortType:own:AttributedQName? ServiceName:own:ServiceNameType?";
    [
        ["EndpointReference", "ReplyTo", "From", "FaultTo"]
            .map(|name| elements(&format!("{name}:own:EndpointReferenceType")))
            .concat(),
        elements(
            "MessageID:own:AttributedURI To:own:AttributedURI Action:own:AttributedURI RelatesTo:own:Relationship",
        ),
        complex("EndpointReferenceType", &(sequence(members, FOREIGN) + "<anyAttribute/>")),
        ["ReferencePropertiesType", "ReferenceParametersType"].map(|name| complex(name, OPEN)).concat(),
        with_attributes("ServiceNameType", "QName", r#"<attribute name="PortName" type="NCName"/><anyAttribute/>"#),
        with_attributes(
            "Relationship",
            "anyURI",
            r#"<attribute name="RelationshipType" type="QName"/><anyAttribute/>"#,
        ),
        with_attributes("AttributedURI", "anyURI", "<anyAttribute/>"),
        with_attributes("AttributedQName", "QName", "<anyAttribute/>"),
    ]
    .concat()
}

fn apache() -> String {
    let items = |type_name: &str| {
        format!(
            r#"<sequence><element form="unqualified" name="item" type="{type_name}" minOccurs="0" maxOccurs="unbounded"/></sequence>"#
        )
    };
    let pair = sequence("key:anyType value:anyType", "")
        .replace("<element ", r#"<element form="unqualified" nillable="true" "#);
    [
        text("DataHandler", "base64Binary", ""),
        complex("Map", &items("own:mapItem")),
        complex("mapItem", &pair),
        complex("Vector", &items("anyType")),
    ]
    .concat()
}

fn microsoft() -> String {
    text("guid", "string", r#"<pattern value="[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}"/>"#)
        + &text("char", "unsignedShort", "")
}
