"""Bends valid messages, and holds what validate() says of each against libxml2."""

import random
from collections import defaultdict
from collections.abc import Iterator
from copy import deepcopy
from pathlib import Path

from contract import SYNTHETIC, XSD, Contract, Node, Root
from lxml import etree

BODY = "{http://schemas.xmlsoap.org/soap/envelope/}Body"
TEXTS = ["", "0", "-1", "7.123456789", "99999", "2000000000", "x", "two words", "A" * 70, "9" * 5000]
# What validate() leaves to the server: the form of a URI, IDs, identity constraints, and the inside of raw XML.
# Only raw XML can be written with text where none belongs.
UNCHECKED = ("xs:anyURI", "xs:ID", "identity-constraint", "strict wildcard", "Character content other than")


def libxml2_schema(contract: Contract) -> Node | None:
    """libxml2 reads one document for a namespace, so each gets one that includes the rest. None if it refuses."""
    by_namespace: dict[str, list[Node]] = defaultdict(list)
    for text in dict.fromkeys(contract.texts):
        schema = etree.fromstring(text)
        by_namespace[schema.get("targetNamespace", "")].append(schema)
    files = {name: contract.scratch / f"whole-{index}.xsd" for index, name in enumerate(by_namespace)}
    for namespace, schemas in by_namespace.items():
        whole = etree.Element(f"{XSD}schema", {"targetNamespace": namespace} if namespace else {})
        for index, schema in enumerate(schemas):
            for link in list(schema.iterchildren(f"{XSD}import", f"{XSD}include")):
                if link.tag == f"{XSD}import" and link.get("namespace", "") in files:
                    link.set("schemaLocation", files[link.get("namespace", "")].as_uri())
                else:
                    schema.remove(link)
            part = files[namespace].with_suffix(f".{index}.xsd")
            part.write_bytes(etree.tostring(schema))
            etree.SubElement(whole, f"{XSD}include", schemaLocation=part.as_uri())
        files[namespace].write_bytes(etree.tostring(whole))
    try:
        return etree.XMLSchema(etree.parse(str(files[SYNTHETIC]), etree.XMLParser(no_network=True)))
    except etree.XMLSchemaParseError:
        return None


def mutated_copies(file: Path, rng: random.Random) -> Iterator[Path]:
    """Each has one value replaced, or one element repeated."""
    for number in range(6):
        envelope = etree.parse(str(file)).getroot()
        nodes = envelope.findall(f"{BODY}/*//*")
        if not nodes:
            return
        node = rng.choice(nodes)
        if node.attrib and rng.random() < 0.3:
            node.set(rng.choice(sorted(node.attrib)), rng.choice(TEXTS))
        elif len(node) == 0 and rng.random() < 0.8:
            node.text = rng.choice(TEXTS)
        else:
            for _ in range(rng.choice([1, 12])):
                node.addnext(deepcopy(node))
        copy = file.with_suffix(f".mutated{number}.xml")
        copy.write_bytes(etree.tostring(envelope, encoding="utf-8"))
        yield copy


def disagreement(schema: Node, roots: list[Root], file: Path) -> str | None:
    """About the message that was written for `file`."""
    ours, theirs = Path(f"{file}.violations").read_text(encoding="utf-8"), []
    for root, node in zip(roots, etree.parse(f"{file}.out").findall(f"{BODY}/*"), strict=True):
        declared = etree.fromstring(etree.tostring(node, encoding="utf-8", with_tail=False))
        declared.tag = root.declaration
        schema.validate(declared)
        theirs += [error.message for error in schema.error_log]
    if bool(ours) == bool(theirs) or (not ours and all(any(it in error for it in UNCHECKED) for error in theirs)):
        return None
    return f"{file.name}: validate() says {ours[:300]!r}, and libxml2 {[error[:300] for error in theirs[:2]]}"
