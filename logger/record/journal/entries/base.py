"""What all kinds of entry share: the types of their fields, and how they name other entries."""

from collections.abc import Callable
from typing import Annotated, ClassVar, Self

from pydantic import AfterValidator, Field, StringConstraints

from logger.errors import InputError
from logger.validation.base import Model, Text

MOST_TARGETS = 5000
# The rules of judging. 1: each drive by what it was told. 2: by its pile's requirement.
RULES = 2

Origin = Annotated[str, StringConstraints(pattern=r"^[0-9a-f]{16}$")]
Ref = Annotated[str, StringConstraints(pattern=r"^[0-9a-f]{16}:[1-9][0-9]{0,14}$")]
Code = Annotated[str, StringConstraints(pattern=r"^[a-z0-9_]{1,40}$")]
Seq = Annotated[int, Field(ge=1, lt=10**15)]
Reading = Annotated[int, Field(ge=-(10**9), le=10**9)]


def _not_empty(text: str) -> str:
    if not text:
        raise InputError("this must not be empty")
    return text


Filled = Annotated[Text, AfterValidator(_not_empty)]


class Span(Model):
    origin: Origin
    first: Seq
    last: Seq


class Body(Model):
    """A subclass with a KIND of its own is a kind of entry.

    It lists its fields that name other entries. Nothing else knows which fields those are.
    """

    KIND: ClassVar[str]
    DRIVES: ClassVar[tuple[str, ...]] = ()  # drives that it changes
    SPANS: ClassVar[tuple[str, ...]] = ()  # runs of entries that it changes
    ENTRIES: ClassVar[tuple[str, ...]] = ()  # other entries that the record must have
    MENTIONS: ClassVar[tuple[str, ...]] = ()  # entries that it leaves alone, and that may be absent

    def __init_subclass__(cls) -> None:
        if "KIND" in vars(cls):
            BODIES[cls.KIND] = cls

    @property
    def kind(self) -> str:
        return self.KIND

    def project_named(self) -> str | None:
        return getattr(self, "project", None)

    def pile_named(self) -> str | None:
        return getattr(self, "pile", None)

    def drives_named(self) -> list[str]:
        return list(dict.fromkeys(self._refs(self.DRIVES)))

    def entries_named(self) -> list[str]:
        """The last entry of each span, and then the single entries."""
        ends = [f"{span.origin}:{span.last}" for name in self.SPANS for span in getattr(self, name)]
        return [*ends, *self._refs(self.ENTRIES)]

    def renumbered(
        self, new_ref: Callable[[str], str], new_spans: Callable[[Span], list[Span]]
    ) -> Self:
        """A copy for a journal in which the entries that it names have other numbers."""
        changes: dict[str, object] = {}
        for name in (*self.DRIVES, *self.ENTRIES, *self.MENTIONS):
            value = getattr(self, name)
            if isinstance(value, str):
                changes[name] = new_ref(value)
            elif value:
                changes[name] = tuple(map(new_ref, value))
        for name in self.SPANS:
            changes[name] = tuple(new for span in getattr(self, name) for new in new_spans(span))
        return self.model_copy(update=changes)

    def _refs(self, fields: tuple[str, ...]) -> list[str]:
        refs: list[str] = []
        for name in fields:
            value = getattr(self, name)
            if isinstance(value, str):
                refs.append(value)
            elif value:
                refs += value
        return refs


BODIES: dict[str, type[Body]] = {}  # by kind
