"""CSV, XLSX and JSON."""

import json
from datetime import date, datetime

import openpyxl
import pytest

from logger.exchange.exports import workbook
from logger.record.operations import piles
from logger.words import Words
from tests.exchange.exports.reading import csv_rows
from tests.exchange.exports.records import LONG_REMARK, ODD_PILE, ODD_TEXTS, PILES
from tests.sites import HARD, SOFT
from tests.test_main_job import kafka_kn

UNSEEN = "\u200b"
MARKS = {
    "by-hand": "entered by hand",
    "imported": "imported",
    "simulated": "SIMULATED",
    "mended": "corrected, drop not checked, changed after acceptance",
}


def sheet_rows(book, name):
    head, *rows = book[name].iter_rows(values_only=True)
    return [dict(zip(head, row, strict=True)) for row in rows]


@pytest.fixture(scope="module")
def register(site, tmp_path_factory):
    rows = csv_rows(site.export("csv", tmp_path_factory.mktemp("csv") / "register.csv"))
    return {row["Pile"].strip(): row for row in rows}


@pytest.fixture(scope="module")
def book(site, tmp_path_factory):
    return openpyxl.load_workbook(site.export("xlsx", tmp_path_factory.mktemp("xlsx") / "a.xlsx"))


@pytest.fixture(scope="module")
def document(site, tmp_path_factory):
    return json.loads(site.export("json", tmp_path_factory.mktemp("json") / "a.json").read_bytes())


def test_the_register_has_benzels_columns_in_plan_order(register):
    assert list(register) == PILES
    expected = {
        "Date": "2026-03-30",
        "Crew": "3",
        "Whole length [m]": "16.00",
        "Mean thickness [mm]": "350",
        "Pile weight [kg]": "4800",
        "Driven length [m]": "14.20",
        "Ram weight [kg]": "6000",
        "Drop [m]": "0.50",
        "Blows in last series": "10",
        "Penetration in last series [mm]": "35.0",
        "Set at last blow [mm]": "3.5",
        "Resistance [kN]": f"{kafka_kn(*HARD):.0f}",
        "Start of driving": "2026-03-30 08:00:00",
    }
    assert {name: register["007"][name] for name in expected} == expected


def test_only_an_accepted_pile_reads_as_one(register):
    standing = {name: (row["Verdict"], row["State"]) for name, row in register.items()}
    assert standing["007"] == ("met", "accepted")
    assert standing["open"] == ("unfinished (met)", "driving")
    assert standing["short"] == ("not met", "finished")
    assert standing["given-up"] == ("not met", "replaced")
    assert standing["mended"] == ("met", "finished")
    assert standing["planned"] == ("", "planned")
    assert f"{kafka_kn(*SOFT):,.0f} of 1,500 kN" in register["short"]["Shortfall"]


def test_the_day_of_an_import_is_no_day_of_driving(register):
    assert (register["imported"]["Date"], register["imported"]["Start of driving"]) == ("", "")


def test_the_formats_agree(register, book, document):
    sheet = {row["Pile"]: row for row in sheet_rows(book, "Pile register")}
    for pile in document["piles"]:
        text, cells = register[pile["pile"]], sheet[pile["pile"]]
        assert (pile["seal"] or "") == text["Seal"] == (cells["Seal"] or "")
        assert pile["blow_count"] == int(text["Blows"]) == cells["Blows"]
        assert cells["Resistance [kN]"] == pile["resistance_kn"]
        if pile["resistance_kn"]:
            assert int(text["Resistance [kN]"]) == round(pile["resistance_kn"])
    assert len(sheet_rows(book, "Blows")) == sum(
        len(pile["blows"]) + len(pile["struck_out_blows"]) for pile in document["piles"]
    )


def test_every_row_of_every_table_carries_its_piles_marks(register, book, document):
    rows = [*register.values(), *(row for s in book.sheetnames for row in sheet_rows(book, s))]
    assert all(MARKS[row["Pile"]] in row["Marks"] for row in rows if row["Pile"] in MARKS)
    marks = {pile["pile"]: set(pile["marks"]) for pile in document["piles"]}
    assert (marks["by-hand"], marks["imported"]) == ({"manual"}, {"imported"})
    assert marks["mended"] >= {"corrected", "reopened"}
    assert document["simulated"] and marks["simulated"] == {"simulated", "drop_not_checked"}


def test_german_csv_has_semicolons_decimal_commas_and_a_byte_order_mark(site, tmp_path):
    path = site.export("csv", tmp_path / "a.csv", language="de")
    assert path.read_bytes().startswith(b"\xef\xbb\xbf")
    row = csv_rows(path, ";")[0]
    assert (row["Datum"], row["Fallhöhe [m]"], row["Urteil"]) == ("30.03.2026", "0,50", "erfüllt")
    assert (row["Bärgewicht [kg]"], row["Fußhöhe [m]"]) == ("6000", "-11,80")


def test_us_units(site, tmp_path):
    row = csv_rows(site.export("csv", tmp_path / "a.csv", units="us"))[0]
    assert float(row["Resistance [kip]"]) == pytest.approx(kafka_kn(*HARD) / 4.44822, abs=0.05)
    assert (row["Whole length [ft]"], row["Ram weight [lb]"]) == ("52.49", "13228")


def test_the_csv_of_a_pile_is_its_blows_or_what_was_counted(site, tmp_path):
    blows = csv_rows(site.export("csv", tmp_path / "a.csv", pile="mended"))
    assert [row["Blow"] for row in blows if row["Struck out"] == "yes"] == ["5"]
    assert (blows[20]["Rebound [mm]"], blows[20]["Resistance [kN]"]) == ("", "")
    counts = csv_rows(site.export("csv", tmp_path / "b.csv", pile="by-hand"))
    assert [row["Penetration [mm]"] for row in counts] == ["41.0", "33.0", "29.0"]
    events = csv_rows(site.export("csv", tmp_path / "c.csv", pile="mended", table="events"))
    assert any(row["Event"].startswith("No blow for 30 min") for row in events)


@pytest.mark.parametrize("language", ["en", "de"])
def test_no_csv_cell_starts_a_formula_under_either_separator(rig, tmp_path, language):
    typed = ["=1+1", "+1", "-A1", "@SUM(1)", "a;=1+1", "a,=1+1", 'a;"=1+1', "a\n=1+1"]
    for text in typed:
        piles.remark(rig.record, rig.drive(text.replace("\n", " "), allow_similar=True), text)
    path = rig.export("csv", tmp_path / "a.csv", language=language)
    own = csv_rows(path, ";" if language == "de" else ",")
    remarks = Words(language).say("Remarks")
    assert [row[remarks].replace(UNSEEN, "") for row in own] == typed
    for separator in ",;":
        lines = path.read_text(encoding="utf-8-sig").splitlines()
        cells = [cell.lstrip('"\t ') for line in lines for cell in line.split(separator)]
        assert [cell for cell in cells if cell.startswith(("=", "+", "-", "@"))] == []


def test_csv_names_that_excel_would_change_are_kept_as_text(rig, tmp_path):
    for name in ("007", "1.10", "3-4", "12", "P1"):
        rig.drive(name)
    names = [row["Pile"] for row in csv_rows(rig.export("csv", tmp_path / "a.csv"))]
    assert names == ["\t007", "\t1.10", "\t3-4", "12", "P1"]


def test_the_workbook_has_real_numbers_and_dates_under_frozen_heads(book):
    assert book.sheetnames == ["Pile register", "All series", "Blows", "Events"]
    assert {sheet.freeze_panes for sheet in book} == {"B2"}
    first = sheet_rows(book, "Blows")[0]
    assert first["Time"] == datetime.fromisoformat("2026-03-30 08:00:01")
    assert (first["Pile"], first["Set [mm]"], first["Rebound [mm]"]) == ("007", 9, 7)
    assert first["Resistance [kN]"] == pytest.approx(kafka_kn(*SOFT), abs=0.001)
    assert sheet_rows(book, "Pile register")[0]["Date"].date() == date(2026, 3, 30)


@pytest.mark.parametrize("text", [*ODD_TEXTS, "_x0041_", "mailto:a", "{=1}"])
def test_a_workbook_cell_holds_text_as_typed(rig, tmp_path, text):
    rig.start(text)
    cell = openpyxl.load_workbook(rig.export("xlsx", tmp_path / "a.xlsx")).active["A2"]
    value = openpyxl.utils.escape.unescape(cell.value)
    assert (value, cell.data_type, cell.hyperlink) == (text, "s", None)


def test_a_full_sheet_goes_on_in_the_next(rig, tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "ROWS_OF_A_SHEET", 26)
    rig.drive("P1")
    book = openpyxl.load_workbook(rig.export("xlsx", tmp_path / "a.xlsx"))
    rows = sheet_rows(book, "Blows") + sheet_rows(book, "Blows 2")
    assert [row["Blow"] for row in rows] == list(range(1, 41))


def test_json_has_the_project_and_texts_as_typed(document):
    assert document["projects"][0]["client"] == "Port authority"
    remarks = {pile["pile"]: pile["remarks"] for pile in document["piles"]}
    assert (remarks[ODD_PILE], remarks["short"]) == (ODD_TEXTS, [LONG_REMARK])


def test_a_day_is_the_sites_day(rig, tmp_path):
    rig.drive("morning")
    rig.now += 16 * 3600 - 60  # just before midnight in Berlin
    rig.drive("over midnight")
    rig.drive("next day")

    def driven_on(day):
        path = rig.export("csv", tmp_path / f"{day}.csv", day=date(2026, 3, day))
        return [row["Pile"] for row in csv_rows(path)]

    assert driven_on(30) == ["morning", "over midnight"]
    assert driven_on(31) == ["over midnight", "next day"]
