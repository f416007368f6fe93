"""Moves pass the checks of figures, and no kind of entry brings a figure past them unnoticed."""

from typing import get_args

from pydantic import BaseModel

from logger.record.admission.gate import CHECKED_KINDS
from logger.record.journal import entries
from tests.verdicts.job import SIGNED

UNCHECKED = {
    entries.BlowStruck: "what a gauge gives is never refused",
    entries.Fitted: "worked out from the traces",
    entries.DriveReported: "what the office sends is never refused",
    entries.ClockJumped: "the service measures it",
    entries.GaugeChecked: "any figure may be compared; it changes no verdict",
    entries.Site: "the settings' own",
    entries.Calibrated: "worked out from a load test, which is checked",
    entries.Decided: "copied from the pile's summary",
    entries.Remarked: "the depth is the drive's own",
    entries.CutOff: "compared with the toe by its operation; changes no verdict",
    entries.Surveyed: "coordinates and levels can be anything; the type of the rake bounds it",
}


def has_figure(annotation):
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return any(has_figure(field.annotation) for field in annotation.model_fields.values())
    return annotation is float or any(map(has_figure, get_args(annotation)))


def test_every_kind_with_a_figure_is_known_to_the_gate():
    kinds = [*entries.BODIES.values(), entries.StepTaken]
    with_figures = {kind for kind in kinds if has_figure(kind)}
    assert {entries.StepTaken, entries.DriveMoved, entries.Planned} <= with_figures
    assert with_figures - CHECKED_KINDS - UNCHECKED.keys() == set()
    assert not CHECKED_KINDS & UNCHECKED.keys()


def test_series_cannot_be_moved_to_below_the_length_of_a_pile(rig):
    rig.drive("P1", 50, "--type c35 --depth '15.8 m'")
    rig.drive("P2", 400, "--type c35 --depth '5 m'")
    refusal = rig.run(f"fix move P2 --series 2-3 --to P1 {SIGNED}", status=2).err
    assert "more than the pile's length of 16" in refusal
    assert [rig.pile(name)["blow_count"] for name in ("P1", "P2")] == [30, 30]


def test_series_take_their_change_of_drop_along(rig):
    rig.drive("P1", 50)
    rig.run("pile start P2 --type c35 --depth '13 m'")
    rig.run("pile drop '1 m'")
    for _ in range(2):
        rig.run("pile series --blows 10 --set '50 mm' --rebound '12 mm' --drop '1 m'")
    rig.run("pile finish")
    rig.run(f"fix move P2 --series 2 --to P1 {SIGNED}")
    assert rig.pile("P1")["blow_count"] == 40


def test_a_logged_drop_cannot_be_moved_to_a_drive_that_stated_far_less(rig):
    rig.drive("P1", 50)
    card = rig.config.with_name("card.csv")
    rows = ["Series;Blows;Drop (cm);Penetration (mm);Rebound (mm)", "1;10;50;50;8", "2;10;120;50;8"]
    card.write_text("\n".join(rows))
    rig.run(f"import log '{card}' --pile P2 --type c35")
    refusal = rig.run(f"fix move P2 --series 2 --to P1 {SIGNED}", status=2).err
    assert "far above the stated" in refusal
