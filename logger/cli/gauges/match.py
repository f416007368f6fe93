"""`rammlog match`: the wave equation, fitted to a trace file or to a stored pile's series."""

from pathlib import Path
from statistics import fmean

import numpy as np

from firmware_bridge.detection import Detector
from firmware_bridge.events import Blow
from logger.cli.common import values
from logger.cli.common.options import Config, Json, Project, open_record
from logger.cli.common.output import print_json, print_table
from logger.cli.common.plant import plant_of, with_rigs_hammer
from logger.cli.gauges.trace_csv import read_trace
from logger.engineering.judging.drop_checks import LEAST_ENERGY
from logger.engineering.judging.flags import doubts_among
from logger.engineering.wave.matching import fit
from logger.engineering.wave.mean_trace import Line, MeanTrace, mean_trace
from logger.engineering.wave.site_setup import setup_of
from logger.errors import InputError
from logger.presentation import matches
from logger.settings import load_settings
from logger.words import Measure, Units, Words


def match(
    file: Path | None = None,
    /,
    *,
    type: str | None = None,
    depth: values.Depth | None = None,
    drop: values.PositiveLength | None = None,
    rake: values.Rake = 0.0,
    pile: str | None = None,
    project: Project = None,
    units: Units | None = None,
    json: Json = False,
    config: Config = None,
) -> None:
    """Measure energy, stress and static resistance from traces, by the wave equation.

    Parameters
    ----------
    file
        A CSV with the columns time_s and position_mm, gzipped or not. The mean of its blows is
        fitted, with the settings' hammer. Nothing is stored.
    type
        The pile type, where the settings have several.
    depth
        Of the toe below ground, at these blows.
    drop
        The stated drop to compare with. Default: the hammer's.
    pile
        In place of a file: fit each sound series of this pile that has no fit yet, and store it.
    units
        The units of the result.
    """
    if pile is not None and not (file or type or depth is not None or drop or rake):
        _match_pile(pile, project, units, config, json=json)
        return
    if file is None or depth is None or pile is not None:
        raise InputError("Give a trace file with its --depth, or else --pile alone.")
    settings = with_rigs_hammer(load_settings(config, judges=False))
    inputs = plant_of(settings, type, depth).changed(rake=rake)
    blows, trace = _mean_of_file(file)
    found = fit(setup_of(inputs, depth), trace).match
    stated = inputs.impact(drop or inputs.hammer.drop, depth).delivered_energy
    share = found.impact.value / stated if found.impact else None
    if json:
        print_json({**matches.match_document(found, share), "blows": blows})
        return
    words = Words(settings.display.language, units or settings.display.units)
    set_ = words.quantity(trace.set if trace else None, Measure.SET)
    facts = [(words.say("Blows"), words.number(blows)), (words.say("Mean set"), set_)]
    facts += matches.match_facts(found, share, words)
    width = max(len(label) for label, _ in facts)
    print(*(f"{label:{width}}  {text}" for label, text in facts), "", sep="\n")
    if share is not None and share < LEAST_ENERGY:
        print(words.say("The ram gives far less than its stated drop."))
    limit = inputs.pile.compression_limit
    if limit and found.compression and found.compression.value > limit:
        print(words.say("The compression is above the pile's limit."))
    print(words.say(matches.MODELS_ONLY))


def _mean_of_file(file: Path) -> tuple[int, MeanTrace | None]:
    """How many sound blows it has, and their mean."""
    detector = Detector()
    events = [event for samples in read_trace(file) for event in detector.feed(samples)]
    lines, sets = [], []
    for blow in (*events, *detector.finish()):
        if isinstance(blow, Blow) and blow.trace and not doubts_among(blow.flags):
            way = blow.trace.position_mm / 1000
            time = blow.trace.start_s + blow.trace.interval_s * np.arange(len(way), dtype=float)
            lines.append(Line(time, way))
            sets.append((blow.set_mm or 0.0) / 1000)
    return len(lines), mean_trace(lines, fmean(sets)) if lines else None


def _match_pile(
    pile: str, project: str | None, units: Units | None, config: Path | None, *, json: bool
) -> None:
    from logger.cli.pile.show import print_pile
    from logger.record.operations.fits import fit_pile

    with open_record(config) as record:
        key = record.key(pile, project)
        fit_pile(record, key)
        with record.read() as view:
            detail = view.pile(key)
        words = record.words(units=units, project=key.project)
        if json:
            rows = [
                {"drive": number, "series": series.number, **found}
                for number, drive in enumerate(detail.drives, 1)
                for series in drive.series
                if (found := matches.series_document(series))
            ]
            print_json({"pile": key.pile, "series": rows})
            return
        print_pile(record, detail.summary)
    for number, drive in enumerate(detail.drives, 1):
        print(f"\n{words.say('Drive {number}', number=number)}")
        if fitted := [series for series in drive.series if matches.match_of(series)]:
            print_table(matches.headings(words), (matches.row(each, words) for each in fitted))
        else:
            print(words.say(matches.NO_FITS))
    print(f"\n{words.say(matches.MODELS_ONLY)}")
