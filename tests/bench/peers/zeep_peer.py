"""zeep as a codec. src/peers.rs says what one does. The arguments are the contract and the reply's element."""

import sys
import time
from pathlib import Path
from typing import Any

import zeep
from lxml import etree

SOAP = "{http://schemas.xmlsoap.org/soap/envelope/}"


def main(contract: str, name: str) -> None:
    client: Any = zeep.Client(contract)
    element = client.get_element(name)
    text = Path("reply.xml").read_bytes()

    def decode() -> Any:
        return element.parse(etree.fromstring(text).find(f"{SOAP}Body/*"), client.wsdl.types)

    def encode() -> Any:
        envelope = etree.Element(f"{SOAP}Envelope", nsmap={"a": "HealthRecordClient.Data"})
        element.render(etree.SubElement(envelope, f"{SOAP}Body"), reply)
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
