"""Changing what piles must show, with a look at the result before it is stored."""

from logger.dashboard.forms.form import Choice, Field, Form, Values, quantity, signed, yes_no
from logger.dashboard.session import Session
from logger.engineering.inputs.requirement import FIELDS, Requirement
from logger.errors import InputError
from logger.presentation.changes import change_lines, name_list, verdict_and_acceptance
from logger.record.models.summaries import PileSummary
from logger.record.operations import revising
from logger.words import Measure, Words

# More of one kind would push the form off a small screen. The command lists them all.
_MOST_NAMES = 24


def revise(session: Session, pile: PileSummary) -> Form:
    """The form to revise this pile, a type of its project, or its project."""
    words, say, record = session.words, session.words.say, session.record
    seen: list[object] = []

    def enter(values: Values) -> revising.Revision:
        requirement = Requirement(**{name: values[name] for name in FIELDS})
        if not requirement.stated():
            raise InputError("Give at least one value.")
        options = {name: values[name] for name in ("lower", "by", "reason")}
        return revising.revise(record, pile.project, requirement, **values["scope"], **options)

    def preview(values: Values) -> str:
        with record.write(dry_run=True):
            done = enter(values)
        seen[:] = _outcomes(done)
        return "\n".join(_lines(done, words))

    def submit(values: Values) -> str:
        with record.write():
            done = enter(values)
            if _outcomes(done) != seen:
                raise InputError("The piles have changed meanwhile. Enter shows the preview again.")
        lines = [say("Revised."), *_lines(done, words)]
        if session.office:
            lines.append(say("The rigs get this with their next sync."))
        return "\n".join(lines)

    fields: list[Field] = [
        Choice("scope", say("For"), _scopes(session, pile)),
        quantity("required_resistance", say("Required resistance"), Measure.FORCE, words),
        quantity("min_depth", say("Least depth"), Measure.LENGTH, words),
        quantity("toe_level", say("Toe at or below"), Measure.LENGTH, words),
        quantity("max_set", say("Greatest set"), Measure.SET, words),
        yes_no("lower", say("Replace stricter values"), words),
        *signed(session),
    ]
    note = say("What is left empty stays as it is. For one pile, a value always replaces its own.")
    return Form(say("Revise the requirement"), fields, submit, note, preview=preview)


def _scopes(session: Session, pile: PileSummary) -> list[tuple[str, dict[str, str]]]:
    say = session.words.say
    used = (each.pile_type for each in session.piles.values() if each.project == pile.project)
    types = filter(None, dict.fromkeys([pile.pile_type, *used]))
    return [
        (say("Pile {pile}", pile=pile.pile), {"pile": pile.pile}),
        *((say("All piles of type {type}", type=name), {"pile_type": name}) for name in types),
        (say("All piles of {project}", project=pile.project), {}),
    ]


def _outcomes(done: revising.Revision) -> list[object]:
    return [(after.key, verdict_and_acceptance(after)) for _, after in done.changes]


def _lines(done: revising.Revision, words: Words) -> list[str]:
    counts = {"reached": done.reached, "changed": len(done.changes)}
    lines = [
        words.say("Piles reached: {reached}. Verdict or acceptance changes: {changed}.", **counts),
        *change_lines(done.changes, words, _MOST_NAMES),
    ]
    if done.kept:
        names = name_list([key.pile for key in done.kept], words, _MOST_NAMES)
        lines.append(words.say("These keep a stricter value: {piles}.", piles=names))
    return lines
