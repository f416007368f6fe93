"""The project that a step without a known pile is meant for."""

from logger.errors import InputError
from logger.record.store import Record
from logger.validation.base import clean_name
from logger.validation.similar_names import SimilarNames


def project_to_plan(record: Record, named: str | None, *, allow_similar: bool = False) -> str:
    """A rig plans its own project. An office names one, unless it has only one."""
    settings = record.settings
    named = None if named is None else clean_name(named)
    if settings.project and named in (None, settings.project.id):
        return settings.project.id
    if settings.rig:
        raise InputError(
            'This rig works in the project "{own}", not in "{named}".',
            own=settings.site()[0].id,
            named=named,
        )
    with record.read() as view:
        known = view.project_ids()
    if named is None:
        if len(known) == 1:
            return known[0]
        raise InputError(
            "Name the project with --project, by its id on the rigs. The record has: {known}",
            known=", ".join(known) or "–",
        )
    if named not in known and not allow_similar and (like := SimilarNames(known).like(named)):
        raise InputError(
            'Did you mean the project {like}? If "{named}" is another one, '
            "allow a similar name (--allow-similar).",
            like=like,
            named=named,
        )
    return named
