"""zeep's side of the benchmark. src/peers.rs says what a peer does; the contract is the first argument."""

import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import zeep
from lxml import etree

SOAP = "{http://schemas.xmlsoap.org/soap/envelope/}"


def values(it: Any) -> str:
    audit, [item] = it.AuditInfo, it.ObservationItems.ObservationItem
    device = audit.DeviceInformation
    texts = [it.ApplicationId, it.TypeId, it.Id, it.Version, it.Notes, audit.CreatedBy, audit.LastUpdatedBy]
    texts += [audit.PerformerType, audit.SourceSystem, audit.IdInSourceSystem]
    texts += [device.SerialNumber, device.Manufacturer, device.Model, item.TypeId, item.Unit]
    times = [round(when.timestamp() * 1000) for when in (it.EffectiveDateTime, audit.Created, audit.LastUpdated)]
    others = [int(it.Private), int(item.ValueType == "Number"), f"{item.NumberValue:.3f}"]
    return "|".join(map(str, texts + times + others)) + "\n"


def print_times(warm_up: int, timed: int, work: Callable[[], Any]) -> Any:
    """Gives the last result."""
    for run in range(-warm_up, timed):
        start = time.perf_counter()
        result = work()
        if run >= 0:
            print((time.perf_counter() - start) * 1000, end=" ")
    print()
    return result


def main(contract: str, warm_up: int, timed: int) -> None:
    client: Any = zeep.Client(contract)
    element = client.get_element("{http://taltioniapi.1.0.taltioni.fi}GetHealthRecordItemsPagedResponse")
    reply = Path("reply.xml").read_bytes()

    def decode() -> Any:
        return element.parse(etree.fromstring(reply).find(f"{SOAP}Body/*"), client.wsdl.types)

    def encode() -> bytes:
        envelope = etree.Element(f"{SOAP}Envelope", nsmap={"a": "HealthRecordClient.Data"})
        element.render(etree.SubElement(envelope, f"{SOAP}Body"), page)
        return etree.tostring(envelope)

    page = print_times(warm_up, timed, decode)
    Path("encoded.xml").write_bytes(print_times(warm_up, timed, encode))
    Path("values.txt").write_text("".join(map(values, page.HealthRecordData.Observations.Observation)))


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]))
