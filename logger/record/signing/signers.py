"""Who signed what."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from operator import attrgetter
from typing import NamedTuple

from sqlalchemy import Connection, bindparam, func, select, union_all

from logger.errors import CheckError
from logger.record.journal.chain import to_time
from logger.record.journal.entries import DriveReported, PlanReceived
from logger.record.models.summaries import DriveSummary
from logger.record.projection.tables import entry_id
from logger.record.signing.keys import fingerprint
from logger.record.signing.signatures import OF_THE_SERVICE, Role, Signature, stored_signatures
from logger.record.storage.schema import blows, events, journal, origins, signatures
from logger.record.view import View

_NOTES = (PlanReceived.KIND, DriveReported.KIND)
_ANY_NUMBER = 10**15
_OF_DRIVE = union_all(
    *(
        select(journal.c.origin, journal.c.seq).where(
            table.c.entry == journal.c.id, table.c.drive == bindparam("drive")
        )
        for table in (blows, events)
    )
)


class _Span(NamedTuple):
    """The entries of one origin that a signature proves."""

    first: int
    last: int
    signature: Signature

    @property
    def fingerprint(self) -> str:
        return fingerprint(bytes.fromhex(self.signature.key))


@dataclass
class PileSigning:
    """Of a pile's driving data, which its seal stands for."""

    authors: dict[str, str | None] = field(default_factory=dict)  # rigs, by fingerprint
    receipts: dict[str, datetime] = field(default_factory=dict)  # when that key had all of it
    unsigned: bool = False  # whether some of it has no author's signature


@dataclass
class Signer:
    """The fields are keys of `rammlog verify --json`."""

    fingerprint: str
    rigs: list[str] = field(default_factory=list)  # none for an office
    entries: int = 0  # that it wrote
    piles: list[str] = field(default_factory=list)  # finished ones, whose driving it signed
    received: int = 0  # entries of others
    left_out: int = 0  # steps in the chains that it signs, which it did not sign
    dossier: bool = False  # whether it signed the dossier as a whole


@dataclass(frozen=True)
class Signing:
    signers: list[Signer]
    unsigned_entries: int
    unsigned_piles: list[str]

    def require(self, key: str) -> None:
        """Raises CheckError unless that fingerprint's key signed, and left out no step."""
        signer = next((each for each in self.signers if each.fingerprint == key), None)
        if signer is None:
            others = ", ".join(each.fingerprint for each in self.signers) or "no key"
            raise CheckError(f"the key {key} did not sign this. It is signed by {others}.")
        if signer.left_out and not signer.dossier:
            raise CheckError(
                f"the key {key} signed only a part: {signer.left_out:,} steps in its own journal "
                "are without its signature."
            )


def signing_of_pile(view: View, drives: Sequence[DriveSummary]) -> PileSigning:
    connection = view.connection
    found = PileSigning(unsigned=any(drive.is_reported for drive in drives))
    for origin, seqs in _sealed_entries(connection, drives).items():
        rig = connection.scalar(select(origins.c.rig).filter_by(origin=origin))
        written, whole = _proving(_spans(connection, "wrote", origin, seqs), seqs)
        found.authors |= {span.fingerprint: rig for span in written}
        found.unsigned |= not whole
        got, whole = _proving(_spans(connection, "received", origin, seqs), seqs)
        for span in got if whole else ():
            time = to_time(span.signature.time_ms)
            found.receipts[span.fingerprint] = max(time, found.receipts.get(span.fingerprint, time))
    return found


def _sealed_entries(connection: Connection, drives: Sequence[DriveSummary]) -> dict[str, list[int]]:
    """The numbers of the entries that these drives consist of, by origin and in order."""
    numbers: dict[str, list[int]] = defaultdict(list)
    for drive in drives:
        for origin, seq in connection.execute(_OF_DRIVE, {"drive": drive.drive}).all():
            if origin in drive.heads and seq <= drive.heads[origin][0]:
                numbers[origin].append(seq)
    return {origin: sorted(numbers[origin]) for origin in sorted(numbers)}


def _proving(spans: list[_Span], seqs: list[int]) -> tuple[list[_Span], bool]:
    """The spans that first prove these entries, and whether they prove all. Both are in order."""
    needed: dict[int, _Span] = {}
    place, whole = 0, True
    while place < len(seqs):
        index = bisect_left(spans, seqs[place], key=attrgetter("last"))
        if index == len(spans):
            return list(needed.values()), False
        span, end = spans[index], bisect_right(seqs, spans[index].last)
        whole &= span.first <= seqs[place]
        if span.first <= seqs[end - 1]:
            needed[index] = span
        place = end
    return list(needed.values()), whole


def _spans(
    connection: Connection, role: Role, origin: str, seqs: list[int] | None = None
) -> list[_Span]:
    """Of all the origin's signatures, or of those that may prove `seqs`."""
    chosen = (signatures.c.role == role, journal.c.origin == origin)
    low, high = (seqs[0], seqs[-1]) if seqs else (0, _ANY_NUMBER)
    if seqs:
        # By id, so that the search goes through the signatures, and not through every blow.
        of_entry = journal.alias()
        later = select(of_entry.c.seq).where(
            of_entry.c.id == signatures.c.entry, of_entry.c.origin == origin
        )
        reaching = select(later.scalar_subquery()).where(
            signatures.c.entry >= (entry_id(connection, f"{origin}:{high}") or 0),
            signatures.c.role == role,
            signatures.c.first <= high,
            later.exists(),
        )
        high = max(high, connection.scalar(reaching.order_by(signatures.c.entry).limit(1)) or 0)
    within = journal.c.seq.between(low, high)
    found = sorted(stored_signatures(connection, *chosen, within), key=attrgetter("seq"))
    if not found:
        return []
    # A signature proves nothing beyond a place where entries are withheld.
    before = journal.alias()
    is_linked = select(before.c.id).where(
        before.c.origin == origin,
        before.c.seq == journal.c.seq - 1,
        before.c.hash == journal.c.previous,
    )
    unlinked = select(journal.c.seq).where(journal.c.origin == origin, within, ~is_linked.exists())
    starts = [0, *connection.scalars(unlinked.order_by(journal.c.seq))]
    return [
        _Span(max(each.first, starts[bisect_right(starts, each.seq) - 1]), each.seq, each)
        for each in found
    ]


def signing_of_record(view: View) -> Signing:
    signers: dict[str, Signer] = {}
    of_origin: dict[str, list[_Span]] = {}
    connection, signed = view.connection, 0
    for origin in view.origins():
        written = of_origin[origin.origin] = _spans(connection, "wrote", origin.origin)
        signed += _length(written)
        for name, spans in _by_key(written).items():
            signer = signers.setdefault(name, Signer(name))
            signer.entries += _length(spans)
            signer.left_out += _steps_outside(connection, origin.origin, spans)
            if origin.rig and origin.rig not in signer.rigs:
                signer.rigs.append(origin.rig)
        received = _spans(connection, "received", origin.origin)
        for name, spans in _by_key(received).items():
            signers.setdefault(name, Signer(name)).received += _length(spans)
    unsigned_piles = []
    for pile in view.register():
        drives = [d for d in view.drives_of(pile.key) if not d.is_reported] if pile.seal else []
        proofs = [_proving(of_origin[o], s) for o, s in _sealed_entries(connection, drives).items()]
        for name in dict.fromkeys(span.fingerprint for spans, _ in proofs for span in spans):
            signers[name].piles.append(pile.pile)
        if not all(whole for _, whole in proofs):
            unsigned_piles.append(pile.pile)
    total = connection.scalar(select(func.count()).where(journal.c.kind.not_in(_NOTES))) or 0
    return Signing(list(signers.values()), max(total - signed, 0), unsigned_piles)


def _by_key(spans: list[_Span]) -> dict[str, list[_Span]]:
    found = defaultdict(list)
    for span in spans:
        found[span.fingerprint].append(span)
    return found


def _merged(spans: list[_Span]) -> list[tuple[int, int]]:
    runs: list[tuple[int, int]] = []
    for first, last in sorted(span[:2] for span in spans):
        if runs and first <= runs[-1][1] + 1:
            runs[-1] = (runs[-1][0], max(last, runs[-1][1]))
        else:
            runs.append((first, last))
    return runs


def _length(spans: list[_Span]) -> int:
    return sum(last - first + 1 for first, last in _merged(spans) if first <= last)


def _steps_outside(connection: Connection, origin: str, spans: list[_Span]) -> int:
    """Whoever changes an entry must drop the signatures after it, which this shows."""
    steps = select(journal.c.seq).where(
        journal.c.origin == origin,
        journal.c.seq >= min(span.signature.first for span in spans),
        journal.c.kind.not_in(OF_THE_SERVICE),
    )
    runs = _merged(spans)
    return sum(
        not any(first <= seq <= last for first, last in runs) for seq in connection.scalars(steps)
    )
