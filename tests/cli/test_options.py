"""Every option that holds a number is read in one way."""

import pytest
from cyclopts import Token

from logger.errors import InputError
from tests.released.surface import arguments
from tests.running import rammlog

UNITS = ["", " mm", " cm2", " t", " kN", " MPa", " deg", " Hz"]


def numeric_options():
    for command, found in arguments().items():
        for argument in found:
            if argument.hint in (float, float | None, tuple[float, ...]):
                yield f"{command} {argument.name}", argument


def read(argument, text):
    try:
        return argument.parameter.converter(float, [Token(value=text)])
    except InputError:
        return None


def test_every_numeric_option_reads_a_decimal_comma():
    options = dict(numeric_options())
    assert len(options) > 80
    assert [name for name, each in options.items() if not each.parameter.converter] == []
    for name, argument in options.items():
        texts = [number + unit for unit in UNITS for number in ("0.5", "1.5")]
        text = next(text for text in texts if read(argument, text) is not None)
        assert read(argument, text.replace(".", ",")) == read(argument, text), name


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("pile follower 1t --efficiency 1,2", "--efficiency: 1.2 is above 1"),
        ("pile cushion oak --restitution much", '--restitution: "much" is not a number'),
        ("pile start P1 --depth 3", "--depth: 3 has no unit"),
        ("pile plan P1 --length -3m", "--length: -3m is impossible"),
        ("pile drop 3kg", 'drop: "kg" is no unit for this'),
        ("calc set --drop 1m --drop 2", "--drop: 2 has no unit"),
    ],
)
def test_a_fault_names_its_option(line, message):
    done = rammlog(*line.split())
    assert done.status == 2
    assert f"rammlog: {message}" in done.err
