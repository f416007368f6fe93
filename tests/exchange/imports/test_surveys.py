"""The surveyor's file, and the deviations that it shows."""

import json
import math

import pytest

from logger.cli import main
from logger.errors import InputError
from logger.exchange.imports.hints import AmbiguityError, Hints
from logger.exchange.imports.schedules import import_schedule
from logger.exchange.imports.surveys import import_survey
from logger.record import Record
from logger.record.maintenance.verify import verify
from logger.record.operations import piles
from logger.settings import load_settings
from logger.sync.office import stick as office_stick
from logger.sync.rig import stick as rig_stick
from tests.exchange.exports.reading import pdf_text
from tests.untraced import Rig

TOLERANCES = """
[tolerances]
position = "0.10 m"
rake = "2 deg"
head_level = "50 mm"
toe_level = "0.25 m"
"""
SCHEDULE = """pile,type,x [m],y [m],ground level [m],cut-off level [m]
P1,c35,3512000.0,5930000.0,2.0,3.0
P2,c35,3512002.5,5930000.0,2.0,3.0
P3,c35,3512005.0,5930000.0,2.0,3.0
"""
PLACES = "pile,x [m],y [m]\nP1,3512000.06,5930000.08\nP2,3512002.59,5930000.05\n"
UNCUT_HEAD = 2.0 - 14.195 + 16


@pytest.fixture
def rig(tmp_path):
    rig = Rig(tmp_path / "site", extra=TOLERANCES)
    rig.file = lambda text: written(tmp_path / "file.csv", text)
    with rig.record:
        import_schedule(rig.record, rig.file(SCHEDULE))
        rig.drive("P1")
        rig.drive("P2")
        yield rig


def written(path, text):
    path.write_text(text, encoding="utf-8")
    return path


def beyond(record):
    with record.read() as view:
        return {pile.pile: pile.as_built.beyond for pile in view.register() if pile.as_built}


def test_a_pile_beyond_its_tolerance_is_marked_and_the_schedule_stays(rig, capsys):
    before = rig.pile("P2").summary
    config = ["--config", str(rig.config)]
    assert main(["import", "survey", str(rig.file(PLACES + "BM7,1.0,2.0\n")), *config]) == 0
    told = capsys.readouterr().out
    assert "P2: Position off by 103 mm: MORE than 100 mm" in told
    assert "no piles: BM7" in told
    assert main(["pile", "list", "--json", *config]) == 0
    listed = json.loads(capsys.readouterr().out)["piles"]
    assert [pile["marks"] for pile in listed] == [[], ["out_of_tolerance"], []]
    assert listed[0]["position_deviation_mm"] == 100
    after = rig.pile("P2").summary
    assert (after.plan, after.verdict, after.seal) == (before.plan, before.verdict, before.seal)
    assert import_survey(rig.record, rig.file(PLACES)).unchanged == ["P1", "P2"]
    verify(rig.record)


@pytest.mark.parametrize(
    ("head", "cut", "found"),
    [
        (UNCUT_HEAD + 0.2, None, ()),
        (UNCUT_HEAD + 0.3, None, ("toe_level",)),
        (UNCUT_HEAD, 3.0, ()),
        (3.04, 3.0, ()),
        (3.06, 3.0, ("head_level",)),
        (2.9, None, ("head_level", "toe_level")),
    ],
)
def test_the_head_is_held_against_cut_off_level_and_toe(rig, head, cut, found):
    import_survey(rig.record, rig.file(f"Pfahl;Höhe [m]\nP1;{head:.2f}\n".replace(".", ",")))
    if cut:
        piles.cut_off(rig.record, rig.key("P1"), cut)
    assert beyond(rig.record) == {"P1": found}


def test_a_rake_is_held_against_the_planned_one(rig):
    import_survey(rig.record, rig.file("pile,rake\nP1,1:40\nP2,1:20\n"))
    assert beyond(rig.record) == {"P1": (), "P2": ("rake",)}
    assert rig.pile("P2").summary.as_built.deviations.rake == pytest.approx(math.atan(1 / 20))


def test_a_file_with_planned_and_built_places_is_asked_about(rig):
    text = "pile,x [m],y [m],x as built [m],y as built [m]\nP1,3512000,5930000,3512000.2,5930000\n"
    with pytest.raises(AmbiguityError, match="both mean x"):
        import_survey(rig.record, rig.file(text))
    import_survey(rig.record, rig.file(text), Hints(columns={"x [m]": "ignore", "y [m]": "ignore"}))
    assert beyond(rig.record) == {"P1": ("position",)}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PLACES + "P3,5930000.0,3512005.0\n", "line 4.*swapped"),
        (PLACES + "P1,3512000.0,5930000.0\n", "line 4.*line 2 too"),
        ("pile,x [m],y [m]\nQ1,1.0,2.0\n", "no row has figures"),
        ("pile,rake [deg]\nP1,80\n", "line 2"),
    ],
)
def test_a_bad_file_stores_nothing(rig, text, message):
    with pytest.raises(InputError, match=message):
        import_survey(rig.record, rig.file(text))
    assert beyond(rig.record) == {}


@pytest.mark.parametrize("text", [PLACES, SCHEDULE.replace("3512002.5", "3512002.7")])
def test_a_survey_is_not_taken_for_a_schedule(rig, text):
    with pytest.raises(AmbiguityError, match=r"import survey.*--revised") as asked:
        import_schedule(rig.record, rig.file(text))
    assert rig.pile("P2").summary.plan.x == 3512002.5
    assert "P2" in import_schedule(rig.record, rig.file(text), asked.value.choices[0].hints).changed


def test_a_schedule_may_move_a_pile_that_is_not_driven(rig):
    moved = rig.file("pile,x [m],y [m]\nP3,3512005.4,5930000.0\n")
    assert import_schedule(rig.record, moved).changed == ["P3"]


def test_an_office_and_its_dossier_hold_a_survey_to_the_rigs_tolerances(rig, tmp_path):
    config = written(tmp_path / "office.toml", '[record]\npath = "office.db"\n')
    rig_stick.export_batches(rig.record, tmp_path / "stick")
    with Record(load_settings(config)) as office:
        office_stick.import_batches(office, tmp_path / "stick")
        import_survey(office, rig.file(PLACES))
        assert beyond(office) == {"P1": (), "P2": ("position",)}
    for format_, name in (("dossier", "dossier.zip"), ("pdf", "register.pdf")):
        assert (
            main(["export", format_, "--out", str(tmp_path / name), "--config", str(config)]) == 0
        )
    assert main(["verify", str(tmp_path / "dossier.zip")]) == 0
    text = pdf_text(tmp_path / "register.pdf")
    assert "Position off by 103 mm: MORE than 100 mm" in text
    assert "! P2" in text
