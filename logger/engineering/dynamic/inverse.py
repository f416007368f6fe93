"""The formulas backwards: the set that proves a resistance, and what a load test tells."""

import math

from logger.engineering.dynamic.formulas import Formula, Impact, resistance

# The usual quake of the wave equation, which stands for e₂ until a rebound has been seen.
SOIL_SHORTENING = 0.0025
_WIDEST_SET = 10.0
_FINEST_SET = 1e-8


def set_needed(
    formula: Formula, impact: Impact, required: float, rebound: float | None
) -> float | None:
    """The greatest set per blow that proves `required`. None where no set does.

    A load that the weights of ram and pile alone prove gives 10 m, standing for any set.
    """

    def proves(set_: float) -> bool:
        return (resistance(formula, impact, set_, rebound).value or 0.0) >= required

    if not proves(_FINEST_SET):
        return None
    if proves(_WIDEST_SET):
        return _WIDEST_SET
    if formula is Formula.KAFKA and rebound is not None:
        net = required - impact.weights
        energy = impact.energy_after(impact.restitution)
        return energy / net - impact.flexibility * net / 6 - rebound / 3
    low, high = _FINEST_SET, _WIDEST_SET
    while high - low > 1e-12:
        middle = (low + high) / 2
        low, high = (middle, high) if proves(middle) else (low, middle)
    return low


def expected_rebound(impact: Impact, required: float) -> float:
    """The rebound to expect before any blow: e₁ at the required resistance, and the usual e₂."""
    return impact.flexibility * (required - impact.weights) + SOIL_SHORTENING


def set_from_ratio(impact: Impact, required: float, ratio: tuple[float, float, float]) -> float:
    """Kafka's [101a]: the set, where s : e₁ : e₂ is known from like piles."""
    a, b, c = ratio
    energy = impact.energy_after(impact.restitution)
    return 6 * a / (6 * a + 3 * b + 2 * c) * energy / (required - impact.weights)


def restitution_from_test(impact: Impact, set_: float, rebound: float, load: float) -> float | None:
    """Kafka's [103]: the η at which his formula gives `load`. None where none from 0 to 1 does."""
    net = load - impact.weights
    if net <= 0:
        return None
    in_pile = impact.flexibility * net
    distance = set_ + in_pile / 2 + (rebound - in_pile) / 3
    share = distance * net / impact.delivered_energy
    square = (share * impact.weights - impact.ram) / impact.pile
    return math.sqrt(square) if 0 <= square <= 1 else None
