"""A WSDL contract as python-xmlschema sees it. Nothing here comes from the generator."""

import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import unquote
from xml.sax.saxutils import quoteattr

import xmlschema
from lxml import etree

WSDL = "{http://schemas.xmlsoap.org/wsdl/}"
XSD = "{http://www.w3.org/2001/XMLSchema}"
# Elements that no schema declares, such as rpc wrappers, are declared here and renamed on the wire.
SYNTHETIC = "urn:synthetic"

REFERRING = ("type", "base", "ref", "itemType", "memberTypes", "substitutionGroup")

Node = Any


@dataclass
class Root:
    """A child of Header or Body: its name on the wire, and the global element that describes it."""

    tag: str
    declaration: str


@dataclass
class Message:
    headers: list[Root]
    body: list[Root]
    is_encoded: bool = False


def expand(node: Node, attribute: str) -> str:
    prefix, _, local = node.get(attribute).strip().rpartition(":")
    return qualified(node.nsmap.get(prefix or None), local)


def qualified(namespace: str | None, local: str) -> str:
    return f"{{{namespace}}}{local}" if namespace else local


def parse(path: Path) -> Node:
    parser = etree.XMLParser(no_network=True, resolve_entities=False, remove_comments=True)
    return etree.parse(str(path), parser).getroot()


def add_imports(schema: Node) -> None:
    """Adds the imports that real schemas often go without."""
    imported = {it.get("namespace") for it in schema.iterchildren(f"{XSD}import")}
    names = ((it, word) for it in schema.iter(f"{XSD}*") for key in REFERRING for word in it.get(key, "").split())
    used = {node.nsmap.get(word.rpartition(":")[0] or None) for node, word in names}
    for namespace in sorted(used - imported - {schema.get("targetNamespace"), XSD[1:-1]}, key=str):
        # In a schema with no namespace, a name with none is its own, or its includer's.
        if namespace or schema.get("targetNamespace"):
            schema.insert(0, etree.Element(f"{XSD}import", {"namespace": namespace} if namespace else {}))


def soap(parent: Node, name: str) -> list[Node]:
    return [it for it in parent.iter(f"{{*}}{name}") if "/wsdl/soap" in it.tag]


class Contract:
    def __init__(self, entry: Path, scratch: Path) -> None:
        self.scratch = scratch
        self.copies: dict[Path, Path] = {}
        self.definitions: dict[tuple[str, str], Node] = {}
        self.ports: dict[str, str] = {}
        self.schemas: list[Any] = []
        self.synthetic: list[str] = []
        self.read: set[Path] = set()
        # The text of each schema that has been met, and of the synthetic one.
        self.texts: list[str] = []
        self.load(entry)

    def load(self, path: Path) -> None:
        if path.resolve() in self.read:
            return
        self.read.add(path.resolve())
        root = parse(path)
        for schema in root.iter(f"{XSD}schema"):
            source = str(self.mended_copy(path)) if schema is root else self.mended(schema, path)
            self.schemas.append(xmlschema.XMLResource(source, base_url=str(self.scratch), allow="local"))
        for child in root.iterchildren(f"{WSDL}*"):
            kind = child.tag.removeprefix(WSDL)
            if kind == "import":
                self.load(path.parent / child.get("location"))
            elif child.get("name"):
                self.definitions[kind, qualified(root.get("targetNamespace"), child.get("name"))] = child
                if kind == "binding":
                    self.ports.setdefault(child.get("name"), qualified(root.get("targetNamespace"), child.get("name")))
        for port in root.iter(f"{WSDL}port"):
            self.ports[port.get("name")] = expand(port, "binding")

    def mended(self, schema: Node, path: Path) -> str:
        """The schema with the imports that it lacks, pointing to copies that are mended likewise."""
        add_imports(schema)
        for link in schema.iterchildren(f"{XSD}import", f"{XSD}include", f"{XSD}redefine"):
            target = path.parent / unquote(link.get("schemaLocation", ""))
            if target.is_file():
                link.set("schemaLocation", self.mended_copy(target).as_uri())
        self.texts.append(etree.tostring(schema, encoding="unicode", with_tail=False))
        return self.texts[-1]

    def mended_copy(self, path: Path) -> Path:
        if path.resolve() not in self.copies:
            copy = self.copies[path.resolve()] = self.scratch / f"schema-{len(self.copies)}.xsd"
            copy.write_text(self.mended(parse(path), path), encoding="utf-8")
        return self.copies[path.resolve()]

    def messages(self, port: str, operation: str) -> dict[str, Message]:
        binding = self.definitions["binding", self.ports[port]]
        port_type = self.definitions["portType", expand(binding, "type")]
        bound, declared = (it.find(f"{WSDL}operation[@name='{operation}']") for it in (binding, port_type))
        styles = [it.get("style") for it in soap(bound, "operation") + soap(binding, "binding") if it.get("style")]
        found = {}
        for direction, tag, suffix in [("request", "input", ""), ("reply", "output", "Response")]:
            if declared.find(WSDL + tag) is not None:
                wrapper = operation + suffix if styles[:1] == ["rpc"] else None
                found[direction] = self.message(bound.find(WSDL + tag), declared.find(WSDL + tag), wrapper)
        return found

    def message(self, bound: Node, declared: Node, rpc_wrapper: str | None) -> Message:
        header_parts = [(it, self.part(it)) for it in soap(bound, "header")]
        headers = [self.root(part, header.get("namespace")) for header, part in header_parts]
        body = soap(bound, "body")[0]
        parts = self.definitions["message", expand(declared, "message")].findall(f"{WSDL}part")
        if body.get("parts") is None:
            parts = [part for part in parts if all(part is not header for _, header in header_parts)]
        else:
            parts = [part for part in parts if part.get("name") in body.get("parts").split()]
        if rpc_wrapper is None:
            return Message(headers, [self.root(part, None) for part in parts])
        namespace = body.get("namespace", declared.getroottree().getroot().get("targetNamespace"))
        members = "".join(declare(part, part.get("name")) for part in parts)
        name = f"e{len(self.synthetic)}"
        content = f"<xs:complexType><xs:sequence>{members}</xs:sequence></xs:complexType>"
        self.synthetic.append(f'<xs:element name="{name}">{content}</xs:element>')
        wrapper = Root(qualified(namespace, rpc_wrapper), qualified(SYNTHETIC, name))
        return Message(headers, [wrapper], body.get("use") == "encoded")

    def part(self, header: Node) -> Node:
        message = self.definitions["message", expand(header, "message")]
        return message.find(f"{WSDL}part[@name='{header.get('part') or header.get('parts')}']")

    def root(self, part: Node, namespace: str | None) -> Root:
        if part.get("element"):
            return Root(expand(part, "element"), expand(part, "element"))
        name = f"e{len(self.synthetic)}"
        self.synthetic.append(declare(part, name))
        return Root(qualified(namespace, part.get("name")), qualified(SYNTHETIC, name))

    def schema(self) -> Any:
        """Call this after `messages`. It is lax, as real contracts break rules that do not matter here."""
        namespaces = {source.root.get("targetNamespace", "") for source in self.schemas}
        imports = "".join(f"<xs:import namespace={quoteattr(it)}/>" if it else "<xs:import/>" for it in namespaces)
        start = f'<xs:schema xmlns:xs="{XSD[1:-1]}" targetNamespace="{SYNTHETIC}">'
        own = f"{start}{imports}{''.join(self.synthetic)}</xs:schema>"
        self.texts.append(own)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            # This loader reads every import, where the default stops at the first for a namespace.
            loader = xmlschema.SafeSchemaLoader
            schema = xmlschema.XMLSchema([*self.schemas, own], validation="lax", allow="local", loader_class=loader)
        # A reference that is not resolved becomes anyType, which would make the check hollow.
        for error in schema.maps.all_errors:
            if error.message.startswith(("unknown type", "unknown element", "the QName")):
                raise error
        return schema


def declare(part: Node, name: str) -> str:
    """An xs:element for a message part."""
    target = etree.QName(expand(part, "element" if part.get("element") else "type"))
    # xmlschema takes a prefix to mean one thing throughout a schema.
    prefix = "p" + (target.namespace or "").encode().hex()
    declaration = f"xmlns:{prefix}={quoteattr(target.namespace)}" if target.namespace else ""
    reference = f"{prefix}:{target.localname}" if target.namespace else target.localname
    use = f'ref="{reference}"' if part.get("element") else f'name="{name}" type="{reference}"'
    return f"<xs:element {declaration} {use}/>"
