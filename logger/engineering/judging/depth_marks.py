"""How a depth that is read off the pile corrects the depths back to the mark before."""

from collections import Counter
from dataclasses import dataclass, field, replace

from logger.engineering.judging import thresholds
from logger.engineering.judging.series import Series


@dataclass(frozen=True, slots=True)
class DepthCorrection:
    """New depths for a drive's last blows and series. Their sets stay as they were measured."""

    blows: int  # so many of the last single blows
    first_series: int  # the index of the first series
    origin: float = 0.0  # the depth of the mark before
    growth: float = 0.0  # of each metre below that mark
    shift: float = 0.0
    per_keyed_blow: float = 0.0

    def depth(self, reckoned: float, keyed_so_far: int = 0) -> float:
        travel = reckoned - self.origin
        return reckoned + travel * self.growth + self.shift + keyed_so_far * self.per_keyed_blow


@dataclass(slots=True)
class SinceMark:
    """What happened since the depth was last read off the pile."""

    depth: float
    first_series: int
    blows: int = 0
    keyed: Counter[int] = field(default_factory=Counter)  # blows, by the number of their series
    _blind: tuple[int, int] | None = None  # blows and series before the last unseen travel

    def note_unseen_travel(self, series_so_far: int) -> None:
        self._blind = (self.blows, series_so_far)

    def correction(self, reckoned: float, read: float) -> DepthCorrection | None:
        """Puts the error where it came from. None where nothing explains it, so the depth jumps."""
        error, travel = read - reckoned, reckoned - self.depth
        whole = DepthCorrection(self.blows, self.first_series, self.depth)
        if self.keyed and error > 0:
            return replace(whole, per_keyed_blow=error / self.keyed.total())
        if self._blind and error > thresholds.GAUGE_DRIFT * travel:
            blows_before, series_before = self._blind
            return DepthCorrection(self.blows - blows_before, series_before, shift=error)
        most = thresholds.MOST_DEPTH_FACTOR
        if error and 0 < travel / most <= travel + error <= travel * most:
            return replace(whole, growth=error / travel)
        return None

    def correct(self, series: list[Series], correction: DepthCorrection) -> None:
        """Gives the closed series their new depths, in place."""
        keyed_so_far = 0
        for index in range(correction.first_series, len(series)):
            old = series[index]
            keyed = self.keyed[old.number]
            keyed_so_far += keyed
            series[index] = replace(
                old,
                depth=correction.depth(old.depth, keyed_so_far),
                penetration=old.penetration + keyed * correction.per_keyed_blow,
            )
