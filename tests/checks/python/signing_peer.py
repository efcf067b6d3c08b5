"""WS-Security by zeep and xmlsec, as a filter from a request to a reply with the same Body.

Usage: signing_peer.py MODE [CONTENT_TYPE], in a folder with client.crt, server.crt and server.key.
The mode `assertion` prints a signed SAML assertion, and `carried` verifies the one in a request.
"""

import base64
import sys
from datetime import UTC, datetime, timedelta
from email import message_from_bytes
from typing import Any

import xmlsec
from lxml import etree
from zeep.wsse import signature, utils

SAML = "urn:oasis:names:tc:SAML:2.0:assertion"
XOP = "http://www.w3.org/2004/08/xop/include"


def inlined(content_type: str, body: bytes) -> Any:
    if not content_type.startswith("multipart/"):
        return etree.fromstring(body)
    message = message_from_bytes(f"Content-Type: {content_type}\r\n\r\n".encode() + body)
    parts: dict[str, Any] = {
        it["Content-ID"].strip("<>"): it.get_payload(decode=True) for it in list(message.walk())[1:]
    }
    envelope: Any = etree.fromstring(next(iter(parts.values())))
    for include in list(envelope.iter(f"{{{XOP}}}Include")):
        parent = include.getparent()
        parent.text = base64.b64encode(parts[include.get("href").removeprefix("cid:")]).decode()
        parent.remove(include)
    return envelope


def signed_reply(request: Any, mode: str) -> Any:
    reply = etree.Element(request.tag, nsmap=request.nsmap)
    etree.SubElement(reply, request.find("{*}Body").tag).extend(request.find("{*}Body"))
    created = datetime.now(UTC) - timedelta(seconds=70 if mode == "expired" else 0)
    times = [it.strftime("%Y-%m-%dT%H:%M:%SZ") for it in (created, created + timedelta(seconds=60))]
    timestamp = utils.WSU.Timestamp(utils.WSU.Created(times[0]), utils.WSU.Expires(times[1]))
    utils.get_security_header(reply).append(timestamp)
    # zeep's default is SHA-1.
    methods = (
        (None, None) if mode == "sha1" else (xmlsec.constants.TransformRsaSha256, xmlsec.constants.TransformSha256)
    )
    signature.BinarySignature("server.key", "server.crt", None, *methods).apply(reply, {})
    return reply


def as_mtom(reply: Any) -> bytes:
    file = reply.find(".//{urn:t}File")
    data, file.text = base64.b64decode(file.text), None
    etree.SubElement(file, f"{{{XOP}}}Include", href="cid:file")
    root = b'--edge\r\nContent-Type: application/xop+xml; type="text/xml"\r\n\r\n' + etree.tostring(reply)
    return root + b"\r\n--edge\r\nContent-ID: <file>\r\n\r\n" + data + b"\r\n--edge--\r\n"


def context_for(assertion: Any, key: Any) -> Any:
    context = xmlsec.SignatureContext()
    context.key = key
    context.register_id(assertion, "ID")
    return context


def signed_assertion() -> bytes:
    text = f'<Assertion xmlns="{SAML}" ID="a1">\n  <Issuer>Väinö &amp; co&#13;</Issuer><!-- kept -->\n</Assertion>'
    assertion: Any = etree.fromstring(text)
    constants = xmlsec.constants
    template = xmlsec.template.create(assertion, constants.TransformExclC14N, constants.TransformRsaSha256)
    assertion.append(template)
    reference = xmlsec.template.add_reference(template, constants.TransformSha256, uri="#a1")
    for transform in (constants.TransformEnveloped, constants.TransformExclC14N):
        xmlsec.template.add_transform(reference, transform)
    context_for(assertion, xmlsec.Key.from_file("server.key", constants.KeyDataFormatPem)).sign(template)
    return etree.tostring(assertion, encoding="utf-8", xml_declaration=True)


def answer(mode: str, content_type: str = "") -> bytes:
    if mode == "assertion":
        return signed_assertion()
    request = inlined(content_type, sys.stdin.buffer.read())
    signature.verify_envelope(request, "client.crt")
    if mode == "carried":
        assertion = request.find(f".//{{{SAML}}}Assertion")
        key = xmlsec.Key.from_file("server.crt", xmlsec.constants.KeyDataFormatCertPem)
        context_for(assertion, key).verify(assertion.find("{*}Signature"))
    reply = signed_reply(request, mode)
    return as_mtom(reply) if mode == "mtom" else etree.tostring(reply)


if __name__ == "__main__":
    sys.stdout.buffer.write(answer(*sys.argv[1:]))
