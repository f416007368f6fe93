"""Each protocol records a simulated pile through `rammlog run`, with an unplug on the way."""

import pytest

from firmware_bridge.simulator import GAUGES, SimulatedRig
from tests.firmware_bridge.reading import idle_until, site_for
from tests.running import health_of, rammlog, service, wait_for

pytestmark = pytest.mark.slow

SLOW = [name for name, gauge in GAUGES.items() if gauge().real_time_only]


def shown(config):
    return rammlog("pile", "show", "P1", "--json", config=config).json


def record_across_an_unplug(folder, name, drive):
    """The pile as shown, the blows that the gauge saw, and the one that it did not."""
    with SimulatedRig(folder / "gauge", gauge=GAUGES[name]()) as rig:
        config = site_for(folder, *rig.gauge_settings())

        def wait_until_connected_is(wanted):
            wait_for(lambda: (h := health_of(config)) and h.gauges[0].connected == wanted)

        with service(config):
            start = ["pile", "start", "P1", "--type", "c35", "--depth", "14.5 m"]
            assert rammlog(*start, config=config).status == 0
            rig.wait_for_reader()
            truth = drive(rig, config, 14.5)
            rig.unplug()
            wait_until_connected_is(False)
            (unseen,) = rig.drive(1, None, blows=1, start_depth_m=truth[-1].depth_m)
            rig.plug()
            wait_until_connected_is(True)
            rig.wait_for_reader()
            truth += drive(rig, config, unseen.depth_m)
            assert rammlog("pile", "finish", config=config).status == 0
    pile = shown(config)
    assert "gap" in [event["kind"] for event in pile["events"]]
    assert all("simulated" in blow["flags"] for blow in pile["blows"])
    return pile, truth, unseen


@pytest.mark.parametrize("name", [name for name in GAUGES if name not in SLOW])
def test_a_pile_is_recorded_across_an_unplug(tmp_path, name):
    def drive(rig, _, depth_m):
        return rig.drive(1, None, blows=30, start_depth_m=depth_m)

    pile, truth, unseen = record_across_an_unplug(tmp_path, name, drive)
    assert pile["verdict"] == "met"
    sets, rebounds = [b.set_mm for b in truth], [b.rebound_mm for b in truth]
    assert [b["set_mm"] for b in pile["blows"]] == pytest.approx(sets, abs=0.1)
    assert [b["rebound_mm"] for b in pile["blows"]] == pytest.approx(rebounds, abs=0.2)
    # A gauge that reports blows cannot tell how far the unseen one went.
    depth_m = truth[-1].depth_m - (unseen.set_mm / 1000 if name == "blow-lines" else 0)
    assert pile["depth_m"] == pytest.approx(depth_m, abs=0.002)


@pytest.mark.parametrize("name", SLOW)
def test_a_slow_gauge_gives_sets_and_depth_across_an_unplug(tmp_path, name):
    """Its readings are timed as they arrive, so a stall of this machine may cost it a blow.

    The record then holds that way as a gap or as movement, and the depth stays true.
    """

    def drive_until_two_more_are_stored(rig, config, depth_m):
        truth, wanted = [], shown(config)["blow_count"] + 2

        def strike_and_count():
            start_m = truth[-1].depth_m if truth else depth_m
            truth.extend(rig.drive(blows=2, start_depth_m=start_m))
            return shown(config)["blow_count"] >= wanted

        wait_for(strike_and_count)
        reached_m = pytest.approx(truth[-1].depth_m, abs=0.002)
        # Movement is told only once it is over.
        idle_until(rig, lambda: shown(config)["depth_m"] == reached_m)
        return truth

    pile, truth, _ = record_across_an_unplug(tmp_path, name, drive_until_two_more_are_stored)
    assert pile["verdict"] != "met"
    assert all(blow["rebound_mm"] is None for blow in pile["blows"])
    sets = [blow["set_mm"] for blow in pile["blows"]]
    if [event["kind"] for event in pile["events"]].count("gap") == 1:  # the unplug, and no stall
        assert sets == pytest.approx([true.set_mm for true in truth], abs=1.0)
    later = iter(truth)
    for set_mm in filter(None, sets):
        assert any(true.set_mm == pytest.approx(set_mm, abs=1.0) for true in later)
    assert len(pile["blows"]) <= len(truth)
    assert pile["depth_m"] == pytest.approx(truth[-1].depth_m, abs=0.002)
