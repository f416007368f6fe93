import pytest

from logger.record.operations import driving, piles
from logger.record.operations.calibration import site_resistance
from tests.running import rammlog
from tests.sites import HARD, drive_pile, open_site, pile_of, strike

SIGNED = ("--by", "Site engineer", "--reason", "Static load test")


def calibrate(record, *words):
    return rammlog("calibrate", *words, config=record.settings.file)


def enter_test(record, pile, load):
    (found,) = calibrate(record, "load-test", pile, "--resistance", load, "--json").json[
        "load_tests"
    ]
    return found


def kn(record, pile):
    return pile_of(record, pile).summary.resistance / 1000


def site(record):
    with record.read() as view:
        (found,) = site_resistance(view, "quay-north", record.settings.design)
    return found


def finish_with(record, pile, *runs, **start):
    key = driving.start(record, pile, **{"pile_type": "c35", **start}).key
    for run in runs:
        strike(record, *run)
    driving.finish(record)
    return key


@pytest.fixture
def driven(record):
    """The resistance of two like piles."""
    drive_pile(record, "P1")
    drive_pile(record, "P2")
    return kn(record, "P1")


def test_a_load_test_changes_nothing_until_it_is_applied(record, driven):
    found = enter_test(record, "P1", "2000 kN")
    assert found["predicted_kn"] == pytest.approx(driven)
    assert found["factor"] == pytest.approx(2000 / driven)
    assert 0.25 < found["restitution"] < 1
    assert calibrate(record, "apply", "P1", *SIGNED, "--finished", "--dry-run").status == 0
    drive_pile(record, "P3")
    assert [kn(record, pile) for pile in ("P1", "P3")] == [driven, driven]


def test_it_holds_for_the_open_and_later_drives_and_on_request_for_finished_ones(record, driven):
    enter_test(record, "P1", "2000 kN")
    driving.start(record, "P3", pile_type="c35")
    strike(record, 30)
    assert "keep their values: 2" in calibrate(record, "apply", "P1", *SIGNED).out
    driving.finish(record)
    drive_pile(record, "P4")
    assert [kn(record, f"P{n}") for n in (1, 3, 4)] == pytest.approx([driven, 2000, 2000])
    assert "changes nothing" in calibrate(record, "apply", "P1", *SIGNED).err
    assert calibrate(record, "apply", "P1", *SIGNED, "--finished").status == 0
    assert kn(record, "P2") == pytest.approx(2000)
    (shown,) = calibrate(record, "show", "--json").json["load_tests"]
    assert shown["predicted_kn"] == pytest.approx(driven)
    assert shown["in_force"].startswith("Kafka with η")


def test_a_low_test_takes_a_factor_and_leaves_the_earlier_values_visible(record, driven):
    piles.accept(record, record.key("P2"), by="Site engineer")
    assert enter_test(record, "P1", "1200 kN")["restitution"] is None
    assert "No η explains" in calibrate(record, "apply", "P1", *SIGNED).err
    done = calibrate(record, "apply", "P1", *SIGNED, "--factor", "--finished")
    assert "acceptance lapses" in done.out
    pile = pile_of(record, "P2")
    assert (pile.summary.verdict.state, pile.summary.decision) == ("not_met", None)
    effect = pile.events[-1].effect
    values = (effect.before.resistance, effect.after.resistance)
    assert values == pytest.approx((driven * 1000, 1200e3))
    assert rammlog("verify", config=record.settings.file).status == 0


def test_withdrawing(record, driven):
    assert "changes nothing" in calibrate(record, "withdraw", "P1", *SIGNED).err
    enter_test(record, "P1", "2000 kN")
    calibrate(record, "apply", "P1", *SIGNED, "--finished")
    assert calibrate(record, "withdraw", "P1", *SIGNED).status == 0
    drive_pile(record, "P3")
    # The plain formula gives less, so finished piles follow at once.
    assert [kn(record, "P2"), kn(record, "P3")] == pytest.approx([driven, driven])


def test_a_withdrawal_raises_a_finished_pile_only_when_asked(record, driven):
    enter_test(record, "P1", "1400 kN")
    calibrate(record, "apply", "P1", *SIGNED, "--factor", "--finished")
    calibrate(record, "withdraw", "P1", *SIGNED)
    assert kn(record, "P2") == pytest.approx(1400)
    calibrate(record, "withdraw", "P1", *SIGNED, "--finished")
    assert kn(record, "P2") == driven


def test_the_table_of_sets_follows_the_calibration(record, driven):
    enter_test(record, "P1", "1500 kN")
    calibrate(record, "apply", "P1", *SIGNED, "--factor")
    options = ("--drop", "0.5 m", "--rebound", "10 mm", "--json")
    table = rammlog("calc", "set", *options, config=record.settings.file).json
    assert table["rows"][0]["set_mm"] == pytest.approx(HARD[0])


def test_no_judged_series_exceeds_the_test_once_calibrated(record):
    finish_with(record, "P1", (10, (4, 10)), (10, (3, 10.5)), (10, HARD))
    assert enter_test(record, "P1", "1600 kN")["series"] == 2


def test_a_less_favourable_test_is_named(record, driven):
    enter_test(record, "P1", "2000 kN")
    enter_test(record, "P2", "1400 kN")
    assert "gave less: P2" in calibrate(record, "apply", "P1", *SIGNED).out


def test_what_cannot_calibrate(record, driven):
    def refusal(pile, *more):
        result = calibrate(record, "apply", pile, *(more or SIGNED))
        assert result.status == 2
        return result.err

    assert "has no load test" in refusal("P1")
    enter_test(record, "P1", "19000 kN")
    assert "over three times" in refusal("P1", *SIGNED, "--factor")
    enter_test(record, "P2", "2000 kN")
    assert "must not be empty" in refusal("P2", "--by", "Site engineer", "--reason", " ")
    finish_with(record, "P2", (30,), again=True)
    assert "driven on after its load test" in refusal("P2")
    finish_with(record, "P3", (30, (3.5, None), "no_peak"))
    assert enter_test(record, "P3", "2000 kN")["factor"] is None
    assert "no sound result" in refusal("P3")


def test_the_design_value_needs_five_sound_piles_and_a_load_test(record, driven):
    assert "Too few" in site(record).why_not
    for pile in ("P3", "P4", "P5"):
        drive_pile(record, pile)
    assert "No load test" in site(record).why_not
    enter_test(record, "P1", "1400 kN")
    assert "calibrate the finished piles" in site(record).why_not
    assert site(record).design is None
    calibrate(record, "apply", "P1", *SIGNED, "--factor", "--finished")
    (found,) = calibrate(record, "design", "--json").json["pile_types"]
    assert (found["piles"], found["why_not"]) == (5, None)
    assert found["characteristic_kn"] == pytest.approx(1400 / 1.5 / 1.1)
    assert found["design_kn"] == pytest.approx(1400 / 1.5 / 1.1 / 1.1)
    assert "771 kN" in calibrate(record, "design").out


def test_unsound_piles_never_raise_the_design_value(record):
    for number in range(5):
        drive_pile(record, f"P{number}")
    enter_test(record, "P1", "1900 kN")
    before = site(record)
    strong = (30, (1.5, 12))
    piles.abandon(record, finish_with(record, "abandoned", strong), "Out of line")
    piles.reject(record, finish_with(record, "rejected", strong), by="Engineer", reason="Cracked")
    finish_with(record, "blind", (30, (1.5, None), "no_peak"))
    finish_with(record, "broken", strong, (3, (12, 5)))
    finish_with(record, "one series", (10, (1.5, 12)))
    assert (site(record).piles, site(record).left_out) == (5, 5)
    assert site(record).design == before.design
    finish_with(record, "one soft series", (10, (12, 5)))
    assert site(record).design < before.design


def test_every_factor_is_a_setting(tmp_path):
    extra = """[design]
correlation = [{piles = 2, mean = 1.25, least = 1.2}]
model_factor = 1
gamma = 2
least_piles = 2
"""
    with open_site(tmp_path, extra=extra) as record:
        drive_pile(record, "P1")
        drive_pile(record, "P2")
        enter_test(record, "P1", "1900 kN")
        assert site(record).design == pytest.approx(kn(record, "P1") * 1000 / 1.25 / 2)
