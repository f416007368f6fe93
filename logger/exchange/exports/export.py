"""What every format is written from: one snapshot of the record, and the piles chosen of it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from functools import cached_property
from importlib.metadata import version
from zoneinfo import ZoneInfo

from logger.errors import InputError
from logger.presentation.days import days_of
from logger.record.models.details import PileDetail
from logger.record.models.summaries import Caveat, PileSummary
from logger.record.signing.keys import Key
from logger.record.view import View
from logger.settings.design import DesignSettings
from logger.settings.model import Project
from logger.words import Words

# What is being done, how much of it is done, and of how much.
Progress = Callable[[str, int, int], None]


def no_progress(step: str, done: int, total: int) -> None:
    """Shows no progress."""


def software() -> str:
    return f"rammlog {version('rammlog')}"


@dataclass(frozen=True)
class Scope:
    project: str | None = None
    pile: str | None = None
    day: date | None = None


@dataclass(frozen=True)
class Export:
    view: View
    words: Words
    scope: Scope
    created: datetime
    design: DesignSettings = field(default_factory=DesignSettings)
    firm: str | None = None
    logo: bytes | None = None
    progress: Progress = no_progress
    signing_key: Callable[[], Key | None] = lambda: None

    @cached_property
    def projects(self) -> dict[str, Project]:
        return {project.id: project for project in self.view.projects()}

    def project(self, id_: str) -> Project:
        """The project of that id. An office may plan piles for one that no rig has described."""
        return self.projects.get(id_) or Project(id=id_)

    def words_for(self, project: str | None) -> Words:
        """The reader's words, with times in the zone of the project's site."""
        zone = self.project(project).timezone if project else None
        return replace(self.words, zone=ZoneInfo(zone)) if zone else self.words

    @cached_property
    def piles(self) -> list[PileSummary]:
        """The chosen piles, in plan order."""
        scope = self.scope
        if scope.pile is not None:
            piles = [self.view.known_summary(self.view.find(scope.pile, scope.project))]
        else:
            piles = self.view.register(scope.project)
        if not piles and scope.project is not None and scope.project not in self.projects:
            raise InputError(
                'There is no project "{project}" in the record. It has: {known}',
                project=scope.project,
                known=", ".join(self.projects) or "–",
            )
        if scope.day is not None:
            piles = [p for p in piles if scope.day in days_of(p, self.words_for(p.project))]
            if not piles:
                raise InputError("No such pile was driven on {day}.", day=scope.day)
        return piles

    def only_project(self) -> Project | None:
        """The one project that a signed document is about. None for an empty record."""
        ids = sorted({pile.project for pile in self.piles}) or [*self.projects]
        if self.scope.project is not None:
            return self.project(self.scope.project)
        if len(ids) > 1:
            raise InputError(
                "The record holds several projects. Name one with --project: {projects}",
                projects=", ".join(ids),
            )
        return self.project(ids[0]) if ids else None

    @property
    def is_whole_record(self) -> bool:
        """Whether nothing is left out. Only then are the blows of no pile exported."""
        scope = self.scope
        return not (scope.pile or scope.day or (scope.project and len(self.projects) > 1))

    @property
    def simulated(self) -> bool:
        return any(Caveat.SIMULATED in pile.marks for pile in self.piles)

    def details(self, step: str) -> Iterator[PileDetail]:
        """Reads one pile at a time, so that memory does not grow with the project."""
        for done, pile in enumerate(self.piles):
            self.progress(step, done, len(self.piles))
            yield self.view.pile(pile.key)
        self.progress(step, len(self.piles), len(self.piles))
