"""A pile driving record in DIGGS 3, or under the names of its drafts."""

import csv
import re
from typing import NamedTuple

from logger.engineering.judging.verdict import VerdictState
from logger.errors import InputError
from logger.exchange.imports.hints import AmbiguityError, Choice, Hints, located
from logger.exchange.imports.logs.diggs_equipment import hammer_of, pile_of
from logger.exchange.imports.logs.gml import Node
from logger.exchange.imports.logs.model import Count, Log
from logger.exchange.imports.logs.title_facts import read_date
from logger.exchange.imports.notes import Note
from logger.exchange.imports.tabular.csv_cells import MOST_ROWS
from logger.record.models.summaries import Caveat
from logger.validation.units import Dimension

# By the code after the # of a property's code space. None marks a plain number or text.
_PROPERTIES = {
    "blow_count": None,
    "pen_increment": Dimension.LENGTH,
    "stroke": Dimension.LENGTH,
    "stroke_length": Dimension.LENGTH,
    "stk_avg": Dimension.LENGTH,
    "rebound": Dimension.LENGTH,
    "bpm": Dimension.FREQUENCY,
    "bpm_average": Dimension.FREQUENCY,
    "remark": None,
    "flags": None,
}
_MOST_CHOICES = 20


class _Record(NamedTuple):
    pile: Node | None
    activity: Node
    node: Node

    @property
    def name(self) -> str | None:
        return self.pile.text("name") if self.pile else None


class _Property(NamedTuple):
    position: int
    factor: float
    null: str | None


def log_from_diggs(
    data: bytes, source: str, pile: str, number: int | None, encoding: str | None
) -> Log:
    root = Node.parse(data, source, encoding)
    if root.name != "Diggs":
        raise located(source, InputError("this XML is no DIGGS document"))
    record = _choose(root, pile, number)
    notes: list[str] = []
    counts, flags = _counts(record.node, notes)
    tests = list(record.activity.all("pdaRecord/PDARecord"))
    if tests and record.node.name != "PDARecord":
        notes.append(
            Note("The blows and capacities of the file's dynamic test (PDA) are not read.")
        )
    hammer = record.node.target("hammerRef") or record.activity.target("hammer")
    began = record.node.text("initiationTime") or record.activity.text("activityDateTime/*/start")
    log = Log(
        counts,
        increments=True,
        pile_name=record.name,
        hammer=hammer_of(hammer, notes),
        driven=read_date(began or ""),
        restrike=record.activity.parameter("restrike") == "true",
        simulated=Caveat.SIMULATED in flags,
        from_record=record.activity.parameter("restrike") is not None,
        notes=notes,
        doubts=_own_doubts(record, flags),
    )
    if record.pile:
        log.pile = pile_of(record.pile, next(iter(tests), None), notes)
        log.ground_level = record.pile.measure("groundSurfaceElevation", Dimension.LENGTH)
        log.required_resistance = record.pile.measure("nominalCapacity", Dimension.FORCE)
    return log


def _own_doubts(record: _Record, flags: set[str]) -> list[str]:
    """The doubts that the file itself states. They must outlast an export and import."""
    doubts: list[str] = []
    if flags := flags - {Caveat.MANUAL}:
        doubts.append(
            Note("The file flags some of its blows: {flags}.", flags=", ".join(sorted(flags)))
        )
    verdict = record.pile.parameter("verdict") if record.pile else None
    if verdict not in (None, VerdictState.MET):
        doubts.append(Note("The file's own verdict is {verdict}.", verdict=verdict))
    return doubts


def _choose(root: Node, pile: str, number: int | None) -> _Record:
    source = root.source
    records = [
        _Record(activity.target("samplingFeatureRef"), activity, node)
        for activity in root.all("*/PileDrivingActivity")
        for node in list(activity.all("*/PileDrivingRecord")) or activity.all("*/PDARecord")
    ]
    if not records:
        raise located(source, InputError("holds no pile driving record"))
    names = list(dict.fromkeys(record.name or "–" for record in records))
    if len(names) > 1:
        records = [record for record in records if record.name == pile]
    if not records:
        question = located(source, InputError('has no pile "{pile}"', pile=pile))
        choices = [
            Choice(Note("pile {pile}", pile=name), Hints(from_pile=name))
            for name in names[:_MOST_CHOICES]
        ]
        raise AmbiguityError(question, choices)
    if (number is None and len(records) > 1) or not 1 <= (number or 1) <= len(records):
        raise InputError(
            "{source}: has {count} driving records of this pile. Import each by its "
            "number, as in --record 1, and the later ones with --again or --restrike",
            source=source,
            count=len(records),
        )
    return records[(number or 1) - 1]


def _counts(record: Node, notes: list[str]) -> tuple[list[Count], set[str]]:
    # The drafts have other names for the ResultSet and for what is in it.
    table = record.first("*/*/dataValues")
    if table is None:
        raise record.fault(InputError("has no dataValues"))
    described = list(record.all("*/*/*/*/properties/*"))
    properties = _properties(described, notes)
    if "blow_count" not in properties:
        raise record.fault(InputError("has no property blow_count"))
    depths = _depths(record)
    rows = _rows(table, len(depths))
    if len(rows) != len(depths):
        raise table.fault(
            InputError(
                "has {rows} rows for {depths} depths: fix one of the lists",
                rows=len(rows),
                depths=len(depths),
            )
        )
    counts = []
    for number, (row, depth) in enumerate(zip(rows, depths, strict=True), 1):
        place = Note("{place}, row {number}", place=table.place, number=number)
        if len(row) < len(described) or (record.name != "PDARecord" and any(row[len(described) :])):
            raise located(
                place,
                InputError(
                    "has {values} values for {properties} properties",
                    values=len(row),
                    properties=len(described),
                ),
            )
        counts.append(_count(place, row, depth, properties, table))
    marks = [row[properties["flags"].position] for row in rows if "flags" in properties]
    return counts, set("+".join(marks).split("+")) - {""}


def _count(
    place: str, row: list[str], depth: float, properties: dict[str, _Property], table: Node
) -> Count:
    texts = {
        code: text
        for code, each in properties.items()
        if (text := row[each.position].strip()) not in ("", "NaN", each.null) and code != "flags"
    }
    remark, decimal = texts.pop("remark", None), table.attribute("decimal") or "."
    values = {
        code: table.number(text.replace(decimal, ".")) * properties[code].factor
        for code, text in texts.items()
    }
    blows = values.get("blow_count")
    if blows is not None and blows != int(blows):
        raise located(place, InputError('"{text}" is no count of blows', text=texts["blow_count"]))
    return Count(
        place,
        None if blows is None else int(blows),
        end=depth,
        length=values.get("pen_increment"),
        rebound=values.get("rebound"),
        drop=values.get("stroke") or values.get("stroke_length") or values.get("stk_avg") or None,
        rate=values.get("bpm") or values.get("bpm_average") or None,
        remark=remark,
    )


def _properties(described: list[Node], notes: list[str]) -> dict[str, _Property]:
    indexes = [node.attribute("index") or str(n) for n, node in enumerate(described, 1)]
    found, unread = {}, []
    for node, index in zip(described, indexes, strict=True):
        if indexes.count(index) > 1 or not index.isdecimal() or not 0 < int(index) <= len(indexes):
            raise node.fault(
                InputError(
                    'the index "{index}" is doubled or out of range: number them from 1',
                    index=index,
                )
            )
        kind = node.first("propertyClass")
        space, name = (kind.attribute("codeSpace") or "", kind.content) if kind else ("", "")
        code = (space.partition("#")[2] or name).lower().replace(" ", "_")
        if code in found:
            raise node.fault(InputError("{code} is there twice: remove one", code=code))
        if code not in _PROPERTIES:
            unread.append(name or code)
            continue
        dimension = _PROPERTIES[code]
        unit = node.text("uom") or ("bpm" if dimension is Dimension.FREQUENCY else None)
        factor = node.factor(unit, dimension) if dimension else 1.0
        found[code] = _Property(int(index) - 1, factor, node.text("nullValue"))
    if unread:
        notes.append(Note("These properties are not read: {names}.", names=", ".join(unread)))
    return found


def _rows(table: Node, expected: int) -> list[list[str]]:
    between_cells, between_rows = table.attribute("cs") or ",", table.attribute("ts") or " "
    if len(between_cells) != 1 or between_cells in '"\r\n':
        raise table.fault(
            InputError('the separator "{sign}" is not read: use a comma', sign=between_cells)
        )
    ends = r"\s" if between_rows.isspace() else re.escape(between_rows)
    if between_rows.isspace() and _has_blanks_in_rows(table.content, between_cells, expected):
        ends = r"\n"
    lines: list[str] = []
    for match in re.finditer(rf'(?:"[^"]*"|[^{ends}])+', table.content):
        if len(lines) >= MOST_ROWS:
            raise table.fault(_too_many_rows())
        if line := match[0].strip():
            lines.append(line)
    try:
        return list(csv.reader(lines, delimiter=between_cells, skipinitialspace=True, strict=True))
    except csv.Error as error:
        raise table.fault(
            InputError("a quotation mark is out of place: {cause}", cause=str(error))
        ) from None


def _has_blanks_in_rows(content: str, between_cells: str, expected: int) -> bool:
    """Whether each row has a line of its own, with blanks as in "20, 1.0, 7.5"."""
    lines = sum(bool(line.strip()) for line in content.split("\n"))
    return lines == expected and f"{between_cells} " in content


def _too_many_rows() -> InputError:
    return InputError("more than the limit of {limit} rows", limit=f"{MOST_ROWS:,}")


def _depths(record: Node) -> list[float]:
    location = record.first("pileTipLocation/*")
    factor = record.linear_unit("pileTipLocation/*")
    if location is None or factor is None:
        raise record.fault(
            InputError("its pileTipLocation names no linear reference system with a unit")
        )
    lists = [*location.all("posList"), *location.all("pos")]
    texts = [text for each in lists for text in each.content.split()]
    if len(texts) > MOST_ROWS:
        raise location.fault(_too_many_rows())
    return [location.number(text) * factor for text in texts]
