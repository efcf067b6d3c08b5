"""Valid text for any simple type."""

import random
import re
from collections.abc import Iterator
from typing import Any

from rstr.xeger import Xeger
from xmlschema.validators import XsdList

XSD = "{http://www.w3.org/2001/XMLSchema}"
PREFIXES = {"q": "urn:q"}

# Awkward values come first, and plainer ones follow for types that refuse them.
SAMPLES = {
    "string": [' <ä> & "š"\r\n\t]]> ', "Väinö 7", "abc", "fi", "a", "a@example.org"],
    "anyURI": ["http://example.org/a?b=c&d"],
    "QName": ["q:name"],
    "NOTATION": ["q:name"],
    "boolean": ["true", "0"],
    "decimal": ["12345678901234567890.1234567890", "-1234.50", "123456789012345678901234", "-17", "7", "1", "0"],
    "float": ["1.5", "-2.5E10", "INF", "0"],
    "double": ["0.1", "-1.7976931348623157E308", "-INF", "0"],
    "duration": ["P1Y2M3DT4H5M6.7S", "PT1H", "P1D"],
    "dateTime": ["2013-01-31T17:00:00.1234567+02:00", "2013-01-31T17:00:00", "2013-01-31T17:00:00Z"],
    "date": ["2013-01-31", "2013-01-31+02:00", "2013-01-31Z"],
    "time": ["17:00:00.5", "17:00:00Z", "17:00:00"],
    "gYearMonth": ["2013-01"],
    "gYear": ["2013"],
    "gMonthDay": ["--02-29"],
    "gMonth": ["--12"],
    "gDay": ["---31"],
    "hexBinary": ["00ff7A"],
    "base64Binary": ["AP8NCg==", "QUJD" * 300],
}


class NoInstanceError(Exception):
    """The schema allows nothing here that this code can make."""


def derivation(simple: Any) -> Iterator[Any]:
    while simple is not None:
        yield simple
        simple = simple.content if simple.is_complex() else simple.base_type


def primitive(simple: Any) -> str:
    names = (it.local_name for it in derivation(simple) if it.name and it.name.startswith(XSD))
    return next((name for name in names if name in SAMPLES), "string")


class Values:
    def __init__(self, rng: random.Random) -> None:
        self.rng = rng
        self.ids = 0

    def text(self, simple: Any) -> str:
        if any(it.name == f"{XSD}ID" for it in derivation(simple)):
            self.ids += 1
            return f"id{self.ids}"
        for candidate in self.candidates(simple):
            if simple.is_valid(candidate, namespaces=PREFIXES):
                return candidate
        raise NoInstanceError(f"no value found for {simple}")

    def candidates(self, simple: Any) -> Iterator[str]:
        chain = list(derivation(simple))
        for step in chain:
            if (listed := getattr(step, "facets", {}).get(f"{XSD}enumeration")) is not None:
                yield from self.shuffled([facet.get("value") for facet in listed])
            if hasattr(step, "member_types"):
                for member in self.shuffled(step.member_types):
                    yield from self.candidates(member)
            elif isinstance(step, XsdList):
                for count in (2, 1, simple.min_length or 3):
                    yield " ".join(self.text(step.item_type).split()[-1] for _ in range(count))
        samples = SAMPLES[primitive(simple)]
        yield from [self.rng.choice(samples[:3]), *samples]
        bounds = [it for it in (simple.min_value, simple.max_value) if it is not None]
        yield from map(str, bounds)
        yield from (str(it + step) for it in bounds if primitive(simple) == "decimal" for step in (1, -1))
        yield "a" * (simple.min_length or 0)
        yield "AB" * (simple.min_length or 0)
        for step in chain:
            for pattern in getattr(getattr(step, "patterns", None), "patterns", []):
                yield from self.matching(pattern)

    def matching(self, pattern: re.Pattern[str]) -> Iterator[str]:
        for _ in range(300):
            text = Xeger(self.rng).xeger(pattern.pattern)
            # libxml2 knows an old Unicode, in which most of today's digits are none.
            text = re.sub(r"[^\D0-9\u0660-\u0669]", lambda digit: str(int(digit[0])), text)
            if text.isprintable():
                yield text

    def shuffled(self, items: list[Any]) -> list[Any]:
        return self.rng.sample(list(items), len(items))
