"""Counted blows, depth marks, re-seating and set-up in the record: none gives a false "met"."""

import pytest

from logger.engineering.judging import steps
from logger.errors import InputError
from logger.presentation.timeline import timeline
from logger.record.maintenance.verify import verify
from logger.record.operations import corrections, counting, driving, recording
from logger.record.operations.preparing import prepare_drive
from logger.record.operations.recording import Observation
from tests.sites import HARD, SOFT, WITHOUT_MQTT, blow, open_site, pile_of

HOUR_S = 3600
RESEATED = steps.Gap(cause="reseated")
WITH_GATES = 'series = 10\nformula_without_rebound = "gates"'


class Rig:
    """Pile P1, open at 10 m, and a clock that only blows and waits move."""

    def __init__(self, folder, criteria="series = 10", *, rules=2, **settings):
        self.now_s = 1.8e9
        self.record = open_site(folder, WITHOUT_MQTT.replace("series = 10", criteria), **settings)
        self.record.clock = lambda: self.now_s
        key = driving.own_key(self.record, "P1")
        with self.record.write() as writer:
            started = prepare_drive(self.record, writer.view, key, pile_type="c35", depth=10.0)
            writer.append(started.changed(rules=rules))

    def see(self, *things):
        observations = []
        for each in things:
            self.now_s += 1.5
            observations.append(Observation(round(self.now_s * 1000), each))
        recording.store(self.record, observations)

    def strike(self, count, values=HARD, *flags):
        self.see(*[blow(*values, *flags)] * count)

    def key(self, count, *, mark=False):
        with self.record.write():
            for _ in range(count):
                self.now_s += 1.5
                counting.key_blow(self.record)
            if mark:
                counting.key_mark(self.record)

    def step(self, step):
        driving.take_step(self.record, step, by="Foreman")

    def restrike(self, after_h, values=HARD):
        self.now_s += after_h * HOUR_S
        driving.start(self.record, "P1", restrike=True)
        self.strike(10, values)
        driving.finish(self.record)

    @property
    def pile(self):
        return pile_of(self.record, "P1")

    @property
    def drive(self):
        return self.pile.drives[-1]

    @property
    def is_met(self):
        return self.pile.summary.verdict.state == "met"


@pytest.fixture
def new_rig(tmp_path):
    made = []

    def make(*arguments, **options):
        made.append(Rig(tmp_path, *arguments, **options))
        return made[-1]

    yield make
    with made[0].record as record:
        verify(record)  # It derives the tables again, and raises where they differ.


def depths(drive):
    return [round(each.depth, 4) for each in drive.counted_blows]


def test_a_mark_spreads_the_keyed_blows_and_a_replay_agrees(new_rig):
    rig = new_rig()
    rig.key(2, mark=True)
    rig.key(6)
    counting.undo(rig.record)
    assert depths(rig.drive) == [10.125, 10.25, *[10.25] * 5]
    rig.key(0, mark=True)
    rig.key(2)
    rig.see(steps.Gap(cause="no_target", distance=0.3), steps.Movement(distance=-0.05))
    rig.strike(2, (20, 8))
    rig.step(steps.DepthMark(depth=10.6))
    expected = [10.125, 10.25, 10.3, 10.35, 10.4, 10.45, 10.5, 10.53, 10.56, 10.58, 10.6]
    assert depths(rig.drive) == expected
    assert [(s.source, round(s.bottom, 3), s.blows) for s in rig.drive.stretches()] == [
        ("keyboard", 10.56, 9),
        ("measured", 10.6, 2),
    ]
    assert sum(each.blows for each in rig.drive.increments()) == 11
    assert not {"gaps", "corrected", "flagged"} & set(rig.pile.summary.marks)
    assert not [row for row in timeline(rig.pile) if row.event.body.kind in ("gap", "movement")]
    first = rig.drive.blows[0].id
    corrections.strike_out(rig.record, [first], by="Site engineer", reason="Not a blow")
    assert depths(rig.drive) == expected[1:]


@pytest.mark.parametrize(("rules", "expected"), [(2, [10.005, 10.01]), (1, [10.01, 10.02])])
def test_a_mark_corrects_depths_but_no_set(new_rig, rules, expected):
    rig = new_rig(rules=rules)
    rig.strike(30, (10, 7))
    rig.step(steps.DepthMark(depth=10.15))
    assert depths(rig.drive)[:2] == expected
    assert [each.set for each in rig.drive.series] == pytest.approx([0.01] * 3)
    assert not rig.is_met


def test_travel_in_a_gap_is_not_spread_over_the_blows_before_it(new_rig):
    rig = new_rig()
    rig.strike(2, (10, 7))
    rig.see(RESEATED)
    rig.strike(2, (10, 7))
    rig.step(steps.DepthMark(depth=13.0))
    assert depths(rig.drive) == [10.01, 10.02, 12.99, 13.0]


@pytest.mark.parametrize(("criteria", "met"), [("series = 10", False), (WITH_GATES, True)])
def test_keyed_blows_prove_nothing_that_needs_a_rebound(new_rig, criteria, met):
    rig = new_rig(criteria)
    counting.begin(rig.record, spacing=0.02)
    for _ in range(3):
        rig.key(20, mark=True)
    assert not rig.is_met  # The first count began at no mark.
    rig.key(20, mark=True)
    assert rig.is_met == met
    rig.step(steps.DepthMark(depth=10.2))  # Marks were missed, so the counts were too high.
    assert not rig.is_met


def test_a_slow_gauges_blows_prove_nothing_and_mark_no_missing_data(new_rig):
    rig = new_rig()
    rig.strike(35, (3.5, None), "low_rate", "counted")
    assert not rig.is_met
    rig.see(RESEATED.changed(witness="counted"))
    rig.strike(30)
    assert (rig.is_met, rig.pile.summary.marks) == (True, ())
    assert [(s.source, s.blows) for s in rig.drive.stretches()] == [
        ("slow_count", 35),
        ("measured", 30),
    ]


def test_a_blow_that_gauge_and_keyboard_both_saw_counts_once(new_rig):
    rig = new_rig()
    rig.key(5)
    impacts_ms = [round((rig.now_s - late_s) * 1000) for late_s in (1.7, 0.2)]
    for impact_ms in impacts_ms:
        recording.store(rig.record, [Observation(impact_ms, blow(*HARD))])
    with pytest.raises(InputError, match="gauge counts"):
        counting.key_blow(rig.record)
    with pytest.raises(InputError, match="no key to take back"):
        counting.undo(rig.record)
    assert [(s.source, s.blows) for s in rig.drive.stretches()] == [
        ("keyboard", 3),
        ("measured", 2),
    ]


@pytest.mark.parametrize(("since_mark", "verdict"), [(40, "met"), (2, "doubtful")])
def test_the_first_measured_blows_are_compared_with_the_latest_count(new_rig, since_mark, verdict):
    rig = new_rig()
    rig.key(0, mark=True)
    rig.key(10, mark=True)
    rig.key(since_mark)
    rig.strike(30)
    assert rig.pile.summary.verdict.state == verdict


def test_one_count_that_may_span_a_missed_mark_proves_nothing(new_rig):
    rig = new_rig(WITH_GATES, series_required=1)
    counting.begin(rig.record, spacing=0.02)
    for blows in (5, 10, 20):
        rig.key(blows, mark=True)
    assert [each.why for each in rig.pile.summary.verdict.reasons if each.holds is False] == [
        "count_jumped"
    ]
    rig.key(20, mark=True)
    assert rig.is_met


def test_a_stray_key_on_a_pile_that_is_met_can_be_taken_back(new_rig):
    rig = new_rig()
    rig.strike(30)
    rig.key(1)
    assert not rig.is_met
    counting.undo(rig.record)
    counting.undo(rig.record)
    assert (rig.is_met, rig.pile.summary.blow_count, rig.pile.summary.marks) == (True, 30, ())


def test_many_keyed_blows_without_a_mark_are_refusal(new_rig):
    rig = new_rig('series = 10\nrefusal = { blows = 2, per = "25 mm", over = "75 mm" }')
    rig.key(19)
    assert rig.pile.summary.verdict.state == "not_met"
    rig.key(2)
    assert rig.pile.summary.verdict.state == "refusal"


@pytest.mark.parametrize(
    ("between", "met"),
    [
        ([RESEATED], False),
        ([RESEATED, steps.HammerStood()], True),
        ([RESEATED.changed(witness="still")], True),
        ([RESEATED.changed(witness="counted")], False),
        ([RESEATED, steps.HammerStood(), RESEATED], False),
        ([RESEATED, steps.Movement(distance=0.02), steps.HammerStood()], False),
    ],
)
def test_series_count_across_a_reseating_only_with_a_witness(new_rig, between, met):
    rig = new_rig()
    rig.strike(14)
    for step in between:
        (rig.step if isinstance(step, steps.HammerStood) else rig.see)(step)
    rig.strike(16)
    assert rig.is_met == met
    assert not met or rig.pile.summary.marks == ()


@pytest.mark.parametrize(
    ("rules", "seen"),
    [
        (1, [RESEATED]),
        (2, [steps.Gap(cause="disconnected"), RESEATED]),
        (2, [steps.Gap(cause="no_target", distance=0.004), RESEATED]),
        (2, [blow(None, None), RESEATED]),
    ],
)
def test_nobody_can_vouch_against_the_gauge(new_rig, rules, seen):
    rig = new_rig(rules=rules)
    rig.strike(20)
    rig.see(*seen)
    with pytest.raises(InputError, match="no re-seating"):
        rig.step(steps.HammerStood())


def test_a_restrike_whose_first_blows_were_only_counted_proves_nothing(new_rig):
    rig = new_rig()
    rig.strike(30)
    driving.finish(rig.record)
    driving.start(rig.record, "P1", restrike=True)
    with pytest.raises(InputError, match="first blows"):
        rig.key(1)
    rig.strike(3, (3.5, None), "low_rate", "counted")
    rig.strike(20)
    assert not rig.is_met


@pytest.mark.parametrize(
    ("more", "restrikes", "met", "due"),
    [
        ("", [(48, HARD)], False, False),
        ('restrike_after = "1 d"', [], False, True),
        ('restrike_after = "1 d"', [(24, HARD)], True, False),
        ('restrike_after = "1 d"', [(23, HARD)], False, True),
        ('restrike_after = "1 d"', [(23, HARD), (2, HARD)], False, True),
        ('restrike_after = "1 d"', [(24, SOFT), (24, HARD)], True, False),
        ('restrike_after = "1 d"', [(24, HARD), (24, SOFT)], False, False),
        ('restrike_after = "1 d"\nmin_depth = "12 m"', [(24, HARD)], False, False),
    ],
)
def test_a_restrike_after_the_wait_proves_a_pile_that_ended_short(
    new_rig, more, restrikes, met, due
):
    rig = new_rig(f"series = 10\n{more}")
    rig.strike(30, SOFT)
    driving.finish(rig.record)
    for after_h, values in restrikes:
        rig.restrike(after_h, values)
    summary = rig.pile.summary
    assert rig.is_met == met
    due_s = summary.restrike_due and summary.restrike_due.timestamp()
    assert due_s == (rig.now_s + 24 * HOUR_S if due else None)
