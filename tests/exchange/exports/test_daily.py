"""The daily report as a command and as a file, and the lines to sign of every report."""

import json
from datetime import UTC, datetime

import openpyxl
import pytest

from logger.cli import main
from logger.exchange.exports.export import Export, Scope
from logger.exchange.exports.pdf import blocks, common
from logger.exchange.exports.pdf.typesetting import Frame, typeset
from logger.record.operations import driving
from logger.words import Words
from tests.exchange.exports.reading import pdf_pages, pdf_text

SPAN = ("2026-03-30", "--to", "2026-04-05")


def day(rig, *arguments):
    return main(["day", *map(str, arguments), "--config", str(rig.config)])


def test_the_command_gives_the_registers_metres_and_blows(site, capsys):
    assert day(site, *SPAN, "--json") == 0
    found = json.loads(capsys.readouterr().out)
    with site.record.read() as view:
        register = view.register()
    assert found["blows"] + found["undated_blows"] == sum(pile.blow_count for pile in register)
    assert found["driven_m"] + found["undated_m"] == pytest.approx(
        sum(pile.depth for pile in register if pile.blow_count), abs=1e-4
    )
    assert [each["day"] for each in found["days"]] == ["2026-03-30", "2026-03-31"]


def test_today_is_the_default_and_needs_no_record(rig, capsys):
    assert day(rig, "--json") == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["driven_m"], found["blows"]) == (0, 0)
    assert not rig.record.exists


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["30.3."], "is no date"),
        (["0001-01-01"], "no days"),
        (["--to", "2026-03-30"], "needs the first day"),
        (["--out", "day.csv"], "ends in .pdf or .xlsx"),
        (["--project", "other"], "It has: quay-north"),
    ],
)
def test_bad_input_is_named(site, capsys, arguments, message):
    assert day(site, *arguments) == 2
    assert message in capsys.readouterr().err


def test_pdf_and_workbook_show_the_same_day(rig, tmp_path):
    rig.start("=P1")
    rig.strike(30)
    driving.pause(rig.record, reason="=1+1 <r>")
    rig.now += 1799
    rig.strike(30)
    for name in ("day.pdf", "day.xlsx"):
        assert day(rig, "2026-03-30", "--out", tmp_path / name, "--lang", "de") == 0
    text = pdf_text(tmp_path / "day.pdf")
    for part in ("Tagesbericht", "30.03.2026", "Gerammt: 14,21 m", "=1+1 <r> 1 0:30"):
        assert part in text
    book = openpyxl.load_workbook(tmp_path / "day.xlsx")
    totals = dict(zip(*book["Tage"].values, strict=True))
    assert (totals["Gerammt [m]"], totals["Schläge"]) == (14.21, 60)
    cause, _, hours = book["Stillstand nach Ursache"][2]
    assert (cause.value, cause.data_type, hours.value) == ("=1+1 <r>", "s", 0.5)
    assert ("Auftraggeber", "Name, Datum, Unterschrift") in list(book["Tagesbericht"].values)


@pytest.mark.parametrize("as_table", [True, False])
def test_the_lines_to_sign_never_stand_alone(rig, tmp_path, as_table):
    """The content grows past the end of the first page."""
    words, path, page_counts = Words(), tmp_path / "signed.pdf", set()
    with rig.record.read() as view:
        export = Export(view, words, Scope(), datetime(2026, 3, 30, tzinfo=UTC))
        for count in range(48, 72, 4):
            rows = [[f"row{number}."] for number in range(count)]
            content = [blocks.table([("A", blocks.FILL, "l")], rows), blocks.note("A note.")]
            if not as_table:
                content.append(blocks.together(blocks.paragraph("The plan.")))
            signed = blocks.signed(content, common.closing(words))
            path.write_bytes(typeset(export, words, Frame("T", "S", [], False), signed))
            pages = pdf_pages(path)
            page_counts.add(len(pages))
            assert "Name, date, signature" in pages[-1]
            assert (rows[-1][0] if as_table else "The plan.") in pages[-1]
    assert page_counts == {1, 2}
