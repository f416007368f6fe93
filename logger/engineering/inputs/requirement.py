"""What a pile must show, as far as a schedule or a revision can change it."""

from collections.abc import Iterable, Iterator, Mapping

from logger.engineering.inputs.criteria import Criteria
from logger.validation.base import Model
from logger.validation.quantities import Force, Length, PositiveLength, PositiveSet

_STRICTER_WHEN_LOWER = ("toe_level", "max_set")


class Requirement(Model):
    """Each field stands by itself. None asks for nothing."""

    required_resistance: Force | None = None
    min_depth: PositiveLength | None = None
    toe_level: Length | None = None
    max_set: PositiveSet | None = None  # of a whole series

    @classmethod
    def of(cls, criteria: Criteria) -> "Requirement":
        return from_values(asked_by(criteria))

    def stated(self) -> dict[str, float]:
        """The fields that ask for something."""
        return {field: value for field, value in vars(self).items() if value is not None}

    def asks_more_than(self, other: "Requirement") -> bool:
        """Whether any field is stricter here."""
        return strictest([self, other]).stated() != other.stated()

    def differences(self, other: "Requirement") -> "Requirement":
        """The fields that are stated here, and not alike in `other`."""
        theirs = other.stated()
        return from_values({f: v for f, v in self.stated().items() if v != theirs.get(f)})

    def written_into(self, criteria: Criteria) -> Criteria:
        """The criteria with the stated fields replaced."""
        changes: dict[str, float | None] = {**self.differences(Requirement.of(criteria)).stated()}
        if "required_resistance" in changes:
            changes |= {"working_load": None, "safety_factor": None}
        return criteria.model_copy(update=changes) if changes else criteria


FIELDS = tuple(Requirement.model_fields)
_NOTHING = Requirement.model_construct()


def asked_by(criteria: Criteria) -> dict[str, float | None]:
    """By the fields of a requirement."""
    return {
        "required_resistance": criteria.required,
        "min_depth": criteria.min_depth,
        "toe_level": criteria.toe_level,
        "max_set": criteria.max_set,
    }


def from_values(values: Mapping[str, float | None]) -> Requirement:
    """For values that were checked where they came in."""
    return _NOTHING.model_copy(update=values)  # A copy is quicker than a new one.


def strictest(requirements: Iterable[Requirement]) -> Requirement:
    return strictest_of(_all_stated(requirements))


def loosest(requirements: Iterable[Requirement]) -> Requirement:
    """Of the values that are stated: a field that one of them leaves out is not dropped."""
    return _combined(_all_stated(requirements), strict=False)


def strictest_of(stated: Iterable[tuple[str, float]]) -> Requirement:
    """From single values, each with its field."""
    return _combined(stated, strict=True)


def _all_stated(requirements: Iterable[Requirement]) -> Iterator[tuple[str, float]]:
    return (pair for requirement in requirements for pair in requirement.stated().items())


def _combined(stated: Iterable[tuple[str, float]], *, strict: bool) -> Requirement:
    values: dict[str, float] = {}
    for field, value in stated:
        choose = min if (field in _STRICTER_WHEN_LOWER) == strict else max
        values[field] = choose(value, values.get(field, value))
    return from_values(values)
