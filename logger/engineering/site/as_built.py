"""How far a pile stands from where it should, and whether that is within tolerance."""

from dataclasses import dataclass, fields
from typing import Annotated

from pydantic import Field

from logger.validation.base import Model
from logger.validation.quantities import Dimension, Rake, quantity

_Allowance = Annotated[float, Field(gt=0, le=10), quantity(Dimension.LENGTH)]
# Coordinates of millions of metres lose this much when they are subtracted.
_ROUNDING = 1e-6


class Tolerances(Model):
    """The greatest deviations that are allowed. One that is left out is not checked."""

    position: _Allowance | None = None
    rake: Rake | None = None
    head_level: _Allowance | None = None
    toe_level: _Allowance | None = None


@dataclass(frozen=True, slots=True)
class Deviations:
    """As built less as expected, where both are known. Each has the tolerance of its name."""

    position: float | None = None  # the distance on the plan
    rake: float | None = None
    head_level: float | None = None  # from the planned cut-off level
    toe_level: float | None = None  # the toe that head and length give, less the recorded one

    def beyond(self, tolerances: Tolerances) -> tuple[str, ...]:
        """The names of those that are greater than their tolerance."""
        pairs = ((f.name, getattr(self, f.name), getattr(tolerances, f.name)) for f in fields(self))
        return tuple(
            name
            for name, deviation, allowed in pairs
            if deviation is not None and allowed is not None
            if abs(deviation) > allowed + _ROUNDING
        )


def level_deviations(
    head: float, *, uncut: float | None, cut: float | None, planned: float | None
) -> tuple[float | None, float | None]:
    """The deviations of head and toe that a surveyed head level shows.

    `uncut` is the head's level by toe and length, `cut` that of an entered cut, and `planned` the
    planned cut-off level. A head that is still to be cut may stand above its cut-off level, and
    tells where the toe is. A cut head must be at that level, and tells nothing of the toe.
    Surveys and cuts are entered in any order, so the nearer level tells which was surveyed.
    """
    above_plan = None if planned is None else head - planned
    if cut is not None and (uncut is None or abs(head - cut) < abs(head - uncut)):
        return above_plan, None
    too_low = above_plan if above_plan is not None and above_plan < 0 else None
    return too_low, None if uncut is None else head - uncut
