"""The models of charts and plan, and the live state, with no front end."""

import subprocess
import sys
from dataclasses import replace

import pytest

from logger.presentation.graphics import charts
from logger.presentation.graphics.axes import Axis
from logger.presentation.graphics.plan import Colouring, Viewport, place_labels, plan_of
from logger.presentation.tone import Tone
from logger.record.models.details import Increment
from logger.record.operations import driving
from logger.words import Words
from tests.dashboard.scene import Morning

WORDS = Words()


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    morning = Morning(tmp_path_factory.mktemp("morning"), planned=8)
    with morning.record as record:
        morning.drive("P1")
        driving.finish(record)
        yield record


@pytest.fixture(scope="module")
def piles(site):
    with site.read() as view:
        return view.register()


@pytest.mark.parametrize(
    ("values", "labels"),
    [
        ([0, 1540], ["0", "500", "1,000", "1,500", "2,000"]),
        ([13.02, 13.38], ["13.0", "13.1", "13.2", "13.3", "13.4"]),
        ([-3, 4], ["-4", "-2", "0", "2", "4"]),
    ],
)
def test_an_axis_has_round_ticks(values, labels):
    assert [label for _, label in Axis.over(values, 4).rounded().ticks(WORDS)] == labels


@pytest.mark.parametrize(("length", "shown"), [(0.25, 5), (0.05, 25), (0.0, 50)])
def test_a_short_increment_is_scaled_at_most_tenfold(length, shown):
    increments = [Increment(10.0, length, 5, None, 0.0, False)]
    chart = charts.blows_chart([(increments, Tone.ACCENT)], 0.25, WORDS)
    assert chart.points == [pytest.approx((shown, 10 - length)), pytest.approx((shown, 10))]


def test_screen_and_report_chart_the_same_series(site, piles):
    with site.read() as view:
        pile = view.pile(piles[0].key)
    report = charts.pile_charts(pile, WORDS)
    screen = charts.resistance_chart([(pile.drives[0].series, Tone.ACCENT)], 1500e3, WORDS)
    means = next(each for each in report[-1].curves if each.stroke is charts.Stroke.DOTS)
    assert list(filter(None, means.points)) == screen.points != []
    assert report[-1].limit == screen.limit == pytest.approx(1500)
    assert len({chart.down(7) for chart in report}) == 1


@pytest.mark.parametrize(
    ("depths", "glyphs", "first"),
    [
        ([10, 11.9, 12.1, 16], "1123oooo", "10.00 – 12.00 m"),
        ([10, 10], "11oooooo", "10.00 – 10.00 m"),
        ([], "oooooooo", "no values"),
    ],
)
def test_the_plan_is_coloured_by_depth(piles, depths, glyphs, first):
    driven = [replace(piles[0], depth=depth) for depth in depths]
    shown = [*driven, *[piles[1]] * (8 - len(driven))]
    plan = plan_of(shown, WORDS, Colouring.DEPTH)
    assert "".join(spot.symbol.glyph for spot in plan.spots) == glyphs
    assert plan.legend[0].meaning == first


def test_the_plan_has_one_scale_and_north_on_top(piles):
    spots = plan_of(piles, WORDS).spots
    view = Viewport.fit(spots, (145, 100), (20, 20))
    places = [view.place(spots[n]) for n in (0, 1, 6)]
    assert places == [pytest.approx(each) for each in ((10, 62.5), (35, 62.5), (10, 37.5))]


def test_a_pile_that_stands_out_gets_the_only_room_for_a_name(piles):
    spots = plan_of(piles, WORDS, standing_out={piles[4].key}).spots
    labels = place_labels(spots, lambda spot: [(spot.key.pile, {(0, 0)})])
    assert [text for _, text in labels] == ["P5"]


def test_another_process_reads_the_live_state_with_no_front_end(site):
    script = """
import sys
from pathlib import Path
from logger.presentation.graphics import charts, plan
from logger.presentation.live import feed, figures, health_line, state
from logger.record import Record
from logger.settings import load_settings

record = Record(load_settings(Path(sys.argv[1])))
reader = feed.Feed(record, clock=lambda: 0.0)
reader.poll()
live = state.live_state(reader, record.words())
print(live.status.signal.name, live.next_pile().pile, {"textual", "rich", "typst"} & {*sys.modules})
"""
    command = [sys.executable, "-c", script, str(site.settings.file)]
    assert subprocess.check_output(command, text=True) == "NO_GAUGE P2 set()\n"
