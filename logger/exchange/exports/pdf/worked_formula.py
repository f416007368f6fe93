"""A formula with its numbers put in, line by line, to be checked on a pocket calculator.

Each line is computed from the digits printed above it. There are as many digits as it takes for
the last line to give the record's figure.
"""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from types import SimpleNamespace
from typing import NamedTuple

from logger.engineering.dynamic.formulas import Formula
from logger.engineering.judging.series import Series
from logger.engineering.plant.pile import Pile
from logger.words import Measure, Units, Words, translatable

_DIGITS = range(5, 13)
_GREEK = {"alpha": "α", "eta": "η", "delta": "Δ", "S0": "S₀", "W0": "W₀"}


class _Step(NamedTuple):
    name: str
    expression: str  # with its quantities in braces
    unit: str  # F for the unit of force, L for that of length
    value: Callable[[SimpleNamespace], float]


@dataclass(frozen=True)
class Line:
    symbol: str
    formula: str  # for a given quantity, what it means
    numbers: str
    result: str


@dataclass(frozen=True)
class Working:
    given: list[Line]
    steps: list[Line]


_ALPHA = _Step("alpha", "{delta} / ({F} · {E})", "L/F", lambda v: v.delta / (v.F * v.E))
_DELIVERED = _Step("N", "{k} · {R} · {H}", "F·L", lambda v: v.k * v.R * v.H)
_PLASTIC = _Step(
    "N", "{k} · {R}² · {H} / ({R} + {Q})", "F·L", lambda v: v.k * v.R**2 * v.H / (v.R + v.Q)
)
_AFTER_IMPACT = _Step(
    "N",
    "{k} · {R} · {H} · ({R} + {eta}² · {Q}) / ({R} + {Q})",
    "F·L",
    lambda v: v.k * v.R * v.H * (v.R + v.eta**2 * v.Q) / (v.R + v.Q),
)
_STERN = _Step(
    "W",
    "(√({s}² + 2 · {alpha} · (({R} + {Q}) · {s} + {N})) − {s}) / {alpha}",
    "F",
    lambda v: (math.sqrt(v.s**2 + 2 * v.alpha * ((v.R + v.Q) * v.s + v.N)) - v.s) / v.alpha,
)
_STEPS: dict[Formula, tuple[_Step, ...]] = {
    Formula.KAFKA: (
        _ALPHA,
        _AFTER_IMPACT,
        _Step("b", "3 · {s} + {K}", "L", lambda v: 3 * v.s + v.K),
        _Step(
            "W",
            "(√({b}² + 6 · {alpha} · {N}) − {b}) / {alpha} + {R} + {Q}",
            "F",
            lambda v: (math.sqrt(v.b**2 + 6 * v.alpha * v.N) - v.b) / v.alpha + v.R + v.Q,
        ),
    ),
    Formula.EYTELWEIN: (
        _PLASTIC,
        _Step("W", "{N} / {s} + {R} + {Q}", "F", lambda v: v.N / v.s + v.R + v.Q),
    ),
    Formula.REDTENBACHER: (_ALPHA, _PLASTIC, _STERN),
    Formula.WEISBACH: (_ALPHA, _DELIVERED, _STERN),
    Formula.STERN: (_ALPHA, _AFTER_IMPACT, _STERN),
    Formula.BRIX: (
        _DELIVERED,
        _Step(
            "W",
            "{N} · {R} · {Q} / ({s} · ({R} + {Q})²)",
            "F",
            lambda v: v.N * v.R * v.Q / (v.s * (v.R + v.Q) ** 2),
        ),
    ),
    Formula.HILEY: (
        _AFTER_IMPACT,
        _Step("W", "{N} / ({s} + ({K} + {Cc}) / 2)", "F", lambda v: v.N / (v.s + (v.K + v.Cc) / 2)),
    ),
    Formula.DANISH: (
        _ALPHA,
        _DELIVERED,
        _Step("S0", "√(2 · {N} · {alpha})", "L", lambda v: math.sqrt(2 * v.N * v.alpha)),
        _Step("W", "{N} / ({s} + {S0} / 2)", "F", lambda v: v.N / (v.s + v.S0 / 2)),
    ),
    Formula.JANBU: (
        _ALPHA,
        _DELIVERED,
        _Step("C", "0.75 + 0.15 · {Q} / {R}", "", lambda v: 0.75 + 0.15 * v.Q / v.R),
        _Step(
            "W",
            "{N} / ({C} · ({s} + √({s}² + {N} · {alpha} / {C})))",
            "F",
            lambda v: v.N / (v.C * (v.s + math.sqrt(v.s**2 + v.N * v.alpha / v.C))),
        ),
    ),
}
# Gates's formula holds only in foot-pounds, blows per inch and kips.
_GATES = {
    "us": (
        _Step("N", "{R} · {H} · 1000 / 12", "ft·lbf", lambda v: v.R * v.H * 1000 / 12),
        _Step("n", "1 / {s}", "1/in", lambda v: 1 / v.s),
        _Step(
            "W",
            "1.75 · √({N}) · log₁₀(10 · {n}) − 100",
            "F",
            lambda v: 1.75 * math.sqrt(v.N) * math.log10(10 * v.n) - 100,
        ),
    ),
    "si": (
        _Step("N", "{R} · {H} / 1.35581795", "ft·lbf", lambda v: v.R * v.H / 1.35581795),
        _Step("n", "25.4 / {s}", "1/in", lambda v: 25.4 / v.s),
        _Step(
            "W",
            "(1.75 · √({N}) · log₁₀(10 · {n}) − 100) · 4.44822162",
            "F",
            lambda v: (1.75 * math.sqrt(v.N) * math.log10(10 * v.n) - 100) * 4.44822162,
        ),
    ),
}
# For the other formulas in US units: a kip·ft, an inch and a kip in the reader's units.
_US_UNITS = {"us": ("12", "1", "1"), "si": ("1355.81795", "25.4", "4.44822162")}
_IN_KIPS = {
    Formula.WSDOT: _Step(
        "W", "6.6 · {Fe} · {N} · ln(10 · {n})", "F", lambda v: 6.6 * v.Fe * v.N * math.log(10 * v.n)
    ),
    Formula.MPF12: _Step(
        "W",
        "{M} · √({N}) · log₁₀(10 · {n})",
        "F",
        lambda v: v.M * math.sqrt(v.N) * math.log10(10 * v.n),
    ),
}
_WITH_FACTOR = _Step("W", "{f} · {W0}", "F", lambda v: v.f * v.W0)


def _in_us_units(formula: Formula, units: Units) -> tuple[_Step, ...]:
    if formula is Formula.GATES:
        return _GATES[units]
    if formula is Formula.ENGINEERING_NEWS:
        return _engineering_news(units)
    kip_foot, inch, kip = _US_UNITS[units]
    in_kips = _IN_KIPS[formula]
    expression = in_kips.expression if units == "us" else f"{in_kips.expression} · {kip}"
    return (
        _Step("N", f"{{R}} · {{H}} / {kip_foot}", "kip·ft", lambda v: v.R * v.H / float(kip_foot)),
        _Step("n", f"{inch} / {{s}}", "1/in", lambda v: float(inch) / v.s),
        in_kips._replace(expression=expression, value=lambda v: in_kips.value(v) * float(kip)),
    )


def _engineering_news(units: Units) -> tuple[_Step, ...]:
    loss = "0.1" if units == "us" else "2.54"
    return (
        _Step(
            "W", f"{{R}} · {{H}} / ({{s}} + {loss})", "F", lambda v: v.R * v.H / (v.s + float(loss))
        ),
    )


def working(series: Series, pile: Pile, words: Words) -> Working:
    """Works the formula out for a series that has a resistance."""
    steps = _STEPS.get(series.formula) or _in_us_units(series.formula, words.units)
    if series.factor != 1:
        steps = (*steps[:-1], steps[-1]._replace(name="W0"), _WITH_FACTOR)
    used = {name for step in steps for name in re.findall(r"{(\w+)}", step.expression)}
    given = {name: each for name, each in _given(series, pile, words).items() if name in used}
    result = words.figure(series.resistance, Measure.FORCE, grouped=False)
    for digits in _DIGITS:
        values = {name: _rounded(value, digits) for name, (_, value, _) in given.items()}
        for step in steps:
            exact = step.value(SimpleNamespace(**values))
            values[step.name] = _rounded(exact, digits)
        if words.number(exact, Measure.FORCE.unit(words.units).digits, grouped=False) == result:
            break
    printed = {name: _printed(value, words) for name, value in values.items()} | {"W": result}
    symbols = {name: _GREEK.get(name, name) for name in printed}

    def with_unit(name: str, unit: str) -> str:
        force, length = words.symbol(Measure.FORCE), words.symbol(Measure.SET)
        return f"{printed[name]} {unit.replace('F', force).replace('L', length)}".strip()

    def filled(step: _Step, parts: dict[str, str]) -> str:
        return step.expression.replace(".", words.number(0.5, 1)[1]).format(**parts)

    return Working(
        [
            Line(symbols[name], words.say(meaning), "", with_unit(name, unit))
            for name, (meaning, _, unit) in given.items()
        ],
        [
            Line(symbols[s.name], filled(s, symbols), filled(s, printed), with_unit(s.name, s.unit))
            for s in steps
        ],
    )


def _given(series: Series, pile: Pile, words: Words) -> dict[str, tuple[str, float, str]]:
    """Meaning, value and unit, in one unit of force and one of length throughout."""
    impact = series.impact
    assert impact is not None
    force, length = (each.unit(words.units).factor for each in (Measure.FORCE, Measure.SET))
    deformed = impact.flexibility * pile.section * pile.modulus
    return {
        "R": (translatable("weight of the ram"), impact.ram / force, "F"),
        "Q": (translatable("weight of pile, helmet and follower"), impact.pile / force, "F"),
        "H": (translatable("drop, measured vertically"), impact.drop / length, "L"),
        "k": (translatable("efficiency of hammer and follower"), impact.efficiency, ""),
        "eta": (translatable("coefficient of restitution"), impact.restitution, ""),
        "s": (translatable("mean set of a blow"), (series.set or 0.0) / length, "L"),
        "K": (translatable("mean rebound"), (series.rebound or 0.0) / length, "L"),
        "Cc": (translatable("compression of the cushion"), impact.cushion / length, "L"),
        "delta": (translatable("deformation length of the pile"), deformed / length, "L"),
        "F": (translatable("section of the pile"), pile.section / length**2, "L²"),
        "E": (translatable("modulus of the pile"), pile.modulus * length**2 / force, "F/L²"),
        "Fe": (translatable("factor for the kind of hammer"), impact.wsdot_factor, ""),
        "M": (translatable("factor for the pile's material"), impact.mpf12_factor, ""),
        "f": (translatable("site factor from a load test"), series.factor, ""),
    }


def _rounded(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")


def _printed(value: float, words: Words) -> str:
    """Writes a number with no exponent and no separator of thousands."""
    decimals = -int(Decimal(repr(value)).normalize().as_tuple().exponent)
    return words.number(value, max(decimals, 0), grouped=False)
