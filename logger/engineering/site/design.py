"""From the resistances of driven piles to a characteristic and a design value."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean
from typing import Annotated, Self

from pydantic import Field, model_validator

from logger.engineering.inputs.criteria import Count
from logger.errors import InputError
from logger.validation.base import Model

Factor = Annotated[float, Field(ge=1, le=10, strict=True)]


class Correlation(Model):
    """ξ₅ and ξ₆ from this number of piles on."""

    piles: Count
    mean: Factor
    least: Factor


class DesignFactors(Model):
    """The defaults are those of EN 1997-1:2004, table A.11. National annexes differ."""

    correlation: tuple[Correlation, ...] = Field(
        min_length=1,
        default_factory=lambda: (
            Correlation(piles=2, mean=1.60, least=1.50),
            Correlation(piles=5, mean=1.50, least=1.35),
            Correlation(piles=10, mean=1.45, least=1.30),
            Correlation(piles=15, mean=1.42, least=1.25),
            Correlation(piles=20, mean=1.40, least=1.25),
        ),
    )
    model_factor: Factor = 1.10
    model_factor_without_rebound: Factor = 1.20
    gamma: Factor = 1.10
    least_piles: Count = 5

    @model_validator(mode="after")
    def _rows_rise(self) -> Self:
        if any(a.piles >= b.piles for a, b in pairwise(self.correlation)):
            raise InputError("the rows of correlation must rise in their number of piles")
        return self


@dataclass(frozen=True, slots=True)
class DesignValue:
    mean: float
    least: float
    xi_mean: float
    xi_least: float
    model_factor: float
    characteristic: float
    design: float


def design_value(
    resistances: Sequence[float],
    factors: DesignFactors,
    *,
    with_rebound: bool,
    unproven: Sequence[float] = (),
) -> DesignValue | None:
    """None for fewer piles than the table knows. `unproven` values can only lower the least."""
    rows = [row for row in factors.correlation if row.piles <= len(resistances)]
    if not rows:
        return None
    row = rows[-1]
    model = factors.model_factor if with_rebound else factors.model_factor_without_rebound
    mean, least = fmean(resistances), min([*resistances, *unproven])
    characteristic = min(mean / row.mean, least / row.least) / model
    return DesignValue(
        mean, least, row.mean, row.least, model, characteristic, characteristic / factors.gamma
    )
