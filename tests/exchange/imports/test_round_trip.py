"""What `export diggs` writes, another site reads back."""

import pytest

from logger.engineering.judging.steps import DepthMark
from logger.exchange.imports.logs.enter import Given, import_log
from logger.record.models.summaries import Caveat
from logger.record.operations import driving
from tests.running import rammlog
from tests.sites import HARD, WITHOUT_MQTT, drive_pile, gap, open_site, pile_of, strike


@pytest.fixture
def carry(record, tmp_path):
    """Imports a pile of `record` at a site with a lighter hammer."""
    with open_site(
        tmp_path / "other", ram='"4000 kg"', text=WITHOUT_MQTT.replace("drop-6t", "own")
    ) as other:

        def carried(pile, **given):
            path = tmp_path / "piles.xml"
            path.unlink(missing_ok=True)
            exported = rammlog("export", "diggs", "--out", path, config=record.settings.file)
            assert exported.status == 0, exported.err
            done = import_log(other, path, pile, Given(**given))
            return done, pile_of(other, pile).drives[-1]

        yield carried


def figures(drive):
    return [
        pytest.approx((each.depth, each.length, each.blows), abs=1e-5)
        for each in drive.increments()
    ]


def plain(drive):
    return [(each.depth, each.length, each.blows) for each in drive.increments()]


def test_increments_rebound_and_hammer_come_back(record, carry):
    drive_pile(record, "A")
    drive_pile(record, "Süd-1.10", soft=0, hard=250)
    done, drive = carry("Süd-1.10", pile_type="c35")
    original = pile_of(record, "Süd-1.10").drives[0]
    assert plain(drive) == figures(original)
    assert drive.series[-1].resistance == pytest.approx(original.series[-1].resistance, rel=0.01)
    assert (done.pile.ground_level, done.doubts, done.pile.verdict.state) == (None, [], "met")


def test_a_drive_with_a_gap_and_depth_marks_comes_back(record, carry):
    driving.start(record, "A", pile_type="c35", depth=10.0)
    for depth in (10.1, 11.3, 10.9):
        strike(record, 80)
        gap(record, 0.3)
        strike(record, 20)
        driving.take_step(record, DepthMark(depth=depth))
    strike(record, 30)
    driving.finish(record)
    assert plain(carry("A")[1]) == figures(pile_of(record, "A").drives[0])


def test_a_restrike_stays_one(record, carry):
    drive_pile(record, "A")
    driving.start(record, "A", restrike=True)
    strike(record, 10)
    driving.finish(record)
    carry("A", record_number=1)
    assert carry("A", record_number=2)[0].pile.state == "restruck"


@pytest.mark.parametrize("flag", ["no_peak", "simulated"])
def test_doubt_is_not_lost_on_the_way(record, carry, flag):
    driving.start(record, "A", pile_type="c35", depth=14.0)
    strike(record, 250, HARD, flag)
    driving.finish(record)
    done, _ = carry("A", pile_type="c35")
    assert (done.pile.verdict.state, flag in done.doubts[0]) == ("doubtful", True)
    assert (Caveat.SIMULATED in done.pile.marks) == (flag == "simulated")
