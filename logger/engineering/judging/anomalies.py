"""Each blow held against those before it: a slack hammer, a broken pile. See docs/verdict.md."""

from collections import deque
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import NamedTuple

from logger.engineering.judging.flags import RELIABLE_SETS

_SET_NOISE = 0.0001
_OTHER_DROP = 1.15

_RECENT = 5
_LEAST_RECENT = 3
_MEMORY = 60
_OLDEST = 10

_HARD_SET = 0.008
_LEAST_RISE = 0.002
_LASTING = 3
_RISING = 5
_BEFORE_RISE = 10
_STRONGER_BLOW = 1.25
_LOST_RESISTANCE = 0.7
_LOST_REBOUND = 0.9


class Sample(NamedTuple):
    set: float
    rebound: float | None
    drop: float
    shortening: float  # Kafka's e₁ at the stated drop, which grows as his resistance does
    near_criteria: bool
    by_hand: bool = False


class _Limits(NamedTuple):
    """When a blow is weak, as shares of the full blows before it."""

    set: float  # set and rebound have both fallen below these;
    rebound: float
    gain: float  # or the resistance seems to have grown by this,
    power: float  # and the rebound by less than this power of the gain;
    soft_gain: float  # the same two where the soil makes most of the rebound,
    soft_power: float  # so that harder ground raises it little;
    set_alone: float  # or no rebound is seen, and the set has fallen below this


_SUDDEN = _Limits(0.7, 0.85, 1.35, 0.35, 2.0, 0.22, 0.4)
_LOOSE = _SUDDEN._replace(gain=1.6)
_SLOW = _LOOSE._replace(rebound=0.75, set_alone=0.0)
_STILL = _Limits(0.92, 0.92, 1.2, 0.4, 1.2, 0.3, 0.7)
# Where the pile made most of the rebound, full blows into harder ground raise it in step.
_STILL_ON_FIRM = _STILL._replace(power=0.7)
_MOSTLY_PILE = 0.85


def _middle(values: Iterable[float]) -> float:
    ordered = sorted(values)
    half = len(ordered) // 2
    return (ordered[half] + ordered[~half]) / 2


def _typical(samples: Sequence[Sample]) -> Sample:
    seen = [sample for sample in samples if sample.rebound is not None]
    sets, rebounds, drops, shortenings, near, _ = zip(*(seen or samples), strict=True)
    rebound = _middle(rebounds) if seen else None
    return Sample(_middle(sets), rebound, _middle(drops), _middle(shortenings), near[-1])


def _is_weaker(blow: Sample, usual: Sample, limits: _Limits) -> bool:
    """Harder ground lowers the set and raises the rebound. Less energy lowers the set alone."""
    same_drop = blow.drop * _OTHER_DROP >= usual.drop
    if blow.rebound is None or usual.rebound is None:
        fallen = blow.set < limits.set_alone * usual.set - 5 * _SET_NOISE
        return fallen and same_drop and not blow.by_hand
    lower_set = blow.set < limits.set * usual.set + _SET_NOISE
    if same_drop and lower_set and blow.rebound < limits.rebound * usual.rebound:
        return True
    # Who counts by hand sees the ram, and often notes one rebound for many series.
    if blow.by_hand or not 0 < limits.gain * usual.shortening < blow.shortening:
        return False
    gain = blow.shortening / usual.shortening
    soft = blow.shortening <= blow.rebound
    if soft and gain <= limits.soft_gain:
        return False
    return bool(
        blow.rebound < gain ** (limits.soft_power if soft else limits.power) * usual.rebound
    )


def _is_still_weak(blow: Sample, usual: Sample) -> bool:
    in_pile = usual.shortening > _MOSTLY_PILE * (usual.rebound or 0.0)
    firm = in_pile and usual.set <= RELIABLE_SETS[1]
    return _is_weaker(blow, usual, _STILL_ON_FIRM if firm else _STILL)


class HammerWatch:
    """Weak blows stay out of its memory, so that the measure cannot sink with them."""

    def __init__(self) -> None:
        self._recent: deque[Sample] = deque(maxlen=_RECENT)
        self._firm: deque[Sample] = deque(maxlen=_MEMORY)  # those beyond easy driving
        self._fell_from: Sample | None = None

    def is_weak(self, blow: Sample, *, sound: bool) -> bool:
        """Takes the next blow. One that is not `sound` neither ends a warning nor is kept."""
        easy = blow.set > RELIABLE_SETS[1]
        if self._fell_from and (not sound or _is_still_weak(blow, self._fell_from)):
            return True
        # In soft ground the set leaps from layer to layer, and the rebound tells nothing.
        self._fell_from = None if easy and not blow.near_criteria else self._fall(blow)
        if self._fell_from is None and sound:
            self._recent.append(blow)
            if not easy:
                self._firm.append(blow)
        return self._fell_from is not None

    def _fall(self, blow: Sample) -> Sample | None:
        if not self._recent:
            return None
        recent = _typical(self._recent)
        alike = len(self._recent) >= _LEAST_RECENT and blow.drop <= _OTHER_DROP * recent.drop
        if _is_weaker(blow, recent, _SUDDEN if alike else _LOOSE):
            return recent
        if len(self._firm) > _RECENT:
            oldest = _typical(list(islice(self._firm, _OLDEST)))
            if _is_weaker(blow, oldest, _SLOW):
                return oldest
        return None


class PileWatch:
    """Looks for a sudden rise of the set after hard driving."""

    def __init__(self, *, broken: bool = False) -> None:
        self.broken = broken  # the rise has lasted
        self.rising = False  # the last blow shows it
        self._blows: deque[Sample] = deque(maxlen=_BEFORE_RISE + _RISING)
        self._sets: deque[float] = deque(maxlen=self._blows.maxlen)  # theirs

    def take(self, blow: Sample, *, implausible: bool) -> None:
        """A tap is no measure for the pile, but a wide set counts whatever its rebound."""
        wide = bool(self._sets) and blow.set >= 2 * min(self._sets)
        if implausible and not wide:
            return
        self._blows.append(blow)
        self._sets.append(blow.set)
        self.rising = False
        if not wide:
            return
        blows = list(self._blows)
        earlier = blows[:-_RISING] or blows[:1]
        before = _typical(earlier)._replace(set=_middle(each.set for each in earlier))
        if before.set > _HARD_SET and not before.near_criteria:
            return
        starting = len(earlier) < _BEFORE_RISE
        risen = [_has_risen(each, before, starting=starting) for each in blows[-_LASTING:]]
        self.rising = risen[-1]
        self.broken = self.broken or (len(blows) > _LASTING and all(risen))


def _has_risen(blow: Sample, before: Sample, *, starting: bool) -> bool:
    if blow.set < max(2 * before.set, before.set + _LEAST_RISE):
        return False
    if blow.drop > _OTHER_DROP * before.drop:
        return blow.shortening < _LOST_RESISTANCE * before.shortening
    if blow.rebound is None or before.rebound is None:
        return not starting
    # Driving often starts with a few light blows, whose rebound is no greater than a full one's.
    return blow.rebound < (_LOST_REBOUND if starting else _STRONGER_BLOW) * before.rebound
