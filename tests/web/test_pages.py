import hashlib
import json
import sqlite3
import zipfile
from contextlib import closing

import lxml.html
import pytest

from logger.errors import CheckError
from logger.record import Record
from logger.record.operations import driving
from logger.settings import load_settings
from tests.exchange.exports.reading import csv_rows
from tests.exchange.exports.records import ODD_PILE, ODD_TEXTS, PILES
from tests.running import rammlog, wait_for
from tests.sites import drive_pile, open_site, strike, write_site
from tests.web.parts import web_view


def test_the_first_page_names_each_pile_and_the_progress(web):
    first = web.get("/")
    assert first.page.xpath("//ul[@class='pile-links']//a/text()") == PILES
    assert "Kaimauer Nord" in first.text and "1 accepted" in first.text


def test_the_register_agrees_with_the_csv(web, site, tmp_path):
    rows, register = csv_rows(site.export("csv", tmp_path / "a.csv")), web.get("/register")
    assert register.column(1) == PILES
    for number, heading in ((2, "Verdict"), (3, "Resistance [kN]"), (7, "Blows")):
        shown = [text.replace(",", "").strip("–") for text in register.column(number)]
        assert shown == [row[heading] for row in rows]


def test_search_filters_and_sorting_are_in_the_link(web):
    assert web.get("/register?search=BOULDER7").column(1) == ["short"]
    assert "open" not in web.get("/register?verdict=met").column(1)
    assert "restruck" in web.get("/register?day=2026-03-31").column(1)
    assert "007" not in web.get("/register?day=2026-03-31").column(1)
    rising = web.get(web.get("/register?verdict=met").link("Resistance [kN]"))
    values = [int(text.replace(",", "")) for text in rising.column(3)]
    assert len(set(values)) > 1 and values == sorted(values)
    assert web.get(rising.link("Resistance [kN]")).column(3) == rising.column(3)[::-1]


def test_language_and_units_go_along_from_page_to_page(web):
    pile = web.get(web.get("/register?lang=de&units=us").link("007"))
    assert pile.page.get("lang") == "de"
    assert "Kriterien erfüllt" in pile.text and "kip" in pile.text and " kN" not in pile.text


def test_users_text_stays_text(web):
    pile = web.get(web.get("/").link(ODD_PILE))
    assert all(text in pile.text for text in (ODD_PILE, *ODD_TEXTS))
    assert pile.page.xpath("//r | //main//script") == []
    asked = web.get("/register?search=%22%3E%3Cscript%3E&rig=%3Cr%3E&theme=%22x")
    assert asked.page.xpath("//input[@name='search']/@value") == ['"><script>']
    assert asked.page.xpath("//script | //r | /html/@data-theme") == []


def test_only_a_finished_real_pile_that_is_met_is_green(web):
    def is_green(name):
        return bool(web.get(web.get("/").link(name)).page.xpath("//p[@class='headline good']"))

    assert is_green("007")
    assert not any(map(is_green, ("open", "short", "simulated", "given-up", "planned", "empty")))


def test_a_pile_leads_to_each_blows_trace_and_shows_its_neighbours(web):
    pile = web.get(web.get("/").link("007"))
    assert ODD_PILE in pile.page.xpath("string((//ul[@class='legend'])[1])")
    blows = web.get(pile.link("All blows, each with its trace"))
    assert blows.column(1) == [str(number) for number in range(1, 41)]
    assert web.get(blows.link("40")).page.xpath("//path[contains(@class, 'curve')]")
    assert "no trace" in web.get(blows.link("1")).text


def test_the_plan_has_a_symbol_for_each_pile_in_each_colouring(web):
    def titles(colour):
        return web.get(f"/plan?colour={colour}").page.xpath("//svg//a/title/text()")

    assert {"007: accepted", "short: not met", "open: driving"} <= set(titles("verdict"))
    assert len(titles("depth")) == len(titles("resistance")) == len(PILES)
    assert "open: no values" in titles("resistance")


def test_the_day_has_the_commands_totals(web, site):
    told = rammlog("day", "2026-03-30", "--json", config=site.config).json
    page = web.get("/day?day=2026-03-30")
    assert page.page.xpath("//dt[.='Blows']/../dd/text()") == [str(told["blows"])]
    assert f"{told['driven_m']:.2f} m" in page.text


@pytest.mark.parametrize(
    ("path", "status", "words"),
    [
        ("/pile?pile=nobody", 404, 'no pile "nobody"'),
        ("/plan?project=other", 404, 'no project "other"'),
        ("/blows?pile=007&drive=2", 404, "no such drive"),
        ("/blow?pile=007&blow=41", 404, "no such blow"),
        ("/blow?pile=007&blow=%C2%B2", 400, "must be a number"),
        ("/day?day=0001-01-01", 400, "must be like"),
        ("/download?format=db", 404, "no such download"),
        ("/static/../site.db", 404, "no such page"),
    ],
)
def test_a_bad_link_gets_a_plain_message(web, path, status, words):
    answer = web.get(path)
    assert (answer.status, words in answer.text) == (status, True)


def test_a_download_is_the_export(web, site, tmp_path):
    answer = web.get(web.get("/downloads").link("Register (CSV)"))
    assert answer.body == site.export("csv", tmp_path / "a.csv").read_bytes()
    assert 'filename="quay-north.csv"' in answer.headers["content-disposition"]


def test_it_cannot_write_and_makes_no_record(tmp_path):
    config = write_site(tmp_path)
    with web_view(config) as web:
        assert web.get("/").status == 200
        assert web.get("/", "POST").status == 405
        assert not (tmp_path / "site.db").exists()
        with open_site(tmp_path) as record:
            drive_pile(record, "P1")
        before = hashlib.sha256((tmp_path / "site.db").read_bytes()).digest()
        assert web.get("/register").column(2) == ["met"]
    with Record(load_settings(config), read_only=True) as record, pytest.raises(CheckError):
        drive_pile(record, "P2")
    assert hashlib.sha256((tmp_path / "site.db").read_bytes()).digest() == before


def test_a_record_that_cannot_be_read_shows_no_old_verdict(record):
    drive_pile(record, "P1")
    with web_view(record.settings.file) as web:
        assert web.get("/register").column(2) == ["met"]
        with closing(sqlite3.connect(record.path)) as connection:
            connection.execute("ALTER TABLE journal RENAME TO gone")
        assert web.get("/register").status == 503
        assert web.get("/cab").status == 200
        assert 'data-signal="STALE"' in json.loads(web.get("/live/cab").body)["html"]


def test_the_cab_is_not_green_while_no_service_reads_the_gauge(record):
    driving.start(record, "P1", pile_type="c35", depth=14.0)
    strike(record, 30)
    with web_view(record.settings.file) as web:
        web.get("/")
        news = json.loads(web.get("/live/cab").body)
        assert 'data-signal="NO_GAUGE"' in news["html"]
        assert 0 < news["fresh_for_s"] < 60
        assert json.loads(web.get(f"/live/cab?known={news['tag']}").body)["html"] is None


def test_the_file_holds_plan_register_and_piles_and_loads_nothing(site, tmp_path):
    page = lxml.html.fromstring(site.export("html", tmp_path / "a.html").read_text("utf-8"))
    assert page.xpath("//section/h2/text()") == [f"Pile {name}" for name in PILES]
    assert page.xpath("//@src | //link") == []
    assert {link[1:] for link in page.xpath("//@href")} <= set(page.xpath("//@id"))
    assert all(text in page.text_content() for text in ODD_TEXTS)


def test_a_dossier_starts_with_that_file_and_it_links_to_the_reports(record, tmp_path):
    drive_pile(record, "P1")
    path = tmp_path / "a.zip"
    assert rammlog("export", "dossier", "--out", path, config=record.settings.file).status == 0
    with zipfile.ZipFile(path) as dossier:
        page = lxml.html.fromstring(dossier.read("index.html").decode())
        assert page.xpath("//a[.='Report (PDF)']/@href")[0] in dossier.namelist()
    assert rammlog("verify", path).status == 0


def test_the_cab_counts_the_blows_with_no_pile(record):
    strike(record, 3)
    with web_view(record.settings.file) as web:
        assert wait_for(lambda: b"Blows with no pile: 3." in web.get("/live/cab").body)
