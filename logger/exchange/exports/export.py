"""What every format is written from: one snapshot of the record, and the piles chosen of it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from functools import cached_property
from importlib.metadata import version
from zoneinfo import ZoneInfo

from logger.errors import InputError
from logger.record.models.details import PileDetail
from logger.record.models.summaries import Caveat, PileSummary
from logger.record.view import View
from logger.settings.design import DesignSettings
from logger.settings.model import Project
from logger.words import Words

# What is being done, how much of it is done, and of how much.
Progress = Callable[[str, int, int], None]


def no_progress(step: str, done: int, total: int) -> None:
    """For callers that show none."""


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

    @cached_property
    def projects(self) -> dict[str, Project]:
        return {project.id: project for project in self.view.projects()}

    def project(self, id_: str) -> Project:
        """An office may plan piles for a project that no rig has described yet."""
        return self.projects.get(id_) or Project(id=id_)

    def words_for(self, project: str | None) -> Words:
        """Times are shown in the zone of the project's site."""
        zone = self.project(project).timezone if project else None
        return replace(self.words, zone=ZoneInfo(zone)) if zone else self.words

    @cached_property
    def piles(self) -> list[PileSummary]:
        """In plan order."""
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
            piles = [pile for pile in piles if self._was_driven_on(scope.day, pile)]
            if not piles:
                raise InputError("No such pile was driven on {day}.", day=scope.day)
        return piles

    def _was_driven_on(self, day: date, pile: PileSummary) -> bool:
        local = self.words_for(pile.project).local
        for drive in self.view.drives_of(pile.key):
            if not drive.is_dated:
                continue
            ends = [local(time).date() for time in (drive.started, drive.last_blow) if time]
            if day in ends:
                return True
            if min(ends) < day < max(ends):
                blows = self.view.blows(drive.drive)
                if any(local(blow.time).date() == day for blow in blows):
                    return True
        return False

    def only_project(self) -> Project | None:
        """For what is signed, which is about one project. None for an empty record."""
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
        """Only then do blows that belong to no pile, and so to no project, have a place."""
        scope = self.scope
        return not (scope.pile or scope.day or (scope.project and len(self.projects) > 1))

    @property
    def simulated(self) -> bool:
        return any(Caveat.SIMULATED in pile.marks for pile in self.piles)

    def details(self, step: str) -> Iterator[PileDetail]:
        """One pile at a time, so that memory does not grow with the project."""
        for done, pile in enumerate(self.piles):
            self.progress(step, done, len(self.piles))
            yield self.view.pile(pile.key)
        self.progress(step, len(self.piles), len(self.piles))
