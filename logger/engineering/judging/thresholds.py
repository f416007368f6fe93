"""The thresholds of the guards: each with its unit and its reason. See docs/verdict.md.

They are judgements that were tried on simulated drives. A change can alter stored verdicts.
Lengths are in metres. A share or a factor has no unit.
"""

from typing import NamedTuple

# One blow

# Metres a blow. Outside this range of sets the dynamic formulas are less reliable.
HARD_DRIVING_SET = 0.0025
EASY_DRIVING_SET = 0.0127
# Metres. A pile does not come up under a blow by more than a gauge's noise.
LEAST_CREDIBLE_SET = -0.0005
# Factor. The pile's shortening is part of the rebound, so it cannot be this much greater.
MOST_SHORTENING_TO_REBOUND = 2
# Factor. A missed blow doubles the period. No diesel slows by half from one blow to the next.
LONGER_PERIOD = 1.5

# Series and criteria

# Metres. A pile that runs or is lifted this far no longer stands where it was proven.
UNEXPLAINED_MOVEMENT = 0.010
# Metres. A helmet can drive the head about this far below the ground with no follower.
HEAD_BELOW_GROUND = 1.0
# Share of a test pile's energy. Drops are not set more exactly than this.
SAME_ENERGY = 0.95
# Share of a criterion. A few blows scatter more than a series, so only a clear fall counts.
CLEARLY_SOFTER = 0.8
# Blows. One soft blow is a slip of the hand; so many in a row need the foreman's eye.
WEAK_WARNING = 3

# Counting, marks and re-seating

# Share of the time between blows. A hand keeps the hammer's rhythm this well.
KEYED_JITTER = 0.25
# Factor. A missed mark doubles the count, less what two stretches of ground differ by.
MISSED_MARK = 1.6
# Metres. A covered gauge that finds the pile no further down than this has missed no full blow.
STOOD_STILL = 0.001
# Share of the travel. A greater error at a depth mark comes from a gap, if there was one.
GAUGE_DRIFT = 0.1
# Factor. No gauge misjudges the travel by more, so the depth before it was wrong instead.
MOST_DEPTH_FACTOR = 3
# Share of the allowed set. Counted sets lag behind the pile, so the gauge is called for early.
NEAR_THE_END = 1.1
# Metres. With no more of the pile above the ground, there is just room for the last series.
LAST_STRETCH = 0.5

# A slack hammer

# Metres. Sets that differ by less than this are the same to a gauge.
SET_NOISE = 0.0001
# Metres. With no rebound to confirm it, a set must fall by well more than the noise.
SET_ALONE_MARGIN = 5 * SET_NOISE
# Factor. Drops that differ by more are different drops, and explain a different set.
OTHER_DROP = 1.15
# Blows that a blow is compared with: few, so that they are of the same soil.
RECENT_BLOWS = 5
# Blows. The median of fewer is unsure, so the looser limits hold.
LEAST_RECENT_BLOWS = 3
# Blows that are remembered, and the oldest of them, which show a hammer that fades slowly.
REMEMBERED_BLOWS = 60
OLDEST_BLOWS = 10
# Blows. So many like ones stand for a manual count, which is enough to fill a baseline.
BLOWS_FOR_MANUAL_COUNT = 10
# Share of the rebound. Above it, the rebound is the pile's shortening and hardly the soil's.
MOSTLY_PILE = 0.85


class WeakLimits(NamedTuple):
    """When a blow is weak, compared with the full blows before it. Any one sign is enough."""

    # Shares. Set and rebound have both fallen below these. Harder ground would raise the rebound.
    set: float
    rebound: float
    # Factor and exponent. The resistance seems to have grown by more than `gain`, but the rebound
    # by less than that growth to the `power`.
    gain: float
    power: float
    # The same where the soil makes most of the rebound, so that harder ground raises it little.
    soft_gain: float
    soft_power: float
    # Share. No rebound is seen, and the set has fallen below this.
    set_alone: float


# Compared with the last few blows at the same drop.
SUDDENLY_WEAK = WeakLimits(
    set=0.7, rebound=0.85, gain=1.35, power=0.35, soft_gain=2.0, soft_power=0.22, set_alone=0.4
)
# Compared with too few blows, or after a raised drop: the resistance may seem to grow more.
LOOSELY_WEAK = SUDDENLY_WEAK._replace(gain=1.6)
# Compared with the oldest blows. The soil has changed since, so the set alone tells nothing.
SLOWLY_WEAK = LOOSELY_WEAK._replace(rebound=0.75, set_alone=0.0)
# After a weak blow. These are narrower, so that only a full blow ends the warning.
STILL_WEAK = WeakLimits(
    set=0.92, rebound=0.92, gain=1.2, power=0.4, soft_gain=1.2, soft_power=0.3, set_alone=0.7
)
# Where the pile made most of the rebound, full blows into harder ground raise it in step.
STILL_WEAK_ON_FIRM = STILL_WEAK._replace(power=0.7)

# A broken pile

# Metres a blow. In easier driving a set that leaps is a soft layer, unless the criteria are near.
SET_BEFORE_BREAK = 0.008
# Factor and metres. The set must grow by both, since at refusal noise alone can double it.
RISE_FACTOR = 2
LEAST_RISE = 0.002
# Blows that give the set before the rise, and blows after them over which it may build up.
BLOWS_BEFORE_RISE = 10
BLOWS_OF_RISE = 5
# Blows in a row. One wide set may be a stone that gave way.
LASTING_RISE = 3
# Factor. A rebound that has grown by this shows a stronger blow, which explains the wider set.
STRONGER_BLOW = 1.25
# Share of the resistance. At a raised drop the set grows anyway, so the resistance must fall.
LOST_RESISTANCE = 0.7
# Share of the rebound. Driving often starts with light blows, so there the rebound must fall.
LOST_REBOUND = 0.9
