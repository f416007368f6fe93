"""How far the pile went while its gauge was unplugged, where the gauge can vouch for that."""

from dataclasses import dataclass

# After longer or further, the gauge may as well stand at another pile.
_LONGEST_OUTAGE_S = 60.0
_FARTHEST_MM = 500.0
_LEAST_MM = 1.0
_CLOCK_SLACK_S = 1.0


@dataclass(frozen=True)
class LastPosition:
    level_mm: float
    gauge_s: float
    host_s: float


def distance_mm(
    before: LastPosition, after: LastPosition, *, absolute: bool, has_clock: bool
) -> float:
    """Zero where it is not known. Re-seating only ever makes it too small."""
    outage_s = after.host_s - before.host_s
    # A gauge whose clock has run on has not lost its zero.
    ran_on = has_clock and after.gauge_s - before.gauge_s > max(0.0, outage_s - _CLOCK_SLACK_S)
    moved_mm = after.level_mm - before.level_mm
    known = (absolute or ran_on) and outage_s < _LONGEST_OUTAGE_S
    return round(moved_mm, 3) if known and _LEAST_MM <= moved_mm <= _FARTHEST_MM else 0.0
