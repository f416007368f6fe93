"""Entries about a pile as a whole, before and after its driving."""

from typing import Literal

from logger.engineering.inputs.requirement import Requirement, from_values
from logger.engineering.judging.verdict import VerdictState
from logger.engineering.site.as_built import Tolerances
from logger.record.journal.entries.base import Body, Filled, Ref
from logger.validation.base import Model, Name, Text
from logger.validation.quantities import Depth, Force, Length, PositiveLength, Rake


class PilePlan(Model):
    """A pile's row in the schedule. What it leaves out comes from the type and the site."""

    pile_type: Name | None = None
    x: Length | None = None
    y: Length | None = None
    ground_level: Length | None = None
    cut_off_level: Length | None = None
    toe_level: Length | None = None
    length: PositiveLength | None = None
    rake: Rake | None = None
    required_resistance: Force | None = None
    min_depth: Depth | None = None
    test_pile: bool = False

    @property
    def asked(self) -> dict[str, float | None]:
        """By the fields of a requirement."""
        return {
            "required_resistance": self.required_resistance,
            "min_depth": self.min_depth or None,
            "toe_level": self.toe_level,
        }

    @property
    def requirement(self) -> Requirement:
        return from_values(self.asked)


class PileEntry(Body):
    project: Name
    pile: Name
    by: Name | None = None


class Planned(PileEntry):
    KIND = "planned"
    MENTIONS = ("seen",)
    plan: PilePlan
    type_requirement: Requirement | None = None  # of the row's type, where the settings have it
    seen: tuple[Ref, ...] | None = None  # as in Revised: an office's row replaces those it knew


Topic = Literal["remark", "obstruction", "interruption", "jetting"]


class Remarked(PileEntry):
    KIND = "remarked"
    topic: Topic = "remark"
    text: Filled
    depth: Length | None = None


class Surveyed(PileEntry):
    """As built."""

    KIND = "surveyed"
    x: Length | None = None
    y: Length | None = None
    rake: Rake | None = None
    head_level: Length | None = None
    tolerances: Tolerances | None = None  # as its author's settings had them


class CutOff(PileEntry):
    KIND = "cut_off"
    level: Length


class Abandoned(PileEntry):
    KIND = "abandoned"
    reason: Filled
    replaced_by: Name | None = None


class LoadTested(PileEntry):
    KIND = "load_tested"
    resistance: Force
    note: Text | None = None


class RestrikeOrdered(PileEntry):
    KIND = "restrike_ordered"
    by: Name
    reason: Filled
    drives: int  # how many of the pile's drives had blows. One more fulfils the order.


class SamePile(PileEntry):
    """Someone vouches that these drives are of this one pile, though they do not look so."""

    KIND = "same_pile"
    MENTIONS = ("drives",)
    by: Name
    reason: Filled
    drives: tuple[Ref, ...]


class Rejudged(PileEntry):
    """An upgrade found the stored verdict wrong. A note for readers: nothing is derived from it."""

    KIND = "rejudged"
    before: VerdictState | None = None
    after: VerdictState | None = None
    was_accepted: bool = False


class Basis(Model):
    """What the person who decided was shown."""

    data_seal: Name  # the seal without entries that bring no driving data
    verdict: VerdictState
    resistance: float | None = None
    requirement: Requirement


class Decided(PileEntry):
    """Acceptance holds for the driving data with this seal, and for no other."""

    KIND = "decided"
    MENTIONS = ("seen",)
    by: Name
    accepted: bool
    seal: Name
    drives: int  # how many of the pile's drives had blows
    basis: Basis | None = None
    seen: tuple[Ref, ...] | None = None  # as in Revised
    reason: Text | None = None
