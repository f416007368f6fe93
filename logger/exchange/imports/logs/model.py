"""A driving log as its file states it, whatever the format."""

import hashlib
import json
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from logger.exchange.imports.hints import Choice
from logger.exchange.imports.preview import Preview


class Count(NamedTuple):
    """One row. Lengths are SI, and what the row leaves out is None."""

    place: str
    blows: int | None
    end: float | None = None  # the toe's depth after these blows, or its level
    length: float | None = None
    rebound: float | None = None
    drop: float | None = None
    rate: float | None = None
    remark: str | None = None


@dataclass
class StatedHammer:
    name: str | None = None
    kind: str | None = None
    ram: float | None = None
    stroke: float | None = None  # the greatest
    helmet: float | None = None
    efficiency: float | None = None
    restitution: float | None = None


@dataclass
class Log:
    counts: list[Count]
    increments: bool  # counted over lengths of pile, not in series of blows
    levels: bool = False  # `end` is a level, not a depth
    # What decides it, where a row's length and its depth disagree.
    length_choices: list[Choice] = field(default_factory=list)
    pile_length: float | None = None  # where the file says nothing else of the pile
    pile_name: str | None = None
    pile: dict[str, object] = field(default_factory=dict)  # by the keys of Pile
    hammer: StatedHammer = field(default_factory=StatedHammer)
    ground_level: float | None = None
    required_resistance: float | None = None
    driven: datetime | None = None
    restrike: bool = False
    simulated: bool = False
    from_record: bool = False  # our own export, whose depths may jump where a depth mark was read
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)  # that the file has of its own figures
    preview: Preview | None = None

    @property
    def digest(self) -> str:
        """A hash of the log's figures, whatever encoding, format or unit they were saved in."""
        rows = [
            [count.blows, *map(_rounded, (count.end, count.length, count.rebound, count.drop))]
            for count in self.counts
            if count.blows is not None
        ]
        return hashlib.sha256(json.dumps(rows).encode()).hexdigest()


def _rounded(metres: float | None) -> int | None:
    return None if metres is None else round(metres * 1e6)
