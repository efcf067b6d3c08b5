"""zeep with no network. As a program, it fails unless the contract that is the argument has something to call."""

import sys
from pathlib import Path
from typing import Any

import zeep

WELL_KNOWN = Path(__file__).parents[4] / "shared/corpus/_wellknown"
STANDARD_SCHEMAS = {
    "http://schemas.xmlsoap.org/soap/encoding/": WELL_KNOWN / "soap-encoding.xsd",
    "http://www.w3.org/2001/xml.xsd": WELL_KNOWN / "xml.xsd",
    "https://www.w3.org/2001/xml.xsd": WELL_KNOWN / "xml.xsd",
}


class OfflineTransport(zeep.Transport):
    """Gives the standard schemas that zeep would fetch from the reference material, and fetches nothing."""

    def _load_remote_data(self, url: str) -> bytes:
        return STANDARD_SCHEMAS[url].read_bytes()


def load(contract: str) -> Any:
    return zeep.Client(contract, transport=OfflineTransport())  # type: ignore[no-untyped-call]


if __name__ == "__main__":
    sys.exit(not any(binding.all() for binding in load(sys.argv[1]).wsdl.bindings.values()))
