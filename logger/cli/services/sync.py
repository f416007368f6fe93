"""`rammlog sync`: its status, carrying a record with no network, and resolving conflicts."""

from collections.abc import Iterator
from dataclasses import asdict
from datetime import datetime
from pathlib import Path
from typing import Annotated, Any

from cyclopts import App, Parameter

from logger.cli.common.options import Config, Json, OutFile, open_record
from logger.cli.common.output import print_json, print_table
from logger.errors import CheckError, InputError
from logger.presentation.formats import iso_time
from logger.record import Record
from logger.sync import stick
from logger.sync.office import conflicts, rigs
from logger.sync.office.ownership import allow_rename
from logger.sync.office.server import require_office
from logger.sync.rig.progress import sync_problem
from logger.sync.rig.resolve_fork import rejoin as rejoin_office
from logger.words import Words

app = App(name="sync", help="Show the sync's status, carry a record by hand, resolve conflicts.")


@app.command(sort_key=0)
def status(*, json: Json = False, config: Config = None) -> None:
    """On site: what the office lacks. In the office: each rig, and each conflict."""
    with open_record(config) as record:
        (_site_status if record.settings.rig else _office_status)(record, json)


def _site_status(record: Record, json: bool) -> None:
    with record.read() as view:
        unsynced, problem = view.unsynced(), sync_problem(view)
    if json:
        print_json({"unsynced": unsynced, "sync_problem": problem and str(problem)})
        return
    print(f"Entries that the office does not have: {unsynced:,}")
    if problem:
        print(problem)


def _office_status(record: Record, json: bool) -> None:
    with record.read() as view:
        listening, states = rigs.office_listening(view), rigs.rig_states(view)
        found = conflicts.all_conflicts(view)
    if json:
        documents = {"rigs": [*map(_document, states)], "conflicts": [*map(_document, found)]}
        print_json({"listening": listening, **documents})
        return
    words = record.words()
    print("The office is listening." if listening else "The office is not listening.")
    if states:
        headers = ("Project", "Rig", "Online", "Last contact", "Open pile", "Behind", "Refused")
        print_table(headers, (_rig_row(state, words) for state in states))
    else:
        print("No rig has sent anything yet.")
    for state in states:
        if state.refusal:
            print(f"Last refused from {state.project}/{state.rig}: {state.refusal}")
    for conflict in found:
        print("", *_conflict_lines(conflict, words), sep="\n")


def _document(value: rigs.RigState | conflicts.Conflict) -> dict[str, Any]:
    return {k: iso_time(v) if isinstance(v, datetime) else v for k, v in asdict(value).items()}


def _rig_row(state: rigs.RigState, words: Words) -> list[str]:
    return [
        state.project,
        state.rig,
        {True: "yes", False: "no", None: "–"}[state.online],
        words.moment(state.last_contact),
        state.open_pile or "–",
        words.number(state.behind),
        words.number(state.refused),
    ]


def _conflict_lines(conflict: conflicts.Conflict, words: Words) -> Iterator[str]:
    title = "Settled conflict" if conflict.settled else "CONFLICT"
    yield (
        f"{title} {conflict.name}: {conflict.project}/{conflict.rig} sent another history "
        f"from entry {conflict.first_entry:,} on."
    )
    yield (
        f"  Set aside: {conflict.entries:,} entries with {conflict.blows:,} blows, "
        f"{words.moment(conflict.began)} to {words.moment(conflict.ended)}"
    )
    yield f"  Piles started in it: {', '.join(conflict.piles) or 'none'}"
    if not conflict.settled:
        yield "  They reach the register once the rig runs: rammlog sync rejoin"
        yield f"  Then, here: rammlog sync settle {conflict.name}"


@app.command(sort_key=1)
def export(
    out: OutFile,
    *,
    everything: Annotated[bool, Parameter(name="--all")] = False,
    force: bool = False,
    config: Config = None,
) -> None:
    """On site: write what the office lacks into a file.

    Parameters
    ----------
    out
        The file, say on a USB stick.
    everything
        The whole record, for an office that is new or was restored.
    force
        Replace an earlier export of that name.
    """
    with open_record(config) as record:
        traces = record.settings.mqtt is None or record.settings.mqtt.traces
        count = stick.export_batches(
            record, out, everything=everything, traces=traces, replace=force
        )
    print(f"Wrote {count:,} entries to {out}. In the office, run: rammlog sync import {out.name}")


@app.command(name="import", sort_key=2)
def import_(file: Path, /, *, config: Config = None) -> None:
    """In the office: store a rig's file and write a receipt. On site: read that receipt."""
    with open_record(config) as record:
        if record.settings.rig:
            stick.import_receipt(record, file)
            _site_status(record, json=False)
            return
        imported = stick.import_batches(record, file)
    print(f"Stored {imported.new_entries:,} new entries of {'/'.join(imported.rig)}.")
    receipt = file.with_name(f"{file.name}.receipt")
    try:
        stick.write_receipt(imported, receipt)
    except InputError as error:
        print(f"There is no receipt, so the rig will export these entries again: {error}")
    else:
        print(f"Take the receipt back to the rig, and run: rammlog sync import {receipt.name}")
    if imported.fault:
        raise CheckError(f"{file}: not all of it is in the register: {imported.fault}")


@app.command(sort_key=3)
def rejoin(*, config: Config = None) -> None:
    """On site, after a conflict: enter the disputed entries anew, so that the office takes them.

    Stop the service first. The record as it was is kept beside the new one.
    """
    with open_record(config) as record:
        done = rejoin_office(record)
    print(f"{done.entries:,} entries are entered anew, and go to the office with the next sync.")
    if done.resealed:
        print(
            f"These piles have a new seal; accept and print them again: {', '.join(done.resealed)}"
        )
    print(f"The record as it was is now {done.former_record}")


@app.command(sort_key=4)
def extract(conflict: str, /, *, out: OutFile, config: Config = None) -> None:
    """In the office: write a history that was set aside as a record of its own.

    Parameters
    ----------
    conflict
        Its name, from `rammlog sync status`.
    out
        A new database file. Name it as `[record] path` to read it with any command.
    """
    with open_record(config) as record:
        conflicts.extract(record, conflict, out)
    print(f"Wrote {out}")


@app.command(sort_key=5)
def settle(conflict: str, /, *, config: Config = None) -> None:
    """In the office: mark a conflict as dealt with. What was set aside is kept.

    Parameters
    ----------
    conflict
        Its name, from `rammlog sync status`.
    """
    with open_record(config) as record:
        conflicts.settle(record, conflict)
    print(f"The conflict {conflict} is settled.")


@app.command(sort_key=6)
def rename(former: str, rig: str, /, *, config: Config = None) -> None:
    """In the office: let a rig carry on the record that it began under another id.

    Parameters
    ----------
    former
        The id that it had.
    rig
        The id that it has now.
    """
    with open_record(config) as record:
        require_office(record.settings)
        allow_rename(record, former, rig)
    print(f'The rig "{rig}" may now carry on the records of "{former}". It tries within 5 minutes.')
