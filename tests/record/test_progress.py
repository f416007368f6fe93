from datetime import UTC, datetime

from logger.engineering.inputs.requirement import Requirement
from logger.record.operations import driving, piles
from logger.record.operations.revising import revise
from logger.record.progress import piles_worked_on
from tests.exchange.exports.records import Rig


def test_a_day_reads_no_pile_that_was_only_revised_or_accepted(tmp_path):
    rig = Rig(tmp_path)
    with rig.record as record:
        keys = [rig.start("P1").key]
        rig.strike(30)
        driving.finish(record)
        keys.append(rig.start("P2").key)
        rig.strike(30)
        driving.finish(record)
        rig.now += 48 * 3600
        start, end = (datetime.fromtimestamp(rig.now + s, UTC) for s in (-3600, 3600))
        higher = Requirement(required_resistance=1600e3)
        revise(record, "quay-north", higher, by="Site engineer", reason="Load raised")
        piles.accept(record, keys[0], by="Site engineer")
        piles.remark(record, keys[1], "Boulder", topic="obstruction")
        with record.read() as view:
            found = piles_worked_on(view, view.register(), start, end)
    assert [pile.pile for pile in found] == ["P2"]
