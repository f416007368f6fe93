"""How far the pile went while its gauge was unplugged, where the gauge can vouch for that."""

from dataclasses import dataclass

from firmware_bridge.acquisition import thresholds as th


@dataclass(frozen=True)
class LastPosition:
    level_mm: float
    gauge_s: float
    host_s: float


def distance_mm(
    before: LastPosition, after: LastPosition, *, absolute: bool, has_clock: bool
) -> float:
    """The travel in the outage, or zero if unknown. Re-seating only ever makes it too small."""
    outage_s = after.host_s - before.host_s
    # A gauge whose clock has run on has not lost its zero.
    ran_on = has_clock and after.gauge_s - before.gauge_s > max(0.0, outage_s - th.CLOCK_SLACK_S)
    moved_mm = after.level_mm - before.level_mm
    known = (absolute or ran_on) and outage_s < th.LONGEST_OUTAGE_S
    credible = th.LEAST_OUTAGE_MM <= moved_mm <= th.FARTHEST_OUTAGE_MM
    return round(moved_mm, 3) if known and credible else 0.0
