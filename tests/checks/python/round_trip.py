"""Builds messages for a contract, has a program read and write them, and checks what comes back.

Usage: round_trip.py ENTRY PROGRAM FOLDER SEED, where FOLDER/sample.tsv has a port and an operation
on each line, and N-request-sample.xml the generator's sample for line N, which must be valid.
Prints the number of messages, and of validations that were tested against libxml2's.
"""

import dataclasses
import random
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from contract import Contract, Message, Node, Root, parse, qualified
from instances import SOAP_ENCODING, Builder, Instance, Typed
from lxml import etree
from validation import disagreement, libxml2_schema, mutated_copies
from values import PREFIXES, primitive

SOAP = "{http://schemas.xmlsoap.org/soap/envelope/}"
XSI = "{http://www.w3.org/2001/XMLSchema-instance}"
FULLNESS = {"minimal": 0.0, "full": 1.0, "mixed": 0.6}


def write(parent: Node, instance: Instance) -> None:
    subtype = etree.QName(instance.xsi_type) if instance.xsi_type else None
    node = etree.SubElement(
        parent, instance.tag, nsmap={"t": subtype.namespace} if subtype and subtype.namespace else {}
    )
    if subtype:
        # lxml reuses a prefix that is in scope already.
        prefix = next((f"{key}:" for key, uri in node.nsmap.items() if uri == subtype.namespace), "")
        node.set(f"{XSI}type", prefix + subtype.localname)
    if instance.is_nil:
        node.set(f"{XSI}nil", "true")
    for name, value in instance.attributes.items():
        node.set(name, value.text)
    node.text, node.tail = instance.text.text or None, instance.tail or None
    for child in instance.children:
        write(node, child)


def resolved(node: Node, text: str) -> str:
    prefix, _, local = text.strip().rpartition(":")
    return qualified(node.nsmap.get(prefix or None), local)


def is_same(expected: Typed, node: Node, text: str) -> bool:
    simple = expected.simple
    if simple is not None and primitive(simple) == "QName":
        return resolved(node, text) == qualified(PREFIXES["q"], expected.text.rpartition(":")[2])
    if text == expected.text:
        return True
    # Text must be exact. Only numbers, booleans, bytes and lists have several spellings.
    if simple is None or (primitive(simple) == "string" and not simple.is_list() and not simple.is_union()):
        return False
    return bool(simple.decode(text, binary_types=True) == simple.decode(expected.text, binary_types=True))


def differences(expected: Instance, node: Node, path: str) -> Iterator[str]:
    path += "/" + etree.QName(expected.tag).localname
    attributes = {name: value for name, value in node.attrib.items() if not name.startswith(XSI)}
    xsi_type = resolved(node, node.get(f"{XSI}type")) if node.get(f"{XSI}type") else None
    facts = (node.tag, xsi_type, node.get(f"{XSI}nil") == "true", node.tail or "", sorted(attributes))
    wanted = (expected.tag, expected.xsi_type, expected.is_nil, expected.tail, sorted(expected.attributes))
    if facts != wanted:
        yield f"{path}: {facts} came back for {wanted}"
        return
    pairs = [
        (expected.text, node.text or ""),
        *((value, attributes[name]) for name, value in expected.attributes.items()),
    ]
    yield from (
        f"{path}: {text!r} came back for {value.text!r}" for value, text in pairs if not is_same(value, node, text)
    )
    yield from child_differences(expected.children, list(node), path)


def child_differences(expected: list[Instance], nodes: list[Node], path: str) -> Iterator[str]:
    nodes.reverse()
    for child in expected:
        is_next_nil = bool(nodes) and nodes[-1].tag == child.tag and nodes[-1].get(f"{XSI}nil")
        if child.may_vanish and not child.attributes and not is_next_nil:
            continue
        if not nodes:
            yield f"{path}: {child.tag} was lost"
            return
        yield from differences(child, nodes.pop(), path)
    yield from (f"{path}: {node.tag} was added" for node in nodes)


def without_encoding(expected: Instance, node: Node) -> None:
    """Takes away what SOAP encoding adds: its own attributes, and declared types."""
    for name in [it for it in node.attrib if it.startswith((SOAP, SOAP_ENCODING))]:
        del node.attrib[name]
    if not expected.xsi_type:
        node.attrib.pop(f"{XSI}type", None)
    children = [it for it in expected.children if not it.may_vanish or any(it.tag == own.tag for own in node)]
    for child, own in zip(children, node, strict=False):
        without_encoding(child, own)


def invalidities(schema: Any, roots: list[Root], nodes: list[Node]) -> Iterator[str]:
    for root, node in zip(roots, nodes, strict=True):
        declared = etree.fromstring(etree.tostring(node, encoding="utf-8", with_tail=False))
        declared.tag = root.declaration
        errors = schema.maps.elements[root.declaration].schema.iter_errors(declared)
        yield from (f"{error.path}: {error.reason}" for error in errors)


class Case:
    def __init__(self, file: Path, message: Message, builder: Builder, fullness: float) -> None:
        self.file, self.is_encoded = file, message.is_encoded
        # Headers have no order, and the generated code writes them sorted.
        headers = sorted({it.tag: it for it in message.headers}.values(), key=lambda it: it.tag) if fullness > 0 else []
        self.roots = {"Header": headers, "Body": message.body}
        self.instances = {
            section: [dataclasses.replace(builder.document(it.declaration, fullness), tag=it.tag) for it in roots]
            for section, roots in self.roots.items()
        }
        envelope = etree.Element(f"{SOAP}Envelope", nsmap={"s": SOAP[1:-1], "xsi": XSI[1:-1], **PREFIXES})
        for section, instances in self.instances.items():
            parent = etree.SubElement(envelope, SOAP + section)
            for instance in instances:
                write(parent, instance)
        file.write_bytes(etree.tostring(envelope, encoding="utf-8"))

    def problems(self, schema: Any) -> Iterator[str]:
        for file in (self.file, Path(f"{self.file}.out")):
            envelope = etree.parse(str(file)).getroot()
            for section, roots in self.roots.items():
                nodes = envelope.findall(f"{SOAP}{section}/*")
                nodes = sorted(nodes, key=lambda it: it.tag) if section == "Header" else nodes
                if self.is_encoded:
                    for instance, node in zip(self.instances[section], nodes, strict=True):
                        without_encoding(instance, node)
                found = list(child_differences(self.instances[section], list(nodes), section))
                # An encoded message follows the encoding's rules, and not the schema's.
                invalid = () if self.is_encoded else invalidities(schema, roots, nodes)
                yield from (f"{file.name}: {it}" for it in found or invalid)


def main(entry: str, program: str, folder: str, seed: str) -> int:
    contract = Contract(Path(entry), Path(folder))
    sample = [line.split("\t") for line in Path(folder, "sample.tsv").read_text(encoding="utf-8").splitlines()]
    operations = [contract.messages(port, operation) for port, operation in sample]
    schema = contract.schema()
    builder = Builder(schema, int(seed))
    cases = [
        Case(Path(folder, f"{number}-{direction}-{kind}.xml"), message, builder, fullness)
        for number, messages in enumerate(operations)
        for direction, message in messages.items()
        for kind, fullness in FULLNESS.items()
    ]
    samples = {Path(folder, f"{number}-request-sample.xml"): it["request"] for number, it in enumerate(operations)}
    names = [file.name for file in (*(case.file for case in cases), *samples)]
    refused = subprocess.check_output([program, *names], cwd=folder, encoding="utf-8")
    problems = refused.splitlines() or [problem for case in cases for problem in case.problems(schema)]
    # The schema of an encoded array allows no entries, and a sample has one.
    has_arrays = any("arrayType" in text for text in contract.texts)
    for file, message in {} if has_arrays else samples.items():
        nodes = parse(file).findall(f"{SOAP}Body/*")
        problems += (
            [] if message.is_encoded else [f"{file.name}: {it}" for it in invalidities(schema, message.body, nodes)]
        )
    # A strict wildcard needs an element that only the user can choose.
    problems = [it for it in problems if not ("-sample.xml" in it and "unavailable namespace 'urn:example'" in it)]
    validator, rng = libxml2_schema(contract), random.Random(seed)
    literal = [case for case in cases if validator is not None and not case.is_encoded and not problems]
    mutated = {file: case for case in literal for file in mutated_copies(case.file, rng)}
    # One that cannot be read has no value to validate.
    subprocess.check_output([program, *(file.name for file in mutated)], cwd=folder)
    judged = {case.file: case for case in literal} | {it: mutated[it] for it in mutated if Path(f"{it}.out").exists()}
    problems += filter(None, (disagreement(validator, case.roots["Body"], file) for file, case in judged.items()))
    if problems:
        print(f"{len(problems)} problems, of which the first:", *problems[:5], sep="\n", file=sys.stderr)
        return 1
    print(len(cases), len(judged))
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
