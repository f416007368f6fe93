"""What a daily report holds. Lengths are in metres, and durations in seconds."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from enum import Enum
from typing import NamedTuple

from logger.record.models.summaries import Caveat, PileSummary
from logger.words import translatable


class CauseKind(Enum):
    PAUSE = translatable("pause")
    OBSTRUCTION = translatable("obstruction")
    INTERRUPTION = translatable("interruption")
    JETTING = translatable("jetting")
    SPLICE = translatable("splicing")
    EQUIPMENT = translatable("change of cushion or follower")
    GAUGE = translatable("seating the gauge")
    BETWEEN_PILES = translatable("between piles")
    NOT_STATED = translatable("no cause stated")


class Cause(NamedTuple):
    """Why the hammer stood still. `text` is what the crew gave as the reason of a pause."""

    kind: CauseKind
    text: str = ""


@dataclass(frozen=True, slots=True)
class Stretch:
    """A time within one day in which a rig drove a pile or, with a `cause`, stood still."""

    day: date
    rig: str | None
    pile: str | None  # None between two piles
    start: datetime
    end: datetime
    cause: Cause | None

    @property
    def duration(self) -> float:
        return (self.end - self.start).total_seconds()


@dataclass(frozen=True, slots=True)
class PileWork:
    """What one rig did to one pile on one day."""

    day: date | None  # None where the record does not tell
    rig: str | None
    pile: PileSummary
    first: datetime | None = None  # of its blows; None for an imported log
    last: datetime | None = None
    from_depth: float | None = None
    to_depth: float | None = None
    driven: float = 0.0
    blows: int = 0
    restrike: bool = False
    splices: int = 0
    cut: bool = False
    waste: float | None = None  # the length cut off; None also where the levels are not known
    driving_time: float = 0.0


@dataclass(frozen=True, slots=True)
class Totals:
    day: date | None  # None for several days
    piles: int  # that were driven, each once
    restrikes: int
    driven: float
    blows: int
    splices: int
    cuts: int
    waste: float
    driving_time: float
    standing_time: float

    @classmethod
    def of(cls, day: date | None, work: Sequence[PileWork], stops: Iterable[Stretch]) -> "Totals":
        struck = [each for each in work if each.blows]
        return cls(
            day=day,
            piles=len({each.pile.key for each in struck if not each.restrike}),
            restrikes=len({each.pile.key for each in struck if each.restrike}),
            driven=math.fsum(each.driven for each in work),
            blows=sum(each.blows for each in work),
            splices=sum(each.splices for each in work),
            cuts=sum(each.cut for each in work),
            waste=math.fsum(each.waste or 0.0 for each in work),
            driving_time=math.fsum(each.driving_time for each in work),
            standing_time=math.fsum(stop.duration for stop in stops),
        )


class Standing(NamedTuple):
    """All standing time of one cause."""

    cause: Cause
    times: int
    duration: float


@dataclass(frozen=True)
class DailyReport:
    project: str | None  # None for an empty record
    rig: str | None  # None for all rigs
    first: date
    last: date
    work: Sequence[PileWork]  # in the order of time
    stops: Sequence[Stretch]
    undated: Totals  # of the whole project: what belongs to no day
    unassigned_blows: int  # within these days

    @property
    def totals(self) -> Totals:
        return Totals.of(self.first if self.first == self.last else None, self.work, self.stops)

    @property
    def days(self) -> list[Totals]:
        """The totals of each day on which something was done."""
        work, stops = defaultdict(list), defaultdict(list)
        for each in self.work:
            work[each.day or self.first].append(each)
        for stop in self.stops:
            stops[stop.day].append(stop)
        return [Totals.of(day, work[day], stops[day]) for day in sorted({*work, *stops})]

    @property
    def standing(self) -> list[Standing]:
        """The standing time by cause, the longest first. Upper and lower case count alike."""
        alike = defaultdict(list)
        for stop in self.stops:
            if stop.cause:
                alike[stop.cause.kind, stop.cause.text.casefold()].append((stop.cause, stop))
        causes = [
            Standing(each[0][0], len(each), math.fsum(stop.duration for _, stop in each))
            for each in alike.values()
        ]
        return sorted(causes, key=lambda each: -each.duration)

    @property
    def rigs(self) -> list[str]:
        return sorted({each.rig for each in self.work if each.rig})

    @property
    def simulated(self) -> bool:
        return any(Caveat.SIMULATED in each.pile.marks for each in self.work)
