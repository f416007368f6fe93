"""A pile driving record in DIGGS 3."""

import csv
import re
from typing import NamedTuple

from logger.engineering.judging.verdict import VerdictState
from logger.errors import InputError
from logger.exchange.imports.logs.diggs_equipment import hammer_of, pile_of
from logger.exchange.imports.logs.gml import Node
from logger.exchange.imports.logs.model import Count, Log
from logger.exchange.imports.logs.title_facts import read_date
from logger.exchange.imports.tabular.csv_cells import MOST_ROWS
from logger.record.models.summaries import Caveat
from logger.validation.units import Dimension

# By the code after the # of a property's code space. None marks a plain number or text.
_PROPERTIES = {
    "blow_count": None,
    "pen_increment": Dimension.LENGTH,
    "stroke": Dimension.LENGTH,
    "stk_avg": Dimension.LENGTH,
    "rebound": Dimension.LENGTH,
    "bpm": Dimension.FREQUENCY,
    "bpm_average": Dimension.FREQUENCY,
    "remark": None,
    "flags": None,
}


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
        raise InputError(f"{source}: this XML is no DIGGS document")
    record = _choose(root, pile, number)
    notes: list[str] = []
    counts, flags = _counts(record.node, notes)
    tests = list(record.activity.all("pdaRecord/PDARecord"))
    if tests and record.node.name != "PDARecord":
        notes.append("The blows and capacities of the file's dynamic test (PDA) are not read.")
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
    doubts = []
    if flags := flags - {Caveat.MANUAL}:
        doubts.append(f"The file flags some of its blows: {', '.join(sorted(flags))}.")
    verdict = record.pile.parameter("verdict") if record.pile else None
    if verdict not in (None, VerdictState.MET):
        doubts.append(f"The file's own verdict is {verdict}.")
    return doubts


def _choose(root: Node, pile: str, number: int | None) -> _Record:
    source = root.source
    records = [
        _Record(activity.target("samplingFeatureRef"), activity, node)
        for activity in root.all("*/PileDrivingActivity")
        for node in list(activity.all("*/PileDrivingRecord")) or activity.all("*/PDARecord")
    ]
    if not records:
        raise InputError(f"{source}: holds no pile driving record")
    names = list(dict.fromkeys(record.name or "–" for record in records))
    if len(names) > 1:
        records = [record for record in records if record.name == pile]
    if not records:
        raise InputError(
            f'{source}: has no pile "{pile}". Name one of {", ".join(names)} with --from-pile'
        )
    if (number is None and len(records) > 1) or not 1 <= (number or 1) <= len(records):
        raise InputError(
            f"{source}: has {len(records)} driving records of this pile. Import each by its "
            "number, as in --record 1, and the later ones with --again or --restrike"
        )
    return records[(number or 1) - 1]


def _counts(record: Node, notes: list[str]) -> tuple[list[Count], set[str]]:
    table = record.first("*/ResultSet/dataValues")
    if table is None:
        raise record.fault("has no dataValues")
    described = list(record.all("*/ResultSet//Property"))
    properties = _properties(described, notes)
    if "blow_count" not in properties:
        raise record.fault("has no property blow_count")
    rows, depths = _rows(table), _depths(record)
    if len(rows) != len(depths):
        raise table.fault(f"has {len(rows)} rows for {len(depths)} depths: fix one of the lists")
    counts = []
    for number, (row, depth) in enumerate(zip(rows, depths, strict=True), 1):
        place = f"{table.place}, row {number}"
        if len(row) < len(described) or (record.name != "PDARecord" and any(row[len(described) :])):
            raise InputError(f"{place}: has {len(row)} values for {len(described)} properties")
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
        raise InputError(f'{place}: "{texts["blow_count"]}" is no count of blows')
    return Count(
        place,
        None if blows is None else int(blows),
        end=depth,
        length=values.get("pen_increment"),
        rebound=values.get("rebound"),
        drop=values.get("stroke") or values.get("stk_avg") or None,
        rate=values.get("bpm") or values.get("bpm_average") or None,
        remark=remark,
    )


def _properties(described: list[Node], notes: list[str]) -> dict[str, _Property]:
    indexes = [node.attribute("index") or str(n) for n, node in enumerate(described, 1)]
    found, unread = {}, []
    for node, index in zip(described, indexes, strict=True):
        if indexes.count(index) > 1 or not index.isdecimal() or not 0 < int(index) <= len(indexes):
            raise node.fault(f'the index "{index}" is doubled or out of range: number them from 1')
        kind = node.first("propertyClass")
        space, name = (kind.attribute("codeSpace") or "", kind.content) if kind else ("", "")
        code = space.rpartition("#")[2] if "#" in space else name.lower().replace(" ", "_")
        if code not in _PROPERTIES:
            unread.append(name or code)
            continue
        dimension = _PROPERTIES[code]
        unit = node.text("uom") or ("bpm" if dimension is Dimension.FREQUENCY else None)
        factor = node.factor(unit, dimension) if dimension else 1.0
        found[code] = _Property(int(index) - 1, factor, node.text("nullValue"))
    if unread:
        notes.append(f"These properties are not read: {', '.join(unread)}.")
    return found


def _rows(table: Node) -> list[list[str]]:
    between_cells, between_rows = table.attribute("cs") or ",", table.attribute("ts") or " "
    if len(between_cells) != 1 or between_cells in '"\r\n':
        raise table.fault(f'the separator "{between_cells}" is not read: use a comma')
    ends = r"\s" if between_rows.isspace() else re.escape(between_rows)
    lines: list[str] = []
    for match in re.finditer(rf'(?:"[^"]*"|[^{ends}])+', table.content):
        if len(lines) >= MOST_ROWS:
            raise table.fault(f"more than the limit of {MOST_ROWS:,} rows")
        if line := match[0].strip():
            lines.append(line)
    try:
        return list(csv.reader(lines, delimiter=between_cells, strict=True))
    except csv.Error as error:
        raise table.fault(error) from None


def _depths(record: Node) -> list[float]:
    location = record.first("pileTipLocation/*")
    factor = record.linear_unit("pileTipLocation/*")
    if location is None or factor is None:
        raise record.fault("its pileTipLocation names no linear reference system with a unit")
    texts = (location.text("posList") or location.text("pos") or "").split()
    if len(texts) > MOST_ROWS:
        raise location.fault(f"more than the limit of {MOST_ROWS:,} rows")
    return [location.number(text) * factor for text in texts]
