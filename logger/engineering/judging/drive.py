"""One drive, step by step. All changes of its state are in this file."""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple, assert_never

from firmware_bridge.flags import Flag as GaugeFlag
from logger.engineering.dynamic.formulas import Formula, Impact, resistance_value
from logger.engineering.inputs.drive_inputs import DriveInputs
from logger.engineering.judging import steps, thresholds
from logger.engineering.judging.anomalies import HammerWatch, PileWatch, Sample
from logger.engineering.judging.checks import ROUNDING, Nearness
from logger.engineering.judging.depth_marks import DepthCorrection, SinceMark
from logger.engineering.judging.flags import (
    Flag,
    doubts_among,
    is_implausible,
    reliability,
    shortening,
)
from logger.engineering.judging.judge import Evidence, judge
from logger.engineering.judging.keyed import KeyedBlows
from logger.engineering.judging.possible_steps import is_credible_drop
from logger.engineering.judging.reseating import is_reseating
from logger.engineering.judging.series import (
    JudgedBlow,
    Series,
    Source,
    counted_series,
    measured_series,
)
from logger.engineering.judging.steps import Blow, ManualCount, Step
from logger.engineering.judging.verdict import Verdict

_WEAK_FLAGS = frozenset({Flag.WEAK, Flag.IMPLAUSIBLE})
# Both have a set that was read, and may have a rebound.
_HAND_AND_GAUGE = {Source.BY_HAND, Source.MEASURED}


class _Setting(NamedTuple):
    """What stays the same from blow to blow while the inputs and the drop do."""

    inputs: DriveInputs
    drop: float
    impact: Impact
    factor: float
    nearness: Nearness


class Drive:
    """Takes blows and other steps in their order. Each costs the same, however long the drive."""

    def __init__(
        self, inputs: DriveInputs, *, any_counted_drop: bool = False, first_rules: bool = False
    ) -> None:
        """`any_counted_drop` believes every drop of a hand count, as the first release does.

        Under the `first_rules` a depth mark corrects nothing, and no gap is bridged.
        """
        self._first_rules = first_rules
        self.inputs = inputs
        self._any_counted_drop = any_counted_drop
        self.depth = inputs.depth
        self.blow_count = 0
        self.closed_series: list[Series] = []
        self._open: list[JudgedBlow] = []
        self._open_depth = self.depth
        self._hammer_watch = HammerWatch()
        self._pile_watch = PileWatch()
        self._last_period: float | None = None
        self._last_setting: _Setting | None = None
        self._run_start = 0  # the first closed series since the last gap or change
        self._gaps_since: list[steps.Gap] = []  # the last blow
        self._last_set_seen = False
        self.counting: steps.Counting | None = None  # while the keyboard counts
        self.correction: DepthCorrection | None = None  # of earlier depths, by the last step
        self._source: Source | None = None  # of the last blow
        self._keyed = KeyedBlows()
        self._since_mark = SinceMark(self.depth, 0)
        self._moved_since = 0.0  # the last blow
        self._moved_in_series = 0.0
        self._weak_in_a_row = 0
        refusal = inputs.criteria.refusal
        self._sound_sets: deque[float] = deque(maxlen=refusal.window if refusal else 0)

    @property
    def open_series(self) -> Series | None:
        if self._keyed.count:
            return self._unproven_keyed()
        return self._measured(complete=False) if self._open else None

    @property
    def is_reseated(self) -> bool:
        """Whether the series can go on, if someone saw that the hammer stood still."""
        return not self._first_rules and self._last_set_seen and is_reseating(self._gaps_since)

    @property
    def keyed_since_mark(self) -> int:
        return self._keyed.count

    def start_at(self, depth: float) -> None:
        """Before any step: another depth than that of the inputs."""
        self.depth = self._since_mark.depth = depth

    def verdict(self) -> Verdict:
        return judge(self.evidence())

    def evidence(self) -> Evidence:
        moved = (
            self._moved_since if abs(self._moved_since) > thresholds.UNEXPLAINED_MOVEMENT else None
        )
        return Evidence(
            inputs=self.inputs,
            depth=self.depth,
            series=self.closed_series,
            run_start=self._run_start,
            open_series=self.open_series,
            blow_count=self.blow_count,
            broken=self._pile_watch.broken,
            set_rose=self._pile_watch.rising,
            weak_in_a_row=self._weak_in_a_row,
            gap_since=bool(self._gaps_since),
            moved_since=moved,
            sound_sets=self._sets_at_most(),
            reseated_since=self.is_reseated,
        )

    def strike(self, blow: Blow) -> JudgedBlow:
        self._go_on()
        self._come_from(_source_of(blow))
        self.blow_count += 1
        self._since_mark.blows += 1
        if self._source is Source.KEYBOARD:
            return self._take_keyed(blow)
        set_, rebound = _finite(blow.set), _finite(blow.rebound)
        self._last_set_seen = set_ is not None
        self.depth += set_ or 0.0
        drop = self._drop_of(blow)
        flags = [*blow.flags]
        energy = value = None
        if drop is None:
            flags.append(Flag.NO_DROP)
        if set_ is None:
            flags.append(GaugeFlag.NO_SET)
        elif drop is not None:
            setting = self._setting(drop)
            energy = setting.impact.delivered_energy
            if set_ < thresholds.LEAST_CREDIBLE_SET:
                flags.append(Flag.IMPLAUSIBLE)
            upward = None if rebound is None else max(rebound, 0.0)
            value = self._weigh(setting, max(set_, 0.0), upward, flags)
        named = _named(tuple(flags))
        self._note_soundness(set_, named, 1)
        judged = JudgedBlow(
            series=len(self.closed_series) + 1,
            depth=self.depth,
            set=set_,
            rebound=rebound,
            drop=drop,
            energy=energy,
            resistance=value,
            period=blow.period,
            resolution=_finite(blow.resolution),
            flags=named,
        )
        self._open.append(judged)
        self._open_depth = self.depth
        if len(self._open) >= self._series_size:
            self._close(self._measured(complete=True))
        return judged

    def apply(self, step: Step) -> None:
        hammer, pile = self.inputs.hammer, self.inputs.pile
        self.correction = None
        match step:
            case steps.ManualCount():
                self._take_manual_count(step)
            case steps.Movement() | steps.Gap() if self.counting:
                pass  # The gauge is not on the pile, and the marks give the depth.
            case steps.Movement():
                self._move(step.distance)
            case steps.Gap():
                self._take_gap(step)
            case steps.DepthMark():
                self._take_mark(step)
            case steps.Counting():
                self._go_on()
                self._end_run()
                self.counting, self._keyed, self._last_set_seen = step, KeyedBlows(), False
            case steps.HammerStood():
                if self.is_reseated:
                    self._gaps_since = []
            case steps.DropChange():
                # A greatest set still belongs to the drop that it was given for.
                criteria = self.inputs.criteria.changed(min_drop=self.inputs.least_drop)
                self.inputs = self.inputs.changed(
                    hammer=steps.hammer_after(step, hammer), criteria=criteria
                )
                self._weak_in_a_row = 0
            case steps.DropConfirmed():
                self._trust_hammer()
            case steps.PileInspected():
                self._end_run()
                self._pile_watch = PileWatch()
            case steps.Splice():
                mass = None if step.mass is None else pile.whole_mass + step.mass
                self._start_anew(pile=pile.with_length(pile.length + step.length, mass))
            case steps.FollowerChange():
                self._start_anew(hammer=steps.hammer_after(step, hammer))
            case steps.CushionChange():
                self._change_cushion(step)
            case _:
                assert_never(step)

    def note_measured_drop(self, *, holds: bool, was_weak: bool) -> None:
        """What a fit shows of the last series, which the blows alone may have called weak."""
        if holds and was_weak:
            self._trust_hammer()
        self._hammer_watch.is_measured = holds

    def _drop_of(self, blow: Blow) -> float | None:
        hammer, period, last = self.inputs.hammer, _finite(blow.period), self._last_period
        drop = hammer.drop_of(_finite(blow.drop), period)
        if hammer.drop_from == "blow_rate" and blow.drop is None:
            if drop and period and last and period > thresholds.LONGER_PERIOD * last:
                return None
            self._last_period = period if drop else None
        return drop

    def _setting(self, drop: float) -> _Setting:
        inputs, last = self.inputs, self._last_setting
        # A tapered pile's flexibility changes with its depth.
        if last and last.inputs is inputs and last.drop == drop and inputs.pile.toe_width is None:
            return last
        impact = inputs.impact(drop, self.depth)
        factor = inputs.factor(inputs.criteria.formula.for_one_blow)
        self._last_setting = _Setting(inputs, drop, impact, factor, Nearness.of(inputs, impact))
        return self._last_setting

    def _weigh(
        self, setting: _Setting, set_: float, rebound: float | None, flags: list[str]
    ) -> float | None:
        """The blow's resistance. Adds to `flags` what speaks against it."""
        inputs, drop, impact, factor, nearness = setting
        formula = inputs.criteria.formula.for_one_blow
        value = resistance_value(formula, impact, set_, rebound)
        if value and formula is Formula.KAFKA:  # The shortening is his, so it is known already.
            in_pile = impact.pile_shortening(value)
        else:
            in_pile = shortening(impact, set_, rebound)
        if value is not None:
            value *= factor
        if not self._hammer_watch.is_measured and is_implausible(in_pile, rebound):
            flags.append(Flag.IMPLAUSIBLE)
        near = nearness.holds(set_, value)
        if self._is_weak(Sample(set_, rebound, drop, in_pile, near), flags):
            flags.append(Flag.WEAK)
        if value is None and GaugeFlag.COUNTED not in flags:
            flags.append(Flag.NO_VALUE)
        flags.extend(reliability(set_))
        return value

    def _is_weak(self, sample: Sample, flags: Sequence[str]) -> bool:
        """Shows a blow to both watches."""
        weak = self._hammer_watch.is_weak(sample, sound=not doubts_among(flags))
        if not weak:
            self._pile_watch.take(sample, implausible=Flag.IMPLAUSIBLE in flags)
        return weak

    def _change_cushion(self, step: steps.CushionChange) -> None:
        calibration = self.inputs.calibration
        if calibration and calibration.restitution and step.restitution is not None:
            # The load test was made with the old cushion, so it cannot speak for a higher η.
            lower = min(calibration.restitution, step.restitution)
            calibration = calibration.changed(restitution=lower)
        hammer = steps.hammer_after(step, self.inputs.hammer)
        self._start_anew(hammer=hammer, calibration=calibration)

    @property
    def _series_size(self) -> int:
        criteria = self.inputs.criteria
        if self.inputs.restrike and not self.closed_series and criteria.restrike_blows:
            return criteria.restrike_blows
        return criteria.series

    def _measured(self, *, complete: bool) -> Series:
        number = len(self.closed_series) + 1
        return measured_series(number, self._open, self.inputs, self._open_depth, complete=complete)

    def _close(self, series: Series) -> None:
        self.closed_series.append(series)
        self._open = []
        self._moved_in_series = 0.0

    def _cut_series(self) -> None:
        if self._open:
            self._close(self._measured(complete=False))
        elif self._keyed.count:
            self._close(self._unproven_keyed())
            self._keyed = KeyedBlows()

    def _end_run(self) -> None:
        self._cut_series()
        self._run_start = len(self.closed_series)
        self._moved_in_series = 0.0
        self._sound_sets.clear()

    def _go_on(self) -> None:
        """A gap after the last blow spoils nothing, but blows after it start a new count."""
        moved = max(abs(self._moved_since), abs(self._moved_in_series))
        if self._gaps_since or moved > thresholds.UNEXPLAINED_MOVEMENT:
            self._end_run()
        self._gaps_since, self._moved_since = [], 0.0

    def _start_anew(self, **changes: object) -> None:
        self._end_run()
        self._trust_hammer()
        self._pile_watch = PileWatch(broken=self._pile_watch.broken)
        self.inputs = self.inputs.changed(**changes)

    def _trust_hammer(self) -> None:
        """Blows from now on are different for a known reason."""
        self._hammer_watch = HammerWatch()
        self._last_period = None
        self._weak_in_a_row = 0

    def _move(self, distance: float) -> None:
        self.depth += distance
        self._moved_since += distance
        self._moved_in_series += distance

    def _take_gap(self, gap: steps.Gap) -> None:
        self._move(gap.distance or 0.0)
        if gap.witness == "still" and not self._first_rules:
            return
        self._gaps_since.append(gap)
        if gap.distance is None and gap.witness is None:
            self._since_mark.note_unseen_travel(len(self.closed_series) + bool(self._open))

    def _come_from(self, source: Source) -> None:
        """Counted blows are never in one row with blows that were got in another way."""
        if source is not Source.KEYBOARD:
            self._remember_last_keys()
        if self._source not in (None, source) and {self._source, source} != _HAND_AND_GAUGE:
            self._end_run()
        self._source = source
        if source is not Source.KEYBOARD:
            self.counting, self._keyed.from_mark = None, False

    def _remember_last_keys(self) -> None:
        """Many keys since the last mark show harder ground, which explains a small set."""
        keyed, last = self._keyed, self.closed_series[-1] if self.closed_series else None
        if not (self.counting and keyed.count and last and last.set and (drop := keyed.drop)):
            return
        set_ = keyed.widest_set(self.counting.spacing)
        if set_ < last.set:
            in_pile = shortening(self.inputs.impact(drop, self.depth), set_, None)
            sample = Sample(set_, None, drop, in_pile, near_criteria=False, by_hand=True)
            for _ in range(thresholds.RECENT_BLOWS):
                self._hammer_watch.is_weak(sample, sound=True)

    def _take_keyed(self, blow: Blow) -> JudgedBlow:
        number = len(self.closed_series) + 1
        self._keyed.add(blow.period, self.inputs.hammer)
        self._since_mark.keyed[number] += 1
        self._last_set_seen = False
        return JudgedBlow(
            series=number,
            depth=self.depth,
            set=None,
            rebound=None,
            drop=None,
            energy=None,
            resistance=None,
            period=blow.period,
            resolution=None,
            flags=blow.flags,
        )

    def _unproven_keyed(self) -> Series:
        return self._keyed.unproven_series(len(self.closed_series) + 1, self.inputs, self.depth)

    def _sets_at_most(self) -> tuple[float, ...]:
        """The sets that refusal is judged on."""
        window, count = self._sound_sets.maxlen, self._keyed.count
        if self.counting and window and count >= window:
            return (self._keyed.widest_set(self.counting.spacing),) * window
        return tuple(self._sound_sets)

    def _take_mark(self, mark: steps.DepthMark) -> None:
        advance, keyed = mark.depth - self.depth, self._keyed
        correction = None if self._first_rules else self._correct_depths(mark.depth)
        self.depth = mark.depth
        if self.inputs.depth_unknown:
            self.inputs = self.inputs.changed(depth_unknown=False)
        if mark.keyed and keyed.from_mark and advance > 0:
            self._keyed = KeyedBlows()
            self._close_count(keyed.as_count(advance), keyed.drop, Flag.KEYED.value)
        elif mark.keyed:
            self._end_run()
        elif self.counting and not -ROUNDING <= advance <= self.counting.spacing:
            self._end_run()  # Marks were missed or keyed twice, so their counts are in doubt.
        self._keyed.from_mark = bool(mark.keyed)
        self.correction = correction
        self._since_mark = SinceMark(self.depth, len(self.closed_series))

    def _correct_depths(self, read: float) -> DepthCorrection | None:
        since = self._since_mark
        if correction := since.correction(self.depth, read):
            since.correct(self.closed_series, correction)
            self._keyed.travel += (
                correction.per_keyed_blow * since.keyed[len(self.closed_series) + 1]
            )
            if correction.blows:
                self._open_depth = correction.depth(self._open_depth, since.keyed.total())
        return correction

    def _note_soundness(self, set_: float | None, flags: tuple[str, ...], blows: int) -> None:
        weak = not _WEAK_FLAGS.isdisjoint(flags)
        self._weak_in_a_row = self._weak_in_a_row + blows if weak else 0
        if set_ is None or weak or GaugeFlag.DOUBTFUL in flags:
            self._sound_sets.clear()
        elif self._sound_sets.maxlen:
            self._sound_sets.extend([set_] * min(blows, self._sound_sets.maxlen))

    def _take_manual_count(self, count: ManualCount) -> None:
        self._go_on()
        self._cut_series()
        self.blow_count += count.blows
        self.depth = self.depth + count.penetration if count.depth is None else count.depth
        period = 1 / count.rate if count.rate else None
        drop = count.drop or self.inputs.hammer.drop_of(None, period)
        if drop and not (self._any_counted_drop or is_credible_drop(self.inputs.hammer, drop)):
            drop = None
        self._close_count(count, drop)
        self._source, self._keyed.from_mark, self._last_set_seen = Source.BY_HAND, False, False
        if count.depth is not None:
            self._since_mark = SinceMark(self.depth, len(self.closed_series))

    def _close_count(self, count: ManualCount, drop: float | None, *flags: str) -> None:
        number = len(self.closed_series) + 1
        series = counted_series(
            number, count, drop, self.inputs, self.depth, size=self._series_size
        )
        if series.set is not None and series.impact is not None and drop is not None:
            in_pile = shortening(series.impact, series.set, series.rebound)
            near = Nearness.of(self.inputs, series.impact).holds(series.set, series.resistance)
            sample = Sample(series.set, series.rebound, drop, in_pile, near, by_hand=True)
            repeats = range(min(count.blows, thresholds.BLOWS_FOR_MANUAL_COUNT))
            weak = [self._is_weak(sample, series.flags) for _ in repeats]
            if any(weak):
                series = replace(series, flags=(*series.flags, Flag.WEAK.value))
        self._note_soundness(series.set, series.flags, count.blows)
        self._close(replace(series, flags=(*series.flags, *flags)))


def _source_of(blow: Blow) -> Source:
    if Flag.KEYED in blow.flags:
        return Source.KEYBOARD
    return Source.SLOW_GAUGE if GaugeFlag.COUNTED in blow.flags else Source.MEASURED


@lru_cache
def _named(flags: tuple[str, ...]) -> tuple[str, ...]:
    """As plain text, each once."""
    return tuple(dict.fromkeys(map(str, flags)))


def _finite(value: float | None) -> float | None:
    return value if value is not None and math.isfinite(value) else None
