import math
from pathlib import Path

import pytest

from logger.errors import InputError
from logger.exchange.imports.schedules import import_schedule
from logger.record.journal.entries import PilePlan
from tests.exchange.imports.files import SAMPLES, entry_count, saved
from tests.sites import drive_pile

FOUR = ["P1", "P2", "007", "Süd-1.10"]


def plans(record):
    with record.read() as view:
        return {pile.pile: pile.plan for pile in view.register()}


def test_the_german_and_the_plain_schedule_give_the_same_four_piles(record):
    done = import_schedule(record, SAMPLES / "piles-excel-de.csv")
    assert (done.added, done.notes) == (FOUR, [])
    assert [name for name, plan in plans(record).items() if plan.test_pile] == ["P1"]
    assert plans(record)["Süd-1.10"] == PilePlan(
        pile_type="c35", x=3.75, y=0, ground_level=-0.15, length=14.5, required_resistance=1.25e6
    )
    entries = entry_count(record)
    assert import_schedule(record, SAMPLES / "piles.csv").unchanged == FOUR
    assert entry_count(record) == entries


def test_the_example_schedule_is_read_whole(record):
    done = import_schedule(record, Path(__file__).parents[3] / "configs" / "piles.csv")
    assert (len(done.added), done.notes) == (8, [])


def test_a_revision_changes_only_the_columns_that_it_has(record, tmp_path):
    import_schedule(record, SAMPLES / "piles.csv")
    drive_pile(record, "P2")
    done = import_schedule(record, saved(tmp_path, "pile;length [m]\nP1;16\nP2;18\nP9;12\n"))
    assert (done.unchanged, done.changed, done.added) == (["P1"], ["P2"], ["P9"])
    assert (plans(record)["P2"].length, plans(record)["P2"].required_resistance) == (18, 1.5e6)
    assert done.notes == ["Driving has begun on P2: a drive keeps its type and length."]


def test_what_is_not_read_is_reported(record, tmp_path):
    text = (
        "Nr.;Pfahl;Typ;Lenght [m];Bemessungslast [kN];Neigung\n"
        "1;A;c35;16;900;4:1\n2;B;c35;16;900;lotrecht\n;Summe;;32;;\nStand: Mai;;;;;\n"
    )
    done = import_schedule(record, saved(tmp_path, text))
    assert [plan.rake for plan in plans(record).values()] == [math.atan(0.25), 0]
    assert done.added == ["A", "B"]
    said = " ".join(done.notes)
    assert '--column "Lenght [m]=length"' in said
    assert '--column "Bemessungslast [kN]=required_resistance"' in said
    assert 'Line 4 is not read: "Summe 32". Line 5' in said


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("B,c40,16.0,1500,no", 'line 3, column "type": There is no pile type "c40".*c35'),
        ("a,c35,16.0,1500,no", 'line 3, column "pile": pile "a" is in line 2 too'),
        (",c35,16.0,1500,no", "has no name"),
        ("B,c35,-16,1500,no", 'column "length_m".*give more than zero'),
        ("B,c35,1600,1500,no", '"1600" is too large'),
        ("B,c35,16.0,1.500,no", '"1.500": 1.5 kN is not between'),
        ("B,c35,16.0,1500,maybe", "neither yes nor no"),
    ],
)
def test_one_bad_row_stores_nothing_and_leaves_no_database(record, tmp_path, row, message):
    text = f"pile,type,length_m,required_resistance_kn,test_pile\nA,c35,16.0,1500,no\n{row}\n"
    with pytest.raises(InputError, match=message):
        import_schedule(record, saved(tmp_path, text))
    assert not record.exists


def test_a_driving_log_is_not_taken_for_a_schedule(record):
    with pytest.raises(InputError, match="HEADING=type"):
        import_schedule(record, SAMPLES / "blow-count-log.csv")
