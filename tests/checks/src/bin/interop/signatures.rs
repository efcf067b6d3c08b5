//! WS-Security against Apache WSS4J and zeep: each verifies our request, and signs a reply for us to verify.

use std::path::Path;
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use checks::{Java, make_signing_keys, python, run, workspace};
use constructs::attachments::archive::BlockingClient;
use constructs::attachments::t::Typed;
use constructs::attachments::xmlmime::Base64Binary;
use test_support::{Response, Server};
use wsdl_runtime::{Addressing, Mtom, Port, SoapVersion, Strictness};
use wsdl_security::{Security, Signer, UsernameToken, Verifier};

const PASSWORD: &str = "sälä<&>sana";
const MTOM: &str = "multipart/related; type=\"application/xop+xml\"; boundary=edge";

type Mutation = fn(&str) -> String;

struct Peer {
    folder: tempfile::TempDir,
    /// Makes the command for a mode.
    command: fn(&Path, &str) -> Result<Command>,
    signer: Signer,
    verifier: Verifier,
}

#[derive(Clone, Copy)]
struct Case {
    mode: &'static str,
    version: SoapVersion,
    request: Option<Mutation>,
    reply: Option<Mutation>,
}

const PLAIN: Case = Case { mode: "plain", version: SoapVersion::V1_1, request: None, reply: None };

fn changed(xml: &str) -> String {
    xml.replace("image/x-test", "image/x-best")
}

/// The signed Body goes into a header, and another takes its place.
fn moved(xml: &str) -> String {
    let body = &xml[xml.find("<s:Body").unwrap_or_default()..xml.find("</s:Envelope>").unwrap_or_default()];
    let forged = format!("<s:Body>{}", changed(body.split_once('>').unwrap_or_default().1));
    xml.replace(body, &forged).replace("</s:Header>", &format!("<Wrapper>{body}</Wrapper></s:Header>"))
}

impl Peer {
    fn new(command: fn(&Path, &str) -> Result<Command>) -> Result<Self> {
        let folder = tempfile::tempdir()?;
        make_signing_keys(folder.path())?;
        let read = |name: &str| std::fs::read(folder.path().join(name));
        let signer = Signer::from_pem(&[read("client.key")?, read("client.crt")?].concat())?;
        Ok(Self { verifier: Verifier::from_pem(&read("server.crt")?)?, signer, folder, command })
    }

    fn security(&self) -> Security {
        Security::new().sign(self.signer.clone()).verify(self.verifier.clone())
    }

    /// Gives the request as it was sent. A refusal by the peer is an error with its words.
    fn call(&self, security: Security, case: Case) -> Result<String> {
        let folder = self.folder.path().to_owned();
        let command = self.command;
        let server = Server::start(move |request| {
            let answer = || {
                let input = folder.join("request");
                std::fs::write(
                    &input,
                    case.request.map_or(request.body.clone(), |mutate| mutate(&request.text()).into()),
                )?;
                let mut command = command(&folder, case.mode)?;
                let output = command
                    .args(request.header("content-type"))
                    .current_dir(&folder)
                    .stdin(std::fs::File::open(input)?)
                    .output()?;
                ensure!(output.status.success(), "the peer refuses: {}", String::from_utf8_lossy(&output.stderr));
                Ok(case
                    .reply
                    .map_or(output.stdout.clone(), |mutate| mutate(&String::from_utf8_lossy(&output.stdout)).into()))
            };
            match answer() {
                Ok(reply) => Response::new(200, if case.mode == "mtom" { MTOM } else { "text/xml" }, reply),
                Err(error) => Response::new(403, "text/plain", error.to_string()),
            }
        });
        let builder =
            BlockingClient::builder(server.url()).port(Port::new(case.version).with_addressing(Addressing::V1_0));
        let mtom = if case.mode == "mtom" { Mtom::Always } else { Mtom::Never };
        let client = builder.mtom(mtom).strictness(Strictness::Strict).interceptor(security).build()?;
        let content_type =
            Some("image/x-test; n=\"ä <&>\"".replace('ä', if mtom == Mtom::Never { "ä\t\r\n" } else { "a" }));
        let data = Vec::from_iter((0..=255).cycle().take(5000));
        let sent = Typed {
            file: Base64Binary { content_type, value: data.into(), ..Default::default() },
            ..Default::default()
        };
        let echoed = client.optimize(sent.clone()).map_err(|error| {
            let words = match error.reply_body() {
                Some(body) if error.status() == Some(403) => String::from_utf8_lossy(body).into_owned(),
                _ => String::new(),
            };
            anyhow::Error::from(error).context(words)
        })?;
        ensure!(echoed == sent, "another value came back");
        Ok(server.requests()[0].text())
    }

    fn must_fail(&self, security: Security, case: Case, words: &str) -> Result<()> {
        let error = self.call(security, case).err().with_context(|| format!("it passes, where {words:?} is due"))?;
        ensure!(format!("{error:#}").contains(words), "{words:?} is due: {error:#}");
        Ok(())
    }

    fn check_both_ways(&self, refusal: &str) -> Result<()> {
        self.call(self.security(), PLAIN)?;
        self.call(
            self.security().sign(self.signer.clone().by_issuer_and_serial()),
            Case { version: SoapVersion::V1_2, ..PLAIN },
        )?;
        let sha1 = Case { mode: "sha1", ..PLAIN };
        self.call(Security::new().sign(self.signer.clone().sha1()).verify(self.verifier.clone().allow_sha1()), sha1)?;
        self.must_fail(self.security(), sha1, "allow_sha1")?;
        self.must_fail(self.security(), Case { request: Some(changed), ..PLAIN }, refusal)?;
        self.must_fail(self.security(), Case { reply: Some(changed), ..PLAIN }, "Body has changed")?;
        self.must_fail(self.security(), Case { reply: Some(moved), ..PLAIN }, "is not the message's Body")?;
        self.must_fail(self.security(), Case { mode: "expired", ..PLAIN }, "has expired")
    }
}

pub fn check_wss4j() -> Result<()> {
    let peer = Peer::new(|folder, mode| {
        let mut command = Java::with_wss4j(folder)?.command("SigningPeer");
        command.arg(mode);
        Ok(command)
    })?;
    Java::with_wss4j(peer.folder.path())?.compile(&[workspace().join("tests/checks/java/SigningPeer.java")])?;
    peer.check_both_ways("signature or decryption was invalid")?;
    for token in [UsernameToken::text, UsernameToken::digest] {
        peer.call(peer.security().username_token(token("maija", PASSWORD)), PLAIN)?;
        peer.must_fail(peer.security().username_token(token("maija", "wrong")), PLAIN, "could not be authenticated")?;
    }
    peer.must_fail(peer.security().timestamp(Duration::ZERO), PLAIN, "message has expired")?;
    println!("ok: WSS4J, signatures both ways and both UsernameTokens; a changed, moved or expired part fails");
    Ok(())
}

pub fn check_zeep() -> Result<()> {
    let peer = Peer::new(|_, mode| {
        let mut command = python("signing_peer.py", "xmlsec")?;
        command.arg(mode);
        Ok(command)
    })?;
    peer.check_both_ways("SignatureVerificationFailed")?;
    ensure!(
        peer.call(peer.security(), Case { mode: "mtom", ..PLAIN })?.contains("xop:Include"),
        "it did not go as MTOM"
    );
    let assertion = run((peer.command)(peer.folder.path(), "assertion")?.current_dir(peer.folder.path()))?;
    let request = peer.call(peer.security().assertion(&assertion)?, Case { mode: "carried", ..PLAIN })?;
    ensure!(
        request.contains(assertion.split_once("?>\n").context("no declaration")?.1),
        "the assertion's bytes have changed"
    );
    println!(
        "ok: zeep with xmlsec, signatures both ways, with MTOM and a SAML assertion; a changed, moved or expired part fails"
    );
    Ok(())
}
