"""Gives each series of a drive what the fits of its blows have measured. See docs/wave.md.

A fit belongs to blows, not to a series' number, since a correction can group the blows anew.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from statistics import fmean
from typing import NamedTuple

from logger.engineering.judging import thresholds as judging
from logger.engineering.judging.drive import Drive
from logger.engineering.judging.drop_guard import compression_of
from logger.engineering.judging.flags import Flag
from logger.engineering.judging.series import JudgedBlow, Series
from logger.engineering.wave.layout import Setup
from logger.engineering.wave.results import DropCheck, Match, NoMatch
from logger.engineering.wave.site_setup import setup_of

# Share of the stated energy. On models, sound hammers read above this and slack ones below.
LEAST_ENERGY = 0.70
# Share of the stated energy. From here on, the fit overrules a fall of set and rebound.
FULL_ENERGY = 0.85
# Factor. One hammer's energy reads so differently from series to series.
_SAME_HAMMER = 0.8
# Factor. Blows whose peaks differ by more are not of one strength, so their mean hides some.
_SAME_PEAK = 0.85
# Metres. A fit holds for a corrected depth this far from its own.
_SAME_DEPTH = 1.0
# The doubts that only guess at the ram's energy.
_GUESSES = frozenset({Flag.WEAK.value, Flag.IMPLAUSIBLE.value})


class StoredFit(NamedTuple):
    ref: str
    blows: tuple[str, ...]
    setup: Setup
    match: Match


@dataclass(slots=True)
class _Blows:
    """Those of the series that is filling."""

    series: int = 0
    refs: list[str] = field(default_factory=list)
    judged: list[JudgedBlow] = field(default_factory=list)
    traces: int = 0


class _Traced(NamedTuple):
    """A complete series with traces."""

    series: Series  # as it was judged with no fit
    blows: tuple[str, ...]
    setup: Setup
    is_even: bool
    came_up: bool  # under one of its blows, which no energy explains


class _Confirmation(NamedTuple):
    """Someone has seen the ram fall its stated drop. What it read at that time is vouched for."""

    next_place: int  # of the first series that can show this afterwards
    looks_back: bool  # the series before shows it, since the blows have not changed


class DropChecks:
    def __init__(self, drive: Drive, *, guards: bool) -> None:
        """Unless it `guards`, the measured energy changes no flag."""
        self._drive = drive
        self._guards = guards
        self._filling = _Blows()
        self._traced: list[_Traced] = []
        self._place_of_blow: dict[str, int] = {}  # in `_traced`
        self._fits_of_blow: dict[str, list[StoredFit]] = {}
        self._confirmations: list[_Confirmation] = []
        self.due: set[int] = set()  # the numbers of the series that need a fit
        self.changed: set[int] = set()  # the numbers of those that must be stored anew
        self.most_compression = 0.0

    def take_blow(self, ref: str, judged: JudgedBlow, *, has_trace: bool) -> None:
        """Follows the drive, which has just taken this blow."""
        if judged.series != self._filling.series:
            self._filling = _Blows(judged.series)
        blows, closed = self._filling, self._drive.closed_series
        blows.refs.append(ref)
        blows.judged.append(judged)
        blows.traces += has_trace
        if len(closed) == judged.series and 2 * blows.traces > len(blows.refs):
            series, place = closed[-1], len(self._traced)
            setup = setup_of(self._drive.inputs, series.depth)
            came_up = min(each.set or 0.0 for each in blows.judged) < judging.LEAST_CREDIBLE_SET
            traced = _Traced(series, tuple(blows.refs), setup, _is_even(blows.judged), came_up)
            self._traced.append(traced)
            self._place_of_blow |= dict.fromkeys(blows.refs, place)
            self._renew([place])

    def take_fit(self, fit: StoredFit) -> None:
        for ref in fit.blows:
            self._fits_of_blow.setdefault(ref, []).append(fit)
        places = sorted({self._place_of_blow[r] for r in fit.blows if r in self._place_of_blow})
        self._renew(places)
        if self._guards and places and places[-1] == len(self._traced) - 1:
            newest, closed = self._traced[-1], self._drive.closed_series
            if newest.series.number == len(closed):
                check = closed[-1].check
                holds = bool(check and check.is_measured and not closed[-1].doubts)
                self._drive.note_measured_drop(holds=holds, was_weak=bool(newest.series.doubts))

    def confirm_drop(self) -> None:
        blows = self._filling
        has_changed = bool(blows.judged) and Flag.WEAK in blows.judged[-1].flags
        is_mixed = has_changed and blows.series > len(self._drive.closed_series)
        self._confirmations.append(_Confirmation(len(self._traced) + is_mixed, not has_changed))
        self._renew(range(len(self._traced)))

    def _renew(self, places: Sequence[int]) -> None:
        """Checks these series again, and all others that this can bear on."""
        if not places:
            return
        closed, vouched = self._drive.closed_series, self._least_vouched_share()
        if self._confirmations and any(self._is_reference(place) for place in places):
            places = range(len(self._traced))
        for place in range(places[0], len(self._traced)):
            series = self._checked(place, vouched)
            if series == closed[series.number - 1] and place > places[-1]:
                return
            closed[series.number - 1] = series
            self.changed.add(series.number)
            self.most_compression = max(self.most_compression, compression_of(series) or 0.0)
            self.due.discard(series.number)
            if series.check and series.check.is_due:
                self.due.add(series.number)

    def _checked(self, place: int, least_vouched: float | None) -> Series:
        traced = self._traced[place]
        series, fit = traced.series, self._own_fit(traced)
        check = DropCheck(fit=fit.ref, match=fit.match) if fit else DropCheck()
        if (fit is None or fit.match.why_none is NoMatch.FAILED) and _can_be_fitted(series):
            check = replace(check, setup=traced.setup)
        if (share := self._own_share(traced)) is not None:
            check = replace(check, share=share)
        elif (share := self._carried_share(place)) is not None and share < LEAST_ENERGY:
            check = replace(check, share=share, carried=True)
        flags = series.flags
        if self._guards and check.share is not None and check.share < LEAST_ENERGY:
            if least_vouched is not None and check.share >= _SAME_HAMMER * least_vouched:
                check = replace(check, vouched=True)
            else:
                flags = (*flags, Flag.LOW_ENERGY.value)
        elif self._guards and check.is_measured:
            overruled = _overruled(traced, check.share or 0.0)
            flags = tuple(flag for flag in flags if flag not in overruled)
        value = series.resistance
        if series.formula.needs_trace and check.resistance is not None:
            value = check.resistance * series.factor
        # A depth mark may have corrected the series since it was closed.
        now = self._drive.closed_series[series.number - 1]
        return replace(now, check=check, flags=flags, resistance=value)

    def _own_fit(self, traced: _Traced) -> StoredFit | None:
        """Rig and office may each have made one. Both take the same: the most telling."""
        fits = [
            fit
            for fit in self._fits_of_blow.get(traced.blows[0], ())
            if fit.blows == traced.blows and _is_same_setup(fit.setup, traced.setup)
        ]
        return min(fits, key=_rank, default=None)

    def _own_share(self, traced: _Traced) -> float | None:
        fit, stated = self._own_fit(traced), traced.series.energy
        return fit.match.impact.value / stated if fit and fit.match.impact and stated else None

    def _carried_share(self, place: int) -> float | None:
        """From earlier fits of the same blows, or else from the series before at the same drop.

        So neither a correction nor a poor fit ends a doubt.
        """
        share, stated = self._share_by_other_fits(place), self._traced[place].series.energy
        if share is not None or place == 0 or not stated:
            return share
        before = self._drive.closed_series[self._traced[place - 1].series.number - 1]
        if before.check is None or before.check.share is None or before.energy is None:
            return None
        is_same_drop = 1 / judging.OTHER_DROP < before.energy / stated < judging.OTHER_DROP
        return before.check.share if is_same_drop else None

    def _share_by_other_fits(self, place: int) -> float | None:
        traced = self._traced[place]
        energies = [
            impact.value
            for ref in traced.blows
            for fit in self._fits_of_blow.get(ref, ())
            if (impact := fit.match.impact)
        ]
        return fmean(energies) / traced.series.energy if energies and traced.series.energy else None

    def _least_vouched_share(self) -> float | None:
        shares = (self._confirmed_share(each) for each in self._confirmations)
        return min((share for share in shares if share is not None), default=None)

    def _confirmed_share(self, confirmation: _Confirmation) -> float | None:
        """The last share before it. Where none can be had, the first one after it."""
        before = range(confirmation.next_place if confirmation.looks_back else 0)
        for place in reversed(before):
            share = self._own_share(self._traced[place]) or self._share_by_other_fits(place)
            if share is not None:
                return share
        earlier = (self._traced[place] for place in before)
        if any(_can_be_fitted(each.series) and not self._own_fit(each) for each in earlier):
            return None
        later = map(self._own_share, self._traced[confirmation.next_place :])
        return next((share for share in later if share is not None), None)

    def _is_reference(self, place: int) -> bool:
        """Whether a confirmation may take its share from this series."""
        last = self._confirmations[-1].next_place
        return all(self._own_share(each) is None for each in self._traced[last:place])


def _rank(fit: StoredFit) -> tuple[float, bool, str]:
    energy = fit.match.impact.value if fit.match.impact else float("inf")
    return energy, fit.match.why_none is NoMatch.FAILED, fit.ref


def _is_same_setup(fitted: Setup, stated: Setup) -> bool:
    is_near = abs(fitted.depth - stated.depth) <= _SAME_DEPTH
    return is_near and replace(fitted, depth=stated.depth) == stated


def _can_be_fitted(series: Series) -> bool:
    return _GUESSES.issuperset(series.doubts)


def _is_even(blows: Sequence[JudgedBlow]) -> bool:
    peaks = [(blow.set or 0.0) + (blow.rebound or 0.0) for blow in blows]
    return min(peaks) >= _SAME_PEAK * max(peaks)


def _overruled(traced: _Traced, share: float) -> set[str]:
    """The guesses that this measured share of the stated energy proves wrong."""
    overruled = set() if traced.came_up else {Flag.IMPLAUSIBLE.value}
    if traced.is_even and share >= FULL_ENERGY:
        overruled.add(Flag.WEAK.value)
    return overruled
