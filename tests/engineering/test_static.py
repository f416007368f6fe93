import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from logger.engineering.static.capacity import (
    Embedment,
    Group,
    Layer,
    free_standing_width,
    friction_from_tests,
)
from logger.engineering.static.load_test import Point, evaluate
from logger.errors import InputError

# In the books' cm and kgf, which these formulas take as they take SI.
TAPERED = Embedment(width=30, toe_width=25, tip_length=37.5, depth=237.5)


@pytest.mark.parametrize(
    ("pile", "exact", "printed", "settlement"),
    [
        (TAPERED.as_pier(), 2827, 2826, 1.0),
        (TAPERED.as_straight(), 7069, 7065, 2.0),
        (TAPERED, 40_330, 40_406, 12.5),
    ],
)
def test_kafkas_three_shapes(pile, exact, printed, settlement):
    capacity = sum(pile.capacity([Layer(math.inf, 4)], 0.5))
    assert capacity == pytest.approx(exact, abs=0.5)
    assert capacity == pytest.approx(printed, rel=0.002)
    assert pile.settlement_ratio(0.5) == pytest.approx(settlement, abs=0.01)


def test_layers_follow_his_sum():
    by_hand = 1 * (30**2 - 27.5**2) * 41 + 2 * (27.5**2 - 25**2) * 41, 6 * 25**2 * 2.5
    tip, shaft = TAPERED.capacity([Layer(100, 1), Layer(100, 2), Layer(500, 6)], 0.5)
    assert (shaft, tip) == pytest.approx([math.pi / 4 * each for each in by_hand])


@given(st.floats(1, 300))
def test_a_boundary_between_like_layers_changes_nothing(thickness):
    for pile in (TAPERED, TAPERED.as_pier(), TAPERED.as_straight()):
        whole = pile.capacity([Layer(400, 4)], 0.5)
        assert pile.capacity([Layer(thickness, 4), Layer(400, 4)], 0.5) == pytest.approx(whole)


def test_layers_must_reach_the_toe():
    with pytest.raises(InputError, match="end above the toe"):
        TAPERED.capacity([Layer(200, 4)], 0.5)


def test_soil_pressure_from_his_load_tests():
    assert Embedment(35, 25, 50, 450).pressure_under(7480, 0.5) == pytest.approx(0.36, abs=0.005)
    assert Embedment(25, 25, 50, 50).pressure_under(100, 0.5) == pytest.approx(0.07, abs=0.005)


def test_friction_from_a_pier_and_a_tip():
    assert friction_from_tests(2826, 7065, 3) == pytest.approx(0.5)


def test_his_test_of_may_1908():
    held = [30.44, 31.88, 33.42, 33.63, 33.78, 33.97, 34.33, 34.40, 34.44, 34.49, 34.53]
    rows = [(30, 0), (1035, 23.10), (1270, 25.24), *((1740, each) for each in held)]
    test = evaluate([Point(*row) for row in [*rows, (330, 34.13), (330, 33.96)]])
    assert test.heave == pytest.approx(0.57)
    assert test.elastic_limit == pytest.approx(30 + 1005 * 0.57 / 23.10)
    assert (test.greatest_load, test.settlement, test.break_load) == (1740, 34.53, None)


CURVE = [(400, 1), (800, 2), (1200, 3), (1600, 4), (1800, 12), (2000, 25), (1000, 24), (0, 22.5)]


@pytest.mark.parametrize(
    "rows",
    [
        CURVE,
        [(0, 0), *CURVE],
        [(0, 50), *((load, 50 + way) for load, way in CURVE)],
        [(0, 50), *((load, 50 - way) for load, way in CURVE)],
        [(load, -way) for load, way in CURVE],
        [*CURVE[:2], (400, 1.3), (0, 0.4), (400, 1.2), (800, 2), *CURVE[2:]],
    ],
    ids=["plain", "origin", "dial", "falling dial", "down is negative", "a cycle between"],
)
def test_a_curve_with_a_break(rows):
    test = evaluate([Point(*row) for row in rows])
    assert (test.heave, test.elastic_limit, test.break_load) == (2.5, 1000, 1600)


def test_a_straight_curve_with_no_unloading_gives_neither():
    test = evaluate([Point(*row) for row in CURVE[:4]])
    assert (test.heave, test.elastic_limit, test.break_load) == (None, None, None)


@pytest.mark.parametrize("rows", [[], [(5, 1)], [(0, 0), (5, 0)], [(5, 0), (1, 3)]])
def test_readings_that_are_no_test(rows):
    with pytest.raises(InputError):
        evaluate([Point(*row) for row in rows])


def test_marxs_group():
    group = Group(length=800, toe_pressure=4, side_pressure=0.3, friction=0.5)
    each = math.pi * (4 * 225 + 0.15 * 30 * 800)
    assert group.pile_capacity(30) == pytest.approx(each)
    assert [group.piles_needed(load * each, 30) for load in (12, 12.01)] == [12, 13]
    assert group.width_needed(12 * each, 12) == pytest.approx(30)


def test_a_free_standing_pile_buckles_at_ten_times_its_load():
    width = free_standing_width(20_000, 300, 120_000, 10)
    euler = math.pi**2 * 120_000 * (math.pi * width**4 / 64) / (2 * 300) ** 2
    assert euler == pytest.approx(200_000)
