"""Whether the drives under one name can be of one pile, and whether two names can mean one."""

import math
from collections.abc import Collection, Mapping, Sequence
from datetime import timedelta
from itertools import pairwise

from logger.engineering.judging.verdict import Reason, ReasonCode
from logger.record.journal.chain import split_ref
from logger.record.journal.entries import Planned
from logger.record.models.summaries import Caveat, DriveSummary, PileKey
from logger.record.rules.requirements import Stamped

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


def unasked_namesake(
    drives: Sequence[DriveSummary], similar: Mapping[PileKey, Sequence[Stamped[Planned]]]
) -> str | None:
    """The planned pile that the drives of an unplanned one may really be of.

    `similar` has the schedule's rows for similar names. A rig that has such a row and such a
    drive has asked its user, who said that they are two piles.
    """
    real = [drive for drive in drives if drive.is_real]
    if all(drive.start.rules == 1 for drive in real):
        return None
    origins = {split_ref(drive.drive)[0] for drive in real}
    rigs = {drive.start.rig for drive in real if drive.start.rig}
    for key, rows in sorted(similar.items()):
        was_asked = any(row.stamp.origin in origins or row.stamp.rig in rigs for row in rows)
        if rows and not was_asked:
            return key.pile
    return None
