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
from logger.engineering.judging.checks import Nearness
from logger.engineering.judging.flags import (
    Flag,
    doubts_among,
    is_implausible,
    reliability,
    shortening,
)
from logger.engineering.judging.judge import Evidence, judge
from logger.engineering.judging.possible_steps import is_credible_drop
from logger.engineering.judging.series import JudgedBlow, Series, counted_series, measured_series
from logger.engineering.judging.steps import Blow, ManualCount, Step
from logger.engineering.judging.verdict import Verdict

_WEAK_FLAGS = frozenset({Flag.WEAK, Flag.IMPLAUSIBLE})


class _Setting(NamedTuple):
    """What stays the same from blow to blow while the inputs and the drop do."""

    inputs: DriveInputs
    drop: float
    impact: Impact
    factor: float
    nearness: Nearness


class Drive:
    """Takes blows and other steps in their order. Each costs the same, however long the drive."""

    def __init__(self, inputs: DriveInputs, *, any_counted_drop: bool = False) -> None:
        """`any_counted_drop` believes every drop of a hand count, as the first rules do."""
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
        self._gap_since = False
        self._moved_since = 0.0  # the last blow
        self._moved_in_series = 0.0
        self._weak_in_a_row = 0
        refusal = inputs.criteria.refusal
        self._sound_sets: deque[float] = deque(maxlen=refusal.window if refusal else 0)

    @property
    def open_series(self) -> Series | None:
        return self._measured(complete=False) if self._open else None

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
            gap_since=self._gap_since,
            moved_since=moved,
            sound_sets=tuple(self._sound_sets),
        )

    def strike(self, blow: Blow) -> JudgedBlow:
        self._go_on()
        self.blow_count += 1
        set_, rebound = _finite(blow.set), _finite(blow.rebound)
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
        match step:
            case steps.ManualCount():
                self._take_manual_count(step)
            case steps.Movement():
                self._move(step.distance)
            case steps.Gap():
                self._move(step.distance or 0.0)
                self._gap_since = True
            case steps.DepthMark():
                self.depth = step.depth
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
        factor = inputs.factor(inputs.criteria.formula)
        self._last_setting = _Setting(inputs, drop, impact, factor, Nearness.of(inputs, impact))
        return self._last_setting

    def _weigh(
        self, setting: _Setting, set_: float, rebound: float | None, flags: list[str]
    ) -> float | None:
        """The blow's resistance. Adds to `flags` what speaks against it."""
        inputs, drop, impact, factor, nearness = setting
        formula = inputs.criteria.formula
        value = resistance_value(formula, impact, set_, rebound)
        if value and formula is Formula.KAFKA:  # The shortening is his, so it is known already.
            in_pile = impact.pile_shortening(value)
        else:
            in_pile = shortening(impact, set_, rebound)
        if value is not None:
            value *= factor
        if is_implausible(in_pile, rebound):
            flags.append(Flag.IMPLAUSIBLE)
        near = nearness.holds(set_, value)
        if self._is_weak(Sample(set_, rebound, drop, in_pile, near), flags):
            flags.append(Flag.WEAK)
        if value is None:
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

    def _end_run(self) -> None:
        self._cut_series()
        self._run_start = len(self.closed_series)
        self._moved_in_series = 0.0
        self._sound_sets.clear()

    def _go_on(self) -> None:
        """A gap after the last blow spoils nothing, but blows after it start a new count."""
        moved = max(abs(self._moved_since), abs(self._moved_in_series))
        if self._gap_since or moved > thresholds.UNEXPLAINED_MOVEMENT:
            self._end_run()
        self._gap_since, self._moved_since = False, 0.0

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
        self._close(series)


@lru_cache
def _named(flags: tuple[str, ...]) -> tuple[str, ...]:
    """As plain text, each once."""
    return tuple(dict.fromkeys(map(str, flags)))


def _finite(value: float | None) -> float | None:
    return value if value is not None and math.isfinite(value) else None
