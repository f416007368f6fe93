import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from logger.engineering.inputs.criteria import Criteria
from logger.engineering.plant.hammer import Hammer
from logger.errors import InputError
from logger.validation.messages import plain_faults
from logger.validation.quantities import parse_quantity
from logger.validation.units import Dimension

KIP = 4448.2216152605
SPELLINGS = {
    Dimension.LENGTH: {
        "0,5 m": 0.5,
        ".5m": 0.5,
        "50 CM": 0.5,
        "16 Meter": 16,
        "3 metres": 3,
        "−2.5 m": -2.5,
        "–2,5\u00a0m": -2.5,
        "1.250 m": 1.25,
        "5,432.10 m": 5432.1,
        "5.432,10 m": 5432.1,
        "10 ft.": 3.048,
        "10'": 3.048,
        '14"': 0.3556,
        "52'-6\"": 16.002,
        "52 ft 6 in": 16.002,
        "-1' 6\"": -0.4572,
        "1' 1/2\"": 0.3175,
    },
    Dimension.SET: {
        "1.3 mm": 0.0013,
        "1.250 mm": 0.00125,
        "250 µm": 0.00025,
        "1/2 in": 0.0127,
        "1 1/2 in": 0.0381,
        '1-1/2"': 0.0381,
        "11/16 in": 0.0174625,
        "0.125 in": 0.003175,
    },
    Dimension.AREA: {
        "706 cm2": 0.0706,
        "706 cm²": 0.0706,
        "706 qcm": 0.0706,
        "0.09 m^2": 0.09,
        "100 sq. in.": 0.064516,
        "100 in**2": 0.064516,
    },
    Dimension.MASS: {
        "3,2 t": 3200,
        "3.200 t": 3200,
        "6 T": 6000,
        "6 000 Kg": 6000,
        "6'000 kg": 6000,
        "325 kgf": 325,
        "20 kips": 9071.8474,
        "1000 lbs": 453.59237,
        "2 short tons": 1814.36948,
        "9.80665 kN": 1000,
    },
    Dimension.FORCE: {
        "1500 KN": 1.5e6,
        "1.5e3 kN": 1.5e6,
        "1,5 MN": 1.5e6,
        "1.500 MN": 1.5e6,
        "100 t": 980665,
        "100 Mp": 980665,
        "300 kip": 300 * KIP,
        "1,500,000 N": 1.5e6,
    },
    Dimension.PRESSURE: {
        "36 Gpa": 36e9,
        "36000 N/mm²": 36e9,
        "36000 MN / m2": 36e9,
        "36000 mpa": 36e9,
        "110000 kgf/cm2": 110000 * 98066.5,
        "110000 kg/qcm": 110000 * 98066.5,
        "29000 ksi": 29000 * KIP / 0.0254**2,
    },
    Dimension.DENSITY: {"2.5 t/m3": 2500, "25 kN/m³": 25000 / 9.80665, "2.5 g/cm3": 2500},
    Dimension.ENERGY: {"30 kNm": 30e3, "1 t·m": 9806.65, "10 kip-ft": 3.048 * KIP},
    Dimension.FREQUENCY: {
        "2 kHz": 2000,
        "60/min": 1,
        "60 1/min": 1,
        "60 blows/min": 1,
        "60 BPM": 1,
    },
    Dimension.TIME: {"20 ms": 0.02, "2 min": 120, "5 µs": 5e-6},
    Dimension.ANGLE: {
        "45°": math.pi / 4,
        "4:1": math.atan(0.25),
        "1:4": math.atan(0.25),
        "1H:4V": math.atan(0.25),
        "0:1": 0,
    },
}


@pytest.mark.parametrize("dimension", SPELLINGS)
def test_spellings(dimension):
    read = {text: parse_quantity(text, dimension) for text in SPELLINGS[dimension]}
    assert read == pytest.approx(SPELLINGS[dimension], rel=1e-9)


@pytest.mark.parametrize(
    ("text", "dimension", "message"),
    [
        ("16 kg", Dimension.LENGTH, '"kg" is no unit for this'),
        ("16", Dimension.LENGTH, "has no unit"),
        ("12,500 kN", Dimension.FORCE, "can mean 12.5 or 12500"),
        ("60.000 kg", Dimension.MASS, "can mean 60 or 60000"),
        ("6 tons", Dimension.MASS, "1000 kg or 2000 lb"),
        ("6 kt", Dimension.MASS, "no unit for this"),
        ("1500 mN", Dimension.FORCE, "no unit for this"),
        ("36000 mPa", Dimension.PRESSURE, "no unit for this"),
        ("5 ft 14 in", Dimension.LENGTH, "no unit for this"),
        ("11/2 in", Dimension.SET, "no unit for this"),
        ("1/0 in", Dimension.SET, "no unit for this"),
        ("3-4 mm", Dimension.SET, "no unit for this"),
        ("2 m**9**9**9", Dimension.LENGTH, "no unit for this"),
        ("1,2,3 m", Dimension.LENGTH, "not a number"),
        ("nan m", Dimension.LENGTH, "not a number"),
        ("1e999 m", Dimension.LENGTH, "not a number"),
        ("1e308 km", Dimension.LENGTH, "not a number"),
        ("0:0", Dimension.ANGLE, "no rake"),
    ],
)
def test_what_is_ambiguous_or_wrong_is_refused(text, dimension, message):
    with pytest.raises(InputError, match=message):
        parse_quantity(text, dimension)


@given(
    st.text("0123456789.,-e' \"/:*^", max_size=8),
    st.sampled_from(["", "m", "in", "in/in", "s", "nan", "inf", "kg/", "_", "per", "m squared"]),
    st.sampled_from(Dimension),
)
def test_any_text_gives_a_finite_value_or_a_message(number, unit, dimension):
    try:
        assert math.isfinite(parse_quantity(number + unit, dimension))
    except InputError as error:
        assert str(error)


HAMMER = {"kind": "drop", "ram": "6 t", "drop": "0.5 m", "efficiency": 0.8}


@pytest.mark.parametrize(
    ("model", "values", "message"),
    [
        (Hammer, HAMMER | {"restitution": 1.2}, "restitution: 1.2 is above 1"),
        (Hammer, HAMMER | {"efficiency": math.nan}, "efficiency: "),
        (Hammer, HAMMER | {"drop": "-1 m"}, "drop: -1 m is impossible"),
        (Hammer, HAMMER | {"drop": "1 kg"}, 'drop: "kg" is no unit'),
        (Hammer, HAMMER | {"drop_from": "blow_rate"}, "open-end diesel"),
        (Criteria, {"working_load": "500 kN"}, "go together"),
        (Criteria, {"formula_without_rebound": "hiley"}, "needs no rebound"),
    ],
)
def test_impossible_input_is_refused_by_name(model, values, message):
    with pytest.raises(InputError, match=message), plain_faults():
        model(**values)
