"""Changing what piles must show, also after they were driven."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

from logger.engineering.inputs.requirement import Requirement, from_values, strictest
from logger.errors import InputError
from logger.record.journal import entries
from logger.record.models.summaries import PileKey, PileSummary
from logger.record.rules.requirements import requirement_of
from logger.record.store import Record
from logger.record.view import View
from logger.validation.base import clean_name


@dataclass(frozen=True, slots=True)
class Revision:
    changes: list[tuple[PileSummary, PileSummary]]  # before and after
    reached: int  # the piles that it is about
    kept: list[PileKey]  # these keep a stricter value


def revise(
    record: Record,
    project: str,
    requirement: Requirement,
    *,
    pile: str | None = None,
    pile_type: str | None = None,
    lower: bool = False,
    by: str,
    reason: str,
) -> Revision:
    """For one pile, for one type, or with neither for the whole project.

    For a type or the project it only raises, unless `lower` is set: a slip there must not
    take away what single piles need.
    """
    if not requirement.stated():
        raise InputError("Give at least one of resistance, depth, toe level and set.")
    if pile is not None and pile_type is not None:
        raise InputError("Revise either one pile or one type.")
    with record.write() as writer:
        view = writer.view
        before = view.register(project)
        if pile is not None:
            before = [view.known_summary(PileKey(project, clean_name(pile)))]
        elif pile_type is not None:
            pile_type = _known_type(record, before, pile_type)
            before = [each for each in before if pile_type in _types_of(each)]
        elif not before and project not in _known_projects(record, view):
            raise InputError('There is no project "{project}" in the record.', project=project)
        writer.append(
            entries.Revised(
                project=project,
                pile=pile,
                pile_type=pile_type,
                requirement=requirement,
                replaces=lower or pile is not None,
                seen=view.seen(project),
                type_requirement=(
                    _most_asked_by_types(record, view, before, pile_type)
                    if lower and pile is None
                    else None
                ),
                by=by,
                reason=reason,
            )
        )
    with record.read() as view:  # Blows and rigs need not wait for this.
        after = _as_they_are(view, before)
        kept = _keeping_more(view, after, requirement)
    return Revision(_changes(before, after), len(before), kept)


def _most_asked_by_types(
    record: Record, view: View, piles: list[PileSummary], pile_type: str | None
) -> Requirement:
    """By the settings here, and by those that the piles were planned or driven with."""
    settings = record.settings
    names = [name for name in settings.pile_types if pile_type in (None, name)]
    asked = [Requirement.of(settings.criteria_for(name)) for name in names]
    for known in view.knowledge_of_piles(pile.key for pile in piles):
        asked += [d.type_requirement or Requirement.of(d.told.criteria) for d in known.drives]
        asked += [row.body.type_requirement for row in known.rows if row.body.type_requirement]
    return strictest(asked)


def changed_verdicts(
    view: View, before: Iterable[PileSummary]
) -> list[tuple[PileSummary, PileSummary]]:
    """Those of the piles whose verdict or acceptance is another now: before and after."""
    driven = [pile for pile in before if pile.verdict]
    return _changes(driven, _as_they_are(view, driven))


def _as_they_are(view: View, piles: Iterable[PileSummary]) -> list[PileSummary]:
    return list(view.summaries(pile.key for pile in piles))


def _changes(
    before: list[PileSummary], after: list[PileSummary]
) -> list[tuple[PileSummary, PileSummary]]:
    pairs = zip(before, after, strict=True)
    return [(old, new) for old, new in pairs if old.verdict and _standing(old) != _standing(new)]


def _standing(pile: PileSummary) -> object:
    return pile.state, pile.verdict.state if pile.verdict else None


def _types_of(pile: PileSummary) -> set[str]:
    return {name for name in (pile.pile_type, pile.plan.pile_type if pile.plan else None) if name}


def _known_type(record: Record, piles: list[PileSummary], name: str) -> str:
    known = sorted({*record.settings.pile_types, *(t for pile in piles for t in _types_of(pile))})
    matches = [each for each in known if each.casefold() == name.strip().casefold()]
    if name in known or len(matches) == 1:
        return name if name in known else matches[0]
    raise InputError(
        'There is no pile type "{name}". The project has: {known}',
        name=name,
        known=", ".join(known) or "–",
    )


def _known_projects(record: Record, view: View) -> set[str]:
    return {each.id for each in (*view.projects(), record.settings.project) if each}


def _keeping_more(view: View, piles: list[PileSummary], revised: Requirement) -> list[PileKey]:
    asked = revised.stated()
    held_to = {pile.key: dict(pile.held_to) for pile in piles}
    planned = [pile for pile in piles if not pile.drive]
    for pile, known in zip(planned, view.knowledge_of_piles(p.key for p in planned), strict=True):
        held_to[pile.key] = requirement_of(known, pile.pile_type, fields=list(asked)).stated()
    return [key for key, held in held_to.items() if not asked.items() <= held.items()]


def stricter_settings(
    record: Record, register: Iterable[PileSummary] | None = None
) -> list[PileKey]:
    """The driven piles whose type asks more in the settings than when they were started.

    The settings are only the default for new drives, so these piles need a revision. A caller that
    has the `register` already gives it, since reading it takes long.
    """
    settings = record.settings
    if settings.project is None:
        return []
    asked = {name: Requirement.of(settings.criteria_for(name)) for name in settings.pile_types}

    @cache  # Thousands of piles share a few requirements.
    def asks_more(pile_type: str, held_to: tuple[tuple[str, float], ...]) -> bool:
        return asked[pile_type].asks_more_than(from_values(dict(held_to)))

    found = []
    with record.read() as view:
        for pile in view.register(settings.project.id) if register is None else register:
            if pile.project != settings.project.id:
                continue
            if pile.drive is None or pile.pile_type not in asked or pile.is_abandoned:
                continue
            if not asks_more(pile.pile_type, pile.held_to):
                continue
            if _falls_behind(view, pile.drive, pile.plan, asked[pile.pile_type]):
                found.append(pile.key)
    return found


def _falls_behind(view: View, ref: str, plan: entries.PilePlan | None, asked: Requirement) -> bool:
    drive = view.drive_summary(ref)
    now = Requirement.of(drive.inputs.criteria)
    # Values that a row or a named person has set on purpose are no news.
    settled = set(plan.requirement.stated()) if plan else set()
    settled |= {field for fix in drive.requirement_fixes for field in fix.requirement.stated()}
    if drive.type_requirement:
        settled |= asked.stated().keys() - asked.differences(drive.type_requirement).stated().keys()
    return asked.changed(**dict.fromkeys(settled)).asks_more_than(now)
