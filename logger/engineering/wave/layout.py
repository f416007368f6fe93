"""Hammer, pile and ground, laid out as the chain and the soil of the wave equation."""

from dataclasses import dataclass

import numpy as np

from logger.engineering.wave.smith import ABOVE_PILE, Chain, Floats, Motion, Soil

# A segment is short beside the length of a blow's wave, and long enough to be quick.
_SEGMENT = 1.2
_FEWEST_SEGMENTS, _MOST_SEGMENTS = 6, 30
# Share of the ram. With no helmet, something must still lie between the two cushions.
_LIGHTEST_HELMET = 0.03

Values = Floats | float  # one for each blow, or one for all


@dataclass(frozen=True, slots=True)
class Setup:
    """What a site knows of hammer and pile. It holds no drop, since that is to be measured."""

    material: str
    length: float
    area: float  # at the mean width
    taper: float  # the toe's width over the head's
    width: float
    mass: float
    modulus: float
    depth: float
    ram: float
    helmet: float  # with the follower
    gravity: float  # along the pile
    gauge_below_head: float
    diesel: bool = False
    # The stiffness and the restitution of each cushion, where they are stated.
    hammer_cushion: float | None = None
    hammer_restitution: float | None = None
    pile_cushion: float | None = None
    pile_restitution: float | None = None

    @property
    def segments(self) -> int:
        return min(max(round(self.length / _SEGMENT), _FEWEST_SEGMENTS), _MOST_SEGMENTS)

    @property
    def wave_speed(self) -> float:
        return float((self.modulus * self.area * self.length / self.mass) ** 0.5)

    def areas(self, places: Floats) -> Floats:
        """At these shares of the length from the head, as a column."""
        widths = (1 + (self.taper - 1) * places) / ((1 + self.taper) / 2)
        return (self.area * widths**2)[:, None]


@dataclass(frozen=True)
class Cushions:
    hammer: Values  # stiffness
    hammer_restitution: Values
    pile: Values  # infinite where the helmet sits on the bare pile
    pile_restitution: Values


@dataclass(frozen=True)
class Ground:
    resistance: Values
    shaft_share: Values
    shaft_quake: Values
    toe_quake: Values
    shaft_damping: Values
    toe_damping: Values
    shaft_growth: Values = 1.0  # the friction grows with the depth to this power
    locked_in: Values = 0.0  # how much of what it could the shaft holds down on the toe
    viscous: float = 0.0


def chain_of(setup: Setup, cushions: Cushions, stiffening: Values = 1.0) -> Chain:
    """`stiffening` is the true modulus over the stated one."""
    count = setup.segments
    areas = setup.areas((np.arange(count) + 0.5) / count)
    helmet = max(setup.helmet, _LIGHTEST_HELMET * setup.ram)
    masses = np.vstack([[[setup.ram], [helmet]], setup.mass * areas / areas.sum()])
    in_pile = _spring_areas(setup) * (setup.modulus * count / setup.length) * stiffening
    to_first_mass = 1 / (2 * in_pile[0])  # Half a segment gives way with the pile's cushion.
    loading = cushions.hammer, 1 / (1 / cushions.pile + to_first_mass)
    unloading = (
        cushions.hammer / cushions.hammer_restitution**2,
        1 / (cushions.pile_restitution**2 / cushions.pile + to_first_mass),
    )
    rows = np.array(np.broadcast_arrays(*unloading, *loading, *in_pile[1:]))
    return Chain(masses, rows[ABOVE_PILE:], rows[:ABOVE_PILE], setup.gravity)


def soil_of(setup: Setup, ground: Ground) -> Soil:
    count = setup.segments
    embedded = min(max(setup.depth, setup.length / count), setup.length)
    edges = np.linspace(embedded - setup.length, embedded, count + 1).clip(0.0)[:, None]
    shares = np.diff((edges / embedded) ** (ground.shaft_growth + 1), axis=0)
    shaft = np.atleast_1d(ground.resistance * ground.shaft_share)
    toe = ground.resistance - shaft
    # The weight rests on shaft and toe alike. Earlier blows have shifted force to the toe.
    carried = np.minimum((setup.mass + setup.helmet) * setup.gravity / ground.resistance, 0.9)
    shifted = ground.locked_in * np.minimum(shaft * (1 + carried), toe * (1 - carried))

    def rows(along_shaft: Values, at_toe: Values) -> Floats:
        values = np.empty((count + 1, len(shaft)))
        values[:-1], values[-1] = along_shaft, at_toe
        return values

    return Soil(
        resistance=rows(shares * shaft, toe),
        quake=rows(ground.shaft_quake, ground.toe_quake),
        damping=rows(ground.shaft_damping, ground.toe_damping),
        preload=rows(
            carried - shifted / np.maximum(shaft, 1.0), carried + shifted / np.maximum(toe, 1.0)
        ),
        viscous=ground.viscous,
    )


def _spring_areas(setup: Setup) -> Floats:
    return setup.areas(np.arange(setup.segments, dtype=np.float64) / setup.segments)


def stresses(setup: Setup, motion: Motion) -> tuple[Floats, Floats]:
    """The greatest compression and tension of each blow, anywhere in the pile."""
    areas = _spring_areas(setup)
    compression = (motion.most_force[ABOVE_PILE - 1 :] / areas).max(axis=0)
    tension = (-motion.least_force[ABOVE_PILE - 1 :] / areas).max(axis=0)
    return compression, np.maximum(tension, 0.0)


def gauge_place(setup: Setup) -> float:
    """Counted in masses from the pile's first, which lies half a segment below the head."""
    count = setup.segments
    return min(max(setup.gauge_below_head / setup.length * count - 0.5, 0.0), count - 1.001)
