"""Whether the gaps since the last blow are no more than a re-seating of the gauge."""

from collections.abc import Sequence

from logger.engineering.judging import thresholds
from logger.engineering.judging.steps import Gap

_RESEATED = "reseated"
_OF_A_COVERED_BEAM = (_RESEATED, "no_target")


def is_reseating(gaps: Sequence[Gap]) -> bool:
    """The gauge itself found that it was moved, and nothing that it saw speaks of a blow."""
    return (
        any(gap.cause == _RESEATED for gap in gaps)
        and all(gap.cause in _OF_A_COVERED_BEAM and gap.witness is None for gap in gaps)
        and all((gap.distance or 0.0) <= thresholds.STOOD_STILL for gap in gaps)
    )
