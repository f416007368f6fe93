"""The forward model and the US formulas against published figures."""

from dataclasses import replace

import numpy as np
import pytest

from logger.engineering.wave import layout
from logger.engineering.wave.bearing_graph import bearing_graph
from logger.engineering.wave.layout import Ground, Setup
from logger.engineering.wave.smith import Chain, Soil, strike
from logger.engineering.wave.unknowns import usual_cushions
from logger.validation.units import FOOT, INCH, KIP, POUND
from tests.running import rammlog
from tests.sites import write_site

LBF = KIP / 1000
GEC_EXAMPLE_6 = """
[project]
id = "gec-12"
[rig]
id = "rig"
hammer = "air"
[record]
path = "site.db"
[hammers.air]
kind = "air"
ram = "14 kip"
drop = "3 ft"
efficiency = 0.67
helmet = "1.67 kip"
cushion_stiffness = "8112 kip/in"
cushion_restitution = 0.91
[pile_types.pipe]
material = "steel"
shape = "pipe"
width = "14 in"
wall = "0.375 in"
length = "66 ft"
modulus = "30000 ksi"
compression_limit = "25 ksi"
[criteria]
required_resistance = "400 kip"
"""
CONCRETE = Setup("concrete", 16, 0.1225, 1.0, 0.35, 4800, 36e9, 14, 6000, 600, 9.81, 0.8)
SAND = Ground(1.5e6, 0.5, 0.0025, 0.004, 0.16, 0.5)


def column(*values):
    return np.array(values, float)[:, None]


@pytest.mark.parametrize("step", [None, 1 / 4000, 1 / 40_000])
def test_smiths_example_of_1960(step):
    """He gives 0.203 in. With finer steps his method comes to 0.206 in."""
    springs = column(2e6, *[3.895e6] * 10) * LBF / INCH
    chain = Chain(
        masses=column(5000, 700, *[530] * 9, 630) * POUND,
        springs=springs,
        unloading=springs[:2] / column(0.5**2, 1),
        gravity=0.0,
    )
    soil = Soil(
        resistance=column(*[0] * 10, 200_000 * LBF),
        quake=column(*[0.1 * INCH] * 11),
        damping=column(*[0.15 / FOOT] * 11),
        preload=column(*[0] * 11),
    )
    motion = strike(chain, soil, np.array([12.4 * FOOT]), 0.03, step)
    assert motion.permanent_set(soil)[0] / INCH == pytest.approx(0.206, abs=0.003)


@pytest.mark.parametrize(("toe_quake", "blows_per_foot"), [("0.12 in", 56), ("0.40 in", 94)])
def test_example_6_of_gec_12(tmp_path, toe_quake, blows_per_foot):
    found = rammlog(
        *("calc", "wave", "--depth", "52.5 ft", "--drop", "3 ft", "--resistance", "400 kip"),
        *("--shaft-share", 0.3, "--shaft-quake", "0.10 in", "--toe-quake", toe_quake),
        *("--shaft-damping", 0.05 / FOOT, "--toe-damping", 0.15 / FOOT, "--units", "us", "--json"),
        config=write_site(tmp_path, GEC_EXAMPLE_6),
    ).json
    (row,) = found["rows"]
    assert row["blows"] == pytest.approx(blows_per_foot, rel=0.15)
    if blows_per_foot == 94:
        assert row["compression_ksi"] == pytest.approx(29, rel=0.05)
    assert row["remark"] == "COMPRESSION TOO HIGH"


def test_the_graph_is_a_table_and_a_chart(tmp_path):
    printed = rammlog("calc", "wave", config=write_site(tmp_path)).out
    assert "Blows per 0.25 m" in printed
    assert "a: 0.25 m, b: 0.38 m, c: 0.50 m" in printed
    assert "models alone" in printed
    assert not (tmp_path / "site.db").exists()


def test_a_diesel_is_refused_with_the_reason(tmp_path):
    result = rammlog("calc", "wave", config=write_site(tmp_path, kind='"diesel"'))
    assert (result.status, "no combustion" in result.err) == (2, True)


def test_a_blow_is_the_same_alone_and_in_a_batch():
    resistances = [0.5e6, 1.5e6, 2.5e6]
    together = bearing_graph(CONCRETE, SAND, 24e3, resistances)
    for point, resistance in zip(together, resistances, strict=True):
        (alone,) = bearing_graph(CONCRETE, SAND, 24e3, [resistance])
        assert list(alone) == pytest.approx(list(point), rel=0.05, abs=1e-4)
    assert together[0].set > together[1].set > together[2].set


def test_a_pile_with_locked_in_stress_rests_until_it_is_struck():
    chain = layout.chain_of(CONCRETE, usual_cushions(CONCRETE))
    soil = layout.soil_of(CONCRETE, replace(SAND, locked_in=0.8))
    ram_going_up = np.array([-5.0])
    motion = strike(chain, soil, ram_going_up, 0.05)
    assert max(abs(motion.head).max(), abs(motion.toe).max()) < 1e-9


def test_a_taper_raises_the_stress_and_a_follower_takes_energy():
    def blow(**changes):
        return bearing_graph(replace(CONCRETE, **changes), SAND, 24e3, [2e6])[0]

    assert blow(taper=0.6).compression > 1.1 * blow().compression
    assert blow(helmet=3000).transferred < blow().transferred < 24e3


@pytest.mark.parametrize(
    ("blows_per_inch", "stroke", "printed"),
    [
        (49 / 12, 8.14, (2872, 710, 950, 585)),
        (4, 8.05, (2799, 701, 934, 579)),
        (2, 8.55, (1734, 570, 806, 485)),
        (4, 7.21, (2507, 658, 837, 548)),
    ],
)
def test_the_sixteen_formula_values_of_gec_12(blows_per_inch, stroke, printed):
    def kips(*options):
        return rammlog(
            *("calc", "blow", "--ram", "10.14 kip", "--drop", f"{stroke} ft", "--units", "us"),
            *(
                "--set",
                f"{1 / blows_per_inch:.6f} in",
                "--pile-mass",
                "20 kip",
                "--length",
                "60 ft",
            ),
            *(
                "--area",
                "324 in2",
                "--modulus",
                "5000 ksi",
                "--efficiency",
                0.8,
                "--json",
                *options,
            ),
        ).json["resistance_kip"]

    found = kips()
    names = ("engineering_news", "gates", "wsdot", "mpf12")
    assert [found[name] for name in names] == pytest.approx(printed, abs=1)
    other = kips("--hammer-kind", "drop", "--material", "timber")
    assert other["wsdot"] == pytest.approx(found["wsdot"] * 0.28 / 0.47)
    assert other["mpf12"] == pytest.approx(found["mpf12"] / 2)
