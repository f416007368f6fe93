"""Entries about a rig's gauges: how they were set up, and how they were checked."""

from typing import Annotated, Literal

from pydantic import Field

from logger.record.journal.entries.base import Body, Ref
from logger.validation.base import Model, Name, Text


class GaugeSetUp(Body):
    """What a gauge said of itself during a drive, where that is not what the drive began with."""

    KIND = "gauge_set_up"
    DRIVES = ("drive",)
    drive: Ref
    gauge: Name
    found: dict[Name, Text]


class GaugeComparison(Model):
    """A length that a person measured, beside the gauge's."""

    what: Literal["distance", "set", "rebound"]
    by_hand: float
    by_gauge: float
    allowed: float  # difference

    @property
    def agrees(self) -> bool:
        return abs(self.by_gauge - self.by_hand) <= self.allowed


class GaugeChecked(Body):
    """A gauge was compared with a known distance, or with a pencil card of a pile's last blows."""

    KIND = "gauge_checked"
    project: Name
    pile: Name | None = None
    rig: Name
    gauge: Name
    serial_number: Text | None = None
    method: Literal["distance", "card"]
    blows: Annotated[int, Field(ge=1)] | None = None
    comparisons: Annotated[tuple[GaugeComparison, ...], Field(min_length=1, max_length=3)]
    by: Name | None = None

    @property
    def passed(self) -> bool:
        return all(each.agrees for each in self.comparisons)
