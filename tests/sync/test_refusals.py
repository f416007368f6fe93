"""What the office must not take."""

import zlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from logger.errors import InputError
from logger.record.journal import entries
from logger.record.journal.chain import Entry
from logger.record.maintenance.verify import verify
from logger.sync.office.intake import take_in
from logger.sync.protocol import batches
from logger.sync.protocol.messages import Batch, Point, TraceBatch, pack, unpack
from logger.sync.protocol.topics import RigKey, split_topic
from tests.sites import drive_pile, pile_of
from tests.sync.parts import answer_to, contents, open_rig, sync

ORIGIN = "a" * 16
RIG_1, RIG_2 = RigKey("quay-north", "rig-1"), RigKey("quay-north", "rig-2")
SITE_2 = ("site", '{"project":{"id":"quay-north"},"rig":"rig-2"}')


def batch_of(*items, origin=ORIGIN, time_ms=1000):
    chain, previous = [], bytes(32)
    for seq, (kind, body) in enumerate(items, 1):
        chain.append(Entry.chained(origin, seq, time_ms, kind, body, previous))
        previous = chain[-1].hash
    return Batch(origin, batches.START, chain)


GOOD = batch_of(SITE_2, ("blow", '{"set_um":3500}'))
PLAIN = zlib.decompress(pack(GOOD))


def test_parcels_come_back_as_they_were_packed():
    text = batch_of(("remarked", '{"text":"Findling \u2028 ä \\n 🪨"}'), ("blow", "{}"))
    traces = TraceBatch(ORIGIN, 3, Point(9, "b" * 64), {4: b"\n\0", 9: b"x"})
    for parcel in (GOOD, text, traces, Batch(ORIGIN, GOOD.last, [])):
        assert unpack(pack(parcel)) == parcel


@pytest.mark.parametrize(
    ("payload", "cause"),
    [
        (b"", "damaged"),
        (b'{"online": true}', "damaged"),
        (pack(GOOD)[:-1], "damaged"),
        (bytes(1_000_001), "larger than"),
        (zlib.compress(bytes(50_000_000)), "expands beyond"),
        (zlib.compress(b"[" * 100_000), "JSON"),
        (zlib.compress(PLAIN.replace(b"3500", b"3400")), "hash"),
        (zlib.compress(PLAIN.replace(b"3500", b"\xff")), "malformed"),
        (zlib.compress(PLAIN + b"0 blow {}\n" * 6000), "more than"),
        (pack(batch_of(("blow", "{}"), time_ms=-1)), "malformed"),
        (pack(TraceBatch(ORIGIN, 3, Point(9, "b" * 64), {10: b"x"})), "traces"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_payload_is_refused_with_its_cause(payload, cause):
    with pytest.raises(InputError, match=cause):
        unpack(payload)


@settings(max_examples=300)
@given(st.integers(0, len(PLAIN)), st.integers(0, 5), st.binary(max_size=5))
def test_no_damage_gives_other_entries_or_another_kind_of_error(place, removed, added):
    try:
        parcel = unpack(zlib.compress(PLAIN[:place] + added + PLAIN[place + removed :]))
    except InputError:
        return
    assert parcel.entries == GOOD.entries


@pytest.mark.parametrize("names", ["p/rig%2d1", "p/rig 1", "p/%00", "p/", "p/%FF", "p/%20a"])
def test_a_name_has_one_spelling_in_a_topic(names):
    with pytest.raises(InputError):
        split_topic(f"rammlog/v1/{names}/journal")
    odd = RigKey("Kai/Süd #1", "+")
    assert split_topic(odd.topic("journal")) == (odd, "journal")


@pytest.mark.parametrize("known", [False, True])
def test_another_rigs_origin_is_refused(tmp_path, site, office, known):
    drive_pile(site, "P1")
    if known:
        sync(site, office)
    before = contents(office)
    with site.read() as view:
        payload = pack(batches.batch_after(view, view.own_origins()[0], 0))
    answer = answer_to(office, RIG_2, payload)
    assert 'belongs to the rig "rig-1"' in answer.refused
    assert contents(office) == before
    assert (answer.head or batches.START) == batches.START  # It learns no hash to build on.


def test_the_offices_own_origin_is_refused(office):
    with office.write() as writer:
        (own,) = writer.view.own_origins()
    assert "office's own" in answer_to(office, RIG_2, pack(batch_of(SITE_2, origin=own))).refused


def test_no_rig_alters_the_drives_of_another(site, office):
    drive_pile(site, "P1")
    sync(site, office)
    before = pile_of(office, "P1")
    drive = before.summary.drive
    origin, why = drive.partition(":")[0], {"by": "Foreman", "reason": "Test"}
    span = entries.Span(origin=origin, first=1, last=9)
    for body in (
        entries.BlowStruck(drive=drive, set_um=1),
        entries.DriveFinished(drive=drive),
        entries.StruckOut(targets=(f"{origin}:5",), **why),
        entries.BlowsMoved(spans=(span,), count=1, **why),
        entries.Calibrated(project="quay-north", pile="P1", drives=(drive,), **why),
        before.drives[0].summary.start,
    ):
        answer = answer_to(office, RIG_2, pack(batch_of(SITE_2, (body.kind, entries.encode(body)))))
        assert '"rig-2"' in answer.refused and answer.head.seq == 1
    assert pile_of(office, "P1") == before


@pytest.mark.parametrize(
    ("kind", "body", "cause"),
    [
        ("hologram", "{}", "newer rammlog"),
        ("blow", '{"set_um":"\x1b[2J"}', "cannot be read"),
        ("gap", "[" * 100_000, "cannot be read"),
        ("blow", f'{{"drive":"{ORIGIN}:1"}}', "is not in this record"),
        ("blow", "{" + " " * 300_000 + "}", "cannot be stored"),
    ],
    ids=range(5),
)
def test_a_bad_entry_does_not_harm_the_parcels_beside_it(tmp_path, office, kind, body, cause):
    with open_rig(tmp_path / "other") as other:
        drive_pile(other, "P1")
        with other.read() as view:
            good = batches.batch_after(view, view.own_origins()[0], 0)
    bad, fine = take_in(office, [(RIG_2, batch_of(SITE_2, (kind, body))), (RIG_1, good)])
    assert cause in bad.refused and bad.refused.isprintable()
    assert (fine.refused, fine.head) == (None, good.last)
    assert len(verify(office).seals) == 1
