"""One request for a page: the reader's words, the project, and the frame round the page."""

from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import cached_property
from zoneinfo import ZoneInfo

from logger.errors import CheckError, InputError
from logger.presentation.live.feed import Contents, Feed
from logger.record import Record
from logger.record.models.summaries import PileKey, PileSummary
from logger.settings.model import Project
from logger.web.links import Links, Switch
from logger.webpages.rendering import render
from logger.words import Words, translatable

_PAGES_OF_A_PROJECT = {
    "/plan": translatable("Plan"),
    "/register": translatable("Register"),
    "/day": translatable("Day"),
    "/downloads": translatable("Downloads"),
}


class NotFoundError(InputError):
    """The link names something that the record does not have."""


@dataclass(frozen=True)
class Visit:
    feed: Feed
    links: Links

    @property
    def record(self) -> Record:
        return self.feed.record

    def anew(self) -> "Visit":
        """A visit of the same reader, which has read nothing of the record yet."""
        return Visit(self.feed, Links(self.links.path, self.links.display))

    @property
    def now(self) -> datetime:
        return datetime.fromtimestamp(self.record.clock(), UTC)

    @cached_property
    def plain_words(self) -> Words:
        """In UTC, and so with no look at the record, which may be out of reach."""
        display = self.record.settings.display
        return Words(self.links.language or display.language, self.links.units or display.units)

    @cached_property
    def words(self) -> Words:
        """In the time zone of the project's site."""
        plain, project = self.plain_words, self.project
        if project and project.timezone:
            return replace(plain, zone=ZoneInfo(project.timezone))
        return self.record.words(plain.language, plain.units)

    @cached_property
    def contents(self) -> Contents:
        """The record as it is now. An older state is never shown in its place."""
        self.feed.poll()
        snapshot = self.feed.latest
        if snapshot.fault:
            raise CheckError("The record cannot be read: {cause}", cause=snapshot.fault)
        return snapshot.contents

    @cached_property
    def all_piles(self) -> list[PileSummary]:
        return list((self.contents.piles or {}).values())

    @cached_property
    def projects(self) -> dict[str, Project]:
        ids = {pile.project for pile in self.all_piles}
        with self.record.read() as view:
            described = view.projects()
        own = self.record.settings.project
        known = {each.id: each for each in ([own] if own else []) + described}
        return {id_: known.get(id_) or Project(id=id_) for id_ in sorted({*ids, *known})}

    @cached_property
    def project(self) -> Project | None:
        """The one that the link names, or else the rig's own, or the only one."""
        own = self.record.settings.project
        id_ = self.links.query.get("project") or (own.id if own else None)
        if id_ is None:
            return next(iter(self.projects.values())) if len(self.projects) == 1 else None
        if id_ not in self.projects:
            raise NotFoundError('There is no project "{project}" in the record.', project=id_)
        return self.projects[id_]

    def chosen_project(self) -> Project:
        if self.project is None:
            raise NotFoundError("Choose a project in the overview first.")
        return self.project

    def piles(self) -> list[PileSummary]:
        project = self.chosen_project().id
        return [pile for pile in self.all_piles if pile.project == project]

    def key(self) -> PileKey:
        key = PileKey(self.chosen_project().id, self.links.query.get("pile", ""))
        if key not in (self.contents.piles or {}):
            raise NotFoundError('There is no pile "{pile}" in the record.', pile=key.pile)
        return key

    def page(self, template: str, title: str, **values: object) -> str:
        project = self.project
        subtitle = (project.name or project.id) if project and self.links.path != "/" else ""
        return self._framed(template, self.words, project, title=title, subtitle=subtitle, **values)

    def page_without_record(self, template: str, title: str, **values: object) -> str:
        """For a page that must open while the record is out of reach."""
        project = self.record.settings.project
        return self._framed(template, self.plain_words, project, title=title, subtitle="", **values)

    def _framed(
        self, template: str, words: Words, project: Project | None, **values: object
    ) -> str:
        links, settings = self.links, self.record.settings
        pages = {"/": (words.say("Overview"), links.to("/"))}
        if settings.rig:
            pages["/cab"] = (words.say("Cab"), links.to("/cab"))
        for path, label in _PAGES_OF_A_PROJECT.items() if project else ():
            pages[path] = (words.say(label), links.to(path, project=project and project.id))
        simulated = self.feed.latest.contents.simulated or any(g.simulated for g in settings.gauges)
        return render(
            template,
            words,
            links=links,
            pages=[
                Switch(label, link, path == links.path) for path, (label, link) in pages.items()
            ],
            simulated=simulated,
            now=self.now,
            **values,
        )
