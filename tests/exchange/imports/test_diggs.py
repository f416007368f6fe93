import re

import pytest

from logger.errors import InputError
from logger.exchange.imports.logs.enter import Given, import_log
from tests.exchange.imports.files import sample, saved
from tests.sites import pile_of

MINIMAL = sample("diggs-minimal.xml")
ACTIVITY = re.search(r"<constructionActivity>.*</constructionActivity>", MINIMAL, re.S)[0]
STEEL = (
    MINIMAL.replace("ConcretePile", "SteelPipePile")
    .replace("</taperInterval>", '</taperInterval><wallThickness uom="mm">10</wallThickness>')
    .replace("<cutoffElevation", '<nominalCapacity uom="MN">2</nominalCapacity><cutoffElevation')
    .replace(
        "<pileDrivingRecord>",
        """<hammer><PileDriveHammer gml:id="h"><hammerType>diesel</hammerType>
          <ramWeight uom="klbf">5</ramWeight><ratedStroke uom="ft">10</ratedStroke>
        </PileDriveHammer></hammer>
        <pdaRecord><PDARecord gml:id="pda"><elasticModulus uom="kpsi">29000</elasticModulus>
          <pileUnitWeight uom="klbf/ft3">490</pileUnitWeight></PDARecord></pdaRecord>
        <pileDrivingRecord>""",
    )
)


@pytest.fixture
def enter(record, tmp_path):
    def entered(text, encoding="utf-8", **given):
        return import_log(record, saved(tmp_path, text, "log.xml", encoding), "P1", Given(**given))

    return entered


def increments_of(record):
    return [(each.depth, each.blows) for each in pile_of(record, "P1").drives[-1].increments()]


@pytest.mark.parametrize("pile_type", ["c35", None])
def test_the_least_document_gives_its_increments_pile_and_day(record, enter, pile_type):
    done = enter(MINIMAL, pile_type=pile_type)
    assert increments_of(record) == [(17.5, 31), (17.75, 48), (18, 77)]
    assert (done.pile.length, done.pile.toe_level, done.pile.pile_type) == (20, -13, pile_type)
    assert (done.drive.inputs.pile.modulus == 36e9) == (pile_type == "c35")
    assert record.words().moment(done.pile.started) == "2026-01-15 09:00:00"


@pytest.mark.parametrize("pile_type", ["c35", None])
def test_the_files_own_pile_and_hammer_are_used_where_they_are_sound(record, enter, pile_type):
    done = enter(STEEL, pile_type=pile_type)
    inputs = done.drive.inputs
    assert (inputs.pile.shape, inputs.pile.modulus) == ("pipe", pytest.approx(200e9, rel=1e-3))
    assert inputs.pile.whole_mass == pytest.approx(1677, abs=1)
    assert (inputs.hammer.kind, inputs.hammer.ram) == ("diesel", pytest.approx(2268, abs=1))
    assert inputs.criteria.required == 2e6
    assert "pileUnitWeight cannot be 490 klbf/ft3 (it looks 1000 times" in " ".join(done.notes)
    assert {series.drop for series in pile_of(record, "P1").drives[0].series} == {None}
    assert done.pile.verdict.state == "doubtful"


def test_a_hammer_of_the_settings_is_known_by_kind_and_ram(enter):
    done = enter(STEEL.replace('uom="klbf">5', 'uom="kg">4600'))
    assert (done.drive.hammer, done.doubts) == ("d46", [])


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (MINIMAL, "utf-16"),
        (MINIMAL.replace("Example", "Süd"), "cp1252"),
        (MINIMAL.replace("Example", "Łódź").replace("UTF-8", "ISO-8859-2"), "iso-8859-2"),
        ("\n" + MINIMAL.replace("48,0.25", "<!-- read twice -->\n48,0.25"), "utf-8"),
        (
            MINIMAL.replace(
                "<dataValues>31,0.25 48,0.25 77,0.25",
                '<dataValues cs=";" ts="|" decimal=",">31;0,25|48;0,25|77;0,25',
            ),
            "utf-8",
        ),
    ],
    ids=["utf-16", "wrong declaration", "declared", "comment", "separators"],
)
def test_the_same_document_saved_otherwise_adds_nothing(enter, text, encoding):
    enter(MINIMAL)
    assert not enter(text, encoding).added


def test_one_of_several_records_must_be_named(record, enter):
    text = MINIMAL.replace(ACTIVITY, ACTIVITY + ACTIVITY.replace("77,", "99,"))
    with pytest.raises(InputError, match="--record 1"):
        enter(text)
    enter(text, record_number=2)
    assert increments_of(record)[-1] == (18, 99)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("</Diggs>", "", "no whole XML document.*line"),
        ("Diggs", "Other", "no DIGGS document"),
        ("PileDrivingActivity", "Grouting", "no pile driving record"),
        (" 77,0.25", "", r"line \d+, dataValues: has 2 rows for 3 depths"),
        ("48,0.25", "48,0,25", "row 2: has 3 values for 2 properties"),
        ("48,0.25", "many,0.25", '"many" is not a number'),
        ("48,0.25", "-48,0.25", "row 2: .*below zero"),
        ("<uom>m</uom>", "", "has no unit"),
        ("<glr:units>m", "<glr:units>ft", "but the toe went down by"),
        ("<Diggs ", '<!DOCTYPE Diggs [<!ENTITY a SYSTEM "other.txt">]><Diggs ', "entities"),
    ],
)
def test_a_bad_document_gets_a_message(record, enter, old, new, message):
    with pytest.raises(InputError, match=message):
        enter(MINIMAL.replace(old, new))
    assert not record.exists
