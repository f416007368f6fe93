"""The small parts that a DIGGS document is made of."""

from collections.abc import Iterable

from lxml import etree

DIGGS = "http://diggsml.org/schemas/3"
GML = "http://www.opengis.net/gml/3.2"
XLINK = "http://www.w3.org/1999/xlink"
NAMESPACES = {None: DIGGS, "gml": GML, "glr": "http://www.opengis.net/gml/3.3/lr", "xlink": XLINK}
# For the terms that DIGGS has no code for. docs/exports.md defines them.
OWN_CODES = "rammlog"

Element = etree._Element


def node(path: str, *content: Element | str | None, **attributes: str) -> Element:
    """Elements inside each other, as in "remark/Remark". The innermost takes the rest."""
    outer, _, inner = path.partition("/")
    prefix, _, name = outer.rpartition(":")
    tag = f"{{{NAMESPACES[prefix or None]}}}{name}"
    element = etree.Element(tag, nsmap=NAMESPACES)  # type: ignore[arg-type]
    if inner:
        element.append(node(inner, *content, **attributes))
        return element
    for key, value in attributes.items():
        element.set(f"{{{GML}}}id" if key == "id" else key, value)
    for each in content:
        if isinstance(each, str):
            element.text = each
        elif each is not None:
            element.append(each)
    return element


def number(value: float) -> str:
    return f"{value:z.6f}".rstrip("0").rstrip(".")


def numbers(values: Iterable[float]) -> str:
    return " ".join(map(number, values))


def measure(name: str, value: float | None, unit: str = "m") -> Element | None:
    """An element that gives an SI value in `unit`."""
    factor = 1000 if unit.startswith("kN") else 1
    return None if value is None else node(name, number(value / factor), uom=unit)


def reference(name: str, target: str) -> Element:
    element = node(name)
    element.set(f"{{{XLINK}}}href", f"#{target}")
    return element


def remark(text: str) -> Element:
    return node("remark/Remark", node("content", text))


def parameter(holder: str, name: str, value: str | float | None) -> Element | None:
    if value is None or value == "":
        return None
    return node(
        f"{holder}/Parameter",
        node("parameterName", name, codeSpace=OWN_CODES),
        node("parameterValue", value if isinstance(value, str) else number(value)),
    )


def along(ref: str) -> dict[str, str]:
    """The attributes of positions that are measured along a feature's centre line."""
    return {"srsName": f"#{ref}-along", "srsDimension": "1"}
