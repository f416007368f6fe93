"""Checks a dossier with nothing but the dossier. See docs/exports.md."""

import base64
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from pydantic import ValidationError

from logger.errors import CheckError, InputError
from logger.exchange.exports.dossier import contents
from logger.exchange.exports.dossier.archive import Archive, opened_dossier
from logger.exchange.exports.dossier.compare import equivalent, figures_agree
from logger.exchange.exports.dossier.fits import check_fits
from logger.exchange.exports.dossier.journal import replay
from logger.exchange.exports.dossier.overturned import Overturned, overturned_piles, warning
from logger.exchange.exports.dossier.signing import (
    SIGNATURES,
    maker,
    receive_signatures,
    without_signature,
)
from logger.exchange.exports.export import Export, Progress, no_progress
from logger.exchange.exports.pdf.typesetting import is_picture
from logger.exchange.exports.writing import LARGEST_LOGO
from logger.presentation.changes import name_list
from logger.record import Record
from logger.record.journal.entries import RULES
from logger.record.maintenance.shared_traces import piles_sharing_traces
from logger.record.models.summaries import Caveat
from logger.record.signing.signers import Signer, Signing, signing_of_record
from logger.record.view import View
from logger.record.writer import LARGEST_BODY, Writer
from logger.words import Words

_LARGEST_MANIFEST = 20_000_000
_LONGEST_LINE = 8 * LARGEST_BODY
# Besides rammlog itself, these decide the bytes of a member.
_TOOLS = {".pdf": ("typst", "pypdf"), ".xlsx": ("xlsxwriter",)}


@dataclass(frozen=True)
class CheckedDossier:
    finding: str  # what was checked, for people
    overturned: list[Overturned]
    signing: Signing
    shared_traces: list[list[str]]


def verify_dossier(path: Path, progress: Progress = no_progress) -> CheckedDossier:
    """Checks that a dossier follows from its journal, by the rules that it was made under.

    Raises CheckError at the first fault, and InputError for a file that is no dossier.
    """
    with opened_dossier(path) as archive:
        manifest = _manifest(archive)
        _check_hashes(archive, manifest)
        checksum = archive.checked_checksum()
        with _empty_record(manifest.rules) as record:
            with record.write() as writer:
                read, withheld = replay(_journal(archive, progress), writer)
                _receive_traces(archive, writer)
                if SIGNATURES in archive.names:
                    lines = archive.lines(SIGNATURES, _LONGEST_LINE)
                    receive_signatures(lines, writer.view)
            with record.read() as view:
                export = _checked_piles(manifest, view, _logo(archive), progress)
                unchecked = _check_documents(archive, manifest, export, record.side_file("draft"))
                simulated, on_fits = export.simulated, check_fits(export)
                reported = [p.pile for p in export.piles if Caveat.REPORTED in p.marks]
                signing = _signing(archive, view)
                shared = piles_sharing_traces(view.connection)
        overturned = _by_todays_rules(archive, manifest, progress)
    met = sum(1 for pile in manifest.piles if pile.verdict == "met" and pile.seal)
    sentences = [
        f"The dossier is whole: {len(manifest.sha256):,} files match the manifest, and the "
        f"verdicts and seals of {len(manifest.piles):,} piles ({met:,} finished and met) were "
        f"recomputed from {read:,} journal entries.",
        _on_reported(reported),
        _on_rules(manifest, overturned),
        "It holds SIMULATED data." if simulated else "",
        f"{withheld:,} entries are withheld as other projects'." if withheld else "",
        on_fits,
        _on_documents(manifest, unchecked),
        f"Its checksum is {checksum}.",
    ]
    finding = " ".join(filter(None, sentences))
    if overturned:
        finding = f"{warning(overturned)}\n\n{finding}"
    return CheckedDossier(finding, overturned, signing, shared)


def _signing(archive: Archive, view: View) -> Signing:
    signing = signing_of_record(view)
    if name := maker(archive.read(contents.MANIFEST, _LARGEST_MANIFEST)):
        signer = next((each for each in signing.signers if each.fingerprint == name), None)
        if signer is None:
            signing.signers.append(signer := Signer(name))
        signer.dossier = True
    return signing


def _on_reported(piles: list[str]) -> str:
    if not piles:
        return ""
    return (
        f"WARNING: it lacks blows of {len(piles):,} piles ({name_list(piles, Words(), 10)}), whose "
        "verdicts were NOT recomputed. Ask the office for its dossier."
    )


@contextmanager
def _empty_record(rules: int) -> Iterator[Record]:
    with (
        tempfile.TemporaryDirectory(prefix="rammlog-") as folder,
        Record.at(Path(folder) / "replay.db", rules=rules) as record,
    ):
        yield record


def _by_todays_rules(
    archive: Archive, manifest: contents.Manifest, progress: Progress
) -> list[Overturned]:
    if manifest.rules == RULES:
        return []
    with _empty_record(RULES) as record:
        with record.write() as writer:
            replay(_journal(archive, progress), writer)
        with record.read() as view:
            return overturned_piles(manifest, view)


def _manifest(archive: Archive) -> contents.Manifest:
    try:
        return contents.Manifest.model_validate_json(
            without_signature(archive.read(contents.MANIFEST, _LARGEST_MANIFEST))
        )
    except ValidationError as error:
        fault = error.errors()[0]
        place = ".".join(map(str, fault["loc"]))
        raise CheckError(
            f"{contents.MANIFEST} is damaged, or needs a newer rammlog: {place} {fault['msg']}"
        ) from None


def _check_hashes(archive: Archive, manifest: contents.Manifest) -> None:
    for name in archive.names:
        if name != contents.MANIFEST and name not in manifest.sha256:
            raise CheckError(f"{name!r} is not in the manifest")
    for name, digest in manifest.sha256.items():
        if contents.digest_of(archive.chunks(name)) != digest:
            raise CheckError(f"{name} was changed: its hash is not the manifest's")


def _journal(archive: Archive, progress: Progress) -> Iterator[bytes]:
    total = sum(chunk.count(b"\n") for chunk in archive.chunks(contents.JOURNAL))
    for done, line in enumerate(archive.lines(contents.JOURNAL, _LONGEST_LINE)):
        progress("Journal", done, total)
        yield line


def _receive_traces(archive: Archive, writer: Writer) -> None:
    for number, text in enumerate(archive.lines(contents.TRACES, _LONGEST_LINE), 1):
        try:
            line = contents.TraceLine.model_validate_json(text)
            writer.receive_trace(line.entry, base64.b64decode(line.trace, validate=True))
        except (CheckError, ValueError):
            raise CheckError(f"{contents.TRACES}, line {number}: is not the blow's trace") from None


def _logo(archive: Archive) -> bytes | None:
    logo = archive.read(contents.LOGO, LARGEST_LOGO) if contents.LOGO in archive.names else None
    if logo is not None and not is_picture(logo):
        raise CheckError(f"{contents.LOGO} is no picture")
    return logo


def _checked_piles(
    manifest: contents.Manifest, view: View, logo: bytes | None, progress: Progress
) -> Export:
    try:
        export = manifest.export(view, logo, progress)
        found = [contents.result_of(pile) for pile in export.piles]
    except (ValueError, LookupError, OSError) as error:
        raise CheckError(f"{contents.MANIFEST} does not fit the journal: {error}") from None
    if [pile.pile for pile in found] != [pile.pile for pile in manifest.piles]:
        raise CheckError(f"{contents.MANIFEST} does not list the piles that the journal has")
    for stated, true in zip(manifest.piles, found, strict=True):
        for name, value in stated:
            if not figures_agree(value, getattr(true, name)):
                raise CheckError(
                    f'pile "{stated.pile}": the dossier gives {name} {value}, '
                    f"but the journal gives {getattr(true, name)}"
                )
    return export


def _check_documents(
    archive: Archive, manifest: contents.Manifest, export: Export, draft: Path
) -> int:
    """Makes each document anew and compares. Returns how many another release made otherwise."""
    here, unchecked = contents.tools(), 0
    expected = {contents.JOURNAL, contents.TRACES, SIGNATURES, contents.LOGO}
    same_release = manifest.is_of_this_release
    for name, write in contents.documents(export):
        expected.add(name)
        tools = _TOOLS.get(Path(name).suffix, ())
        comparable = same_release and all(manifest.made_with.get(t) == here[t] for t in tools)
        if same_release and name not in manifest.sha256:
            raise CheckError(f"{name} is missing")
        if not comparable and name != contents.JSON:
            unchecked += 1
            continue
        try:
            write(draft)
        except OSError as error:
            raise InputError(f"{draft.parent} cannot be written: {error.strerror}") from None
        same = contents.digest_of(contents.chunks_of(draft)) == manifest.sha256.get(name)
        if not same and not equivalent(archive, name, draft, figures_only=not comparable):
            raise CheckError(f"{name} is not what the journal gives")
    if same_release and (strange := sorted(manifest.sha256.keys() - expected)):
        raise CheckError(f"{strange[0]!r} does not belong in a dossier")
    return unchecked


def _on_rules(manifest: contents.Manifest, overturned: list[Overturned]) -> str:
    if manifest.rules == RULES:
        return ""
    today = "" if overturned else " Today's rules overturn no met verdict and no acceptance in it."
    return f"This was done by the earlier rules that it was made under.{today}"


def _on_documents(manifest: contents.Manifest, unchecked: int) -> str:
    if not unchecked:
        return "Every report and table was made anew from the journal, and agrees."
    versions = ", ".join(f"{name} {version}" for name, version in manifest.made_with.items())
    return (
        f"The figures in {contents.JSON} agree with the journal. {unchecked:,} documents were "
        f"checked against the manifest ONLY, since other versions made them ({versions})."
    )
