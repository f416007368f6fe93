"""Whether the drives under one name can be of one pile."""

import math
from collections.abc import Collection, Sequence
from datetime import timedelta
from itertools import pairwise

from logger.engineering.judging.verdict import Reason, ReasonCode
from logger.record.models.summaries import Caveat, DriveSummary

# Heave, and depths read off the pile, differ by less than this many metres.
DEPTH_SLACK = 0.5
# Two rigs' clocks agree better than this, unless they are marked as doubtful.
CLOCK_SLACK = timedelta(minutes=2)
# A section that was typed in other units agrees within this share.
SECTION_SLACK = 0.05


def mismatch(drives: Sequence[DriveSummary], vouched: Sequence[Collection[str]]) -> Reason | None:
    """The first sign of two piles. `vouched` are groups of drives that someone calls one pile."""
    for earlier, later in pairwise(drives):
        if any(earlier.drive in group and later.drive in group for group in vouched):
            continue
        if later.start_depth < earlier.depth - DEPTH_SLACK:
            return Reason(
                ReasonCode.NOT_ONE_PILE, False, None, later.start_depth, earlier.depth, "depth"
            )
        if max(earlier.start.rules, later.start.rules) == 1:
            continue
        if _struck_at_once(earlier, later):
            return Reason(ReasonCode.NOT_ONE_PILE, False, detail="time")
        if not _are_alike(earlier, later):
            return Reason(ReasonCode.NOT_ONE_PILE, False, detail="section")
    return None


def _struck_at_once(one: DriveSummary, other: DriveSummary) -> bool:
    if one.start.rig == other.start.rig or Caveat.CLOCK in (*one.marks, *other.marks):
        return False
    if not (one.first_blow and one.last_blow and other.first_blow and other.last_blow):
        return False
    shared = min(one.last_blow, other.last_blow) - max(one.first_blow, other.first_blow)
    return shared > CLOCK_SLACK


def _are_alike(one: DriveSummary, other: DriveSummary) -> bool:
    first, second = one.inputs_now.pile, other.inputs.pile
    same_section = math.isclose(first.section, second.section, rel_tol=SECTION_SLACK)
    return first.material == second.material and same_section
