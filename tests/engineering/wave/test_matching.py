"""The fit, on piles from a wave model with other soil and cushions."""

import statistics
from dataclasses import replace

import numpy as np
import pytest

from logger.engineering.wave.matching import LEAST_SET, fit, misfit_of, run_again
from logger.engineering.wave.mean_trace import Line, mean_trace
from logger.engineering.wave.results import FIGURES, NoMatch
from tests.engineering.wave import made_up
from tests.running import rammlog
from tests.sites import write_site
from tests.verdicts.test_measured_drop import FULL, SLACK, Plant, head_motion


@pytest.fixture(scope="module")
def piles():
    return made_up.piles(12, seed=7)


@pytest.fixture(scope="module")
def fits(piles):
    return [fit(pile.setup, mean_trace(pile.lines(), pile.set)) for pile in piles]


@pytest.mark.parametrize("name", FIGURES)
def test_each_figure_is_near_the_truth(piles, fits, name):
    ratios = [
        getattr(found.match, name).value / pile.true[name]
        for pile, found in zip(piles, fits, strict=True)
        if pile.set >= LEAST_SET and found.match.impact
    ]
    low, high, scatter = made_up.LIMITS[name]
    assert len(ratios) >= sum(pile.set >= LEAST_SET for pile in piles) - 1 >= 6
    assert low <= statistics.mean(ratios) <= high
    assert statistics.pstdev(ratios) / statistics.mean(ratios) <= scatter


def test_slack_hammers_are_told_from_sound_ones(piles, fits):
    energies = [found.match.impact for found in fits]
    low = [bool(e and e.value < 0.7 * p.stated) for p, e in zip(piles, energies, strict=True)]
    assert low == [pile.slack for pile in piles]


def test_a_small_set_shows_no_resistance(piles):
    pile = piles[2]
    match = fit(pile.setup, mean_trace(pile.lines(), 0.0019)).match
    assert (match.resistance, match.why_none) == (None, NoMatch.SMALL_SET)
    assert match.impact.low < match.impact.value < match.impact.high


def test_the_parameters_give_the_same_blow_again(piles, fits):
    trace = mean_trace(piles[1].lines(), piles[1].set)
    blow = run_again(piles[1].setup, trace, fits[1].parameters)
    assert misfit_of(trace, blow) == pytest.approx(fits[1].match.misfit, rel=1e-4)


def test_a_motion_that_no_blow_makes_gives_no_value(piles):
    time = np.arange(-0.02, 0.2, 0.001)
    stairs = 0.004 * ((time > 0) * 1.0 + (time > 0.02) + (time > 0.04) - (time > 0.06))
    match = fit(piles[0].setup, mean_trace([Line(time, stairs)], 0.008)).match
    assert (match.why_none, match.impact) == (NoMatch.POOR_FIT, None)


def test_a_slow_gauge_and_hidden_peaks_give_no_value(piles):
    pile = piles[0]
    slow = mean_trace(pile.lines(rate=200), pile.set)
    assert fit(pile.setup, slow).match.why_none is NoMatch.SLOW_GAUGE
    blind = [Line(t, np.where(abs(t - 0.01) < 0.004, np.nan, way)) for t, way in pile.lines()]
    assert fit(pile.setup, mean_trace(blind, pile.set)).match.why_none is NoMatch.NO_TRACE


def test_a_few_holes_leave_the_mean_as_it_is(piles):
    lines = piles[0].lines()
    whole = mean_trace(lines, 0.005)
    for index in (0, 4):
        lines[index].way[26 + index : 29 + index] = np.nan
    assert abs(mean_trace(lines, 0.005).way - whole.way).max() < 0.01 * whole.peak


def test_a_diesel_gets_the_stress_of_its_heads_speed(piles):
    pile = piles[1]  # of steel, and so with a sharp first wave
    match = fit(replace(pile.setup, diesel=True), mean_trace(pile.lines(rate=2000), pile.set)).match
    assert (match.impact, match.why_none) == (None, NoMatch.DIESEL)
    assert match.compression.low < pile.true["compression"] < 1.2 * match.compression.high


def trace_file(folder, blow, count=3):
    time, way = head_motion(Plant(), *blow)
    grid = np.arange(0, count + 2, 0.001)
    position = (
        40
        + 0 * grid
        + sum(np.interp(grid - 1.0003 * (1 + each), time, way) for each in range(count))
    )
    path = folder / "blows.csv"
    header = "time_s,position_mm"
    np.savetxt(path, np.c_[grid, position], ("%.3f", "%.2f"), ",", header=header, comments="")
    return path


def test_the_command_fits_a_file_and_stores_nothing(tmp_path):
    config = write_site(tmp_path, required_resistance='"1 kN"')  # It needs no criteria.
    found = rammlog("match", trace_file(tmp_path, FULL), "--depth", "14 m", "--json", config=config)
    assert found.json["blows"] == 3
    assert found.json["impact_kj"] == pytest.approx(23.5, rel=0.2)
    low, high = found.json["bands"]["resistance_kn"]
    assert low < FULL[1] / 1000 < high
    printed = rammlog("match", trace_file(tmp_path, SLACK), "--depth", "14 m", config=config).out
    assert "far less than its stated drop" in printed
    assert "models alone" in printed
    assert not (tmp_path / "site.db").exists()


def test_a_file_with_no_blow_gives_no_value(tmp_path):
    path, config = trace_file(tmp_path, FULL, count=0), write_site(tmp_path)
    found = rammlog("match", path, "--depth", "14 m", "--json", config=config).json
    assert (found["impact_kj"], found["why_none"]) == (None, "no_trace")
    assert rammlog("match", path, "--depth", "40 m", config=config).status == 2
    assert rammlog("match", path, config=config).status == 2
