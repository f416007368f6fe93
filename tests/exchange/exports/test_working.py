"""The printed working, typed into a pocket calculator."""

import math
import re

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from logger.engineering.dynamic.formulas import DRIVING_FORMULAS
from logger.engineering.inputs.criteria import Criteria
from logger.engineering.inputs.drive_inputs import Calibration, DriveInputs
from logger.engineering.judging.drive import Drive
from logger.engineering.judging.steps import ManualCount
from logger.engineering.plant.hammer import Hammer
from logger.engineering.plant.pile import Pile
from logger.exchange.exports.pdf.worked_formula import working
from logger.words import Words

KEYS = {",": ".", "·": "*", "−": "-", "²": "**2", "√": "sqrt", "log₁₀": "log10", "ln": "log"}


def calculator(printed):
    for sign, key in KEYS.items():
        printed = printed.replace(sign, key)
    assert re.fullmatch(r"(sqrt|log10|log|[-+*/(). 0-9])+", printed)
    return eval(printed, {"sqrt": math.sqrt, "log10": math.log10, "log": math.log})


def assert_follows(numbers, result):
    figure = result.split()[0].replace(",", ".")
    half_a_digit = 0.5 * 10 ** -len(figure.partition(".")[2])
    whole = "." not in figure and abs(float(figure)) >= 1e5  # rounded left of the point
    assert calculator(numbers) == pytest.approx(
        float(figure), abs=half_a_digit * 1.000001, rel=5e-5 if whole else 0
    )


def worked(formula, words, *, set_=0.003, rebound=0.010, ram=5000.0, **more):
    """Around the modern pile of docs/formulas.md."""
    pile = Pile(material="concrete", area=0.09, length=15.0, modulus=35e9, mass=3500.0)
    hammer = Hammer(kind="drop", ram=ram, drop=0.6, efficiency=0.8, **more.pop("hammer", {}))
    drive = Drive(DriveInputs(pile=pile, hammer=hammer, criteria=Criteria(formula=formula), **more))
    drive.apply(ManualCount(blows=10, penetration=10 * set_, rebound=rebound))
    (series,) = drive.closed_series
    return series, series.resistance and working(series, pile, words)


REFERENCE_KN = [1935.2, 4698.3, 1883.3, 2592.9, 1933.4, 1900.3, 1806.3, 2244.5, 1855.5, 1765.7]
REFERENCE_KN += [5310.5, 791.7, 1597.8]


@pytest.mark.parametrize(("formula", "kn"), zip(DRIVING_FORMULAS, REFERENCE_KN, strict=True))
def test_the_last_line_gives_the_reference_value(formula, kn):
    last = worked(formula, Words())[1].steps[-1]
    assert calculator(last.numbers) == pytest.approx(kn, abs=0.2)


@pytest.mark.parametrize("formula", DRIVING_FORMULAS)
@settings(max_examples=25)
@given(
    words=st.builds(Words, st.sampled_from(["en", "de"]), st.sampled_from(["si", "us"])),
    set_=st.just(0.0) | st.floats(0.0001, 0.05),
    rebound=st.floats(0.0005, 0.03),
    ram=st.floats(300, 20_000),
    rake=st.floats(0, 0.4),
    factor=st.just(1.0) | st.floats(0.4, 1.8),
)
def test_each_line_follows_from_the_printed_digits(
    formula, words, set_, rebound, ram, rake, factor
):
    series, found = worked(
        formula,
        words,
        set_=set_,
        rebound=rebound,
        ram=ram,
        rake=rake,
        hammer={"helmet": 450.0, "cushion_compression": 0.0025},
        calibration=Calibration(formula=formula, factor=factor),
    )
    assume(found)
    known = {line.symbol: line.result.split()[0] for line in found.given}
    for line in found.steps:
        symbols = r"log₁₀|ln|[A-Za-zαηΔ][a-z₀]?"
        assert re.sub(symbols, lambda m: known.get(m[0], m[0]), line.formula) == line.numbers
        assert_follows(line.numbers, line.result)
        known[line.symbol] = line.result.split()[0]
    unit, digit = (1000, 1) if words.units == "si" else (4448.2216, 0.1)
    assert calculator(known["W"]) == pytest.approx(series.resistance / unit, abs=0.5001 * digit)
    assert ("f" in known) == (factor != 1)
