"""What a pile must show before driving may stop."""

import math
from typing import Annotated, Self

from pydantic import Field, model_validator

from logger.engineering.dynamic.formulas import Formula
from logger.errors import InputError
from logger.validation.base import Model
from logger.validation.quantities import (
    Duration,
    Force,
    Length,
    PositiveLength,
    PositiveSet,
    SafetyFactor,
)

Count = Annotated[int, Field(ge=1, le=1000, strict=True)]


class Refusal(Model):
    """At least `blows` for each `per` of penetration, kept up over `over`."""

    blows: Count = 10
    per: PositiveSet = 0.025
    over: PositiveSet = 0.075

    @model_validator(mode="after")
    def _is_in_reach(self) -> Self:
        if self.window > 10_000:
            raise InputError("this refusal would take more than 10,000 blows")
        return self

    @property
    def window(self) -> int:
        """So many blows that together move the pile no further than `over` are refusal."""
        return max(1, math.ceil(self.blows * self.over / self.per - 1e-9))


class Criteria(Model):
    formula: Formula = Formula.KAFKA
    formula_without_rebound: Formula | None = None  # governs counts taken by hand
    required_resistance: Force | None = None
    working_load: Force | None = None
    safety_factor: SafetyFactor | None = None
    max_set: PositiveSet | None = None  # of a whole series
    min_drop: PositiveLength | None = None  # of a series that is to prove anything
    min_depth: PositiveLength | None = None
    toe_level: Length | None = None  # the toe must be at or below it
    like_test_piles: bool = False
    series: Count = 10
    series_required: Count = 3
    restrike_blows: Count | None = None  # the first series of a restrike, where it is shorter
    # After this wait, a restrike that is met proves a pile that ended short.
    restrike_after: Annotated[Duration, Field(ge=600)] | None = None
    refusal: Refusal | None = None
    check_drop: bool = True  # against the energy that the traces show

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if (self.working_load is None) != (self.safety_factor is None):
            raise InputError("working_load and safety_factor go together: give both or neither")
        by_hand = self.formula_without_rebound
        if by_hand and (by_hand.needs_rebound or by_hand.needs_trace):
            raise InputError("formula_without_rebound must be a formula that needs no rebound")
        return self

    @property
    def required(self) -> float | None:
        """The resistance to prove. Where it is given both ways, the greater."""
        factored = (self.working_load or 0.0) * (self.safety_factor or 0.0)
        return max(self.required_resistance or 0.0, factored) or None
