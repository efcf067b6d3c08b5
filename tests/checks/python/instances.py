"""Instance documents from a schema, as trees that remember each value's type."""

import random
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from values import XSD, NoInstanceError, Values
from xmlschema.validators import XsdAnyElement, XsdGroup

SOAP_ENCODING = "{http://schemas.xmlsoap.org/soap/encoding/}"
# Past these, only what is required is added, as recursive types have no full instance.
MOST_ELEMENTS = 4000
DEEPEST = 10


@dataclass
class Typed:
    text: str
    # None for text that must come back exactly.
    simple: Any = None


@dataclass
class Instance:
    tag: str
    attributes: dict[str, Typed] = field(default_factory=dict)
    text: Typed = field(default_factory=lambda: Typed(""))
    tail: str = ""
    children: list["Instance"] = field(default_factory=list)
    xsi_type: str | None = None
    is_nil: bool = False
    # An optional element that is nil reads as None, and is left out on the way back.
    may_vanish: bool = False


class Builder:
    """`fullness` is the chance that something optional is there: 0 is minimal, and 1 is full."""

    def __init__(self, schema: Any, seed: int) -> None:
        self.maps = schema.maps
        self.rng = random.Random(seed)
        self.values = Values(self.rng)
        self.fullness = 0.0
        self.count = 0
        self.subtypes: dict[str, list[Any]] = defaultdict(list)
        for _, derived in sorted(self.maps.types.items()):
            base = derived.base_type if derived.is_complex() and not derived.abstract else None
            while base is not None and not (base.name or "").startswith((XSD, SOAP_ENCODING)):
                if base.is_complex() and not derived.name.startswith(XSD):
                    self.subtypes[base.name].append(derived)
                base = base.base_type

    def document(self, declaration: str, fullness: float) -> Instance:
        self.fullness, self.count = fullness, 0
        return self.content(self.maps.elements[declaration], [])

    def wants_more(self, path: list[Any]) -> bool:
        is_recursive = any(path.count(it) > 2 for it in path[-1:])
        has_room = self.count < MOST_ELEMENTS and len(path) < DEEPEST and not is_recursive
        return has_room and self.rng.random() < self.fullness

    def element(self, declared: Any, path: list[Any]) -> Instance:
        is_global = declared.ref is not None or declared.is_global()
        substitutes = sorted(declared.iter_substitutes(), key=lambda it: it.name) if is_global else []
        concrete = [it for it in [declared, *substitutes] if not it.abstract]
        if not concrete:
            raise NoInstanceError(f"{declared.name} is abstract")
        element = self.rng.choice(concrete) if self.wants_more(path) else concrete[0]
        if element.nillable and element.fixed is None and self.fullness < 1 and self.rng.random() < self.fullness / 3:
            instance = Instance(element.name, is_nil=True, may_vanish=declared.max_occurs == 1)
            if not element.type.abstract:
                self.add_attributes(instance, element.type, [None] * DEEPEST)
                return instance
        return self.content(element, path)

    def content(self, element: Any, path: list[Any]) -> Instance:
        if len(path) > 4 * DEEPEST:
            raise NoInstanceError(f"{element.name} requires itself")
        self.count += 1
        instance, kind = Instance(element.name), element.type
        if kind.name == f"{XSD}anyType":
            return Instance(element.name, {"a": Typed("b")}, Typed("any "), children=[foreign("urn:other")])
        subtypes = [it for it in self.subtypes.get(kind.name, []) if not it.is_blocked(element)]
        if kind.abstract and not subtypes:
            raise NoInstanceError(f"{kind.name} is abstract")
        if subtypes and (kind.abstract or (self.wants_more(path) and self.rng.random() < 0.7)):
            kind = self.rng.choice(subtypes)
            instance.xsi_type = kind.name
        self.add_attributes(instance, kind, path)
        if kind.is_simple() or kind.has_simple_content():
            instance.text = self.value(element, kind if kind.is_simple() else kind.content)
            return instance
        instance.children = self.particle(kind.content, [*path, kind])
        if kind.mixed and self.wants_more(path):
            instance.text = Typed(" before ")
            for child in instance.children:
                child.tail = " <after> "
        return instance

    def value(self, declaration: Any, simple: Any) -> Typed:
        if declaration.fixed is not None:
            return Typed(declaration.fixed, simple)
        # An empty element stands for its default.
        return Typed(self.values.text(simple) or declaration.default or "", simple)

    def add_attributes(self, instance: Instance, kind: Any, path: list[Any]) -> None:
        for name, attribute in kind.attributes.items() if kind.is_complex() else []:
            if name is None:
                allows = attribute.process_contents != "strict" and attribute.is_namespace_allowed("urn:other")
                if allows and self.wants_more(path):
                    instance.attributes["{urn:other}extra"] = Typed("kept")
            elif name.startswith(SOAP_ENCODING) or "IDREF" in (attribute.type.name or "") or is_encoded_array(kind):
                # These describe an encoded array, or refer to other elements.
                continue
            elif attribute.use == "required" or (attribute.use == "optional" and self.wants_more(path)):
                instance.attributes[name] = self.value(attribute, attribute.type)

    def particle(self, particle: Any, path: list[Any]) -> list[Instance]:
        children: list[Instance] = []
        most = particle.max_occurs if particle.max_occurs is not None else particle.min_occurs + 2
        # Two entries near the top; deeper down they would crowd out other members.
        for index in range(min(most, max(particle.min_occurs, 2 if len(path) < 4 else 1))):
            if index < particle.min_occurs:
                children += self.once(particle, path)
            elif self.wants_more(path):
                try:
                    children += self.once(particle, path)
                except NoInstanceError:
                    break
        return children

    def once(self, particle: Any, path: list[Any]) -> list[Instance]:
        if isinstance(particle, XsdAnyElement):
            return [self.wildcard(particle, path)]
        if not isinstance(particle, XsdGroup):
            return [self.element(particle, path)]
        if particle.model != "choice" or not particle:
            return [child for member in particle for child in self.particle(member, path)]
        for branch in self.values.shuffled(list(particle)):
            try:
                return self.particle(branch, path)
            except NoInstanceError:
                continue
        raise NoInstanceError(f"no branch of {particle} has an instance")

    def wildcard(self, wildcard: Any, path: list[Any]) -> Instance:
        if wildcard.process_contents != "strict":
            listed = [it for it in sorted(wildcard.namespace) if not it.startswith("##")]
            return foreign(next(it for it in ["urn:other", *listed] if wildcard.is_namespace_allowed(it)))
        for name, element in sorted(self.maps.elements.items()):
            is_plain = not element.abstract and not name.startswith((XSD, "{urn:synthetic}"))
            if is_plain and wildcard.is_matching(name) and (element.type.is_simple() or element.type.is_emptiable()):
                return self.content(element, [*path, *[None] * DEEPEST])
        raise NoInstanceError("no element fits a strict wildcard")


def is_encoded_array(kind: Any) -> bool:
    if kind is None or kind.is_simple():
        return False
    return kind.name == f"{SOAP_ENCODING}Array" or is_encoded_array(kind.base_type)


def foreign(namespace: str) -> Instance:
    return Instance(f"{{{namespace}}}Foreign" if namespace else "Foreign", {"a": Typed("1")}, Typed(" x & y "))
