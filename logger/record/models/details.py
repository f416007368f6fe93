"""A pile in full, as screens and exports read it. All values are SI."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import groupby, pairwise
from statistics import fmean
from typing import NamedTuple

from logger.engineering.judging.flags import Flag
from logger.engineering.judging.series import Series, Source
from logger.record.journal.entries import Body
from logger.record.models.summaries import DriveSummary, Effect, PileSummary

# Even a hand-wound drop hammer strikes sooner than this.
SHORTEST_PAUSE_S = 120.0


@dataclass(frozen=True, slots=True)
class BlowDetail:
    """A row of the table of blows. A new column there needs a field of its name here."""

    id: int  # in this copy of the record; operations and `View.trace` take it
    number: int  # within its drive, or among the unassigned; struck-out blows keep theirs
    time: datetime
    period: float | None
    set: float | None
    rebound: float | None
    series: int | None
    depth: float | None
    drop: float | None
    energy: float | None
    resistance: float | None
    flags: tuple[str, ...]
    struck_out: bool


@dataclass(frozen=True, slots=True)
class EventDetail:
    id: int
    time: datetime
    drive: str | None
    body: Body
    struck_out: bool
    effect: Effect | None


@dataclass(frozen=True, slots=True)
class Increment:
    depth: float  # at its lower end
    length: float  # less than a whole increment where the drive began or ended inside it
    blows: int
    drop: float | None  # the mean
    energy: float  # k·R·H of all its blows
    manual: bool
    depth_unknown: bool = False


@dataclass(frozen=True, slots=True)
class Pause:
    after_blow: int
    start: datetime
    duration: float
    depth: float | None


@dataclass(frozen=True, slots=True)
class Stretch:
    """A part of a drive whose blows were got in one way."""

    source: Source
    top: float
    bottom: float
    blows: int


class _Part(NamedTuple):
    series: int
    depth: float
    distance: float
    blows: int
    drop: float | None
    energy: float | None
    manual: bool
    whole: bool  # an increment as it was counted, which is never split or joined


@dataclass(frozen=True, slots=True)
class DriveDetail:
    summary: DriveSummary
    blows: list[BlowDetail]  # with those struck out
    series: list[Series]

    @property
    def counted_blows(self) -> list[BlowDetail]:
        return [blow for blow in self.blows if not blow.struck_out]

    @property
    def typed_series(self) -> list[Series]:
        """Those whose blows are not among `blows`, since only their number was entered."""
        return [series for series in self.series if series.source is Source.BY_HAND]

    def stretches(self) -> list[Stretch]:
        found, top = [], self.summary.start_depth
        for source, group in groupby(self.series, lambda series: series.source):
            series = list(group)
            bottom = series[-1].depth
            found.append(Stretch(source, top, bottom, sum(each.blows for each in series)))
            top = bottom
        return found

    def pauses(self) -> list[Pause]:
        found = []
        for before, blow in pairwise(self.blows):
            # The gauge's own clock is the better one, where it ran through.
            duration = blow.period or (blow.time - before.time) / timedelta(seconds=1)
            if duration >= SHORTEST_PAUSE_S:
                found.append(Pause(before.number, before.time, duration, before.depth))
        return found

    def increments(self, size: float | None = None) -> list[Increment]:
        """Blows against depth. A blow or a series counts in the increment where it ends."""
        size = size or self.summary.start.increment
        parts = [
            _Part(b.series or 0, b.depth, b.set or 0.0, 1, b.drop, b.energy, False, False)
            for b in self.blows
            if b.depth is not None and Flag.KEYED not in b.flags  # Their series stands for them.
        ]
        parts += [
            _Part(s.number, s.depth, s.penetration, s.blows, s.drop, s.energy, True, s.increment)
            for s in self.series
            if s.manual
        ]
        increments = _binned(sorted(parts, key=lambda part: part.series), size)
        if self.summary.inputs_now.depth_unknown:
            return [replace(each, depth_unknown=True) for each in increments]
        return increments


def _binned(parts: Sequence[_Part], size: float) -> list[Increment]:
    keyed, deepest = [], 1
    for part in parts:
        # Noise at refusal must not swing blows to and fro over a boundary.
        here = max(math.ceil(part.depth / size - 1e-6), 1)
        deepest = here if abs(here - deepest) > 1 else max(here, deepest)
        keyed.append((-part.series if part.whole else deepest, part))
    groups = [(key, [p for _, p in group]) for key, group in groupby(keyed, lambda pair: pair[0])]
    increments = []
    for index, (key, group) in enumerate(groups):
        top, bottom = group[0].depth - group[0].distance, group[-1].depth
        if key > 0 and index > 0 and groups[index - 1][0] > 0:
            top = (key - 1) * size
        if key > 0 and index + 1 < len(groups) and groups[index + 1][0] > 0:
            bottom = key * size
        drops = [(part.drop, part.blows) for part in group if part.drop and part.blows]
        increments.append(
            Increment(
                depth=bottom,
                length=max(bottom - top, 0.0),
                blows=sum(part.blows for part in group),
                drop=fmean([d for d, _ in drops], [n for _, n in drops]) if drops else None,
                energy=math.fsum((part.energy or 0.0) * part.blows for part in group),
                manual=any(part.manual for part in group),
            )
        )
    return increments


@dataclass(frozen=True, slots=True)
class PileDetail:
    summary: PileSummary
    drives: list[DriveDetail]
    events: list[EventDetail]

    @property
    def governing(self) -> DriveDetail | None:
        return next((d for d in self.drives if d.summary.drive == self.summary.drive), None)


@dataclass(frozen=True, slots=True)
class OriginDetail:
    origin: str
    project: str | None
    rig: str | None  # None for an office's own entries
    seq: int
    hash: bytes
    time: datetime  # of its last entry
    simulated: bool
