"""The register and the pile report, read back with poppler."""

import re
import subprocess

import pytest
from pypdf import PdfReader

from logger.engineering.judging import steps
from logger.errors import InputError
from logger.exchange.exports.pdf import register
from logger.record.journal import entries
from logger.record.operations import driving, piles, recording
from tests.exchange.exports.reading import pdf_pages, pdf_text
from tests.exchange.exports.records import (
    LOGO,
    LONG_REMARK,
    ODD_PILE,
    ODD_TEXTS,
    PILES,
    SITE,
    TYPES,
    Rig,
)
from tests.exchange.exports.test_working import calculator
from tests.servers import tool
from tests.sites import HARD
from tests.test_main_job import kafka_kn


@pytest.fixture
def report(site, tmp_path):
    return lambda pile, **options: site.export("pdf", tmp_path / "a.pdf", pile=pile, **options)


def assert_archival(path):
    reader = PdfReader(path, strict=True)
    assert (reader.xmp_metadata.pdfaid_part, reader.xmp_metadata.pdfaid_conformance) == ("2", "B")
    assert f"NPages>{len(reader.pages)}<".encode() in reader.xmp_metadata.stream.get_data()
    assert "/ID" in reader.trailer


def assert_within_the_margins(path):
    boxes = subprocess.run([tool("pdftotext"), "-bbox", path, "-"], capture_output=True, text=True)
    width, height = map(float, re.search(r'width="(.*?)" height="(.*?)"', boxes.stdout).groups())
    found = re.findall(r'xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax="(.*?)"', boxes.stdout)
    left, top, right, bottom = zip(*(map(float, box) for box in found), strict=True)
    assert min(*left, *top, width - max(right), height - max(bottom)) > 14


def test_a_report_has_all_that_is_signed_for(site, report):
    path = report("007")
    text, kn = pdf_text(path), kafka_kn(*HARD)
    for part in (
        "Piling contractor",
        "Client Port authority",
        "Ram weight 6,000 kg",
        f"Ultimate resistance by Kafka: {kn:,.0f} kN",
        "Accepted by Checking engineer on 2026-03-30",
        "Series 4: blows 31 to 40",
        f"W / required resistance {int(kn / 15) / 100}",
        "Eytelwein",
        "Limits of the method",
        f"Seal {site.pile('007').summary.seal}",
        "Software rammlog 0.",
        "Name, date, signature",
    ):
        assert part in text
    assert "SIMULATED" not in text
    assert len(pdf_pages(path)) in (2, 3)
    assert_archival(path)


@pytest.mark.parametrize(("language", "units"), [("en", "si"), ("de", "us")])
def test_the_printed_formula_gives_the_printed_resistance(report, language, units):
    text = pdf_text(report("007", language=language, units=units))
    numbers, result = re.search(r"\+ R \+ Q = (\(√.*?) = ([\d,]+) k", text).groups()
    expected = kafka_kn(*HARD) / (1 if units == "si" else 4.44822)
    assert calculator(numbers) == pytest.approx(expected, rel=1e-4)
    assert calculator(result) == round(expected, 0 if units == "si" else 1)


@pytest.mark.parametrize(
    ("pile", "headline"),
    [
        ("short", "Criteria NOT met"),
        ("empty", "Criteria NOT met"),
        ("open", "UNFINISHED"),
        ("planned", "NOT DRIVEN"),
        ("given-up", "ABANDONED"),
        ("simulated", "SIMULATED – Criteria met"),
    ],
)
def test_every_page_says_that_a_pile_is_not_in_order(report, pile, headline):
    path = report(pile)
    pages = pdf_pages(path)
    for number, page in enumerate(pages, 1):
        assert headline in page and f"Page {number} of {len(pages)}" in page
    assert "No acceptance is in force" in pages[0]
    assert_within_the_margins(path)


def test_an_abandoned_pile_shows_no_proven_resistance(report):
    assert "Ultimate resistance W not proven" in pdf_text(report("given-up"))


def test_what_happened_to_a_pile_is_in_its_report(report):
    text = pdf_text(report("mended"))
    for part in (
        "corrected, drop not checked, changed after acceptance",
        "Gap in the data: no target",
        "No blow for 30 min after blow 23",
        "peak not seen 3 21–23",
        "Blow 5 struck out: Stand was knocked (Site engineer)",
        "Spliced with 4.00 m, welded",
        "Safety factor required 2.50",
        "Resistance by Kafka, series 7",  # the last one judged, and not the stray blow after it
    ):
        assert part in text


@pytest.mark.parametrize(
    ("pile", "parts"),
    [
        ("imported", ["Marks: imported", "Imported from log.csv", "Resistance by Janbu"]),
        ("by-hand", ["Marks: entered by hand", "10 blows for 29.0 mm (Site engineer)"]),
        ("restruck", ["the restrike governs", "(1: drive)", "Resistance by Kafka, series 1"]),
    ],
)
def test_a_report_says_where_its_figures_come_from(report, pile, parts):
    text = pdf_text(report(pile))
    assert [part for part in parts if part not in text] == []


def test_texts_come_out_as_typed(report):
    text = pdf_text(report(ODD_PILE))
    assert [part for part in (ODD_PILE, *ODD_TEXTS) if part not in text] == []


def test_a_character_without_a_glyph_is_given_by_its_number(rig, tmp_path):
    piles.remark(rig.record, rig.drive("杭 1"), "Свая\tπ ok\nnext")
    text = pdf_text(rig.export("pdf", tmp_path / "a.pdf", pile="杭 1"))
    assert "[U+676D] 1" in text and "Свая π ok next" in text


def test_the_longest_texts_lose_nothing_and_stay_on_the_page(tmp_path):
    longest = " ".join(f"word{n}" for n in range(500))
    site = SITE.replace("Liegeplatz 7", longest).replace("Kaimauer Nord", "N" * 400)
    rig, name = Rig(tmp_path, site, TYPES + f'[report]\nfirm = "{longest[:80]}"'), "W" * 80
    key = rig.drive(name)
    piles.remark(rig.record, key, "\n".join(f"line{n}" for n in range(300)))
    piles.reject(rig.record, key, by=name, reason=longest)
    for pile in (name, None):
        path = rig.export("pdf", tmp_path / "a.pdf", pile=pile, force=True)
        text = pdf_text(path)
        assert "line299" in text and text.count("word499") >= 2
        assert_within_the_margins(path)


def test_a_long_drive_with_many_gaps_stays_short(rig, tmp_path):
    rig.start("P1", depth=0.5)
    rig.descend(1000)
    gaps = [rig.store(steps.Gap(cause="no_target")) for _ in range(100)]
    recording.store(rig.record, gaps)
    driving.finish(rig.record)
    pages = pdf_pages(rig.export("pdf", tmp_path / "a.pdf", pile="P1"))
    assert len(pages) <= 4 and "Further gaps and movements: 60" in " ".join(pages)


def test_the_german_register(site, tmp_path):
    path = site.export("pdf", tmp_path / "a.pdf", language="de")
    text = pdf_text(path)
    row = "007 30.03.2026 3 16,00 350 4.800 14,20 -11,80 6.000 0,50 40 "
    row += "10 / 35,0 10 / 35,0 10 / 35,0 3,5 1.780 (1.500) erfüllt abgenommen"
    for part in (row, *PILES, "Pfahlplan", "nicht beendet (erfüllt)", "Prüfingenieur"):
        assert part in text
    assert "SIMULIERTE Pfähle, nicht zur Abnahme: 1" in text
    assert all(word in text for word in LONG_REMARK.split()[:-1])
    assert_archival(path)
    assert_within_the_margins(path)


def test_the_register_gives_the_sites_resistance_once_it_applies(rig, tmp_path):
    keys = [rig.drive(f"P{n}") for n in range(5)]
    rk = f"{kafka_kn(*HARD) / 1.5 / 1.1:,.0f}"
    assert rk not in pdf_text(rig.export("pdf", tmp_path / "a.pdf"))
    piles.load_test(rig.record, keys[0], 1.9e6)
    assert f"1.50 1.35 1.10 {rk} 1.10" in pdf_text(rig.export("pdf", tmp_path / "b.pdf"))


def test_a_register_set_in_parts_is_one_document(rig, tmp_path, monkeypatch):
    monkeypatch.setattr(register, "PILES_OF_A_PART", 45)
    names = [f"P{n}" for n in range(100)]
    piles.plan(rig.record, {rig.key(name): entries.PilePlan() for name in names})
    path = rig.export("pdf", tmp_path / "a.pdf")
    pages = pdf_pages(path)
    assert re.findall(r"\bP\d+", " ".join(pages)) == names
    for number, page in enumerate(pages, 1):
        assert f"Page {number} of {len(pages)}" in page
        assert "Remarks, seal" in page or not re.search(r"\bP\d", page)
    assert_archival(path)


def test_a_logo_must_be_a_picture(tmp_path):
    rig = Rig(tmp_path, extra='[report]\nlogo = "logo.svg"')
    rig.drive("P1")
    with pytest.raises(InputError, match=r"logo\.svg: cannot be read"):
        rig.export("pdf", tmp_path / "a.pdf")
    (tmp_path / "logo.svg").write_text("no picture")
    with pytest.raises(InputError, match="is no PNG, JPEG or SVG"):
        rig.export("pdf", tmp_path / "a.pdf")
    (tmp_path / "logo.svg").write_text(LOGO)
    assert_archival(rig.export("pdf", tmp_path / "a.pdf"))
