"""Reading GML that someone else wrote. Links lead within the file only: nothing is fetched."""

import re
from collections.abc import Iterator
from itertools import chain
from typing import Self

from lxml import etree

from logger.errors import InputError
from logger.exchange.exports.diggs.elements import GML, OWN_CODES
from logger.exchange.imports.hints import located
from logger.exchange.imports.notes import Note
from logger.textfile import NAME_THE_ENCODING, decode
from logger.validation.numbers import read_number
from logger.validation.units import Dimension, unit_factor

LARGEST_XML = 30_000_000

_ID = f"{{{GML}}}id"
_UNITS = {"klbf": "kip", "kpsi": "ksi", "lbm": "lb", "Mg": "t"}  # as DIGGS spells them
_MEASURED_DEPTH = re.compile(r"lrm\.xml#md_(\w+)$")  # in DIGGS's own dictionary, with its unit
_DECLARATION = re.compile(r"\A(\s*)<\?xml[^>]*\?>")
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding=["'](?!utf)([\w-]+)""", re.IGNORECASE)


def is_xml(data: bytes) -> bool:
    return data[:200].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"<")


class Node:
    """An element that knows its file. Paths are local names, whatever the namespace."""

    def __init__(
        self, element: etree._Element, source: str, ids: dict[str, etree._Element]
    ) -> None:
        self._element, self.source, self._ids = element, source, ids

    @classmethod
    def parse(cls, data: bytes, source: str, encoding: str | None = None) -> Self:
        declared = _DECLARED.match(data)
        if declared and not encoding and not _is_utf8(data):
            encoding = declared[1].decode()
        text = _DECLARATION.sub(r"\1", decode(data, source, encoding, NAME_THE_ENCODING))
        if "<!ENTITY" in text:
            raise located(source, InputError("defines XML entities, which are not read"))
        parser = etree.XMLParser(
            resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True
        )
        try:
            root = etree.fromstring(text.encode(), parser)
        except etree.XMLSyntaxError as error:
            fault = InputError("this is no whole XML document: {cause}", cause=error.msg)
            raise located(source, fault) from None
        return cls(root, source, {name: each for each in root.iter() if (name := each.get(_ID))})

    @property
    def name(self) -> str:
        return etree.QName(self._element).localname

    @property
    def place(self) -> Note:
        return Note("{source}, line {line}", source=self.source, line=self._element.sourceline)

    @property
    def content(self) -> str:
        return (self._element.text or "").strip()

    def attribute(self, name: str) -> str | None:
        values = self._element.attrib.items()
        return next((str(v) for key, v in values if str(key).rpartition("}")[2] == name), None)

    def all(self, path: str) -> Iterator["Node"]:
        for element in self._element.iterfind(re.sub(r"(\w+|\*)", r"{*}\1", path)):
            yield Node(element, self.source, self._ids)

    def first(self, path: str) -> "Node | None":
        return next(self.all(path), None)

    def target(self, path: str) -> "Node | None":
        """What the element at `path` holds or points to."""
        link = self.first(path)
        if link is None:
            return None
        return link.first("*") or link._linked("href")

    def _linked(self, attribute: str) -> "Node | None":
        element = self._ids.get((self.attribute(attribute) or "").rpartition("#")[2])
        return None if element is None else Node(element, self.source, self._ids)

    def linear_unit(self, path: str) -> float | None:
        """In metres, the unit of the positions in the location at `path`."""
        # The list of positions may name a system of its own, which holds before its parent's.
        holders = chain(self.all(f"{path}/*"), self.all(path))
        location = next((each for each in holders if each.attribute("srsName")), None)
        system = location._linked("srsName") if location else None
        link = system.first("lrm") if system else None
        if system is None or link is None:
            return None
        if method := system.target("lrm"):
            return method.factor(method.text("units"), Dimension.LENGTH)
        standard = _MEASURED_DEPTH.search(link.attribute("href") or "")
        return link.factor(standard[1], Dimension.LENGTH) if standard else None

    def text(self, path: str) -> str | None:
        node = self.first(path)
        return node.content if node and node.content else None

    def parameter(self, name: str) -> str | None:
        """The value of a named parameter, such as our own export adds."""
        for each in self.all("*/Parameter"):
            label = each.first("parameterName")
            if label and (label.attribute("codeSpace"), label.content) == (OWN_CODES, name):
                return each.text("parameterValue")
        return None

    def measure(self, path: str, dimension: Dimension) -> float | None:
        node = self.first(path)
        if node is None or node.content in ("", "NaN"):
            return None
        return node.number(node.content) * node.factor(node.attribute("uom"), dimension)

    def number(self, text: str) -> float:
        value = None if "," in text or len(text) > 60 else read_number(text, ".")
        if value is None:
            raise self.fault(
                InputError('"{text}" is not a number: write it like 12.5', text=text[:60])
            )
        return value

    def factor(self, unit: str | None, dimension: Dimension) -> float:
        if not unit:
            raise self.fault(InputError("has no unit: add one"))
        thousands = unit.startswith("1000 ")
        spelled = re.sub(r"[A-Za-z]+", lambda m: _UNITS.get(m[0], m[0]), unit.removeprefix("1000 "))
        try:
            return unit_factor(spelled, dimension) * (1000 if thousands else 1)
        except InputError as error:
            raise self.fault(error) from None

    def fault(self, cause: InputError) -> InputError:
        return located(InputError("{place}, {name}", place=self.place, name=self.name), cause)


def _is_utf8(data: bytes) -> bool:
    """Whether the bytes are UTF-8. An editor that saves so leaves the old declaration in."""
    return data.decode(errors="ignore").encode() == data
