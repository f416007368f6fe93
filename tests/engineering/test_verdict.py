import ast
import math
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from logger.engineering.dynamic.formulas import Formula, resistance
from logger.engineering.judging import steps
from logger.engineering.judging.checks import allowed_set
from logger.engineering.judging.verdict import (
    Reason,
    ReasonCode,
    Verdict,
    VerdictState,
    lowest_governs,
)
from logger.words import Words
from logger.words.catalog import translations
from logger.words.reasons import reason_text
from tests.engineering.drives import is_met, new_drive, states, strike, whys
from tests.sites import HARD, SOFT, blow

GAP = steps.Gap(cause="no_target")
DIESEL = {"kind": "diesel", "drop": 3.5, "drop_from": "blow_rate", "efficiency": 0.5}


def only(**criteria):
    return new_drive(required_resistance=None, **criteria)


def tally(values=HARD, blows=10, **more):
    set_, rebound = values
    return steps.ManualCount(
        blows=blows, penetration=set_ * blows / 1000, rebound=rebound and rebound / 1000, **more
    )


def test_it_is_met_with_the_last_blow_of_the_third_good_series():
    drive = new_drive()
    assert set(strike(drive, 10, SOFT) + strike(drive, 29)) == {VerdictState.NOT_MET}
    assert strike(drive, 1) == [VerdictState.MET]
    assert drive.verdict().series == (2, 3, 4)


def test_a_series_takes_the_formula_on_its_means():
    drive = new_drive()
    states(drive, [blow(3, 10.5), blow(4, 9.5)] * 5)
    series = drive.closed_series[0]
    expected = resistance(Formula.KAFKA, drive.inputs.impact(0.5, 0), 0.0035, 0.010).value
    assert series.resistance == pytest.approx(expected)
    assert series.by_formula()[Formula.KAFKA].value == series.resistance


def test_the_band_comes_from_scatter_and_resolution():
    def band(blows):
        drive = new_drive()
        states(drive, blows)
        return drive.closed_series[0].band

    def at(spread):
        impact = new_drive().inputs.impact(0.5, 0)
        ways = (spread, -spread)
        return [resistance(Formula.KAFKA, impact, 0.0035 + d, 0.010 + d).value for d in ways]

    assert band([blow(3, 10.5), blow(4, 9.5)] * 5) == pytest.approx(at(2 * 0.0005 / 3))
    assert band([blow(*HARD, resolution=0.001)] * 10) == pytest.approx(at(0.002 / math.sqrt(12)))


@pytest.mark.parametrize(
    ("criteria", "met"),
    [
        ({"working_load": "800 kN", "safety_factor": 2.0}, True),
        ({"working_load": "900 kN", "safety_factor": 2.0}, False),
        ({"max_set": "35 mm"}, True),
        ({"max_set": "34 mm"}, False),
        ({"min_depth": "14.105 m"}, True),
        ({"min_depth": "14.11 m"}, False),
        ({"toe_level": "-12.1 m"}, True),
        ({"toe_level": "-12.2 m"}, False),
        ({"max_set": "35 mm", "min_depth": "15 m"}, False),
        ({"max_set": "35 mm", "min_drop": "0.6 m"}, False),
        ({}, False),
    ],
)
def test_each_criterion(criteria, met):
    drive = only(inputs={"depth": 14, "ground_level": 2}, **criteria)
    strike(drive, 30)
    assert is_met(drive) is met


@pytest.mark.parametrize(
    ("set_mm", "energy", "why"),
    [
        (3.5, 23.5e3, set()),
        (3.4, 23.5e3, {ReasonCode.TEST_PILES}),
        (3.5, 30e3, {ReasonCode.LESS_ENERGY}),
    ],
)
def test_no_softer_than_the_test_piles_at_the_same_energy(set_mm, energy, why):
    references = [{"pile": "T1", "set": set_mm / 1000, "energy": energy}]
    drive = only(like_test_piles=True, inputs={"references": references})
    strike(drive, 30)
    assert whys(drive) == why


def test_without_test_piles_nothing_compares():
    drive = only(like_test_piles=True)
    strike(drive, 30)
    assert whys(drive) == {ReasonCode.NO_TEST_PILES}


def test_refusal_is_its_own_verdict_and_taps_are_no_refusal():
    drive = new_drive(min_depth=15, refusal={})
    assert strike(drive, 30, (2.5, 10))[-2:] == [VerdictState.NOT_MET, VerdictState.REFUSAL]
    assert VerdictState.REFUSAL not in strike(drive, 40, (0.2, 6))


def test_depth_alone_needs_a_blow_and_a_depth_that_the_pile_can_have():
    drive = only(min_depth=12, inputs={"depth": 14})
    assert whys(drive) == {ReasonCode.NO_BLOWS}
    assert strike(drive, 1) == [VerdictState.MET]
    drive.apply(steps.Gap(cause="no_target", distance=4))
    assert ReasonCode.TOO_DEEP in whys(drive) and not is_met(drive)


@pytest.mark.parametrize(
    "step",
    [
        GAP,
        steps.Movement(distance=0.02),
        steps.Movement(distance=-0.02),
        steps.Splice(length=1),
        steps.CushionChange(cushion="oak"),
        steps.FollowerChange(follower={"mass": 100}),
    ],
)
def test_no_run_of_series_spans_a_gap_or_a_change(step):
    drive = new_drive()
    strike(drive, 25)
    drive.apply(step)
    assert VerdictState.MET not in strike(drive, 29)
    assert ReasonCode.COUNT_RESTARTED in whys(drive)
    assert strike(drive, 1) == [VerdictState.MET]
    assert drive.closed_series[2].penetration == pytest.approx(5 * 0.0035)


def test_after_the_last_blow_a_gap_spoils_nothing_but_a_movement_does():
    drive = new_drive()
    strike(drive, 30)
    drive.apply(GAP)
    assert is_met(drive)
    drive.apply(steps.Movement(distance=0.011))
    assert not is_met(drive)


def test_a_pile_that_creeps_between_its_blows_is_never_met():
    drive = new_drive()
    for _ in range(100):
        assert strike(drive, 1) != [VerdictState.MET]
        drive.apply(steps.Movement(distance=0.004))


@pytest.mark.parametrize(
    "spoiled",
    [
        blow(3.5, None, "no_peak"),
        blow(3.5, None, "low_rate"),
        blow(None, None, "no_set"),
        blow(*HARD, "doubtful"),
        blow(*HARD, "from_a_later_release"),
        blow(-2, 10),
        blow(3.5, 0),
        blow(3.5, -4),
        blow(math.nan, 10),
        blow(3.5, math.nan),
        blow(-math.inf, math.inf),
    ],
)
def test_one_doubtful_blow_spoils_its_series(spoiled):
    drive = new_drive()
    strike(drive, 29)
    assert states(drive, [spoiled]) == [VerdictState.DOUBTFUL]
    assert drive.verdict().resistance is None
    assert strike(drive, 30)[-2:] == [VerdictState.NOT_MET, VerdictState.MET]


def test_softer_blows_after_the_judged_series_hold_the_verdict():
    drive = new_drive()
    strike(drive, 30, (5, 9))
    strike(drive, 1, (9.9, 9))
    assert whys(drive) == {ReasonCode.SOFTER_SINCE}


def test_an_assumed_hammer_proves_nothing():
    assert strike(new_drive(inputs={"unconfirmed": True}), 30)[-1] is VerdictState.DOUBTFUL


@pytest.mark.parametrize("measured", [False, True])
def test_a_greatest_set_is_not_met_by_a_lower_drop(measured):
    drive = only(max_set="30 mm", hammer={"drop_from": "gauge"} if measured else None)
    strike(drive, 20, (8, 4.3), drop=0.5 if measured else None)
    if not measured:
        drive.apply(steps.DropChange(drop=0.125))
    assert VerdictState.MET not in strike(drive, 60, (1.1, 4.8), drop=0.125 if measured else None)
    assert whys(drive) == {ReasonCode.LOW_DROP}


def test_a_drop_that_the_gauge_should_give_is_not_taken_from_the_settings():
    assert strike(new_drive(hammer={"drop_from": "gauge"}), 30)[-1] is VerdictState.DOUBTFUL


def test_a_diesels_first_blow_has_no_stroke_and_does_not_lower_the_set():
    drive = new_drive(hammer=DIESEL)
    strike(drive, 1, (0.5, 5))
    strike(drive, 29, period=0.85)
    first = drive.closed_series[0]
    assert (first.set, first.drop) == pytest.approx((0.0035, 1.23 * 0.85**2 - 0.1))
    assert is_met(drive)


@pytest.mark.parametrize("period", [1.7, 2.55, 60, 1e200, -0.85, math.nan, None])
def test_a_period_across_a_missed_blow_gives_no_stroke(period):
    drive = new_drive(hammer=DIESEL)
    strike(drive, 5, period=0.85)
    assert [drive.strike(blow(*HARD, period=period)).drop for _ in range(3)] == [None] * 3
    assert drive.strike(blow(*HARD, period=0.85)).drop == pytest.approx(0.79, abs=0.01)


def test_series_by_hand_are_judged_like_measured_ones():
    drive = new_drive()
    for values in (SOFT, (6, 10), HARD, HARD):
        assert not is_met(drive)
        drive.apply(tally(values))
    drive.apply(tally())
    assert is_met(drive)
    drive.apply(tally(blows=4))
    assert not is_met(drive)


@pytest.mark.parametrize(
    ("criteria", "met"), [({}, False), ({"formula_without_rebound": "janbu"}, True)]
)
def test_a_count_without_rebound_needs_its_own_formula(criteria, met):
    drive = new_drive(**criteria)
    for _ in range(3):
        drive.apply(tally((2, None)))
    assert is_met(drive) is met


@pytest.mark.parametrize("values", [(1, 6), (1, 2)], ids=["weak", "implausible"])
def test_weak_series_by_hand(values):
    drive = new_drive()
    for each in (SOFT, (6, 8), *[values] * 4):
        drive.apply(tally(each))
        assert not is_met(drive)


def test_a_restrike_is_judged_on_its_first_blows():
    drive = new_drive(restrike_blows=5, inputs={"restrike": True})
    assert strike(drive, 5)[-2:] == [VerdictState.NOT_MET, VerdictState.MET]
    relaxed = new_drive(restrike_blows=5, inputs={"restrike": True})
    assert VerdictState.MET not in strike(relaxed, 5, SOFT) + strike(relaxed, 40)


def test_a_gap_does_not_hide_a_restrikes_soft_first_blows():
    drive = new_drive(inputs={"restrike": True})
    strike(drive, 4, (12, 6))
    drive.apply(GAP)
    assert VerdictState.MET not in strike(drive, 30)


def test_the_lower_of_drive_and_restrike_governs():
    high, low = Verdict(VerdictState.MET, (), 2e6), Verdict(VerdictState.MET, (), 1.6e6)
    assert lowest_governs([high, low])[1].resistance == 1.6e6
    assert (
        lowest_governs([Verdict(VerdictState.NOT_MET, (), 1e6), high])[1].state
        is VerdictState.NOT_MET
    )
    assert (
        lowest_governs([high, Verdict(VerdictState.DOUBTFUL, ())])[1].state is VerdictState.DOUBTFUL
    )


def test_a_calibration_holds_only_for_its_formula():
    def value(formula, **calibration):
        drive = new_drive(formula=formula, inputs={"calibration": calibration.get("of")})
        strike(drive, 10)
        return drive.closed_series[0].resistance

    higher = {"formula": "kafka", "restitution": 0.6, "factor": 1.2}
    assert value("stern", of=higher) == value("stern")
    assert value("kafka", of={"formula": "kafka", "factor": 0.8}) == 0.8 * value("kafka")


def test_the_allowed_set_just_proves_the_load():
    drive = new_drive(inputs={"calibration": {"formula": "kafka", "factor": 0.9}})
    strike(drive, 10)
    allowed = allowed_set(drive.closed_series[0], drive.inputs)
    strike(drive, 10, (allowed * 100, HARD[1]))
    assert drive.closed_series[1].resistance == pytest.approx(1500e3)


readings = st.none() | st.floats(-1000, 1000) | st.sampled_from([0.0, math.nan, math.inf])


@given(
    st.sampled_from(Formula),
    st.lists(st.builds(steps.Blow, readings, readings, drop=readings), min_size=3, max_size=12),
)
def test_no_reading_gives_nan_or_infinity(formula, blows):
    drive = new_drive(formula=formula, series=2, series_required=1, refusal={})
    for each in blows:
        judged, verdict = drive.strike(each), drive.verdict()
        values = (judged.depth, judged.energy, judged.resistance, verdict.resistance)
        assert all(math.isfinite(value) for value in values if value is not None)
        assert verdict.reasons


def test_reasons_in_plain_words():
    short = Reason(ReasonCode.RESISTANCE, False, 14, 1420e3, 1500e3)
    assert reason_text(short, Words()) == "series 14: 1,420 of 1,500 kN"
    assert reason_text(short, Words("de")) == "Hitze 14: 1.420 von 1.500 kN"
    assert reason_text(short, Words(units="us")) == "series 14: 319.2 of 337.2 kip"
    near_miss = Reason(ReasonCode.RESISTANCE, False, 3, 1499.9e3, 1500e3)
    assert reason_text(near_miss, Words()) == "series 3: 1,499 of 1,500 kN"


@pytest.mark.parametrize("why", ReasonCode)
def test_every_reason_has_both_languages(why):
    reason = Reason(why, False, 2, 0.5, 0.25, "weak")
    assert reason_text(reason, Words()) != reason_text(reason, Words("de"))


def test_every_fault_has_its_german():
    package = Path(steps.__file__).parents[2]
    sources = [*package.glob("engineering/**/*.py"), *package.glob("validation/*.py")]
    calls = [node for path in sources for node in ast.walk(ast.parse(path.read_text("utf-8")))]
    templates = {
        call.args[0].value
        for call in calls
        if isinstance(call, ast.Call) and getattr(call.func, "id", None) == "InputError"
        if isinstance(call.args[0], ast.Constant)
    }
    assert len(templates) > 30
    assert templates - translations("de").keys() == set()
