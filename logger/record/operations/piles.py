"""A pile's life before and after its driving."""

from collections.abc import Mapping

from logger.engineering.inputs.requirement import Requirement
from logger.engineering.judging.verdict import VerdictState
from logger.errors import InputError
from logger.record.journal import entries
from logger.record.models.summaries import PileKey, PileSummary
from logger.record.operations import driving
from logger.record.operations.fits import check_piles
from logger.record.projection.tables import pages
from logger.record.rules.decisions import basis_of
from logger.record.rules.knowledge import Knowledge
from logger.record.rules.requirements import standing_rows
from logger.record.service_link.health import wait_for_blows
from logger.record.store import Record
from logger.record.view import View
from logger.validation.base import clean_name


def plan(record: Record, plans: Mapping[PileKey, entries.PilePlan]) -> list[PileKey]:
    """Enters a schedule in its order, and returns the piles that were new or different.

    A stricter row reaches a driven pile at once, and a looser one does not.
    """
    with record.write() as writer:
        view, settings = writer.view, record.settings
        projects = {key.project for key in plans}
        known = {pile.key: pile for project in projects for pile in view.register(project)}
        seen = {} if settings.rig else {project: view.seen(project) for project in projects}
        same = {key for key, row in plans.items() if key in known and known[key].plan == row}
        if settings.rig is None:
            same -= _with_other_rows(view, [known[key] for key in same])
        changed = [key for key in plans if key not in same]
        of_type = {
            name: Requirement.of(settings.criteria_for(name)) for name in settings.pile_types
        }
        for key in changed:
            asked = of_type.get(plans[key].pile_type or "")
            writer.append(
                entries.Planned(
                    **key._asdict(),
                    plan=plans[key],
                    type_requirement=asked,
                    seen=seen.get(key.project),
                )
            )
        return changed


def _with_other_rows(view: View, piles: list[PileSummary]) -> set[PileKey]:
    """The undriven piles of which a rig's different row still stands. An office's row ends it."""
    knowledge, found = Knowledge(view.connection), set()
    for page in pages(pile.key for pile in piles if pile.drive is None):
        for key, rows in knowledge.schedule_rows(page).items():
            if len({row.body.plan for row in standing_rows(knowledge.of_pile(key, (), rows))}) > 1:
                found.add(key)
    return found


def _enter(
    record: Record, key: PileKey, kind: type[entries.PileEntry], **fields: object
) -> PileSummary:
    with record.write() as writer:
        writer.view.known_summary(key)
        writer.append(kind.model_validate({**key._asdict(), **fields}))
        return writer.view.known_summary(key)


def remark(
    record: Record,
    key: PileKey,
    text: str,
    *,
    topic: entries.Topic = "remark",
    by: str | None = None,
) -> PileSummary:
    """On a pile that is being driven, the remark keeps the depth at which it was made."""
    with record.write() as writer:
        summary = writer.view.known_summary(key)
        depth = None if summary.seal else summary.depth
        return _enter(record, key, entries.Remarked, topic=topic, text=text, depth=depth, by=by)


def survey(
    record: Record,
    key: PileKey,
    *,
    x: float | None = None,
    y: float | None = None,
    rake: float | None = None,
    head_level: float | None = None,
    by: str | None = None,
) -> PileSummary:
    if all(value is None for value in (x, y, rake, head_level)):
        raise InputError("Give at least one of position, rake and head level.")
    figures = {"x": x, "y": y, "rake": rake, "head_level": head_level}
    tolerances = record.settings.tolerances
    return _enter(record, key, entries.Surveyed, **figures, tolerances=tolerances, by=by)


def enter_survey(
    record: Record, measured: Mapping[PileKey, Mapping[str, float]], *, by: str | None = None
) -> list[PileKey]:
    """Enters the figures of many piles. Returns those with new figures or new tolerances."""
    tolerances, entered = record.settings.tolerances, []
    with record.write() as writer:
        view = writer.view
        said: dict[PileKey, dict[str, object]] = {}
        for event in view.events_of_kind(entries.Surveyed.KIND):
            if isinstance(body := event.body, entries.Surveyed) and not event.struck_out:
                stated = {name: value for name, value in body if value is not None}
                said.setdefault(PileKey(body.project, body.pile), {}).update(stated)
        for key, figures in measured.items():
            view.known_summary(key)
            new = {**figures, **({"tolerances": tolerances} if tolerances else {})}
            if not new.items() <= said.get(key, {}).items():
                writer.append(entries.Surveyed.model_validate({**key._asdict(), **new, "by": by}))
                entered.append(key)
    return entered


def cut_off(record: Record, key: PileKey, level: float, *, by: str | None = None) -> PileSummary:
    with record.write() as writer:
        summary = _finished(writer.view, key)
        if summary.toe_level is not None and level <= summary.toe_level:
            raise InputError("The cut-off level must lie above the toe.")
        return _enter(record, key, entries.CutOff, level=level, by=by)


def abandon(
    record: Record,
    key: PileKey,
    reason: str,
    *,
    replaced_by: str | None = None,
    allow_similar: bool = False,
    by: str | None = None,
) -> PileSummary:
    """Closes its drive if one is open. A replacement that is new takes over the pile's plan."""
    with record.read() as view:
        driven = _is_open(view, key)
    if driven:
        wait_for_blows(record, in_flight=True)
    with record.write() as writer:
        view = writer.view
        summary = view.known_summary(key)
        successor = PileKey(key.project, clean_name(replaced_by)) if replaced_by else None
        if successor == key:
            raise InputError("A pile cannot replace itself.")
        if successor and view.summary(successor) is None:
            writer.admit_name(successor, allow_similar=allow_similar)
            inherited = summary.plan or entries.PilePlan(pile_type=summary.pile_type)
            plan(record, {successor: inherited.changed(x=None, y=None)})
        if _is_open(view, key):
            driving.finish(record, reason=reason, by=by)
        name = successor.pile if successor else None
        return _enter(record, key, entries.Abandoned, reason=reason, replaced_by=name, by=by)


def _is_open(view: View, key: PileKey) -> bool:
    drive = view.open_drive()
    return drive is not None and drive.key == key


def accept(record: Record, key: PileKey, *, by: str, reason: str | None = None) -> PileSummary:
    """An engineer may accept a pile short of its criteria, with a reason. Its verdict stays."""
    check_piles(record, [key])
    with record.write() as writer:
        verdict = _finished(writer.view, key).verdict
        if not (verdict and verdict.state is VerdictState.MET) and not (reason or "").strip():
            raise InputError(
                'Pile "{pile}" has not met its criteria. Accepting it needs a reason.',
                pile=key.pile,
            )
        return _decide(record, key, accepted=True, by=by, reason=reason)


def reject(record: Record, key: PileKey, *, by: str, reason: str) -> PileSummary:
    if not reason.strip():
        raise InputError("Rejecting a pile needs a reason.")
    return _decide(record, key, accepted=False, by=by, reason=reason)


def _decide(
    record: Record, key: PileKey, *, accepted: bool, by: str, reason: str | None
) -> PileSummary:
    with record.write() as writer:
        summary, drives = _finished(writer.view, key), writer.view.drives_of(key)
        return _enter(
            record,
            key,
            entries.Decided,
            by=by,
            accepted=accepted,
            seal=summary.seal,
            drives=sum(1 for drive in drives if drive.blow_count),
            basis=basis_of(key, drives, summary.verdict) if summary.verdict else None,
            seen=writer.view.seen(key.project),
            reason=reason or None,
        )


def order_restrike(record: Record, key: PileKey, *, by: str, reason: str) -> PileSummary:
    """The pile is marked, and the rigs' screens name it, until it is struck again."""
    with record.write() as writer:
        _finished(writer.view, key)
        struck = sum(1 for drive in writer.view.drives_of(key) if drive.blow_count)
        return _enter(record, key, entries.RestrikeOrdered, drives=struck, by=by, reason=reason)


def load_test(
    record: Record,
    key: PileKey,
    resistance: float,
    *,
    note: str | None = None,
    by: str | None = None,
) -> PileSummary:
    """Keeps the result. It changes no verdict until someone applies a calibration."""
    with record.write() as writer:
        _finished(writer.view, key)
        return _enter(record, key, entries.LoadTested, resistance=resistance, note=note, by=by)


def _finished(view: View, key: PileKey) -> PileSummary:
    summary = view.known_summary(key)
    driving.check_not_abandoned(view, key)
    if summary.seal is None or not summary.blow_count:
        raise InputError('Pile "{pile}" has not been driven and finished yet.', pile=key.pile)
    return summary
