"""Quantities as the trade writes them, alike in options, forms and settings."""

import math
import re

import pytest

from logger.dashboard.forms.form import quantity
from logger.errors import InputError
from logger.record import Record
from logger.settings import load_settings
from logger.validation.quantities import parse_quantity
from logger.validation.units import Dimension
from logger.words import Measure, Words
from tests.running import rammlog
from tests.sites import pile_of

TONNE, KIP = 9806.65, 4448.2216152605
SITE = """
[project]
id = "quay"
[rig]
id = "rig-1"
hammer = "drop"
[record]
path = "site.db"
[hammers.drop]
kind = "Drop"
ram = "13,200 lbs"
drop = "0.5 m"
efficiency = 0.8
restitution = 0.25
[pile_types.c35]
material = "Concrete"
shape = "SQUARE"
width = "350 mm"
length = "16 m"
modulus = "36.000 N/mm²"
[criteria]
formula = "Hiley"
required_resistance = "1.500 kN"
"""
DATUMS = [
    "m NHN",
    "m NN",
    "m ü. NN",
    "mOD",
    "mAOD",
    "m NAP",
    "M NHN",
    "müNN",
    "m ü. M.",
    "m a.s.l.",
]
READ = [
    *((f"+2,40 {datum}", Dimension.POSITION, 2.4) for datum in DATUMS),
    ("±0,00 m", Dimension.POSITION, 0),
    ("NAP -1,25 m", Dimension.POSITION, -1.25),
    ("El. 10 ft NAVD88", Dimension.POSITION, 3.048),
    ("- 3,5 m", Dimension.POSITION, -3.5),
    ("+2,400 m", Dimension.POSITION, 2.4),
    ("2,400 m NHN", Dimension.POSITION, 2.4),
    ("12.345 m", Dimension.POSITION, 12.345),
    *(
        (f"150 {t}", Dimension.FORCE, 150 * TONNE)
        for t in ["to", "Te", "MT", "metric tons", "Tonnes"]
    ),
    ("450 k", Dimension.FORCE, 450 * KIP),
    ("150 US tons", Dimension.FORCE, 300 * KIP),
    ("100 long tons", Dimension.FORCE, 224 * KIP),
    ('¼"', Dimension.SET, 0.00635),
    ('1¼"', Dimension.SET, 0.03175),
    ("1 ¼ IN", Dimension.SET, 0.03175),
    ("3''", Dimension.SET, 0.0762),
    ("12'6", Dimension.LENGTH, 3.81),
    ("12'-6½\"", Dimension.LENGTH, 3.8227),
    ("0'-0\"", Dimension.LENGTH, 0),
    ("12 1/2 ft", Dimension.LENGTH, 3.81),
    ("1½ t", Dimension.MASS, 1500),
    ("1 in 5", Dimension.ANGLE, math.atan(0.2)),
    ("3 on 12", Dimension.ANGLE, math.atan(0.25)),
    ("Vertical", Dimension.ANGLE, 0),
    ("36.000 N/mm²", Dimension.MODULUS, 36e9),
    ("36.000 GPa", Dimension.MODULUS, 36e9),
    ("29,000 ksi", Dimension.MODULUS, 29000 * KIP / 0.0254**2),
    ("13,200 lbs", Dimension.MASS, 13200 * 0.45359237),
    ("7.850 kg/m3", Dimension.DENSITY, 7850),
    ("7.850 t/m3", Dimension.DENSITY, 7850),
    ("1.500 kN", Dimension.FORCE, 1.5e6),
]


@pytest.fixture
def site(tmp_path):
    path = tmp_path / "site.toml"
    path.write_text(SITE, encoding="utf-8")
    return path


def changed(site, old, new):
    site.write_text(SITE.replace(old, new), encoding="utf-8")
    return site


@pytest.mark.parametrize(("text", "dimension", "value"), READ)
def test_what_the_trade_writes_is_read(text, dimension, value):
    assert parse_quantity(text, dimension) == pytest.approx(value)


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [("1 1/2", "in", 0.0381), ("7/8", "in", 0.022225), ("52'-6\"", "m", 16.002), ("±0", "m", 0)],
)
def test_a_cell_takes_the_unit_of_its_heading_unless_it_has_its_own(text, unit, value):
    assert parse_quantity(text, Dimension.LENGTH, unit) == pytest.approx(value)


@pytest.mark.parametrize(
    ("text", "dimension"),
    [
        ("3 m u. GOK", Dimension.POSITION),
        ("3 m unter NN", Dimension.POSITION),
        ("3 m u. NN", Dimension.POSITION),
        ("3 m bgl", Dimension.POSITION),
        ("3 m below OD", Dimension.POSITION),
        ("±0,05 m", Dimension.POSITION),
        ("12 m NHN", Dimension.LENGTH),  # a level is no depth
        ("3/10 mm", Dimension.SET),
        ('50/3"', Dimension.SET),
        ("12'13", Dimension.LENGTH),
        ("36.000 kPa", Dimension.PRESSURE),
    ],
)
def test_what_could_mean_something_else_is_refused(text, dimension):
    with pytest.raises(InputError):
        parse_quantity(text, dimension, "m")


@pytest.mark.parametrize(
    ("number", "unit", "dimension", "values"),
    [
        ("12,345", "ft", Dimension.POSITION, [3762.756, 3.762756]),
        ("-12,345", "ft", Dimension.POSITION, [-3762.756, -3.762756]),
        ("12.500", "kN", Dimension.FORCE, [12.5e6, 12.5e3]),
        ("60,000", "kg", Dimension.MASS, [60000, 60]),
    ],
)
def test_both_spellings_that_a_message_proposes_work(number, unit, dimension, values):
    with pytest.raises(InputError) as refusal:
        parse_quantity(f"{number} {unit}", dimension)
    proposed = re.search(r"write (\S+) or (\S+)$", str(refusal.value)).groups()
    read = [parse_quantity(f"{each} {unit}", dimension) for each in proposed]
    assert read == pytest.approx(values)


def test_the_tons_and_examples_that_messages_propose_work():
    with pytest.raises(InputError) as refusal:
        parse_quantity("150 tons", Dimension.FORCE)
    units = re.findall(r'"(\w+)"', str(refusal.value))[1:]
    read = [parse_quantity(f"150 {unit}", Dimension.FORCE) for unit in units]
    assert read == pytest.approx([150 * TONNE, 300 * KIP])
    assert all(parse_quantity(each.example, each) > each.floor for each in Dimension)


def test_settings_take_either_case_and_the_one_possible_reading(site):
    settings = load_settings(site)
    pile, criteria = settings.pile_types["c35"], settings.criteria
    assert (pile.material, pile.shape, criteria.formula) == ("concrete", "square", "hiley")
    assert (pile.modulus, criteria.required_resistance) == pytest.approx((36e9, 1.5e6))
    assert settings.hammers["drop"].ram == pytest.approx(5987.42)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("1.500 kN", "1.5000 kN", "1.5 kN is not between 10 kN"),
        ("350 mm", "35/35", "give one side"),
        ("350 mm", "35x35 cm", "give one side"),
        ("Concrete", "Granite", '"Granite" is none of'),
    ],
)
def test_a_wrong_setting_is_refused_with_its_cause(site, old, new, message):
    with pytest.raises(InputError, match=message):
        load_settings(changed(site, old, new))


def test_both_mends_for_an_inch_mark_in_the_settings_work(site):
    with pytest.raises(InputError, match=r'write "52 ft 6 in", or write the mark as \\"'):
        load_settings(changed(site, "16 m", "52'-6\""))
    for mended in ("52 ft 6 in", "52'-6\\\""):
        pile = load_settings(changed(site, "16 m", mended)).pile_types["c35"]
        assert pile.length == pytest.approx(16.002)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--y", "12,345 ft"], "can mean 12.345 or 12345"),
        (["--length", "16 mm"], "not between 0.5 m and 200 m"),
        (["--required-resistance", "1.5000 kN"], "not between 10 kN"),
        (["--rake", "90°"], "90° is too large"),
        (["--length", "16", "m"], 'stand in quotes: "16 m"'),
    ],
)
def test_a_wrong_option_is_refused_with_its_cause(site, words, message):
    refused = rammlog("pile", "plan", "K1", *words, config=site)
    assert (refused.status, message in refused.err) == (2, True), refused.err


def test_an_option_and_a_form_read_a_level_with_its_datum(site):
    rammlog("pile", "plan", "K1", "--ground-level", "+2,40 m NHN", config=site)
    assert rammlog("pile", "show", "K1", "--json", config=site).json["ground_level_m"] == 2.4
    assert quantity("ground_level", "", Measure.LENGTH, Words()).value("+2,40 NHN") == 2.4
    with pytest.raises(InputError):
        quantity("depth", "", Measure.LENGTH, Words()).value("2,40 m NHN")


def test_a_correction_takes_a_decimal_comma_and_cells_take_fractions(site):
    card = site.with_name("card.csv")
    card.write_text("Blows,Drop [ft],Penetration [in],Rebound [in]\n10,2,1 1/2,1/4\n")
    rammlog("import", "log", card, "--pile", "K1", "--type", "c35", config=site)
    signed = ("--by", "Site engineer", "--reason", "As measured")
    assert rammlog("fix", "inputs", "K1", "--efficiency", "0,7", *signed, config=site).status == 0
    with Record(load_settings(site)) as record:
        drive = pile_of(record, "K1").drives[0].summary
    assert (drive.inputs.hammer.efficiency, drive.depth) == pytest.approx((0.7, 0.0381))
