import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from logger.engineering.dynamic.formulas import (
    DRIVING_FORMULAS,
    Formula,
    Impact,
    NoValue,
    resistance,
    resistances,
)
from logger.engineering.dynamic.inverse import restitution_from_test, set_from_ratio, set_needed
from logger.validation.units import GRAVITY

KAFKAS = Impact(325 * GRAVITY, 300 * GRAVITY, 1.4, 1, 0.25, 3.405 / (706 * 110_000 * GRAVITY))
MODERN = Impact(5000 * GRAVITY, 3500 * GRAVITY, 0.6, 0.8, 0.25, 15 / (0.09 * 35e9))

impacts = st.builds(
    Impact,
    ram=st.floats(1e3, 5e5),
    pile=st.floats(1e3, 5e5),
    drop=st.floats(0.1, 4),
    efficiency=st.floats(0.3, 1),
    restitution=st.floats(0, 1),
    flexibility=st.floats(1e-10, 5e-8),
    cushion=st.floats(0, 0.01),
)
sets = st.floats(1e-4, 0.1)
rebounds = st.floats(1e-4, 0.04)


@pytest.mark.parametrize(
    ("formula", "eta", "exact", "printed"),
    [
        (Formula.KAFKA, 0, 65_076, 65_000),
        (Formula.KAFKA, 0.25, 68_353, 69_800),
        (Formula.KAFKA, 0.5, 77_966, 78_000),
        (Formula.KAFKA, 0.75, 93_328, 92_000),
        (Formula.KAFKA, 1, 113_644, 113_000),
        (Formula.STERN, 0, 78_557, 78_500),
        (Formula.STERN, 0.25, 81_397, 81_000),
        (Formula.STERN, 0.5, 89_511, 88_000),
        (Formula.STERN, 0.75, 101_927, 102_000),
        (Formula.STERN, 1, 117_561, 118_000),
        (Formula.EYTELWEIN, 0.25, 182_625, 182_625),
    ],
)
def test_kafkas_pile(formula, eta, exact, printed):
    kgf = resistance(formula, replace(KAFKAS, restitution=eta), 0.0013, 0.0057).value / GRAVITY
    assert kgf == pytest.approx(exact, abs=0.5)
    assert kgf == pytest.approx(printed, rel=0.025)


def test_kafkas_pile_splits_its_rebound():
    found = resistance(Formula.KAFKA, KAFKAS, 0.0013, 0.0057)
    shortenings = (found.pile_shortening, found.soil_shortening)
    assert shortenings == pytest.approx((0.00297, 0.00273), abs=5e-6)


def test_the_modern_pile():
    found = {each: resistance(each, MODERN, 0.003, 0.010).value / 1000 for each in DRIVING_FORMULAS}
    expected = {
        "kafka": 1935.2,
        "stern": 1933.4,
        "redtenbacher": 1883.3,
        "weisbach": 2592.9,
        "eytelwein": 4698.3,
        "brix": 1900.3,
        "hiley": 1806.3,
        "danish": 2244.5,
        "janbu": 1855.5,
        "gates": 1765.7,
    }
    assert {name: found[name] for name in expected} == pytest.approx(expected, abs=0.05)


def test_the_modern_pile_backwards():
    assert set_needed(Formula.KAFKA, MODERN, 1500e3, 0.010) == pytest.approx(0.005743, abs=5e-7)
    assert set_needed(Formula.KAFKA, MODERN, 3500e3, 0.010) is None
    assert restitution_from_test(MODERN, 0.003, 0.010, 1900e3) == pytest.approx(0.170, abs=5e-4)


@pytest.mark.parametrize("load", [50e3, 1000e3, 4000e3])
def test_a_load_that_no_restitution_explains(load):
    assert restitution_from_test(MODERN, 0.003, 0.010, load) is None


def test_no_value_comes_with_its_reason():
    def reasons(impact, set_, rebound):
        found = {each: resistance(each, impact, set_, rebound) for each in DRIVING_FORMULAS}
        assert all((each.value is None) == bool(each.why_none) for each in found.values())
        return {name: each.why_none for name, each in found.items() if each.why_none}

    zero = NoValue.ZERO_SET
    assert reasons(MODERN, 0, 0.01) == dict.fromkeys(
        ("eytelwein", "brix", "gates", "wsdot", "mpf12"), zero
    )
    assert reasons(MODERN, 0, 0)["hiley"] is zero
    assert reasons(MODERN, 0.003, None) == dict.fromkeys(("kafka", "hiley"), NoValue.NO_REBOUND)
    assert reasons(KAFKAS, 0.1, 0.002) == {"gates": NoValue.BELOW_ZERO}


def test_a_rigid_pile_loses_no_digits():
    rigid = replace(MODERN, flexibility=1e-30)
    expected = rigid.energy_after(0.25) / (0.003 + 0.009 / 3) + rigid.weights
    assert resistance(Formula.KAFKA, rigid, 0.003, 0.009).value == pytest.approx(
        expected, rel=1e-12
    )


@given(impacts, st.floats(0, 0.1), st.floats(0, 0.04))
def test_the_energy_balance_closes(impact, set_, rebound):
    found = resistance(Formula.KAFKA, impact, set_, rebound)
    way = set_ + found.pile_shortening / 2 + found.soil_shortening / 3
    assert (found.value - impact.weights) * way == pytest.approx(found.energy, rel=1e-9)
    assert found.pile_shortening + found.soil_shortening == pytest.approx(rebound, abs=1e-15)


@given(impacts, sets, rebounds)
def test_sterns_energy_balance_closes(impact, set_, rebound):
    found = resistance(Formula.STERN, impact, set_, rebound)
    work = found.value * set_ + impact.flexibility * found.value**2 / 2
    assert work == pytest.approx(found.energy + impact.weights * set_, rel=1e-9)


@pytest.mark.parametrize("formula", DRIVING_FORMULAS)
@given(impacts, sets, rebounds)
def test_resistance_falls_as_set_or_rebound_grows(formula, impact, set_, rebound):
    value = resistance(formula, impact, set_, rebound).value
    assume(value and value > 1.01 * impact.weights)
    assert (resistance(formula, impact, set_ + 1e-4, rebound).value or 0) < value
    springier = resistance(formula, impact, set_, rebound + 1e-4).value
    assert springier < value if formula.needs_rebound else springier == value


@pytest.mark.parametrize("formula", DRIVING_FORMULAS)
@given(impacts, sets, rebounds)
def test_the_inverse_returns_the_set(formula, impact, set_, rebound):
    value = resistance(formula, impact, set_, rebound).value
    assume(value and value > 1.01 * impact.weights)
    assert set_needed(formula, impact, value, rebound) == pytest.approx(set_, rel=1e-6)


@given(impacts, sets, rebounds)
def test_ratio_and_load_test_return_what_went_in(impact, set_, rebound):
    assume(0.01 < impact.restitution < 0.99)
    found = resistance(Formula.KAFKA, impact, set_, rebound)
    ratio = (set_, found.pile_shortening, found.soil_shortening)
    assert set_from_ratio(impact, found.value, ratio) == pytest.approx(set_, rel=1e-9)
    eta = restitution_from_test(impact, set_, rebound, found.value)
    assert eta == pytest.approx(impact.restitution, rel=1e-6)


@pytest.mark.parametrize("formula", DRIVING_FORMULAS)
def test_many_blows_give_what_each_does(formula):
    blows = [(0.003, 0.01, 0.6), (0, 0.01, 0.6), (0, 0, 1), (0.5, 0.002, 0.3), (0.004, None, 0.6)]
    columns = np.array(blows, float).T
    found = resistances(formula, MODERN, *columns)
    for name in ("value", "energy", "pile_shortening", "soil_shortening"):
        single = [resistance(formula, replace(MODERN, drop=h), s, k) for s, k, h in blows]
        expected = [getattr(each, name) for each in single]
        assert getattr(found, name).tolist() == pytest.approx(expected)


@pytest.mark.parametrize("formula", DRIVING_FORMULAS)
def test_impossible_blows_in_an_array_are_masked(formula):
    blows = [(-0.001, 0.6), (math.nan, 0.6), (math.inf, 0.6), (0.003, math.inf), (0.003, -1)]
    set_, drop = np.array(blows).T
    assert resistances(formula, MODERN, set_, np.full(5, 0.01), drop).value.count() == 0
