"""`rammlog sync`: its status, a stick, the keys, and resolving conflicts."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from cyclopts import App, Parameter

from logger.cli.common.options import Config, Json, OutFile, open_record
from logger.cli.common.output import print_json, print_table
from logger.cli.services.sync_status import (
    news_of,
    print_office_status,
    print_office_warnings,
    print_site_status,
)
from logger.errors import CheckError, InputError
from logger.presentation.live.plan_news import news_lines
from logger.presentation.tabular.formats import iso_time
from logger.record import Record
from logger.record.signing.keys import fingerprint
from logger.sync import trust as keys_of_others
from logger.sync.office import conflicts
from logger.sync.office import stick as office_stick
from logger.sync.office.ownership import allow_rename
from logger.sync.office.server import require_office
from logger.sync.plan.news import mark_seen
from logger.sync.rig import stick as rig_stick
from logger.sync.rig.resolve_fork import rejoin as rejoin_office

app = App(name="sync", help="Show the sync's status, sync by stick, trust keys, end conflicts.")


@app.command(sort_key=0)
def status(*, json: Json = False, config: Config = None) -> None:
    """On site: what the office lacks, and the plan's news. In the office: each rig and conflict."""
    with open_record(config) as record:
        (print_site_status if record.settings.rig else print_office_status)(record, json)


@app.command(sort_key=0)
def seen(*, config: Config = None) -> None:
    """Print the plan's news, and take them off the screens."""
    with open_record(config) as record:
        with record.read() as view:
            news = news_of(record, view)
        print("\n".join(news_lines(news, record.words())) or "There is no news.")
        if news:
            mark_seen(record, news)


@app.command(sort_key=1)
def export(
    out: OutFile,
    *,
    everything: Annotated[bool, Parameter(name="--all")] = False,
    plan: bool = False,
    force: bool = False,
    config: Config = None,
) -> None:
    """On site: write what the office lacks into a file, which also asks for the plan.

    Parameters
    ----------
    out
        The file, say on a USB stick.
    everything
        The whole record, for an office that is new or was restored.
    plan
        The whole record, and the office's own entries too, for an office that has lost them.
    force
        Replace an earlier export of that name.
    """
    if out.is_file() and not force:
        raise InputError("{path} exists already. Give another name, or --force.", path=out)
    with open_record(config) as record:
        traces = record.settings.mqtt is None or record.settings.mqtt.traces
        count = rig_stick.export_batches(
            record, out, everything=everything, plan=plan, traces=traces, replace=force
        )
    print(f"Wrote {count:,} entries to {out}. In the office, run: rammlog sync import {out.name}")


@app.command(name="import", sort_key=2)
def import_(file: Path, /, *, config: Config = None) -> None:
    """In the office: store a rig's file, and write a receipt with the plan. On site: read that."""
    with open_record(config) as record:
        if not record.settings.rig:
            _import_in_office(record, file)
            return
        if not rig_stick.import_receipt(record, file):
            print("This receipt is no newer than what the rig has. Nothing is changed.")
        print_site_status(record, json=False)


def _import_in_office(record: Record, file: Path) -> None:
    imported = office_stick.import_batches(record, file)
    print(f"Stored {imported.new_entries:,} new entries of {'/'.join(imported.rig)}.")
    if imported.recovered:
        print(f"Got back {imported.recovered:,} of the office's own entries.")
    receipt = file.with_name(f"{file.name}.receipt")
    try:
        office_stick.write_receipt(record, imported, receipt)
    except InputError as error:
        print(f"There is no receipt, so the rig will export these entries again: {error}")
    else:
        print(f"Take the receipt back to the rig, and run: rammlog sync import {receipt.name}")
    print_office_warnings(record, imported.rig)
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


@app.command(sort_key=7)
def keys(*, json: Json = False, config: Config = None) -> None:
    """Show the fingerprint of this record's key, and those of the other side."""
    with open_record(config) as record:
        key, words = record.signing_key(), record.words()
        with record.read() as view:
            known = keys_of_others.all_keys(view)
    own = fingerprint(key.public) if key else None
    if json:
        others = [
            {**asdict(k), "holder": k.holder or None, "first_seen": iso_time(k.first_seen)}
            for k in known
        ]
        print_json({"fingerprint": own, "keys": others})
        return
    print(f"This record's key: {own or 'none, so nothing is signed'}")
    rows = [
        [
            k.holder or "the office",
            k.fingerprint,
            "yes" if k.trusted else "NO",
            words.moment(k.first_seen),
        ]
        for k in known
    ]
    if rows:
        print_table(("Of", "Fingerprint", "Trusted", "First seen"), rows)


@app.command(sort_key=8)
def trust(fingerprint: str, /, *, config: Config = None) -> None:
    """Take a new key of a rig, or on site of the office, in place of the old one.

    Parameters
    ----------
    fingerprint
        As `rammlog sync keys` shows it on the other computer. Ask someone there to read it out.
    """
    with open_record(config) as record:
        holders = keys_of_others.trust(record, fingerprint)
    whose = ", ".join(holder or "the office" for holder in holders)
    print(f"This key is trusted for {whose}. Import the stick again, or wait up to 5 minutes.")


@app.command(sort_key=9)
def forget(rig: str, /, *, config: Config = None) -> None:
    """In the office: forget a rig's key, and take the next that comes, or unsigned entries.

    Parameters
    ----------
    rig
        Its id.
    """
    with open_record(config) as record:
        require_office(record.settings)
        keys_of_others.forget(record, rig)
    print(f'The key of "{rig}" is forgotten. Its next message is taken as its first.')
