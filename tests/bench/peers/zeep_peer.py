"""zeep as a codec. src/peers.rs says what one does. The arguments are the contract and the operation."""

import sys
import time
from pathlib import Path
from typing import Any

from lxml import etree
from zeep_offline import load

SOAP = "http://schemas.xmlsoap.org/soap/envelope/"


def main(contract: str, operation: str) -> None:
    client = load(contract)
    output = next(iter(client.wsdl.bindings.values())).get(operation).output
    text = Path("reply.xml").read_bytes()

    def decode() -> Any:
        element = etree.fromstring(text).find("{*}Body/*")
        return output.body.parse(element, client.wsdl.types)

    def encode() -> Any:
        envelope = etree.Element(f"{{{SOAP}}}Envelope", nsmap={"a": "HealthRecordClient.Data"})
        output.body.render(etree.SubElement(envelope, f"{{{SOAP}}}Body"), reply)
        return etree.tostring(envelope)

    reply = decode()
    Path("encoded.xml").write_bytes(encode())
    print("ready", flush=True)
    for task in sys.stdin:
        start = time.perf_counter()
        {"decode": decode, "encode": encode}[task.strip()]()
        print((time.perf_counter() - start) * 1000, flush=True)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2])
