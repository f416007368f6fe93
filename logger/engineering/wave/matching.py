"""Fits the wave equation to a mean trace, and runs a stored fit forward again."""

import math
from collections.abc import Mapping
from itertools import product
from typing import NamedTuple

import numpy as np

from logger.engineering.wave import layout
from logger.engineering.wave.layout import Setup
from logger.engineering.wave.mean_trace import MeanTrace
from logger.engineering.wave.results import Estimate, Fit, Match, NoMatch
from logger.engineering.wave.smith import Floats, TooStiffError, strike
from logger.engineering.wave.unknowns import cushions_from, ground_from, unknowns_of

# Stored with each fit. Raise it when the same parameters would give another motion.
MODEL_VERSION = 1

# Metres a blow. Under a smaller set the ground has not shown all that it can bear.
LEAST_SET = 0.002
# The greatest misfit, as a share of the peak, and the greatest oddness that may go with it. Odd
# values that still miss the trace come from a search that has gone astray.
_GOOD_FITS = ((0.01, 33.0), (0.02, 12.0))
# Seconds between readings, and readings from the mark to the peak.
_LONGEST_INTERVAL, _FEWEST_TO_PEAK = 0.0026, 3
# Share of the peak. How near the model is expected to come, at each point.
_EXPECTED_MISFIT = 0.007
# The least standard uncertainty of each figure: its scatter against other wave models.
_MODEL_SCATTER = {"impact": 0.07, "transferred": 0.04, "compression": 0.06, "resistance": 0.08}
# The same for the ram's energy, where an unknown cushion on the pile takes a part of it.
_CUSHIONED_SCATTER = 0.14
# The same for a stress that comes from the head's speed alone.
_SPEED_SCATTER = 0.15

# Two cushions can shape a blow alike in several ways. So the search starts with each of them soft,
# usual and hard. All starts are followed for a few rounds, and the best of them to the end.
_CUSHIONS = ("hammer_cushion", "pile_cushion")
_CUSHION_PAIRS = np.array(list(product((-1.3, 0.0, 1.3), repeat=2)))  # standard deviations
_DRAWS, _FINALISTS = 24, 3
_FIRST_ROUNDS, _ROUNDS = 6, 20
_SIZES = {"ram_speed": 0.4, "resistance": 0.6}  # with how widely they are drawn
_SEARCH_AGAIN = 0.6  # the sum of squares for each point of the trace
_FARTHEST = 3.5  # standard deviations from the usual value
_NUDGE = 0.02  # standard deviations, for the slopes
_SETTLED = 0.05  # a gain in the sum of squares that is not worth another round
_LATEST_MARK = 0.008  # seconds after the impact
_DIGITS = 5


class Forward(NamedTuple):
    """Blows of the model, each in a column."""

    way: Floats  # at the times of the trace
    figures: dict[str, Floats]  # by the names of `Match`


def forward(setup: Setup, trace: MeanTrace, values: Mapping[str, Floats]) -> Forward:
    chain = layout.chain_of(setup, cushions_from(values), values["stiffening"])
    soil = layout.soil_of(setup, ground_from(values))
    duration = trace.time[-1] + _LATEST_MARK
    motion = strike(chain, soil, values["ram_speed"], duration, watch=layout.gauge_place(setup))
    way = motion.watched
    columns = np.arange(way.shape[1])
    past = np.maximum((way >= trace.mark).argmax(axis=0), 1)
    before, after = way[past - 1, columns], way[past, columns]
    at_mark = past - 1 + ((trace.mark - before) / np.maximum(after - before, 1e-12)).clip(0, 1)

    def read_at(time: Floats) -> Floats:
        steps = (time[:, None] / motion.step + at_mark * values["delay"]).clip(0, len(way) - 1.001)
        whole, part = steps.astype(int), steps % 1
        return np.asarray(way[whole, columns] * (1 - part) + way[whole + 1, columns] * part)

    # Straight lines between the gauge's readings have rounded the trace by about this much.
    blur = trace.interval / math.sqrt(6)
    figures = {
        "impact": setup.ram * values["ram_speed"] ** 2 / 2,
        "transferred": motion.transferred,
        "compression": layout.stresses(setup, motion)[0],
        "resistance": values["resistance"],
    }
    return Forward((read_at(trace.time - blur) + read_at(trace.time + blur)) / 2, figures)


def run_again(setup: Setup, trace: MeanTrace, parameters: Mapping[str, float]) -> Forward:
    return forward(setup, trace, {name: np.array([value]) for name, value in parameters.items()})


def misfit_of(trace: MeanTrace, blow: Forward) -> float:
    return float(np.sqrt(np.mean((blow.way[:, 0] - trace.way) ** 2))) / trace.peak


def fit(setup: Setup, trace: MeanTrace | None) -> Fit:
    if trace is None:
        return Fit(Match(why_none=NoMatch.NO_TRACE))
    if trace.interval > min(_LONGEST_INTERVAL, trace.time_to_peak / _FEWEST_TO_PEAK):
        return Fit(Match(why_none=NoMatch.SLOW_GAUGE))
    if setup.diesel:
        return Fit(Match(compression=stress_from_speed(setup, trace), why_none=NoMatch.DIESEL))
    try:
        parameters, scatter = _Search(setup, trace).best()
        return Fit(match_of(setup, trace, parameters, scatter), parameters)
    except TooStiffError:
        return Fit(Match(why_none=NoMatch.POOR_FIT))


def stress_from_speed(setup: Setup, trace: MeanTrace) -> Estimate:
    """E·v/c: the stress of the wave that runs down from the head."""
    return _estimate(setup.modulus * trace.top_speed / setup.wave_speed, _SPEED_SCATTER)


def match_of(
    setup: Setup, trace: MeanTrace, parameters: Mapping[str, float], scatter: Mapping[str, float]
) -> Match:
    """What these parameters show. `scatter` is how loosely the trace fixes each figure."""
    blow = run_again(setup, trace, parameters)
    misfit = _rounded(misfit_of(trace, blow))
    if not _is_good(misfit, _oddness(setup, trace, parameters)):
        return Match(misfit=misfit if math.isfinite(misfit) else None, why_none=NoMatch.POOR_FIT)
    least = _MODEL_SCATTER | (
        {"impact": _CUSHIONED_SCATTER} if setup.material == "concrete" else {}
    )
    found = {
        name: _estimate(float(values[0]), max(scatter.get(name, 0.0), least[name]))
        for name, values in blow.figures.items()
    }
    has_yielded = trace.set >= LEAST_SET
    return Match(
        impact=found["impact"],
        transferred=found["transferred"],
        compression=found["compression"],
        resistance=found["resistance"] if has_yielded else None,
        misfit=misfit,
        why_none=None if has_yielded else NoMatch.SMALL_SET,
    )


def _oddness(setup: Setup, trace: MeanTrace, parameters: Mapping[str, float]) -> float:
    """The sum of the squared deviations from the usual values. A blow has no usual size."""
    unknowns = unknowns_of(setup, trace).items()
    return sum(u.deviation(parameters[name]) ** 2 for name, u in unknowns if name not in _SIZES)


def _is_good(misfit: float, oddness: float) -> bool:
    return any(misfit <= widest and oddness <= oddest for widest, oddest in _GOOD_FITS)


def _estimate(value: float, scatter: float) -> Estimate:
    factor = math.exp(2 * min(scatter, 1.0))
    return Estimate(_rounded(value), _rounded(value / factor), _rounded(value * factor))


def _rounded(value: float) -> float:
    return float(f"{value:.{_DIGITS}g}")


class _Point(NamedTuple):
    """A set of values, as standard deviations from the usual ones, and the slopes there."""

    place: Floats
    errors: Floats
    slopes: Floats  # by error and unknown
    figure_slopes: dict[str, Floats]  # of each figure's logarithm

    @property
    def cost(self) -> float:
        return float(self.errors @ self.errors)

    def stepped(self, caution: float) -> Floats:
        curvature = self.slopes.T @ self.slopes + caution * np.eye(len(self.place))
        step = np.linalg.solve(curvature, -self.slopes.T @ self.errors)
        return np.asarray((self.place + step).clip(-_FARTHEST, _FARTHEST))


class _Search:
    """Levenberg and Marquardt's method from a few starts. A round's trials run as one batch."""

    def __init__(self, setup: Setup, trace: MeanTrace) -> None:
        self._setup, self._trace = setup, trace
        self._unknowns = unknowns_of(setup, trace)
        self._random = np.random.default_rng(0)

    def best(self) -> tuple[dict[str, float], dict[str, float]]:
        """The parameters, and the relative standard uncertainty of each figure."""
        best = self._descend(self._starts(self._drawn(np.zeros(len(self._unknowns)))))
        if best.cost > _SEARCH_AGAIN * len(self._trace.way):
            # The first search has found the blow's size, at least. Its cushions may be swapped.
            sizes = [name in _SIZES for name in self._unknowns]
            again = self._descend(self._starts(self._drawn(best.place * sizes)))
            best = min(best, again, key=lambda point: point.cost)
        covariance = np.linalg.inv(best.slopes.T @ best.slopes)
        return (
            {name: _rounded(v[0]) for name, v in self._values(best.place[:, None]).items()},
            {name: math.sqrt(s @ covariance @ s) for name, s in best.figure_slopes.items()},
        )

    def _descend(self, starts: list[Floats]) -> _Point:
        points = self._points(starts)
        cautions = [30.0] * len(points)
        going = list(range(len(points)))
        for round_ in range(_ROUNDS):
            if round_ == _FIRST_ROUNDS:
                going = sorted(going, key=lambda each: points[each].cost)[:_FINALISTS]
            trials = self._points([points[each].stepped(cautions[each]) for each in going])
            for each, trial in zip(going.copy(), trials, strict=True):
                gain = points[each].cost - trial.cost
                if gain > 0:
                    points[each] = trial
                cautions[each] *= 0.25 if gain > 0 else 8
                if abs(gain) < _SETTLED:
                    going.remove(each)
            if not going:
                break
        return min(points, key=lambda point: point.cost)

    def _drawn(self, centre: Floats) -> Floats:
        """By unknown, pair of cushions and draw."""
        draws = self._random.uniform(-1, 1, (len(centre), len(_CUSHION_PAIRS), _DRAWS))
        for row, name in enumerate(self._unknowns):
            if name in _SIZES:
                draws[row] = centre[row] + _SIZES[name] * draws[row]
            elif name in _CUSHIONS:
                draws[row] = draws[row] / 2 + _CUSHION_PAIRS[:, _CUSHIONS.index(name), None]
        return draws

    def _starts(self, draws: Floats) -> list[Floats]:
        """The best draw for each pair of cushions."""
        errors, _ = self._errors(draws.reshape(len(draws), -1))
        costs = (errors**2).sum(axis=0).reshape(draws.shape[1:])
        return [draws[:, pair, draw] for pair, draw in enumerate(costs.argmin(axis=1))]

    def _values(self, places: Floats) -> dict[str, Floats]:
        pairs = zip(self._unknowns.items(), places, strict=True)
        return {name: unknown.at(row) for (name, unknown), row in pairs}

    def _errors(self, places: Floats) -> tuple[Floats, dict[str, Floats]]:
        """Against the trace, and then against the usual values."""
        trace = self._trace
        blows = forward(self._setup, trace, self._values(places))
        off_trace = (blows.way - trace.way[:, None]) / (_EXPECTED_MISFIT * trace.peak)
        return np.vstack([off_trace, places]), blows.figures

    def _points(self, places: list[Floats]) -> list[_Point]:
        count = len(self._unknowns)
        nudges = _NUDGE * np.eye(count, count + 1, 1)
        errors, figures = self._errors(np.hstack([place[:, None] + nudges for place in places]))
        logarithms = {name: np.log(np.maximum(each, 1e-9)) for name, each in figures.items()}
        points = []
        for index, place in enumerate(places):
            own = index * (count + 1)
            nudged = slice(own + 1, own + 1 + count)
            slopes = (errors[:, nudged] - errors[:, own, None]) / _NUDGE
            of_figures = {name: (v[nudged] - v[own]) / _NUDGE for name, v in logarithms.items()}
            points.append(_Point(place, errors[:, own], slopes, of_figures))
        return points
