"""Smith's wave equation: ram, helmet and pile as a chain of masses and springs, held by the soil.

It computes many blows at once. Each array has one column for each, or one column for all.
Down and compression are positive.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

# The ram and the helmet come before the pile's masses, each with a cushion below it.
ABOVE_PILE = 2
_OF_STABLE_STEP = 0.9
_MOST_STEPS = 20_000


class TooStiffError(ValueError):
    """A mass is so light for its springs that the blow would take too many steps."""


@dataclass(frozen=True)
class Chain:
    masses: Floats  # ram, helmet, and the pile from its head down
    springs: Floats  # between them; the first two pass no tension
    unloading: Floats  # the stiffness of those two as they spring back
    gravity: float  # along the pile


@dataclass(frozen=True)
class Soil:
    """A row for each mass of the pile, and a last one for the toe."""

    resistance: Floats
    quake: Floats  # the way after which it yields
    damping: Floats  # s/m, times the static force
    preload: Floats  # the static force before the blow, as a share of the resistance
    viscous: float = 0.0  # the share of the damping that acts on the whole resistance


@dataclass(frozen=True)
class Motion:
    step: float
    # By step and blow. A way is from the place before the blow.
    head: Floats
    toe: Floats
    watched: Floats
    head_force: Floats
    # By spring and blow.
    most_force: Floats
    least_force: Floats

    @property
    def transferred(self) -> Floats:
        """The most work that the helmet has done on the pile at any moment."""
        force, way = self.head_force, self.head
        work = np.cumsum((force[1:] + force[:-1]) / 2 * np.diff(way, axis=0), axis=0)
        return np.asarray(work.max(axis=0))

    def permanent_set(self, soil: Soil) -> Floats:
        """The toe's greatest way, less the mean of all quakes weighted by resistance."""
        quake = (soil.quake * soil.resistance).sum(axis=0) / soil.resistance.sum(axis=0)
        return np.asarray(np.maximum(self.toe.max(axis=0) - quake, 0.0))


def stable_step(chain: Chain, soil: Soil) -> float:
    """A time step in which no mass of any blow can swing out of hand."""
    springs = chain.springs.copy()
    springs[:ABOVE_PILE] = chain.unloading
    of_soil = soil.resistance / soil.quake
    held = np.zeros((len(chain.masses), max(springs.shape[1], of_soil.shape[1])))
    held[:-1] += 2 * springs
    held[1:] += 2 * springs
    held[ABOVE_PILE:] += of_soil[:-1]
    held[-1] += of_soil[-1]
    return _OF_STABLE_STEP * 2 / math.sqrt((held / chain.masses).max())


def strike(
    chain: Chain,
    soil: Soil,
    ram_speed: Floats,
    duration: float,
    step: float | None = None,
    watch: float = 0.0,
) -> Motion:
    """The motion from the moment at which the ram meets its cushion.

    `watch` is a place on the pile, counted in masses from its first.
    """
    step = step or stable_step(chain, soil)
    steps = math.ceil(duration / step) + 1
    if steps > _MOST_STEPS:
        raise TooStiffError
    count, blows = len(chain.masses), len(ram_speed)

    def whole(values: Floats) -> Floats:  # NumPy is quickest on arrays of one shape.
        return np.broadcast_to(values, (len(values), blows)).copy()

    springs, mobility = whole(chain.springs), whole(step * step / chain.masses)
    stiffer = whole(chain.unloading / chain.springs[:ABOVE_PILE])
    lost = stiffer - 1
    soil_spring, upper = whole(soil.resistance / soil.quake), whole(soil.quake)
    lower = -upper
    lower[-1] = -np.inf  # The toe lifts off, and pulls no soil with it.
    strain = whole(soil.preload * soil.quake)
    per_way = soil.damping / (2 * step) * np.vstack([mobility[ABOVE_PILE:], mobility[-1:]])
    static_drag = whole(per_way * (1 - soil.viscous))
    viscous_drag = whole(per_way * soil.viscous * soil.resistance)

    weight = whole(chain.masses * chain.gravity)
    at_rest = _forces_at_rest(weight, soil_spring * strain)
    above, part = ABOVE_PILE + int(watch), watch % 1
    kept = np.array([ABOVE_PILE, above, above + 1, count - 1])
    way, head_force = np.zeros((steps, len(kept), blows)), np.zeros((steps, blows))
    place, axial = np.zeros((count, blows)), at_rest.copy()
    most_force, least_force = at_rest.copy(), at_rest.copy()
    cushions, on_head = axial[:ABOVE_PILE], axial[ABOVE_PILE - 1]
    move, net, most = np.zeros((count, blows)), np.zeros((count, blows)), np.zeros_like(lost)
    move[0] = ram_speed * step
    head_force[0] = on_head
    in_soil, drag = np.zeros_like(strain), np.zeros_like(strain)
    pile_move, pile_net, toe_move, toe_net = move[ABOVE_PILE:], net[ABOVE_PILE:], move[-1], net[-1]
    shaft_strain, shaft_force, shaft_drag = strain[:-1], in_soil[:-1], drag[:-1]
    toe_strain, toe_force, toe_drag, last_drag = strain[-1], in_soil[-1], drag[-1], drag[-2]

    for index in range(1, steps):
        place += move
        np.subtract(place[:-1], place[1:], out=axial)
        axial *= springs
        axial += at_rest
        np.maximum(most, cushions, out=most)
        np.maximum(cushions * stiffer - most * lost, 0.0, out=cushions)

        way[index], head_force[index] = place[kept], on_head
        np.maximum(most_force, axial, out=most_force)
        np.minimum(least_force, axial, out=least_force)

        shaft_strain += pile_move
        toe_strain += toe_move
        np.minimum(strain, upper, out=strain)
        np.maximum(strain, lower, out=strain)
        np.multiply(strain, soil_spring, out=in_soil)
        np.maximum(toe_force, 0.0, out=toe_force)

        np.subtract(weight[:-1], axial, out=net[:-1])
        np.subtract(weight[-1], toe_force, out=toe_net)
        net[1:] += axial
        pile_net -= shaft_force
        net *= mobility

        # The damping acts on the mean of the speeds before and after, which keeps it stable.
        np.abs(in_soil, out=drag)
        drag *= static_drag
        drag += viscous_drag
        last_drag += toe_drag * np.sign(toe_force)
        pile_net -= shaft_drag * pile_move
        move += net
        pile_move /= shaft_drag + 1
    watched = way[:, 1] * (1 - part) + way[:, 2] * part
    return Motion(step, way[:, 0], way[:, -1], watched, head_force, most_force, least_force)


def _forces_at_rest(weight: Floats, in_soil: Floats) -> Floats:
    """Each spring carries what is above it, less what the shaft's soil has taken of that."""
    load = weight[:-1].copy()
    load[0] = 0.0  # The ram is still falling.
    load[ABOVE_PILE:] -= in_soil[:-2]
    return np.cumsum(load, axis=0)
