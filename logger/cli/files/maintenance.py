"""`rammlog verify`, `backup`, `restore` and `rebuild`."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

from logger.cli.common.options import Config, Json, names_a_folder, open_record
from logger.cli.common.output import print_json
from logger.errors import CheckError
from logger.presentation.signing import signing_lines
from logger.record.maintenance import backups
from logger.record.maintenance.verify import verify as verify_record
from logger.record.signing.keys import read_fingerprint
from logger.record.signing.signers import Signing


def verify(
    file: Path | None = None,
    /,
    *,
    signed_by: str | None = None,
    json: Json = False,
    config: Config = None,
) -> None:
    """Check the journal's chain, every derived row against it, and who signed what.

    Parameters
    ----------
    file
        A dossier (.zip) or a backup to check in place of the record. This needs no settings.
    signed_by
        A key's fingerprint. The check fails unless that key signed.
    """
    wanted = None if signed_by is None else read_fingerprint(signed_by)
    found: dict[str, Any] = {}
    try:
        found, signing, shared_traces = _check(file, config)
        found |= {**asdict(signing), "shared_traces": shared_traces}
        found["finding"] = "\n".join([found["finding"], *signing_lines(signing, shared_traces)])
        if wanted:
            signing.require(wanted)
    except CheckError as error:
        if json:
            print_json({"ok": False, "finding": str(error), "signers": found.get("signers", [])})
        raise CheckError(f"The check failed: {error}") from None
    if json:
        print_json({"ok": True, **found})
    else:
        print(found["finding"])


def _check(
    file: Path | None, config: Path | None
) -> tuple[dict[str, Any], Signing, list[list[str]]]:
    if file is not None and not backups.is_database(file):
        from logger.cli.files.export import shown_progress
        from logger.exchange.exports.dossier.verify import verify_dossier

        with shown_progress() as progress:
            checked = verify_dossier(file, progress=progress)
        found = {"finding": checked.finding, "overturned": [*map(asdict, checked.overturned)]}
        return found, checked.signing, checked.shared_traces
    with open_record(config) if file is None else backups.opened_copy(file) as record:
        verified = verify_record(record)
    sealed = len(verified.seals)
    finding = (
        f"The record is whole: {verified.entries:,} entries, {verified.traces:,} traces, "
        f"{sealed:,} sealed {'pile' if sealed == 1 else 'piles'}."
    )
    return {"finding": finding}, verified.signing, verified.shared_traces


def backup(target: str, /, *, keep: int | None = None, config: Config = None) -> None:
    """Copy the record, also while recording.

    Parameters
    ----------
    target
        A new file, or a folder, such as backups/, in which the copy gets a dated name.
    keep
        In a folder: remove all but so many of this record's dated copies.
    """
    with open_record(config) as record:
        copy = backups.back_up(record, Path(target), folder=names_a_folder(target), keep=keep)
    print(f"Copied the record to {copy}")


def restore(
    backup: Path, /, *, force: bool = False, pause_service: bool = False, config: Config = None
) -> None:
    """Check a backup and put it in the record's place.

    Parameters
    ----------
    force
        Where there is a record, set it aside under another name.
    pause_service
        Let a running service stand aside for a moment. Otherwise, stop it first.
    """
    with open_record(config) as record:
        verified, aside = backups.restore(
            record, backup, replace=force, pause_service=pause_service
        )
        print(f"Restored {verified.entries:,} entries into {record.path}")
        with record.read() as view:
            pile = backups.open_pile(view)
    if aside:
        print(f"The record that was there is now {aside}")
    if pile:
        print(
            f'Pile "{pile}" was open when the backup was made, and is open again. '
            "If it has been completed since, finish it without driving: rammlog pile finish. "
            "Otherwise the next pile's blows would go to it."
        )


def rebuild(*, config: Config = None) -> None:
    """Derive all tables anew from the journal. A running service holds its blows meanwhile."""
    with open_record(config) as record:
        print(f"Rebuilt the tables from {backups.rebuild(record):,} entries.")
