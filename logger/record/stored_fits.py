"""Reads a stored fit and its traces, and runs it forward again."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from statistics import fmean
from typing import NamedTuple

import numpy as np

from logger.engineering.judging.series import Series
from logger.engineering.wave import matching
from logger.engineering.wave.mean_trace import Line, MeanTrace, mean_trace
from logger.engineering.wave.results import FIGURES, Match
from logger.engineering.wave.smith import Floats
from logger.record.journal import entries
from logger.record.projection.fits import fit_items
from logger.record.view import View

# Stored figures have five digits, and processors differ far less than that.
_SAME_FIGURE, _SAME_MISFIT = 1e-3, 1e-4
# What parameters that no search would give can cause.
_MODEL_FAULTS = (ArithmeticError, LookupError, ValueError)


class Overlay(NamedTuple):
    measured: MeanTrace
    fitted: Floats  # at the same times


def fits_of_drive(view: View, drive: str) -> Iterator[tuple[str, entries.Fitted]]:
    """Each entry that fits one of its blows, with its reference."""
    for item in fit_items(view.connection, drive):
        if isinstance(item.body, entries.Fitted):
            yield item.ref, item.body


def has_traces(view: View, refs: Sequence[str]) -> bool:
    """Whether this record holds every trace that these blows were stored with."""
    return all(view.packed_trace(id_) or not blow.trace for id_, blow in _struck(view, refs))


def mean_of(view: View, refs: Sequence[str]) -> MeanTrace | None:
    lines, sets = [], []
    for id_, struck in _struck(view, refs):
        trace = view.sound_trace(id_)  # A damaged one counts as one that was not seen.
        lines.append(Line(trace.time, trace.position) if trace else Line(np.empty(0), np.empty(0)))
        sets.append(struck.blow.set or 0.0)
    return mean_trace(lines, fmean(sets)) if sets else None


def _struck(view: View, refs: Sequence[str]) -> Iterator[tuple[int, entries.BlowStruck]]:
    for id_ in map(view.id_of, refs):
        entry = view.entry(id_)
        if isinstance(body := entries.decode(entry.kind, entry.body), entries.BlowStruck):
            yield id_, body


def overlay_of(view: View, series: Series) -> Overlay | None:
    """The series' mean trace and its fit, poor or good. None where either cannot be had."""
    if series.check is None or series.check.fit is None:
        return None
    fit = entries.Fitted.model_validate_json(view.entry(view.id_of(series.check.fit)).body)
    if not can_run_again(view, fit) or not (trace := mean_of(view, fit.blows)):
        return None
    with suppress(*_MODEL_FAULTS):
        way = matching.run_again(fit.setup, trace, fit.parameters or {}).way[:, 0]
        return Overlay(trace, way) if np.isfinite(way).all() else None
    return None


def can_run_again(view: View, fit: entries.Fitted) -> bool:
    return fit.model == matching.MODEL_VERSION and has_traces(view, fit.blows)


def follows_from_traces(view: View, fit: entries.Fitted) -> bool:
    """Whether its parameters, run forward, give its figures and its distance from the trace."""
    stated, trace = fit.match, mean_of(view, fit.blows)
    if fit.parameters is None and not any(getattr(stated, name) for name in FIGURES):
        return True  # It claims nothing.
    if trace is None:
        return False
    try:
        if fit.parameters is None:
            found = Match(compression=matching.stress_from_speed(fit.setup, trace))
        else:
            found = matching.match_of(fit.setup, trace, fit.parameters, {})
    except _MODEL_FAULTS:
        return False
    return abs((found.misfit or 0.0) - (stated.misfit or 0.0)) <= _SAME_MISFIT and all(
        math.isclose(_value(found, name), _value(stated, name), rel_tol=_SAME_FIGURE)
        for name in FIGURES
    )


def _value(match: Match, name: str) -> float:
    estimate = getattr(match, name)
    return float(estimate.value) if estimate else 0.0
