"""The entry that keeps a fit."""

from pydantic import Field

from logger.engineering.wave.layout import Setup
from logger.engineering.wave.results import Match
from logger.record.journal.entries.base import Body, Code, Ref


class Fitted(Body):
    """The wave model, fitted to the mean trace of these blows. It goes wherever they are moved.

    It is an observation, since a search does not end at the same digits on every processor.
    """

    KIND = "fit"
    DRIVES = ("drive",)
    ENTRIES = ("blows",)
    drive: Ref  # where the blows were at the time
    blows: tuple[Ref, ...] = Field(min_length=1, max_length=1000)
    model: int  # its version
    setup: Setup
    parameters: dict[Code, float] | None = Field(default=None, max_length=100)
    match: Match
