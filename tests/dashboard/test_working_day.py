"""A working day by the dashboard alone: survey, daily report, hammer, calibration and upkeep."""

import pytest

from logger.cli.files.init import write_answers
from logger.dashboard.setup import Setup
from logger.exchange.imports.schedules import import_schedule
from logger.record import Record
from logger.record.maintenance.backups import is_database
from logger.record.operations import driving
from logger.settings import load_settings
from logger.words import Words
from tests.dashboard.driver import BY_HAND, User, dashboard
from tests.exchange.exports.reading import pdf_text
from tests.exchange.imports.test_surveys import PLACES, SCHEDULE, TOLERANCES
from tests.sites import pile_of
from tests.untraced import Rig


@pytest.fixture
def rig(tmp_path):
    rig = Rig(tmp_path / "site", BY_HAND, TOLERANCES)
    with rig.record:
        yield rig


async def confirm(user, key, *shown, **answers):
    """Answers a form that shows a preview, and then stores it."""
    await user.press(*key.split())
    await user.type(**answers)
    await user.press("enter")
    await user.sees("Nothing is stored yet", *shown)
    await user.press("enter")
    await user.until(lambda: not user.in_form)


@pytest.mark.slow
async def test_a_survey_is_imported_and_shown(rig):
    for name, text in (("plan.csv", SCHEDULE), ("survey.csv", PLACES)):
        rig.config.with_name(name).write_text(text, encoding="utf-8")
    import_schedule(rig.record, rig.config.with_name("plan.csv"))
    rig.drive("P1")
    rig.drive("P2")
    async with dashboard(rig.record) as user:
        await confirm(user, "5 i", "P2: Position off by 103 mm", file="survey.csv")
        await user.sees("2 surveyed, 1 out of tolerance")
        await user.press("2")
        await user.sees("Off plan", "103")
        await user.press("3", "o")
        await user.sees("! P2", "Position off by 103")
    assert pile_of(rig.record, "P2").summary.as_built.beyond == ("position",)


async def test_the_day_is_shown_and_printed(rig):
    rig.drive("P1")
    rig.now += 24 * 3600
    rig.start("P1", restrike=True, depth=None, pile_type=None)
    rig.strike(6)
    driving.pause(rig.record, reason="Crane")
    rig.now += 1200
    rig.strike(6)
    driving.finish(rig.record)
    async with dashboard(rig.record) as user:
        await user.press("2")
        await user.sees("2026-03-31: 1 driven", "0.04 m, 12 blows")
        await user.press("4")
        await user.sees("2026-03-31", "Restrikes 1", "Driven 0.04 m", "Crane 0:20")
        await user.press("left")
        await user.sees("2026-03-30", "Driven 14.20 m")
        await user.enter("e", last="31.3.2026")
    [report] = rig.config.with_name("exports").iterdir()
    assert report.name == "quay-north-day-2026-03-30-2026-03-31.pdf"
    assert "Driven: 14.24 m; Blows: 52" in pdf_text(report)


@pytest.mark.slow
async def test_the_hammer_is_changed(rig):
    async with dashboard(rig.record) as user:
        await user.enter("5 n", name="H4", ram="4000", drop="0,6", efficiency="0.9", helmet="0")
        await user.sees("H4: 4,000 kg × 0.60 m")
        assert rig.pile(rig.drive("P1").pile).summary.ram == 4000
        await user.enter("h", hammer=1)
        assert rig.start("P2").hammer == "drop-6t"


@pytest.mark.slow
async def test_a_load_test_calibrates_after_a_preview(rig):
    rig.drive("P1")
    async with dashboard(rig.record) as user:
        answers = {"pile": "P1", "resistance": "1400", "how": 1, "reason": "Test", "by": "Office"}
        await confirm(user, "5 c", "site factor 0.786", "P1", **answers)
    summary = rig.pile("P1").summary
    assert (summary.verdict.state, summary.resistance) == ("not_met", pytest.approx(1.4e6))


@pytest.mark.slow
async def test_backup_and_restore(rig):
    rig.drive("P1")
    async with dashboard(rig.record) as user:
        await user.enter("5 b")
        assert all(map(is_database, rig.config.with_name("backups").iterdir()))
        rig.drive("P2")
        await confirm(user, "r", "LACKS: 42, with 40 blows")
        await user.until(lambda: [key.pile for key in user.app.session.piles] == ["P1"])
    assert rig.pile(rig.drive("P2").pile).summary.blow_count == 40


@pytest.mark.slow
async def test_the_stick_goes_to_the_office_and_back(rig, tmp_path):
    rig.drive("P1")
    stick, config = rig.config.with_name("usb"), tmp_path / "office.toml"
    config.write_text('[record]\npath = "office.db"\n', encoding="utf-8")
    async with dashboard(rig.record) as user:
        await user.enter("5 w", folder="usb")
    with Record(load_settings(config)) as office:
        async with dashboard(office) as user:
            await user.enter("5 s", file="site/usb")
        assert pile_of(office, "P1").summary.seal == rig.pile("P1").summary.seal
    async with dashboard(rig.record) as user:
        await user.enter("5 s", file="usb")
        await user.sees("office lacks: 0")
    assert len(list(stick.iterdir())) == 2


@pytest.mark.slow
async def test_a_new_site_is_asked_for_in_a_form(tmp_path):
    path, words = tmp_path / "site.toml", Words("en", "us")
    app = Setup(words, lambda answers: write_answers(path, answers, words))
    async with app.run_test(size=(80, 24)) as pilot:
        user = User(pilot, None, None)
        await user.type(
            **{"project": 'Pier "7"', "rig": "R1", "kind": 4, "ram": "4190", "drop": "10.125"},
            **{"drop_from": 1, "efficiency": "0.8", "helmet": "0", "pile_type": "PP 14"},
            **{"material": 1, "shape": 3, "width": "14", "length": "60", "modulus": "29000"},
            required="300",
        )
        await user.press("enter")
        await user.sees('"pipe" needs wall', "Enter Confirm")
        assert not path.exists()
        await user.type(wall="1/2")
        await user.press("enter")
        await user.until(lambda: app.return_value)
    settings = load_settings(path)
    hammer, pile = settings.hammers[settings.rig.hammer], settings.pile_types["PP 14"]
    assert (settings.project.id, settings.gauges, settings.display.units) == ('Pier "7"', [], "us")
    assert (hammer.kind, hammer.drop_from, pile.mass) == ("diesel", "blow_rate", None)
    assert (hammer.drop, pile.wall) == pytest.approx((10.125 * 0.3048, 0.0127))
