"""A pile that replaces an abandoned one must show what was revised for that one."""

from collections.abc import Iterable, Iterator, Sequence

from logger.engineering.inputs.requirement import from_values
from logger.record.journal import entries
from logger.record.rules.requirements import Stamped


class Succession:
    """Which piles of a project stand in for which, also at second hand."""

    def __init__(self, abandonments: Iterable[entries.Abandoned]) -> None:
        self._links = [(each.pile, each.replaced_by) for each in abandonments if each.replaced_by]

    def after(self, pile: str) -> list[str]:
        return _reached(pile, self._links)

    def before(self, pile: str) -> list[str]:
        return _reached(pile, [(new, old) for old, new in self._links])


def _reached(start: str, links: Sequence[tuple[str, str]]) -> list[str]:
    found = [start]
    for pile in found:
        found += [other for one, other in links if one == pile and other not in found]
    return found[1:]


def handed_on(revisions: Sequence[Stamped[entries.Revised]]) -> Iterator[Stamped[entries.Revised]]:
    """What still stands of one pile's revisions. For its replacement these only raise."""
    for each in revisions:
        later = (r.body for r in revisions if r.stamp.knew(each.stamp, r.body.seen))
        ended = {field for body in later for field in body.requirement.stated()}
        values = {f: v for f, v in each.body.requirement.stated().items() if f not in ended}
        changes = {"requirement": from_values(values), "replaces": False}
        yield Stamped(each.stamp, each.body.model_copy(update=changes))
