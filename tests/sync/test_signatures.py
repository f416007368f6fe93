"""Keys, what they sign, and what is refused."""

import json
import sqlite3
import stat
import zipfile
import zlib
from contextlib import closing

import pytest

from logger.errors import InputError
from logger.exchange.exports.dossier import close_with_checksum, contents
from logger.record import Record
from logger.record.journal.chain import Entry
from logger.record.signing.keys import Key, KeyFile, key_file
from logger.settings import load_settings
from logger.sync.office.plan_desk import REST_S, PlanDesk
from logger.sync.protocol import topics
from logger.sync.protocol.messages import Answer, pack, read_json, unpack
from logger.sync.protocol.plan_messages import Request, pack_page, unpack_page
from logger.sync.protocol.proofs import proof_of, signed
from logger.sync.protocol.topics import RigKey
from logger.sync.rig.plan_fetcher import PlanFetcher
from logger.sync.rig.sender import Sender
from logger.sync.stick_file import opened
from tests.released.files import STORED, copy_of
from tests.released.files import unpack as unpack_released
from tests.running import rammlog
from tests.sites import drive_pile, strike
from tests.sync.parts import Clock, answer_to, open_rig, register, reply_to, sync, trace, unsynced
from tests.sync.parts import contents as all_entries
from tests.sync.planned_job import journal, key_of
from tests.verdicts.job import SIGNED, Place

RIG = RigKey("quay-north", "rig-1")


def test_a_key_is_a_file_of_its_own_for_its_owner_or_a_shared_folders_group(tmp_path):
    (shared := tmp_path / "shared").mkdir()
    shared.chmod(0o2770)
    for folder, most in ((tmp_path, 0o600), (shared, 0o640)):
        public = KeyFile(folder / "site.db.key").key().public
        assert stat.S_IMODE((folder / "site.db.key").stat().st_mode) | most == most
        assert KeyFile(folder / "site.db.key").key().public == public
    installed = key_file(tmp_path / "etc/rammlog/office.toml")
    assert installed == tmp_path / "var/lib/rammlog/office.toml.key"


def test_a_damaged_key_stops_no_driving(tmp_path, caplog):
    with open_rig(tmp_path) as site:
        site.side_file("key").write_text("nonsense")
        drive_pile(site, "P1")
    assert caplog.text.count("is damaged") == 1
    assert "Nothing in it is signed" in rammlog("verify", config=site.settings.file).out


def test_a_changed_entry_fails_its_signature_though_all_hashes_are_made_anew(site, tmp_path):
    drive_pile(site, "P1")
    with site.read() as view, Record.at(tmp_path / "forged.db") as forged, forged.write() as writer:
        for _, entry in view.journal():
            body, (_, previous) = (
                entry.body.replace('um":3500', 'um":3000'),
                writer.head(entry.origin),
            )
            writer.receive(
                Entry.chained(entry.origin, entry.seq, entry.time_ms, entry.kind, body, previous)
            )
    key = key_of(Place(site.settings.file))
    assert rammlog("verify", forged.path).status == 0
    for signatures, cause in (("entry < 5", "only a part"), ("entry > 5", "not what was signed")):
        with closing(sqlite3.connect(forged.path)) as raw:
            raw.execute("ATTACH ? AS true", [str(site.path)])
            raw.executescript(
                f"INSERT INTO signatures SELECT * FROM true.signatures WHERE {signatures}"
            )
        refused = rammlog("verify", forged.path, "--signed-by", key)
        assert refused.status == 1 and cause in refused.err


def test_a_dossier_says_who_signed_what_and_holds_no_secret(job):
    office, one, dossier = job.office, job.one, job.folder / "dossier.zip"
    one.drive("P1", 35, "--depth '13 m'")
    seal = one.pile("P1")["seal"]
    job.carry(one)
    office.run(f"export dossier --out '{dossier}' --pile P1")
    found = rammlog("verify", dossier, "--json", "--signed-by", key_of(one).lower()).json
    signers = {each["fingerprint"]: each for each in found["signers"]}
    assert signers.keys() == {key_of(one), key_of(office)} and office.pile("P1")["seal"] == seal
    assert (signers[key_of(one)]["piles"], found["unsigned_entries"]) == (["P1"], 0)
    assert signers[key_of(office)]["dossier"] and signers[key_of(office)]["received"]
    assert rammlog("verify", dossier, "--signed-by", key_of(job.two)).status == 1
    assert rammlog("verify", dossier, "--signed-by", "nonsense").status == 2

    with zipfile.ZipFile(dossier) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    secret = office.config.with_name("office.db.key").read_bytes().splitlines()[1]
    records = [each.read_bytes() for each in job.folder.glob("*/*.db")]
    assert not any(secret in data for data in (*members.values(), *records))
    members[contents.MANIFEST] = members[contents.MANIFEST].replace(b'"firm": null', b'"firm":null')
    with zipfile.ZipFile(dossier, "w") as archive:
        for name, data in members.items():
            archive.writestr(name, data)
        archive.comment = contents.COMMENT + b"0" * contents.DIGITS
    close_with_checksum(dossier)
    assert "not what the dossier's maker signed" in rammlog("verify", dossier).err


def test_a_trace_in_two_piles_is_reported(site):
    for pile, seed in (("P1", 1), ("P2", 2), ("P3", 1)):
        Place(site.settings.file).run(f"pile start {pile} --type c35")
        strike(site, 1, trace=trace(seed))
        Place(site.settings.file).run("pile finish")
    found = rammlog("verify", "--json", config=site.settings.file).json
    assert found["shared_traces"] == [["P1", "P3"]] and "same trace" in found["finding"]


def test_the_office_takes_nothing_without_the_rigs_key(site, office):
    drive_pile(site, "P1")
    sync(site, office)
    drive_pile(site, "P2")
    before, sender = all_entries(office), Sender(site, clock=Clock())
    sender.hear(reply_to(office, RIG, sender.due()))
    true = sender.due()
    batch, stranger = unpack(true), Key.new()
    for forged, cause in (
        (pack(batch), "not signed"),
        (pack(batch, lambda m: signed(m, stranger, RIG, topics.JOURNAL)), "another key"),
        (zlib.compress(zlib.decompress(true).replace(b'"ask":"', b'"ask":"x')), "is false"),
    ):
        assert cause in answer_to(office, RIG, forged).refused
    assert "is false" in answer_to(office, RigKey("bridge", "rig-1"), true).refused
    assert all_entries(office) == before

    unsigned = Answer(ask=batch.ask, origin=batch.origin, head=batch.last).encode()
    for forged in (unsigned, signed(unsigned, stranger, RIG, topics.ACK)):
        with pytest.raises(InputError, match="signed"):
            sender.hear(forged)
    assert unsynced(site) == 42

    assert rammlog("sync", "forget", "rig-1", config=office.settings.file).status == 0
    assert answer_to(office, RIG, pack(batch)).refused is None


def pages_for(desk, fetcher):
    if request := fetcher.due():
        desk.ask(RIG, read_json(Request, request), proof_of(request).key)
    return [page for _, page in desk.due()]


def test_a_rig_takes_no_forged_repeated_damaged_or_oversized_plan(job):
    job.plan("P4,c35,1500")
    with job.one.open() as rig, job.office.open() as office:
        desk, fetcher, before = PlanDesk(office), PlanFetcher(rig), all_entries(rig)
        (true,) = pages_for(desk, fetcher)
        page, _ = unpack_page(true)
        for forged, cause in (
            (pack_page(page, None, RIG, topics.PLAN), "not signed"),
            (pack_page(page, Key.new(), RIG, topics.PLAN), "another key"),
            (zlib.compress(zlib.decompress(true).replace(b"1500000", b"1000000")), "is false"),
            (true[:-5], "damaged"),
            (bytes(1_000_001), "larger than"),
            (zlib.compress(bytes(5_000_000)), "expands beyond"),
        ):
            with pytest.raises(InputError, match=cause):
                fetcher.hear(forged)
        assert all_entries(rig) == before
        fetcher.hear(true)
        assert ("quay-north", "P4") in register(rig)
        with pytest.raises(InputError, match="repetition"):
            fetcher.hear(true)


def test_an_open_drive_is_reported_when_it_starts_and_when_it_rests(job):
    clock = Clock()
    with job.one.open() as rig, job.office.open() as office, job.two.open() as other:
        desk, fetcher = PlanDesk(office, clock), PlanFetcher(rig, clock)

        def blows_known(seconds):
            sync(other, office)
            clock.now += seconds
            while found := pages_for(desk, fetcher):
                fetcher.hear(*found)
            return register(rig)["quay-north", "P1"].blow_count

        job.two.run("pile start P1")
        strike(other, 2)
        assert blows_known(1) == 2
        strike(other, 3)
        assert blows_known(1) == 2
        assert blows_known(REST_S) == 5


def test_an_old_forged_or_damaged_receipt_changes_nothing_and_is_counted(job):
    one = job.one
    receipt = one.config.with_name("stick.sync.receipt")
    old = receipt.read_bytes()
    job.office.run(f"revise --pile P1 --required-resistance '1800 kN' {SIGNED}")
    job.carry(one)
    new, before = receipt.read_bytes(), journal(one)
    others = job.two.config.with_name(receipt.name).read_bytes()
    for data, status in ((old, 0), (new[:-30] + b"x" + new[-29:], 2), (others, 2)):
        receipt.write_bytes(data)
        one.run(f"sync import '{receipt}'", status)
    shown = one.run("sync status --json").json
    assert (journal(one), shown["refused"], shown["plan_revision"]) == (before, 3, 4)


def test_a_released_rig_gets_the_released_receipt_and_answers(tmp_path):
    office, stick = unpack_released("office", tmp_path), copy_of("rig-1.stick", tmp_path)
    assert rammlog("sync", "import", stick, config=office).status == 0
    receipt = stick.with_name("rig-1.stick.receipt")
    assert receipt.read_bytes() == (STORED / receipt.name).read_bytes()
    with opened(stick) as (_, _, payloads), Record(load_settings(office)) as record:
        keys = {key for each in payloads for key in json.loads(reply_to(record, RIG, each))}
    assert keys <= {"ask", "origin", "head", "stored", "traces"}


def test_an_upgraded_record_signs_what_is_new_and_calls_the_rest_unsigned(tmp_path):
    rig = Place(unpack_released("rig-1", tmp_path))
    rig.run("pile finish")
    rig.drive("N7", 35)
    found = rig.run("verify --json").json
    (signer,) = found["signers"]
    assert "N7" in signer["piles"] and "P1" not in signer["piles"]
    assert {"P1", "open"} <= set(found["unsigned_piles"]) and "N7" not in found["unsigned_piles"]
