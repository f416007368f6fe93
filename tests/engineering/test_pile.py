import math

import pytest

from logger.engineering.judging.steps import FollowerChange, Splice
from logger.engineering.plant.hammer import diesel_stroke
from logger.engineering.plant.pile import Pile, bearing_parts, tapered_deformation_length
from logger.engineering.site.design import DesignFactors, design_value
from logger.errors import InputError
from logger.validation.messages import plain_faults
from logger.validation.units import GRAVITY
from tests.engineering.drives import new_drive


def pile(**values):
    return Pile(**{"material": "concrete", "length": "10 m", "modulus": "36 GPa"} | values)


@pytest.mark.parametrize(
    ("measures", "area_cm2"),
    [
        ({"shape": "round", "width": 0.3}, 706.86),
        ({"shape": "square", "width": 0.35}, 1225),
        ({"shape": "octagonal", "width": 0.4}, 1325.48),
        ({"shape": "pipe", "width": 0.508, "wall": 0.0125}, 194.58),
        ({"shape": "h", "width": 0.3, "height": 0.3, "web": 0.011, "flange": 0.019}, 142.82),
        ({"shape": "h", "area": 0.0149}, 149),
        ({"shape": "round", "width": 0.35, "toe_width": 0.25}, 706.86),
    ],
)
def test_sections(measures, area_cm2):
    assert pile(**measures).section * 1e4 == pytest.approx(area_cm2, abs=0.01)


def test_mass_comes_from_the_density_where_it_is_not_given():
    assert pile(area=0.1).whole_mass == pytest.approx(2500)
    assert pile(area=0.01, material="steel").whole_mass == pytest.approx(785)
    assert pile(area=0.1, material="timber", density="600 kg/m3").whole_mass == pytest.approx(600)
    assert pile(area=0.1, mass="2 t").whole_mass == 2000


@pytest.mark.parametrize(
    ("measures", "message"),
    [
        ({"shape": "pipe", "width": 0.5}, "needs wall"),
        ({"shape": "pipe", "width": 0.5, "wall": 0.3}, "wall is more than half of width"),
        ({"shape": "round", "width": 0.3, "toe_width": 0.4}, "not be more than width"),
        ({"area": 0.1, "tip_length": 10}, "less than length"),
    ],
)
def test_an_impossible_pile(measures, message):
    with pytest.raises(InputError, match=message), plain_faults():
        pile(**measures)


@pytest.mark.parametrize(
    ("width", "cot_tip", "cot_shaft", "length", "above_shoulder", "share", "expected"),
    [(35, 4, 80, 500, 211.1, 0.0708, 305.0), (28, 3.2, 100, 400, 76.4, 0.1669, 338.6)],
)
def test_kafkas_tapered_piles(width, cot_tip, cot_shaft, length, above_shoulder, share, expected):
    shape = {
        "ground_width": width,
        "toe_width": 25,
        "cot_tip": cot_tip,
        "cot_shaft": cot_shaft,
        "friction": 0.5,
    }
    tip, shaft = bearing_parts(**shape)
    found = tapered_deformation_length(**shape, shaft_length=length)
    assert tip / (tip + shaft) == pytest.approx(share, abs=5e-5)
    assert found == pytest.approx(expected, abs=0.05)
    by_hand = length - above_shoulder + share * (above_shoulder + 25 * cot_tip / 6)
    assert found == pytest.approx(by_hand, abs=0.1)


def test_the_deformation_length_follows_the_depth():
    tapered = pile(shape="round", length=5.5, tip_length=0.5, width=0.375, toe_width=0.25)
    assert tapered.deformation_length(0) == pytest.approx(5 + 0.5 / 3)
    assert tapered.deformation_length(4.5) == pytest.approx(3.050, abs=5e-4)
    assert tapered.deformation_length(9) == tapered.deformation_length(5.5)
    assert pile(area=0.1, tip_length=0.6).deformation_length(3) == pytest.approx(9.6)


def test_rake_helmet_follower_and_splice_enter_the_impact():
    drive = new_drive(inputs={"rake": "4:1"})
    drive.apply(Splice(length=8))
    drive.apply(FollowerChange(follower={"mass": 900, "efficiency": 0.75}))
    impact = drive.inputs.impact(0.5, 10)
    assert impact.drop == pytest.approx(0.5 * 4 / math.sqrt(17))
    assert impact.pile / GRAVITY == pytest.approx(7200 + 600 + 900)
    assert impact.efficiency == pytest.approx(0.6)
    assert impact.flexibility == pytest.approx(24 / (0.1225 * 36e9))


def test_a_diesels_stroke():
    assert diesel_stroke(60 / 40) == pytest.approx(2.6675)


def test_five_piles_give_their_design_value():
    piles = [1700e3, 1900e3, 2000e3, 2100e3, 2300e3]
    found = design_value(piles, DesignFactors(), with_rebound=True)
    assert (found.characteristic, found.design) == pytest.approx((1144.8e3, 1040.7e3), abs=50)
    without = design_value(piles, DesignFactors(), with_rebound=False)
    assert without.characteristic == pytest.approx(1700e3 / 1.35 / 1.2)


@pytest.mark.parametrize(
    ("count", "factors"),
    [
        (2, (1.6, 1.5)),
        (4, (1.6, 1.5)),
        (5, (1.5, 1.35)),
        (10, (1.45, 1.3)),
        (15, (1.42, 1.25)),
        (200, (1.4, 1.25)),
    ],
)
def test_correlation_factors(count, factors):
    found = design_value([2e6] * count, DesignFactors(), with_rebound=True)
    assert (found.xi_mean, found.xi_least) == factors
    assert found.characteristic == pytest.approx(2e6 / factors[0] / 1.1)
