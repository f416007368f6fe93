"""DIGGS as other programs write it. Every form of one log gives the same drive."""

import re

import pytest

from logger.errors import InputError
from logger.exchange.imports.logs.enter import Given, import_log
from logger.record import Record
from logger.settings import load_settings
from tests.exchange.imports.files import sample, saved

SITE = """
project = { id = "us" }
rig = { id = "crane", hammer = "diesel" }
record = { path = "site.db" }
criteria = { formula = "gates", required_resistance = "450 kip", min_depth = "45 ft" }
[hammers.diesel]
kind = "diesel"
ram = "6.6 kip"
drop = "10.5 ft"
efficiency = 0.7
restitution = 0.4
[pile_types.pipe16]
material = "steel"
shape = "pipe"
width = "16 in"
wall = "0.5 in"
length = "130 ft"
modulus = "29,000 ksi"
"""
ON_LIST, DRAFT = sample("diggs-srs-on-poslist.xml"), sample("diggs-draft-names.xml")
METHOD = re.search("<glr:lrm>.*</glr:lrm>", DRAFT)[0]
FORMS = {
    "system on the list": ON_LIST,
    "draft": DRAFT,
    "earlier draft": DRAFT.replace("parameters>", "pileDrivingRecordParameters>")
    .replace("<Property ", "<DriveRecordProperty ")
    .replace("</Property>", "</DriveRecordProperty>")
    .replace('#stk_avg">h', '">stroke_length'),
    "method of the dictionary": DRAFT.replace(
        METHOD, '<lrm xlink:href="DIGGS/0.1/lrm.xml#md_ft"/>'
    ),
    "blanks in rows": DRAFT.replace(",", ", "),
    "single positions": DRAFT.replace(
        "<gml:posList>41 42 43 44 45 46</gml:posList>",
        "".join(f"<gml:pos>{depth}</gml:pos>" for depth in range(41, 47)),
    ),
}


def imported(folder, text):
    with Record(load_settings(saved(folder, SITE, "site.toml"))) as record:
        path = saved(folder, text, "log.xml")
        return import_log(record, path, "K1", Given(pile_type="pipe16"), dry_run=True)


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_239_blows_to_46_feet(tmp_path, form):
    done = imported(tmp_path, FORMS[form])
    assert (done.drive.blow_count, done.drive.depth) == (239, pytest.approx(46 * 0.3048))
    assert done.pile.verdict.state == "met"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (METHOD, '<lrm xlink:href="lrm.xml#elevation_ft"/>', "no linear reference system"),
        ("#pen_increment", "#blow_count", "blow_count is there twice"),
    ],
)
def test_what_is_not_understood_is_refused(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        imported(tmp_path, DRAFT.replace(old, new))
