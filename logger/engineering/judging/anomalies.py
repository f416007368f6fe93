"""Each blow compared with those before it: a slack hammer, a broken pile. See docs/verdict.md."""

from collections import deque
from collections.abc import Sequence
from itertools import islice
from statistics import median
from typing import NamedTuple

from logger.engineering.judging import thresholds


class Sample(NamedTuple):
    set: float
    rebound: float | None
    drop: float
    shortening: float  # Kafka's e₁ at the stated drop, which grows as his resistance does
    near_criteria: bool
    by_hand: bool = False


def _typical(samples: Sequence[Sample]) -> Sample:
    """The medians, of the blows with a rebound if there are any."""
    seen = [sample for sample in samples if sample.rebound is not None]
    sets, rebounds, drops, shortenings, near, _ = zip(*(seen or samples), strict=True)
    rebound = median(rebounds) if seen else None
    return Sample(median(sets), rebound, median(drops), median(shortenings), near[-1])


def _is_weaker(blow: Sample, usual: Sample, limits: thresholds.WeakLimits) -> bool:
    """Whether the blow had less energy than usual.

    Harder ground lowers the set and raises the rebound. Less energy lowers the set alone.
    """
    same_drop = blow.drop * thresholds.OTHER_DROP >= usual.drop
    if blow.rebound is None or usual.rebound is None:
        fallen = blow.set < limits.set_alone * usual.set - thresholds.SET_ALONE_MARGIN
        return fallen and same_drop and not blow.by_hand
    lower_set = blow.set < limits.set * usual.set + thresholds.SET_NOISE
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
    in_pile = usual.shortening > thresholds.MOSTLY_PILE * (usual.rebound or 0.0)
    firm = in_pile and usual.set <= thresholds.EASY_DRIVING_SET
    return _is_weaker(blow, usual, thresholds.STILL_WEAK_ON_FIRM if firm else thresholds.STILL_WEAK)


class HammerWatch:
    """Looks for weak blows. They stay out of its memory, so that its baseline cannot sink."""

    def __init__(self) -> None:
        self._recent: deque[Sample] = deque(maxlen=thresholds.RECENT_BLOWS)
        self._firm: deque[Sample] = deque(
            maxlen=thresholds.REMEMBERED_BLOWS
        )  # those beyond easy driving
        self._fell_from: Sample | None = None
        # While fits show the full energy, they find a slow loss sooner and more surely.
        self.is_measured = False

    def is_weak(self, blow: Sample, *, sound: bool) -> bool:
        """Takes the next blow. One that is not `sound` neither ends a warning nor is kept."""
        easy = blow.set > thresholds.EASY_DRIVING_SET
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
        alike = (
            len(self._recent) >= thresholds.LEAST_RECENT_BLOWS
            and blow.drop <= thresholds.OTHER_DROP * recent.drop
        )
        if _is_weaker(blow, recent, thresholds.SUDDENLY_WEAK if alike else thresholds.LOOSELY_WEAK):
            return recent
        if not self.is_measured and len(self._firm) > thresholds.RECENT_BLOWS:
            oldest = _typical(list(islice(self._firm, thresholds.OLDEST_BLOWS)))
            if _is_weaker(blow, oldest, thresholds.SLOWLY_WEAK):
                return oldest
        return None


class PileWatch:
    """Looks for a sudden rise of the set after hard driving."""

    def __init__(self, *, broken: bool = False) -> None:
        self.broken = broken  # the rise has lasted
        self.rising = False  # the last blow shows it
        self._blows: deque[Sample] = deque(
            maxlen=thresholds.BLOWS_BEFORE_RISE + thresholds.BLOWS_OF_RISE
        )
        self._sets: deque[float] = deque(maxlen=self._blows.maxlen)  # theirs

    def take(self, blow: Sample, *, implausible: bool) -> None:
        """Takes the next blow. An implausible one is left out, unless its set is wide."""
        wide = bool(self._sets) and blow.set >= thresholds.RISE_FACTOR * min(self._sets)
        if implausible and not wide:
            return
        self._blows.append(blow)
        self._sets.append(blow.set)
        self.rising = False
        if not wide:
            return
        blows = list(self._blows)
        earlier = blows[: -thresholds.BLOWS_OF_RISE] or blows[:1]
        before = _typical(earlier)._replace(set=median(each.set for each in earlier))
        if before.set > thresholds.SET_BEFORE_BREAK and not before.near_criteria:
            return
        starting = len(earlier) < thresholds.BLOWS_BEFORE_RISE
        risen = [
            _has_risen(each, before, starting=starting)
            for each in blows[-thresholds.LASTING_RISE :]
        ]
        self.rising = risen[-1]
        self.broken = self.broken or (len(blows) > thresholds.LASTING_RISE and all(risen))


def _has_risen(blow: Sample, before: Sample, *, starting: bool) -> bool:
    if blow.set < max(thresholds.RISE_FACTOR * before.set, before.set + thresholds.LEAST_RISE):
        return False
    if blow.drop > thresholds.OTHER_DROP * before.drop:
        return blow.shortening < thresholds.LOST_RESISTANCE * before.shortening
    if blow.rebound is None or before.rebound is None:
        return not starting
    most = thresholds.LOST_REBOUND if starting else thresholds.STRONGER_BLOW
    return blow.rebound < most * before.rebound
