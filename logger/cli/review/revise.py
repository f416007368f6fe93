"""`rammlog revise`."""

from contextlib import nullcontext

from logger.cli.common import values
from logger.cli.common.changes import changes_document, print_changes
from logger.cli.common.options import Config, Json, Project, open_record
from logger.cli.common.output import print_json
from logger.engineering.inputs.requirement import Requirement
from logger.errors import InputError
from logger.presentation.changes import name_list
from logger.record import Record
from logger.record.operations import revising
from logger.words import Words


def revise(
    *,
    pile: str | None = None,
    type: str | None = None,
    all_piles: bool = False,
    required_resistance: values.Force | None = None,
    min_depth: values.PositiveLength | None = None,
    toe_level: values.Length | None = None,
    max_set: values.PositiveSet | None = None,
    by: str,
    reason: str,
    lower: bool = False,
    dry_run: bool = False,
    project: Project = None,
    json: Json = False,
    config: Config = None,
) -> None:
    """Change what a pile, a type or the whole project must show. Driven piles are judged again.

    Parameters
    ----------
    pile
        Revise this pile. The values replace its own, also where they are looser.
    type
        Revise every pile of this type.
    all_piles
        Revise every pile of the project.
    required_resistance
        The ultimate resistance, such as "1800 kN".
    min_depth
        The least depth of the toe.
    toe_level
        The toe must be at or below this level.
    max_set
        The greatest set of a whole series, such as "25 mm".
    by
        Who revises it.
    reason
        Why.
    lower
        For a type or the project: also replace stricter values. Without it, they stay.
    dry_run
        Show what would change, and store nothing.
    """
    if [pile is not None, type is not None, all_piles].count(True) != 1:
        raise InputError("Say what is revised: give one of --pile, --type and --all-piles.")
    if not (type is None or type.strip()):
        raise InputError("--type: this must not be empty")
    requirement = Requirement(
        required_resistance=required_resistance,
        min_depth=min_depth,
        toe_level=toe_level,
        max_set=max_set,
    )
    if not requirement.stated():
        raise InputError("Give --required-resistance, --min-depth, --toe-level or --max-set.")
    with open_record(config) as record:
        key = None if pile is None else record.key(pile, project)
        project = key.project if key else _project(record, project)
        with record.write(dry_run=True) if dry_run else nullcontext():
            done = revising.revise(
                record,
                project,
                requirement,
                pile=key.pile if key else None,
                pile_type=type,
                lower=lower,
                by=by,
                reason=reason,
            )
        if json:
            print_json(_document(project, done, dry_run=dry_run))
            return
        words = record.words(project=project)
        _print(done, words)
        if dry_run:
            print(words.say("This was a dry run: nothing is stored."))
        elif record.settings.rig is None:
            print(words.say("The rigs get this with their next sync."))


def _project(record: Record, named: str | None) -> str:
    own = record.settings.project.id if record.settings.project else None
    if own and named in (None, own):
        return own
    with record.read() as view:
        known = view.project_ids()
    if named is None and len(known) == 1:
        return known[0]
    if named is None:
        raise InputError(f"Name the project with --project: {', '.join(known) or 'there is none'}")
    if named not in known:
        raise InputError(f'There is no project "{named}" in the record.')
    return named


def _document(project: str, done: revising.Revision, *, dry_run: bool) -> dict[str, object]:
    return {
        "dry_run": dry_run,
        "project": project,
        "pile_count": done.reached,
        "changes": changes_document(done.changes),
        "kept": [key.pile for key in done.kept],
    }


def _print(done: revising.Revision, words: Words) -> None:
    counts = {"reached": done.reached, "changed": len(done.changes)}
    print(
        words.say("Piles reached: {reached}. Verdict or acceptance changes: {changed}.", **counts)
    )
    print_changes(done.changes, words)
    if done.kept:
        names = name_list([key.pile for key in done.kept], words)
        print(words.say("These keep a stricter value: {piles}.", piles=names))
        print(words.say("To replace it too, add --lower."))
