"""The drop, held against the energy that the traces show."""

import os
import signal
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from firmware_bridge.simulator.wave import Plant, head_motion
from logger import fitting
from logger.engineering.judging import steps
from logger.engineering.judging.verdict import ReasonCode
from logger.engineering.wave.matching import fit
from logger.engineering.wave.results import Fit, Match, NoMatch
from logger.presentation.live.banner import Signal
from logger.record.journal import traces
from logger.record.maintenance.verify import verify
from logger.record.operations import corrections, driving, fits, moving, piles
from tests.dashboard.driver import dashboard
from tests.running import rammlog
from tests.sites import WITHOUT_MQTT, open_site, pile_of, strike

SIGNED = {"by": "Site engineer", "reason": "Seen on site"}
# Drop in m and resistance in N of the simulator's pile. The settings state 0.5 m.
FULL, SLACK = (0.5, 1.8e6), (0.22, 1.0e6)
TRUE_FIT, REAL_PROCESS = fit, fitting.FitProcess.fit


@cache
def blow_of(drop, resistance):
    time, way = head_motion(Plant(), drop, resistance)
    grid = np.arange(-0.0203, 0.25, 0.001)
    trace = traces.pack(traces.Trace(grid[0], 0.001, np.interp(grid, time, way) / 1000))
    return (way[-1], way.max() - way[-1]), trace


def hit(record, count, kind=FULL):
    values, trace = blow_of(*kind)
    strike(record, count, values, trace=trace)


@pytest.fixture(autouse=True)
def remembered_fits(monkeypatch, remembered={}):  # noqa: B006
    """Like series are fitted once, and in this process."""

    def fit_once(_, setup, trace, *__):
        key = setup.ram, setup.diesel, trace and round(trace.peak, 4)
        if key not in remembered:
            remembered[key] = TRUE_FIT(setup, trace)
        return remembered[key]

    monkeypatch.setattr(fitting.FitProcess, "fit", fit_once)


def start(record, name="P1", **more):
    return driving.start(record, name, pile_type="c35", depth=14.0, **more)


def fit_all(record):
    """What the service does. Returns the drives and series in their order."""
    done = []
    while True:
        with record.read() as view:
            job = fits.next_job(view)
        if job is None:
            return done
        fits.store(record, job, fitting.FitProcess().fit(job.setup, job.trace))
        done.append((job.drive, job.series))


def summary(record, name="P1"):
    return pile_of(record, name).summary


def standing(record, name="P1"):
    verdict = summary(record, name).verdict
    return verdict.state, verdict.reasons[0].why


def finished_unfitted(record, monkeypatch, kind):
    start(record)
    hit(record, 30, kind)
    with monkeypatch.context() as patch:
        patch.setattr(driving, "check_open_drive", lambda _: None)
        return driving.finish(record).key


def test_met_waits_for_the_fits_of_the_judged_series_which_come_first(record):
    start(record)
    hit(record, 50)
    assert standing(record) == ("not_met", ReasonCode.CHECKING_DROP)
    assert [series for _, series in fit_all(record)] == [5, 4, 3, 2, 1]
    assert (summary(record).verdict.state, summary(record).marks) == ("met", ())
    verify(record)


def test_a_hammer_that_is_slack_from_the_first_blow_is_doubtful_until_confirmed(record):
    start(record)
    hit(record, 30, SLACK)
    fit_all(record)
    assert standing(record) == ("doubtful", ReasonCode.LOW_ENERGY)
    assert summary(record).verdict.reasons[0].value in (35, 40, 45, 50)
    hit(record, 10, SLACK)
    assert standing(record) == ("doubtful", ReasonCode.LOW_ENERGY)  # also while its fit is due
    driving.take_step(record, steps.DropConfirmed(), by="Foreman")
    verdict = driving.finish(record).verdict
    assert (verdict.state, verdict.reasons[-1].why) in {
        ("met", ReasonCode.DROP_VOUCHED),
        ("met", ReasonCode.MATCH_DIFFERS),
    }
    verify(record)


def test_confirming_a_full_drop_does_not_cover_a_later_loss(record):
    start(record)
    hit(record, 10)
    driving.take_step(record, steps.DropConfirmed(), by="Foreman")
    hit(record, 30, SLACK)
    assert driving.finish(record).verdict.state == "doubtful"


def test_entering_the_true_drop_ends_the_doubt_with_no_new_fit(record):
    drive = start(record)
    hit(record, 30, SLACK)
    fit_all(record)
    driving.finish(record)
    config = record.settings.file
    assert (
        rammlog(
            "fix", "inputs", "P1", "--drop", "0.22 m", "--by", "E", "--reason", "r", config=config
        ).status
        == 0
    )
    assert standing(record) == ("not_met", ReasonCode.RESISTANCE)
    assert fit_all(record) == []
    assert drive.key == summary(record).key


@pytest.mark.parametrize(("kind", "verdict"), [(FULL, "met"), (SLACK, "doubtful")])
@pytest.mark.parametrize("command", ["finish", "show", "list"])
def test_nobody_waits_for_a_service_that_is_not_there(record, command, kind, verdict):
    start(record)
    hit(record, 30, kind)
    words = ("pile", command, *(["P1"] if command == "show" else []))
    assert rammlog(*words, config=record.settings.file).status == 0
    assert summary(record).verdict.state == verdict
    assert "drop_not_checked" not in summary(record).marks


@pytest.mark.parametrize("why", [NoMatch.POOR_FIT, NoMatch.FAILED, NoMatch.SLOW_GAUGE])
def test_a_fit_that_gives_nothing_blocks_nobody_and_marks_the_pile(record, monkeypatch, why):
    monkeypatch.setattr(fitting.FitProcess, "fit", lambda *_: Fit(Match(why_none=why)))
    start(record)
    hit(record, 30)
    assert len(fit_all(record)) == 3
    driving.finish(record)
    assert (summary(record).verdict.state, summary(record).marks) == ("met", ("drop_not_checked",))


def test_a_poor_fit_does_not_end_the_doubt_of_the_series_before(tmp_path, monkeypatch):
    with open_site(tmp_path, series_required=1) as record:
        start(record)
        hit(record, 10, SLACK)
        fit_all(record)
        poor = Fit(Match(why_none=NoMatch.POOR_FIT))
        monkeypatch.setattr(fitting.FitProcess, "fit", lambda *_: poor)
        hit(record, 20, SLACK)
        assert driving.finish(record).verdict.state == "doubtful"


def test_a_diesel_waits_for_nothing_and_gets_its_stress(tmp_path):
    with open_site(tmp_path, kind='"diesel"') as record:
        start(record)
        hit(record, 30)
        assert (summary(record).verdict.state, summary(record).marks) == (
            "met",
            ("drop_not_checked",),
        )
        fit_all(record)
        match = pile_of(record, "P1").drives[0].series[-1].check.match
        assert (match.impact, match.resistance) == (None, None)
        assert 10e6 < match.compression.value < 25e6


def test_blows_with_no_traces_and_a_guard_that_is_off_wait_for_nothing(tmp_path):
    with open_site(tmp_path) as record:
        start(record)
        strike(record, 30)
        assert (summary(record).verdict.state, fit_all(record)) == ("met", [])
    off = WITHOUT_MQTT.replace("[criteria]", "[criteria]\ncheck_drop = false")
    with open_site(tmp_path / "off", off) as record:
        start(record)
        hit(record, 30, SLACK)
        assert summary(record).verdict.state == "met"
        fit_all(record)
        assert summary(record).verdict.state == "met"


def test_a_drive_of_the_first_rules_can_be_fitted_and_keeps_its_verdict(record, monkeypatch):
    prepare = driving.prepare_drive
    monkeypatch.setattr(driving, "prepare_drive", lambda *a, **k: prepare(*a, **k).changed(rules=1))
    start(record)
    hit(record, 30, SLACK)
    key = driving.finish(record).key
    before = summary(record)
    assert (before.verdict.state, fit_all(record)) == ("met", [])
    fits.fit_pile(record, key)
    assert summary(record) == before
    assert all(each.check.share < 0.6 for each in pile_of(record, "P1").drives[0].series)


@pytest.mark.parametrize(("kind", "state"), [(FULL, "accepted"), (SLACK, "finished")])
def test_a_late_fit_keeps_the_seal_and_ends_an_acceptance_only_by_a_doubt(
    record, monkeypatch, kind, state
):
    key = finished_unfitted(record, monkeypatch, kind)
    monkeypatch.setattr(piles, "check_piles", lambda *_: None)
    before = piles.accept(record, key, by="Site engineer")
    assert (before.verdict.state, before.marks) == ("met", ("drop_not_checked",))
    fit_all(record)
    assert (summary(record).seal, summary(record).state) == (before.seal, state)
    verify(record)


def test_accepting_makes_the_missing_fits_first(record, monkeypatch):
    key = finished_unfitted(record, monkeypatch, SLACK)
    assert rammlog("pile", "accept", key.pile, "--by", "E", config=record.settings.file).status == 2


def test_a_doubt_outlasts_a_correction_that_groups_the_blows_anew(record):
    start(record)
    hit(record, 41, SLACK)
    fit_all(record)
    driving.finish(record)
    corrections.strike_out(record, [pile_of(record, "P1").drives[0].blows[0].id], **SIGNED)
    assert standing(record) == ("doubtful", ReasonCode.LOW_ENERGY)
    assert len(fit_all(record)) == 4
    assert standing(record) == ("doubtful", ReasonCode.LOW_ENERGY)
    verify(record)


def test_fits_go_along_with_blows_that_are_moved(record):
    start(record)
    hit(record, 30)
    hit(record, 30, SLACK)
    fit_all(record)
    driving.finish(record)
    blows = pile_of(record, "P1").drives[0].blows
    target = driving.own_key(record, "Q7")
    moving.move_blows(
        record, blows[30].id, blows[-1].id, target, pile_type="c35", depth=14.3, **SIGNED
    )
    assert summary(record).verdict.state == "met"
    assert standing(record, "Q7") == ("doubtful", ReasonCode.LOW_ENERGY)
    assert fit_all(record) == []
    verify(record)


def test_a_fit_of_a_series_that_was_corrected_meanwhile_is_dropped(record):
    start(record)
    hit(record, 11)
    with record.read() as view:
        job = fits.next_job(view)
    corrections.strike_out(record, [pile_of(record, "P1").drives[0].blows[0].id], **SIGNED)
    fits.store(record, job, Fit(Match(why_none=NoMatch.POOR_FIT)))
    assert pile_of(record, "P1").drives[0].series[0].check.is_due


def test_a_measured_full_drop_overrules_a_guess_that_the_blows_were_weak(record):
    start(record)
    strike(record, 10, (12.0, 16.0))  # Set and rebound both fall after these.
    hit(record, 30)
    assert standing(record) == ("doubtful", ReasonCode.WEAK_NOW)
    fit_all(record)
    assert summary(record).verdict.state == "met"
    hit(record, 5)
    assert summary(record).verdict.state == "met"
    verify(record)


def test_a_measured_drop_overrules_a_rebound_that_seems_too_small(record):
    start(record)
    strike(record, 30, (3.5, 2.5), trace=blow_of(*FULL)[1])
    assert summary(record).verdict.state == "doubtful"
    assert driving.finish(record).verdict.state == "met"


def test_a_compression_above_the_limit_warns_and_marks(tmp_path):
    text = WITHOUT_MQTT.replace(
        "[pile_types.c35]", '[pile_types.c35]\ncompression_limit = "12 MPa"'
    )
    with open_site(tmp_path, text) as record:
        start(record)
        hit(record, 10)
        fit_all(record)
        assert ReasonCode.OVERSTRESS in [each.why for each in summary(record).verdict.reasons]
        assert summary(record).marks == ("overstressed",)


@pytest.mark.slow
def test_the_match_governs_where_the_criteria_name_it_and_can_be_calibrated(tmp_path):
    with open_site(tmp_path, formula='"match"') as record:
        config = record.settings.file
        start(record)
        hit(record, 30)
        assert standing(record) == ("not_met", ReasonCode.CHECKING_DROP)
        driving.finish(record)
        assert summary(record).verdict.state == "met"
        assert summary(record).resistance == pytest.approx(FULL[1], rel=0.2)
        assert (
            rammlog(
                "export", "pdf", "--pile", "P1", "--out", tmp_path / "P1.pdf", config=config
            ).status
            == 0
        )
        piles.load_test(record, summary(record).key, 1.2e6)
        done = rammlog(
            "calibrate", "apply", "P1", "--factor", "--by", "E", "--reason", "r", config=config
        )
        assert done.status == 0, done.err
        assert summary(record).verdict.state == "not_met"
        assert summary(record).resistance == pytest.approx(1.2e6, rel=0.01)
        verify(record)


@pytest.mark.slow
@pytest.mark.parametrize("forged", [False, True])
def test_a_dossiers_check_runs_each_fit_forward(record, tmp_path, monkeypatch, forged):
    def fit_anew(_, setup, trace, *__):
        found = TRUE_FIT(setup, trace)
        if not forged:
            return found
        return Fit(replace(found.match, impact=found.match.impact.times(2.0)), found.parameters)

    monkeypatch.setattr(fitting.FitProcess, "fit", fit_anew)
    start(record)
    hit(record, 20, SLACK)
    driving.finish(record)
    dossier = tmp_path / "dossier.zip"
    assert rammlog("export", "dossier", "--out", dossier, config=record.settings.file).status == 0
    checked = rammlog("verify", dossier)
    assert checked.status == forged
    assert ("does not give its figures" in checked.err) is forged
    assert ("2 fits were run forward" in checked.out) is not forged


@pytest.mark.parametrize("fault", [signal.SIGKILL, signal.SIGSTOP])
def test_a_fit_that_crashes_is_tried_again_and_one_that_hangs_is_ended(record, monkeypatch, fault):
    monkeypatch.setattr(fitting.FitProcess, "fit", REAL_PROCESS)
    start(record)
    hit(record, 10)
    with record.read() as view:
        job = fits.next_job(view)
    with fitting.FitProcess() as process:
        assert process.fit(job.setup, None).match.why_none is NoMatch.NO_TRACE
        os.kill(process._process.pid, fault)
        hangs = fault == signal.SIGSTOP
        found = process.fit(job.setup, None, 0.2 if hangs else 60).match
        assert found.why_none is (NoMatch.FAILED if hangs else NoMatch.NO_TRACE)
        assert process.fit(job.setup, job.trace, 60).match.impact


@pytest.mark.slow
async def test_the_dashboard_waits_and_then_shows_the_fit(record):
    start(record)
    hit(record, 30)
    async with dashboard(record) as user:
        await user.until(lambda: user.signal is Signal.WAIT)
        fit_all(record)
        await user.until(lambda: user.signal is Signal.MET)
        await user.click("Register")
        await user.click("P1 ", times=2)
        await user.click("Wave")
        await user.sees("Trace of series 3", "Static resistance", "models alone")
        await user.until(lambda: "no fit" not in user.text)


@pytest.mark.slow
def test_an_office_gets_the_fits_and_the_same_verdict(record, tmp_path):
    config, office = record.settings.file, tmp_path / "office.toml"
    office.write_text('[record]\npath = "office.db"\n')

    def verdict_in_office():
        stick = tmp_path / f"{len(list(tmp_path.iterdir()))}.stick"
        assert rammlog("sync", "export", "--out", stick, config=config).status == 0
        assert rammlog("sync", "import", stick, config=office).status == 0
        return rammlog("pile", "show", "P1", "--json", config=office).json

    start(record)
    hit(record, 30, SLACK)
    assert "being checked" in verdict_in_office()["reasons"][0]
    driving.finish(record)
    there = verdict_in_office()
    assert (there["verdict"], there["seal"]) == ("doubtful", summary(record).seal)
    assert there["series"][-1]["match"]["energy_share"] < 0.6
    assert rammlog("verify", config=office).status == 0


def test_a_fit_that_starves_at_low_priority_is_made_at_the_normal_one(record, monkeypatch):
    monkeypatch.setattr(fitting.FitProcess, "fit", REAL_PROCESS)
    monkeypatch.setattr(fitting, "_LOW_PATIENCE_S", 0.001)
    start(record)
    hit(record, 10)
    with record.read() as view, fitting.FitProcess(low_priority=True) as process:
        found = process.fit(fits.next_job(view).setup, None, 60)
    assert found.match.why_none is NoMatch.NO_TRACE
