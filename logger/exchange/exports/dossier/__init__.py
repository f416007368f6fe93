"""One zip for acceptance. See docs/exports.md."""

import base64
import os
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path

from logger.errors import CheckError, InputError
from logger.exchange.exports.dossier import contents
from logger.exchange.exports.dossier.journal import journal_lines, replay
from logger.exchange.exports.dossier.signing import SIGNATURES, signature_lines, signed_manifest
from logger.exchange.exports.export import Export
from logger.exchange.exports.pdf.final_series import carded_series
from logger.presentation.standing import proven_drives
from logger.record import Record
from logger.record.journal.entries import RULES
from logger.record.stored_fits import fits_of_drive
from logger.record.writer import Writer

_EARLIEST_ZIP_TIME = (1980, 1, 1, 0, 0, 0)


def write_dossier(export: Export, path: Path) -> None:
    """Writes the zip. Its documents are made from a replay of its own journal, as in its check."""
    project = export.only_project()
    if project is None or not export.piles:
        raise InputError("There is no pile yet to make a dossier of.")
    manifest = contents.Manifest(
        rules=RULES,
        made_with=contents.tools(),
        created=export.created,
        project=project.id,
        pile=export.scope.pile,
        day=export.scope.day,
        language=export.words.language,
        units=export.words.units,
        timezone=str(export.words_for(project.id).zone),
        firm=export.firm,
        design=export.design,
        piles=[contents.result_of(pile) for pile in export.piles],
        sha256={},
    )
    with (
        tempfile.TemporaryDirectory(prefix="rammlog-") as folder,
        Record.at(Path(folder) / "replay.db") as replayed,
        zipfile.ZipFile(path, "w") as archive,
    ):
        journal, traces, draft = (Path(folder) / name for name in ("journal", "traces", "draft"))
        signatures = Path(folder) / "signatures"
        with replayed.write() as writer:
            _replay(export, project.id, writer, journal)
            signatures.write_bytes(b"".join(signature_lines(export.view, writer.view)))
            with traces.open("wb") as file:
                file.writelines(_traces(export, writer))
        hashes: dict[str, str] = {}

        def add(name: str, source: Path) -> None:
            hashes[name] = contents.digest_of(_packed(archive, name, source, export))

        with replayed.read() as view:
            again = manifest.export(view, export.logo, export.progress)
            _check_agreement(export, again)
            for name, write in contents.documents(again):
                write(draft)
                add(name, draft)
        add(contents.JOURNAL, journal)
        add(contents.TRACES, traces)
        add(SIGNATURES, signatures)
        if export.logo:
            draft.write_bytes(export.logo)
            add(contents.LOGO, draft)
        draft.write_bytes(
            signed_manifest(manifest.changed(sha256=dict(hashes)), export.signing_key())
        )
        add(contents.MANIFEST, draft)
        archive.comment = contents.COMMENT + b"0" * contents.DIGITS
    close_with_checksum(path)


def close_with_checksum(path: Path) -> None:
    """Fills in the end of the zip's comment, which so covers the zip's own structure too."""
    digest = contents.digest_of(contents.chunks_of(path, but_last=contents.DIGITS))
    with path.open("rb+") as file:
        file.seek(-contents.DIGITS, os.SEEK_END)
        file.write(digest.encode())


def _replay(export: Export, project: str, writer: Writer, path: Path) -> None:
    def lines() -> Iterator[bytes]:
        total = export.view.revision()
        with path.open("wb") as file:
            for done, line in enumerate(journal_lines(export.view, project)):
                export.progress("Journal", done, total)
                file.write(line)
                yield line

    try:
        replay(lines(), writer)
    except CheckError as error:
        raise CheckError(
            f"No dossier was written, since the journal of this project does not hold by itself "
            f"({error}). Run: rammlog verify"
        ) from None


def _check_agreement(export: Export, replayed: Export) -> None:
    found = {pile.pile: contents.result_of(pile) for pile in replayed.piles}
    for pile in export.piles:
        if found.get(pile.pile) != contents.result_of(pile):
            raise CheckError(
                f'No dossier was written, since pile "{pile.pile}" does not follow from the '
                "journal as the register shows it. Run: rammlog verify"
            )


def _traces(export: Export, writer: Writer) -> Iterator[bytes]:
    """A line for each trace that the reports draw, or that a fit was made of."""
    view = export.view
    for pile in export.details("Traces"):
        ids = {
            view.id_of(ref)
            for drive in pile.drives
            for _, fit in fits_of_drive(view, drive.summary.drive)
            for ref in fit.blows
        }
        for drive in proven_drives(pile):
            numbers = {series.number for series in carded_series(drive)}
            ids |= {blow.id for blow in drive.counted_blows if blow.series in numbers}
        for id_ in sorted(ids):
            if data := view.packed_trace(id_):
                ref = view.entry(id_).ref
                writer.receive_trace(ref, data)
                line = contents.TraceLine(entry=ref, trace=base64.b64encode(data).decode())
                yield line.model_dump_json().encode() + b"\n"


def _packed(archive: zipfile.ZipFile, name: str, source: Path, export: Export) -> Iterator[bytes]:
    """Gives the member's bytes as they go into the zip."""
    created = max(export.words.local(export.created).timetuple()[:6], _EARLIEST_ZIP_TIME)
    info = zipfile.ZipInfo(name, created)
    info.compress_type, info.external_attr = zipfile.ZIP_DEFLATED, 0o644 << 16
    info.file_size = source.stat().st_size
    with archive.open(info, "w") as member:
        for chunk in contents.chunks_of(source):
            member.write(chunk)
            yield chunk
