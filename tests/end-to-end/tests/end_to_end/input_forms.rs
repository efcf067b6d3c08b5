//! Replies as they really arrive.

use crate::*;

const ABOUT: &str = "<s:Envelope xmlns:s=\"http://schemas.xmlsoap.org/soap/envelope/\"><s:Body>\n  \
    <AboutResponse xmlns=\"http://taltioniapi.1.0.taltioni.fi\"><ServiceDescription>Väinö\n&lt;</ServiceDescription></AboutResponse>\n\
    </s:Body></s:Envelope>";

async fn description(content_type: &str, body: impl AsRef<[u8]>) -> Result<String, String> {
    let server = Server::always(Response::new(200, content_type, body));
    let reply = builder(&server).build().unwrap().about(Default::default()).await;
    reply.map(|reply| reply.service_description.unwrap()).map_err(|error| error.to_string())
}

fn one_byte(text: &str) -> Vec<u8> {
    text.chars().map(|it| it as u8).collect()
}

#[tokio::test]
async fn every_form_gives_the_same_value() {
    let mut forms = test_support::as_people_save_it(ABOUT);
    let prefixed = ABOUT
        .replace("s:", "soap-env:")
        .replace(":s=", ":soap-env=")
        .replace("xmlnsoap-env", "xmlns")
        .replace('"', "'");
    forms.extend([("prefixes", prefixed.into()), ("CDATA", ABOUT.replace("&lt;", "<![CDATA[<]]>").into())]);
    for (form, bytes) in forms {
        assert_eq!(description("text/xml", bytes).await.as_deref(), Ok("Väinö\n<"), "{form}");
    }
    assert_eq!(description("text/html", ABOUT).await.as_deref(), Ok("Väinö\n<"));
}

#[tokio::test]
async fn the_charset_is_followed_and_never_guessed() {
    let with_0x80 = one_byte(&ABOUT.replace("&lt;", "\u{80}"));
    assert_eq!(description("text/xml; charset=windows-1252", &with_0x80).await.as_deref(), Ok("Väinö\n€"));
    assert_eq!(description("text/xml; charset=\"ISO-8859-1\"", &with_0x80).await.as_deref(), Ok("Väinö\n\u{80}"));
    assert!(description(TEXT, one_byte(ABOUT)).await.unwrap_err().contains("not valid UTF-8"));
    assert!(
        description("text/xml; charset=klingon", ABOUT).await.unwrap_err().contains("unknown encoding \"klingon\"")
    );
}

#[tokio::test]
async fn no_entity_is_expanded_and_no_dtd_is_fetched() {
    let elsewhere = Server::always(Response::xml(""));
    let with_entity = ABOUT.replace("&lt;", "&e;");
    let dtd = format!("<!DOCTYPE s SYSTEM \"{0}\" [<!ENTITY e SYSTEM \"{0}\">]>{with_entity}", elsewhere.url());
    assert!(description(TEXT, dtd).await.unwrap_err().contains("has a DTD"));
    assert!(description(TEXT, with_entity).await.unwrap_err().contains("an entity that XML does not predefine"));
    assert!(elsewhere.requests().is_empty());
}
