"""The commands, the dashboard, CSV, XLSX, JSON and PDF say the same of the same piles."""

import json
import re
from datetime import date
from typing import NamedTuple

import pytest
from python_calamine import CalamineWorkbook

from logger.api import read_pile
from logger.engineering.inputs.requirement import Requirement
from logger.record.journal.entries import PilePlan
from logger.record.operations import driving, piles, revising
from tests.dashboard.driver import dashboard
from tests.exchange.exports.reading import csv_rows, pdf_text
from tests.exchange.exports.records import ENGINEER, Rig
from tests.running import rammlog
from tests.sites import SOFT

DAY_S = 24 * 3600


class Row(NamedTuple):
    state: str
    verdict: str | None
    blows: int
    depth: float | None
    resistance: int | None


# Ten blows of 9 mm and thirty of 3.5 mm take a pile from 14 m to 14.195 m.
EXPECTED = {
    "planned-1": Row("planned", None, 0, None, None),
    "finished-1": Row("finished", "met", 40, 14.2, 1780),
    "restruck-1": Row("restruck", "met", 60, 14.27, 1780),
    "revised-1": Row("finished", "not met", 40, 14.2, 1780),
    "abandoned-1": Row("abandoned", "not met", 40, 14.2, None),
    "accepted-1": Row("accepted", "met", 40, 14.2, 1780),
    "undated-1": Row("finished", "met", 239, 10.22, 1533),
    "open-1": Row("driving", "unfinished (met)", 40, 14.2, 1780),
}
DAYS = {
    date(2026, 3, 30): ["finished-1", "restruck-1", "revised-1", "abandoned-1", "accepted-1"],
    date(2026, 3, 31): ["restruck-1"],
    date(2026, 4, 1): ["restruck-1", "open-1"],
}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    rig = Rig(tmp_path_factory.mktemp("agreement"))
    with rig.record as record:
        piles.plan(record, {rig.key(name): PilePlan() for name in EXPECTED})
        for name in DAYS[date(2026, 3, 30)]:
            rig.drive(name, depth=14.002)
        higher = Requirement(required_resistance="2000 kN")
        project = rig.key("revised-1").project
        revising.revise(record, project, higher, pile="revised-1", reason="New load", **ENGINEER)
        piles.abandon(record, rig.key("abandoned-1"), "Head crushed")
        piles.accept(record, rig.key("accepted-1"), **ENGINEER)
        rig.import_log("undated-1", [44, 58, 66, 71])
        for _ in range(2):
            rig.now += DAY_S
            rig.start("restruck-1", restrike=True, depth=None, pile_type=None)
            rig.strike(10)
            driving.finish(record)
        rig.start("open-1", depth=14.002)
        rig.strike(10, SOFT)
        rig.strike(30)
        yield rig


def figure(value, digits=0):
    """A figure of any front end, rounded as screens round it."""
    return None if value in (None, "", "–") else round(float(str(value).replace(",", "")), digits)


def row(state, verdict, blows, depth, resistance):
    verdict = None if verdict in ("", "–") else verdict
    return Row(state, verdict, figure(blows), figure(depth, 2), figure(resistance))


def from_table(rows):
    headings = ("State", "Verdict", "Blows", "Driven length [m]", "Resistance [kN]")
    return {each["Pile"]: row(*(each[heading] for heading in headings)) for each in rows}


def from_json(documents):
    def verdict(pile):
        text = (pile["verdict"] or "").replace("_", " ")
        return f"unfinished ({text})" if pile["unfinished"] else text

    return {
        p["pile"]: row(p["state"], verdict(p), p["blow_count"], p["depth_m"], p["resistance_kn"])
        for p in documents
    }


def printed_rows(text, first):
    """The cells of the lines whose first cell matches. Two blanks part the cells."""
    rows = [re.split(r"\s{2,}", line.strip()) for line in text.splitlines()]
    return [cells for cells in rows if re.fullmatch(first, cells[0])]


def sheet_rows(path, name):
    head, *rows = CalamineWorkbook.from_path(path).get_sheet_by_name(name).to_python()
    return [dict(zip(head, each, strict=True)) for each in rows]


def test_the_commands_give_the_register(site):
    printed = printed_rows(rammlog("pile", "list", config=site.config).out, r"\w+-1")
    assert {cells[0]: row(*cells[1:6]) for cells in printed} == EXPECTED
    listed = rammlog("pile", "list", "--json", config=site.config).json
    assert from_json(listed["piles"]) == EXPECTED
    for name, expected in EXPECTED.items():
        shown = rammlog("pile", "show", name, config=site.config).out
        assert f"Pile {name}: {expected.state}, {expected.blows} blows" in shown
        assert re.findall("^Verdict: (.*)", shown, re.M) == list(filter(None, [expected.verdict]))


def test_csv_xlsx_and_json_give_the_register(site, tmp_path):
    assert from_table(csv_rows(site.export("csv", tmp_path / "a.csv"))) == EXPECTED
    workbook = site.export("xlsx", tmp_path / "a.xlsx")
    assert from_table(sheet_rows(workbook, "Pile register")) == EXPECTED
    document = json.loads(site.export("json", tmp_path / "a.json").read_bytes())
    assert from_json(document["piles"]) == EXPECTED


def test_the_pdf_gives_the_register(site, tmp_path):
    text = pdf_text(site.export("pdf", tmp_path / "a.pdf"))
    cell = r"(?:[\d.,-]+|–)"
    series = r"(?:\d+ / [\d.]+\*?|–)"
    found = re.findall(
        rf"(\w+-1)(?: \d{{4}}-\d\d-\d\d| –)+?(?: {cell}){{4}} ({cell})(?: {cell}){{3}} (\d+)"
        rf"(?: {series}){{3}} {cell} ({cell})(?: \([\d,]+\))? (|met|not met|doubtful|\w+ \(met\))"
        r" ?(planned|driving|finished|restruck|abandoned|accepted)",
        text,
    )
    assert {
        pile: row(state, verdict, blows, depth, resistance)
        for pile, depth, blows, resistance, verdict, state in found
    } == EXPECTED


async def test_the_dashboard_gives_the_register_and_the_days_of_the_exports(site, tmp_path):
    async with dashboard(site.record, (132, 30)) as user:
        await user.press("2")
        await user.sees("open-1")
        shown = {}
        for name, *cells in printed_rows(user.text, r"\w+-1"):
            state, verdict, resistance, _, depth, _, blows, *_ = (
                cell for cell in cells if cell not in ("!", "H", "!H")
            )
            shown[name] = row(state, verdict, blows, depth, resistance)
        assert shown == EXPECTED
        for day, names in reversed(DAYS.items()):
            await user.press("d")
            await user.sees(f"Day: {day}")
            assert [pile.pile for pile in user.app.page.table.rows] == names
            exported = csv_rows(site.export("csv", tmp_path / f"{day}.csv", day=day))
            assert [each["Pile"] for each in exported] == names


async def test_a_series_and_a_blow_read_the_same_everywhere(site, tmp_path):
    name = "finished-1"
    document = read_pile(site.config, name)
    resistance = EXPECTED[name].resistance
    # The last series: its number, blows, depth, penetration, mean set, rebound and resistance.
    last = [4, 10, 14.2, 35.0, 3.5, 10.0]
    keys = ("series", "blows", "depth_m", "penetration_mm", "set_mm", "rebound_mm")
    assert [figure(document["series"][-1][key], 2) for key in keys] == last
    headings = ("Series", "Blows", "Depth [m]", "Penetration [mm]", "Set [mm]", "Rebound [mm]")
    workbook = site.export("xlsx", tmp_path / "a.xlsx", pile=name)
    in_csv = csv_rows(site.export("csv", tmp_path / "s.csv", pile=name, table="series"))
    for rows in (in_csv, sheet_rows(workbook, "All series")):
        assert [figure(rows[-1][heading], 2) for heading in headings] == last
        assert figure(rows[-1]["Resistance [kN]"]) == resistance

    line = "4 10 14.20 35.0 3.50 10.00"
    report = pdf_text(site.export("pdf", tmp_path / "a.pdf", pile=name))
    assert re.search(rf"{line} [\d.]+ {resistance:,}", report)
    shown = " ".join(rammlog("pile", "show", name, config=site.config).out.split())
    assert "Total set [mm] Mean set [mm]" in shown
    assert f"{line} {resistance:,}" in shown
    async with dashboard(site.record, (132, 30)) as user:
        await user.open_pile(name, tab=1)
        await user.until(lambda: line in " ".join(user.text.split()))

    blow = csv_rows(site.export("csv", tmp_path / "b.csv", pile=name, table="blows"))[-1]
    assert figure(document["blows"][-1]["energy_kj"], 1) == figure(blow["Energy [kJ]"], 1) > 0


async def test_an_undated_log_has_no_start_anywhere(site, tmp_path):
    name = "undated-1"
    document = read_pile(site.config, name)
    assert [document["started"], document["drives"][0]["started"]] == [None, None]
    (exported,) = csv_rows(site.export("csv", tmp_path / "a.csv", pile=name, table="register"))
    assert exported["Start of driving"] == ""
    assert "not in the log" in pdf_text(site.export("pdf", tmp_path / "a.pdf", pile=name))
    async with dashboard(site.record) as user:
        await user.open_pile(name, tab=5)
        await user.until(lambda: re.search("Start of driving +not in the log", user.text))
