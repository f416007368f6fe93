"""Revisions and moves get into their project's dossier, and draw no other project in."""

import json
import zipfile

from logger.engineering.inputs.requirement import Requirement
from logger.exchange.exports.dossier.verify import verify_dossier
from logger.record import Record
from logger.record.operations import driving, identity, moving, revising
from logger.settings import load_settings
from tests.exchange.exports.records import ENGINEER, SITE, Rig
from tests.released.files import unpack
from tests.running import rammlog

SIGNED = {**ENGINEER, "reason": "Looked into"}


def checked_journal(config, project, pile):
    path = config.with_name(f"{project}.zip")
    scope = ("--project", project, "--pile", pile)
    done = rammlog("export", "dossier", *scope, "--out", path, config=config)
    assert done.status == 0, done.err
    checked = verify_dossier(path)
    assert "Every report and table" in checked.finding and checked.overturned == []
    with zipfile.ZipFile(path) as archive:
        return archive.read("journal.jsonl").decode()


def test_an_offices_corrections_go_into_their_projects_dossier_alone(tmp_path):
    config = unpack("office", tmp_path)
    with Record(load_settings(config)) as office:
        # What this revision knew of the rigs ends in entries of the other project.
        lower = Requirement(required_resistance=1200e3)
        revising.revise(office, "quay-north", lower, pile="P4", **SIGNED)
        identity.same_pile(office, office.key("two-piles"), **SIGNED)
        with office.read() as view:
            (drive,) = view.drives_of(office.key("sound"))
        target = office.key("sound")._replace(pile="renamed")
        moving.move_drive(office, drive.drive, target, pile_type="c35", **SIGNED)
    north = checked_journal(config, "quay-north", "P4")
    south = checked_journal(config, "quay-south", "renamed")
    kinds = [
        {json.loads(line).get("kind") for line in each.splitlines()} for each in (north, south)
    ]
    assert "revised" in kinds[0] - kinds[1]
    assert {"same_pile", "drive_moved", "rejudged"} <= kinds[1] - kinds[0]
    assert "quay-south" not in north and "quay-north" not in south


def test_a_drive_that_a_move_finished_draws_no_later_project_in(tmp_path):
    rig = Rig(tmp_path)
    drive = rig.start("P1").drive
    rig.strike(40)
    with rig.record.read() as view:
        ids = moving.movable(view, drive)
    moving.move_blows(rig.record, ids[30], ids[-1], rig.key("P2"), pile_type="c35", **SIGNED)
    driving.finish(rig.record)
    rig.record.close()
    Rig(tmp_path, SITE.replace("quay-north", "secret")).drive("P1")
    journal = checked_journal(rig.config, "quay-north", "P2")
    assert "blows_moved" in journal and "secret" not in journal
