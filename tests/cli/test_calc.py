import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.running import rammlog
from tests.sites import write_site

KAFKAS = {
    "ram": "325 kg",
    "pile_mass": "300 kg",
    "drop": "140 cm",
    "set": "0.13 cm",
    "rebound": "0.57 cm",
    "length": "340.5 cm",
    "area": "706 cm2",
    "modulus": "110000 kgf/cm2",
}
MODERN = {
    "ram": "5 t",
    "pile_mass": "3,5 t",
    "length": "15 m",
    "area": "0.09 m2",
    "modulus": "35 GPa",
    "efficiency": "0,8",
}
TAPERED = {"width": "30 cm", "toe_width": "25 cm", "tip_length": "37.5 cm", "depth": "237.5 cm"}
KN_IN_KGF = 1000 / 9.80665
LOAD_TEST = (
    "load [kN],settlement [mm]\n0,0\n400,1\n800,2\n1200,3\n1600,4\n1800,12\n2000,25\n0,22.5\n"
)


def calc(*words, **options):
    given = {f"--{name.replace('_', '-')}": text for name, text in options.items() if text}
    return rammlog("calc", *words, *(each for pair in given.items() for each in pair))


def test_kafkas_pile():
    found = calc("blow", "--json", **KAFKAS).json
    assert len(found["resistance_kn"]) == 13
    assert found["resistance_kn"]["kafka"] == pytest.approx(670.3, abs=0.05)
    assert found["formulas"]["kafka"] == pytest.approx(
        {"energy_kj": 2.454, "pile_shortening_mm": 2.970, "soil_shortening_mm": 2.730}, abs=5e-4
    )
    assert found["flexibility_mm_per_mn"] == pytest.approx(4.471, abs=5e-4)
    assert "670" in calc("blow", **KAFKAS).out


def test_us_units_add_their_keys():
    found = calc("blow", "--json", units="us", **KAFKAS).json
    assert found["resistance_kip"]["kafka"] == pytest.approx(150.69, abs=0.005)
    assert found["resistance_kn"]["kafka"] == pytest.approx(670.3, abs=0.05)
    assert "150.7" in calc("blow", units="us", **KAFKAS).out


def test_no_value_is_null_with_its_reason():
    unknown = KAFKAS | {"set": "0 mm", "rebound": None}
    found = calc("blow", "--json", **unknown).json
    assert found["why_none"] == {
        "kafka": "no_rebound",
        "hiley": "no_rebound",
        "eytelwein": "zero_set",
        "brix": "zero_set",
        "gates": "zero_set",
        "wsdot": "zero_set",
        "mpf12": "zero_set",
    }
    nulls = {name for name, value in found["resistance_kn"].items() if value is None}
    assert nulls == found["why_none"].keys()
    assert "has no value at zero set" in calc("blow", **unknown).out


def test_a_rebound_too_small_for_the_drop_is_flagged():
    assert "implausible" in calc("blow", "--json", **KAFKAS | {"rebound": "1 mm"}).json["flags"]


MASSES = {"kg": 1, "t": 1000, "lb": 0.45359237, "kip": 453.59237, "kN": KN_IN_KGF}
LENGTHS = {"m": 1, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254}
SI = {
    "ram": (5000, MASSES),
    "pile_mass": (3500, MASSES),
    "drop": (0.6, LENGTHS),
    "set": (0.003, LENGTHS),
    "rebound": (0.01, LENGTHS),
    "length": (15, LENGTHS),
    "area": (0.09, {"m2": 1, "cm2": 1e-4, "in2": 0.0254**2}),
    "modulus": (35e9, {"GPa": 1e9, "N/mm2": 1e6, "kgf/cm2": 98066.5, "ksi": 6894757.293168}),
}


@settings(max_examples=25)
@given(st.fixed_dictionaries({name: st.sampled_from(list(u)) for name, (_, u) in SI.items()}))
def test_units_do_not_change_a_result(chosen):
    written = {n: f"{si / units[chosen[n]]:.12f} {chosen[n]}" for n, (si, units) in SI.items()}
    found = calc("blow", "--json", efficiency="80 %", **written).json["resistance_kn"]
    assert (found["kafka"], found["gates"]) == pytest.approx((1935.2, 1765.7), abs=0.05)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"set": "-1 mm"}, "--set: -1 mm is below zero"),
        ({"restitution": "1.2"}, "--restitution: 1.2 is above 1"),
        ({"efficiency": "0"}, "--efficiency: 0.0 is impossible"),
        ({"efficiency": "nan"}, '--efficiency: "nan" is not a number'),
        ({"length": "16 kg"}, '--length: "kg" is no unit'),
        ({"area": "0 m2"}, "--area: 0 m2 is impossible"),
        ({"ram": "325"}, "--ram: 325 has no unit"),
        ({"drop": "1e300 m"}, "--drop: 1e300 m is too large"),
    ],
)
def test_impossible_input_is_refused_by_name(change, message):
    result = calc("blow", "--json", **KAFKAS | change)
    assert (result.status, result.out) == (2, "")
    assert message in result.err


def test_the_set_that_proves_a_load():
    known = MODERN | {"drop": "0.6 m", "rebound": "10 mm"}
    (row,) = calc("set", "--json", working_load="750 kN", safety_factor="2", **known).json["rows"]
    assert (row["set_mm"], row["series_set_mm"]) == pytest.approx((5.743, 57.43), abs=5e-3)
    assert calc("set", "--json", resistance="3500 kN", **known).json["rows"][0]["set_mm"] is None
    assert "cannot prove this load" in calc("set", resistance="3500 kN", **known).out


@pytest.mark.parametrize("how", [{}, {"ratio": "1:2:1"}, {"formula": "janbu"}])
def test_each_row_of_the_table_proves_just_the_load(how):
    rows = calc("set", "--json", resistance="900 kN", **MODERN, **how).json["rows"]
    assert len(rows) > 4
    row = rows[3]
    seen = {"drop": f"{row['drop_m']} m", "set": f"{row['set_mm']} mm"}
    if "ratio" in how:
        assert row["set_mm"] == pytest.approx(6 / 14 * 19.267e3 / 816.64, rel=1e-3)
        return
    rebound = row["rebound_mm"] and f"{row['rebound_mm']} mm"
    found = calc("blow", "--json", rebound=rebound, **MODERN, **seen).json["resistance_kn"]
    assert found[how.get("formula", "kafka")] == pytest.approx(900)


def test_the_table_from_the_sites_settings(tmp_path):
    found = calc("set", "--json", rebound="10 mm", config=write_site(tmp_path)).json
    assert found["required_kn"] == 1500
    stated = next(row for row in found["rows"] if row["drop_m"] == 0.5)
    assert stated["series_set_mm"] == pytest.approx(52.5, abs=0.1)
    assert not (tmp_path / "site.db").exists()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"ram": "5 t"}, "Give all of"),
        (MODERN, "Give --resistance"),
        (MODERN | {"resistance": "1500 kg"}, "less than ram and pile weigh"),
        (MODERN | {"resistance": "1 MN", "ratio": "1:2"}, "--ratio"),
        (MODERN | {"resistance": "1 MN", "series": "0"}, "--series"),
    ],
)
def test_a_table_that_cannot_be_made(options, message):
    result = calc("set", **options)
    assert result.status == 2 and message in result.err


def test_capacity_by_shape_and_in_layers():
    found = calc("capacity", "--json", pressure="4 kgf/cm2", pier_settlement="6 mm", **TAPERED).json
    capacities = [row["capacity_kn"] * KN_IN_KGF for row in found["rows"]]
    assert capacities == pytest.approx([2827, 7069, 40330], abs=0.5)
    assert [row["settlement_mm"] for row in found["rows"]] == pytest.approx([6, 12, 75], abs=0.1)
    layers = ("--layer", "2 m: 4 kgf/cm2", "--layer", "1 m: 8 kgf/cm2")
    layered = calc("capacity", "--json", *layers, **TAPERED).json
    assert layered["capacity_kn"] == pytest.approx(
        found["capacity_kn"] + found["rows"][2]["tip_kn"]
    )


def test_a_pier_needs_only_its_width():
    found = calc("capacity", "--json", width="30 cm", pressure="4 kgf/cm2").json
    assert found["capacity_kn"] * KN_IN_KGF == pytest.approx(2827, abs=0.5)


@pytest.mark.parametrize(
    "text",
    [
        LOAD_TEST,
        "Probebelastung P1\n\nLast (kN);Setzung (mm)" + LOAD_TEST[25:].translate({44: 59, 46: 44}),
    ],
    ids=["clean", "German"],
)
def test_a_load_test(tmp_path, text):
    path = tmp_path / "test.csv"
    path.write_text(text, encoding="utf-8")
    found = calc("load-test", path, "--json", width="1 m", pile_mass="100 kN").json
    keys = ("heave_mm", "elastic_limit_kn", "break_load_kn", "allowable_load_kn", "pressure_kpa")
    assert [found[key] for key in keys] == pytest.approx([2.5, 1000, 1600, 1200, 1400.56], abs=0.01)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [("800,2", "800,", "line 4"), ("800,2", "-800,2", "line 4"), ("settlement", "x", "settlement")],
)
def test_a_faulty_load_test_names_its_place(tmp_path, old, new, message):
    path = tmp_path / "test.csv"
    path.write_text(LOAD_TEST.replace(old, new), encoding="utf-8")
    result = calc("load-test", path)
    assert result.status == 2 and "test.csv" in result.err and message in result.err


def test_friction():
    loads = {"pier_load": "2826 kgf", "tip_load": "7065 kgf"}
    found = calc("friction", "--json", width="30 cm", tip_length="45 cm", **loads).json
    assert found["friction"] == pytest.approx(0.5)


def test_marxs_group_gives_the_third_of_load_number_and_width():
    def group(**two):
        soil = {"length": "8 m", "toe_pressure": "400 kPa", "side_pressure": "30 kPa"}
        return calc("group", "--json", **soil, **two)

    assert group(piles="15", width="30 cm").json["capacity_kn"] == pytest.approx(2120.6, abs=0.05)
    assert group(load="2 MN", width="30 cm").json["piles"] == 15
    assert group(load="2120.6 kN", piles="15").json["width_mm"] == pytest.approx(300, abs=0.05)
    assert group(load="2 MN").status == group(load="2 MN", piles="0").status == 2


def test_a_free_standing_pile():
    timber = {"load": "20 t", "free_length": "3 m", "modulus": "120000 kgf/cm2"}
    assert calc("free-standing", "--json", **timber).json["width_mm"] == pytest.approx(
        333.6, abs=0.1
    )
