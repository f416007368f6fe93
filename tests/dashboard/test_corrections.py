"""What an engineer does with a pile, by keys alone."""

import pytest

from logger.engineering.judging import steps
from logger.record.operations import corrections, driving
from tests.dashboard.driver import dashboard
from tests.sites import drive_pile, open_site, pile_of, strike

BLOWS, FORMULAS, EVENTS, FACTS = 2, 3, 4, 5
SIGNED = {"reason": "slip", "by": "Eng"}


@pytest.fixture
def driven(planned):
    drive_pile(planned, "P1")
    return planned


def summary_of(record, pile="P1"):
    return pile_of(record, pile).summary


async def test_blows_are_struck_out_and_restored(driven):
    async with dashboard(driven) as user:
        await user.open_pile("P1", BLOWS)
        await user.enter("up x", last="37", **SIGNED)
        await user.sees("37 blows", "not met", "[struck out]")
        struck = [b.number for b in pile_of(driven, "P1").drives[0].blows if b.struck_out]
        assert struck == [37, 38, 39]
        await user.enter("x", first="30", last="40", reason="no")
        await user.sees("40 blows", "Blows restored: 3")
        await user.press("right", "right")
        await user.sees("Blow 37, 38, 39 struck out: slip (Eng)")
    assert summary_of(driven).verdict.state == "met"


async def test_an_event_is_struck_out_and_restored(planned):
    driving.start(planned, "P1")
    driving.take_step(planned, steps.DropChange(drop=0.9))
    strike(planned, 10)
    async with dashboard(planned) as user:
        await user.open_pile("P1", EVENTS)
        await user.enter("end x", **SIGNED)
        await user.sees("[struck out] Drop changed")
        assert summary_of(planned).drop == 0.5
        await user.enter("x", reason="no")
    assert summary_of(planned).drop == pytest.approx(0.9)


async def test_blows_are_moved_to_another_pile(driven):
    async with dashboard(driven) as user:
        await user.open_pile("P1", BLOWS)
        await user.enter("up up M", pile="P2", **SIGNED, depth="9")
        await user.sees("37 blows")
    assert (summary_of(driven, "P2").blow_count, summary_of(driven, "P2").depth) == (
        3,
        pytest.approx(9),
    )


async def test_inputs_are_corrected_and_the_rest_stays(driven):
    before = pile_of(driven, "P1").drives[0].summary.inputs
    async with dashboard(driven, units="us") as user:
        await user.open_pile("P1")
        await user.enter("C", drop="30cm", **SIGNED)
        await user.sees("The verdict is: not met", "corrected")
    after = pile_of(driven, "P1").drives[0].summary.inputs
    assert after == before.changed(hammer=before.hammer.changed(drop=0.3))


async def test_a_forgotten_step_goes_before_the_chosen_blow(driven):
    async with dashboard(driven) as user:
        await user.open_pile("P1", BLOWS)
        await user.enter("home down plus d", drop="0,4", **SIGNED)
    assert [blow.drop for blow in pile_of(driven, "P1").drives[0].blows[:3]] == [0.5, 0.4, 0.4]


async def test_the_life_of_a_pile_after_driving(driven):
    async with dashboard(driven) as user:
        await user.open_pile("P1", FACTS)
        await user.enter("s", x="0,1", rake="2")
        await user.enter("t", level="-1,5")
        await user.enter("l", resistance="1900")
        await user.enter("r", text="[b]")
        await user.enter("z", **SIGNED)
        await user.sees("Rejected by Eng")
        await user.enter("a")
        await user.sees("Accepted by Eng", "1,900 kN", "[b]", "x 0.10 m, y 0.00 m", "-1.50")
        await user.press("n")
        await user.sees("This pile has not been driven yet.")
        await user.enter("A", reason="moved")
        await user.press("n")
        await user.sees(" P3   planned")
        await user.enter("k")
    states = [summary_of(driven, pile).state for pile in ("P1", "P2", "P3")]
    assert states == ["accepted", "abandoned", "driving"]


async def test_only_the_pile_that_was_seen_is_accepted(driven):
    async with dashboard(driven) as user:
        await user.open_pile("P1")
        await user.press("a")
        await user.type(by="Eng")
        drive = summary_of(driven).drive
        corrections.correct_inputs(driven, drive, length=15.0, by="Office", reason="shorter")
        await user.press("enter")
        await user.sees("The pile was changed meanwhile")
    assert summary_of(driven).decision is None


async def test_a_pile_is_exported_and_no_file_is_lost(driven, tmp_path):
    async with dashboard(driven, language="de") as user:
        await user.press("2", "enter")
        await user.sees("40 Schläge")
        await user.enter("e", format=2)
        written = tmp_path / "exports" / "quay-north-P1.csv"
        assert "Eindringung" in written.read_text(encoding="utf-8-sig")
        await user.press("e")
        await user.type(format=2)
        await user.press("enter")
        await user.sees("schon.")


async def test_an_export_goes_beside_the_record_where_the_settings_lie_elsewhere(tmp_path):
    with open_site(tmp_path / "etc", path='"../var/site.db"') as record:
        drive_pile(record, "P1")
        async with dashboard(record) as user:
            await user.open_pile("P1")
            await user.enter("e", format=2)
    assert (tmp_path / "var" / "exports" / "quay-north-P1.csv").exists()


async def test_a_schedule_is_imported(record, tmp_path):
    (tmp_path / "a.csv").write_text("Pile;Type\nA1;c35\nA2;c35\n")
    async with dashboard(record) as user:
        await user.press("l")
        await user.type(file="a.cs")
        await user.press("enter")
        await user.sees("cannot", "read:")  # Where the line breaks depends on the path.
        await user.press("v", "enter")
        await user.sees("Nothing is stored yet.")
        await user.press("enter")
        await user.sees("Start the next pile: A1", "2 added")
