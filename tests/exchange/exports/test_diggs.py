import subprocess
import sys
from pathlib import Path

import pytest
from lxml import etree

from logger.engineering.judging import steps
from logger.errors import InputError
from logger.record.operations import driving
from tests.exchange.exports.records import ODD_PILE, ODD_TEXTS, Rig
from tests.running import rammlog

SHAPES = {
    "round": 'width = "300 mm"',
    "square": 'width = "300 mm"',
    "octagonal": 'width = "300 mm"',
    "pipe": 'width = "300 mm"\nwall = "10 mm"',
    "h": 'width = "300 mm"\nheight = "300 mm"\nweb = "11 mm"\nflange = "19 mm"',
    "other": 'area = "150 cm2"',
}


@pytest.fixture(scope="module")
def exported(site, tmp_path_factory):
    return site.export("diggs", tmp_path_factory.mktemp("diggs") / "site.xml")


def pile_and_drive(path, name):
    root = etree.parse(path).getroot()
    pile = next(e for e in root.iterfind("{*}samplingFeature/*") if e.findtext("{*}name") == name)
    ref = f"#{pile.get('{http://www.opengis.net/gml/3.2}id')}"
    drives = root.iterfind("{*}constructionActivity/*")
    return pile, next(e for e in drives if ref in e.find("{*}samplingFeatureRef").values())


def test_pydiggs_passes_every_material_shape_and_state(exported, tmp_path):
    kinds = [(m, s) for m in ("timber", "concrete", "steel") for s in SHAPES]
    types = "".join(
        f'[pile_types.{m}-{s}]\nmaterial = "{m}"\nshape = "{s}"\n{SHAPES[s]}\n'
        'length = "16 m"\nmodulus = "30 GPa"\n'
        for m, s in kinds
    )
    rig = Rig(tmp_path, extra=types, helmet='"0 kg"\ncushion = "Beech"')
    for material, shape in kinds:
        rig.start(f"{material} {shape}", pile_type=f"{material}-{shape}")
        driving.take_step(rig.record, steps.Splice(length=2.0))
        rig.strike(10)
        driving.finish(rig.record)
    files = [exported, rig.export("diggs", tmp_path / "shapes.xml", language="de", units="us")]
    command = [Path(sys.executable).with_name("pydiggs"), "validate", "--fail-on", "warning"]
    checked = subprocess.run([*command, *files], capture_output=True, text=True)
    assert checked.returncode == 0, checked.stdout + checked.stderr


def test_the_table_holds_the_records_figures(exported):
    pile, drive = pile_and_drive(exported, "007")
    assert pile.findtext("{*}groundSurfaceElevation") == "2.4"
    assert drive.findtext(".//{*}ramWeight") == "58.8399"
    assert [e.text for e in drive.iterfind(".//{*}Property/{*}uom")] == ["m", "m", "kN.m", "m"]
    (row,) = drive.findtext(".//{*}dataValues").split()
    assert [float(cell) for cell in row.split(",")[:5]] == pytest.approx(
        [40, 0.195, 0.5, 0.8 * 58.8399 * 0.5, (10 * 0.007 + 30 * 0.010) / 40]
    )
    assert "EPSG" not in exported.read_text(encoding="utf-8")


def test_doubt_marks_and_texts_go_along(exported):
    def remarks(name):
        return [e.text for e in pile_and_drive(exported, name)[0].iterfind(".//{*}content")]

    def first_row(name):
        return pile_and_drive(exported, name)[1].findtext(".//{*}dataValues").split()[0].split(",")

    assert remarks(ODD_PILE)[-len(ODD_TEXTS) :] == ODD_TEXTS
    assert remarks("simulated")[0] == "SIMULATED, drop not checked"
    assert first_row("simulated")[-1] == "simulated"
    assert remarks("by-hand")[0] == "entered by hand" and remarks("imported")[0] == "imported"
    assert "corrected, drop not checked, changed after acceptance" in remarks("mended")[0]
    assert remarks("open")[0] == "Verdict: unfinished (met)"
    rebound, flags = first_row("mended")[-2:]
    assert rebound == "" and "no_peak" in flags


def read_back(rig, path, pile):
    options = ("--pile", pile, "--type", "c35")
    done = rammlog("import", "log", path, *options, config=rig.config)
    assert done.status == 0, done.err
    return rig.pile(pile)


def increments(pile):
    return [
        x for each in pile.drives[0].increments() for x in (each.depth, each.length, each.blows)
    ]


@pytest.mark.parametrize("pile", ["mended", "imported", "by-hand"])
def test_our_importer_reads_the_same_increments(site, exported, rig, pile):
    assert increments(read_back(rig, exported, pile)) == pytest.approx(increments(site.pile(pile)))


@pytest.mark.parametrize("flags", [(), ("simulated",), ("weak",)])
def test_a_round_trip_of_a_pile_with_no_position_proves_no_more_than_it(rig, tmp_path, flags):
    source = Rig(tmp_path / "source")
    source.start("P1", depth=12.0)
    source.strike(330, (3.5, 10.0), *flags)
    driving.finish(source.record)
    again = read_back(rig, source.export("diggs", tmp_path / "a.xml"), "P1")
    assert increments(again) == pytest.approx(increments(source.pile("P1")))
    assert (again.summary.verdict.state == "met") == (not flags)


def test_a_pile_that_was_not_driven_has_no_diggs(site, tmp_path):
    with pytest.raises(InputError, match="none of these piles has one"):
        site.export("diggs", tmp_path / "a.xml", pile="planned")
    assert list(tmp_path.iterdir()) == []
