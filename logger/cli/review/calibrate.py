"""`rammlog calibrate`."""

from typing import Annotated

from cyclopts import App, Parameter

from logger.cli.calc.results import Result, document, print_figures
from logger.cli.common import values
from logger.cli.common.changes import print_changes
from logger.cli.common.options import By, Config, Json, Project, open_record
from logger.cli.common.output import print_json
from logger.engineering.inputs.drive_inputs import Calibration
from logger.errors import InputError
from logger.record import Record
from logger.record.models.summaries import PileKey
from logger.record.operations import calibration, piles
from logger.record.operations.calibration import SiteResistance, site_resistance
from logger.words import Measure, Words

app = App(name="calibrate", help="Load tests, and the site's design resistance.")

Finished = Annotated[bool, Parameter(help="Also let finished piles gain by it.")]
DryRun = Annotated[bool, Parameter(help="Show what would change, and store nothing.")]


@app.command(sort_key=1)
def load_test(
    pile: str,
    /,
    *,
    resistance: values.Force,
    note: str | None = None,
    by: By = None,
    project: Project = None,
    json: Json = False,
    config: Config = None,
) -> None:
    """Enter a pile's load test, and show what it gives. No verdict changes.

    Parameters
    ----------
    resistance
        The ultimate resistance that the test showed, such as "1900 kN".
    """
    with open_record(config) as record:
        key = record.key(pile, project)
        piles.load_test(record, key, resistance, note=note, by=by)
        _show(record, [key], json=json)


@app.command(sort_key=2)
def show(*, project: Project = None, json: Json = False, config: Config = None) -> None:
    """Every load test, what it gives, and the calibration in force."""
    with open_record(config) as record:
        with record.read() as view:
            tested = [pile.key for pile in view.register(project) if pile.load_test]
        _show(record, tested, json=json)


def _show(record: Record, keys: list[PileKey], *, json: bool) -> None:
    words = _words(record)
    with record.read() as view:
        tests = [calibration.assess(view, key) for key in keys]
    shown = [_figures(test) for test in tests]
    if json:
        print_json({"load_tests": [document(figures, words.units) for figures in shown]})
        return
    for test, figures in zip(tests, shown, strict=True):
        print_figures([each for each in figures if each.value is not None], words)
        if test.finding and test.finding.restitution is None:
            print("No η explains this test, so only a plain factor can be applied: --factor.")
        print()
    if any(test.finding for test in tests):
        print("To apply one: rammlog calibrate apply PILE --by NAME --reason TEXT")
    elif not tests:
        print("No load test was entered.")


def _figures(test: calibration.Assessment) -> list[Result]:
    found = test.finding
    return [
        Result("pile", "Pile", test.key.pile),
        Result("pile_type", "Pile type", test.pile_type),
        Result("hammer", "Hammer", test.hammer),
        Result("load_test", "Load test", test.load, Measure.FORCE),
        Result("formula", "Formula", found.formula.value if found else None),
        Result("series", "On series", found.series if found else None, digits=0),
        Result("predicted", "It gave", found.predicted if found else None, Measure.FORCE),
        Result("restitution", "The test gives η", found.restitution if found else None),
        Result("factor", "Or a factor of", found.factor if found else None),
        Result("why_none", "No calibration", test.why_none),
        Result("in_force", "In force", _described(test.in_force) if test.in_force else None),
    ]


@app.command(sort_key=3)
def apply(
    pile: str,
    /,
    *,
    by: str,
    reason: str,
    factor: bool = False,
    finished: Finished = False,
    dry_run: DryRun = False,
    project: Project = None,
    config: Config = None,
) -> None:
    """Calibrate this pile's type and hammer by its load test.

    Lower values hold at once for every pile. Higher ones hold for open and later drives, and for
    finished piles only with --finished.

    Parameters
    ----------
    factor
        Apply a plain factor instead of η.
    """
    with open_record(config) as record:
        key = record.key(pile, project)
        with record.write(dry_run=dry_run):
            done = calibration.apply(
                record, key, as_factor=factor, finished=finished, by=by, reason=reason
            )
        _print_change(record, done, dry_run=dry_run)


@app.command(sort_key=4)
def withdraw(
    pile: str,
    /,
    *,
    by: str,
    reason: str,
    finished: Finished = False,
    dry_run: DryRun = False,
    project: Project = None,
    config: Config = None,
) -> None:
    """Take back the calibration of this pile's type and hammer.

    Finished piles that it had lowered keep their lower values, unless --finished is given.
    """
    with open_record(config) as record:
        key = record.key(pile, project)
        with record.write(dry_run=dry_run):
            done = calibration.withdraw(record, key, finished=finished, by=by, reason=reason)
        _print_change(record, done, dry_run=dry_run)


def _print_change(record: Record, done: calibration.Change, *, dry_run: bool) -> None:
    words = _words(record)
    now = _described(done.calibration) if done.calibration else "no calibration"
    print(f'Later drives of the type "{done.pile_type}" under the hammer "{done.hammer}": {now}.')
    print_changes(done.piles, words)
    if done.left:
        print(f"Finished piles that keep their values: {done.left}. To raise them: --finished.")
    if done.less_favourable:
        print(f"The load tests of these piles gave less: {', '.join(done.less_favourable)}.")
    if record.settings.rig is None and not dry_run:
        print("The rigs get this with their next sync.")
    if dry_run:
        print("This was a dry run: nothing is stored.")


@app.command(sort_key=5)
def design(*, project: Project = None, json: Json = False, config: Config = None) -> None:
    """The characteristic and design resistance of each pile type, by the [design] factors."""
    with open_record(config) as record:
        words = _words(record)
        with record.read() as view:
            known = [each.id for each in view.projects()]
            if project is not None and project not in known:
                raise InputError(f'There is no project "{project}" in the record.')
            shown = [
                _design_figures(name, each, simulated=view.simulated(name))
                for name in ([project] if project else known)
                for each in site_resistance(view, name, record.settings.design)
            ]
    if json:
        print_json({"pile_types": [document(figures, words.units) for figures in shown]})
        return
    for figures in shown:
        print_figures([each for each in figures if each.value is not None], words)
        print()
    if not shown:
        print("No pile was finished yet.")


def _design_figures(project: str, site: SiteResistance, *, simulated: bool) -> list[Result]:
    return [
        Result("project", "Project", project),
        Result("pile_type", "Pile type", site.pile_type),
        Result("mark", "Mark", "SIMULATED" if simulated else None),
        Result("piles", "Sound piles", site.piles, digits=0),
        Result("left_out", "Left out", site.left_out, digits=0),
        Result("load_tests", "Load tests", site.load_tests, digits=0),
        Result("mean", "Mean resistance", site.mean, Measure.FORCE),
        Result("least", "Least resistance", site.least, Measure.FORCE),
        Result("xi_mean", "ξ₅", site.xi_mean, digits=2),
        Result("xi_least", "ξ₆", site.xi_least, digits=2),
        Result("model_factor", "Model factor", site.model_factor, digits=2),
        Result("gamma", "γ", site.gamma, digits=2),
        Result("characteristic", "Characteristic resistance", site.characteristic, Measure.FORCE),
        Result("design", "Design resistance", site.design, Measure.FORCE),
        Result("why_not", "No design value", site.why_not),
    ]


def _words(record: Record) -> Words:
    return Words(units=record.settings.display.units)


def _described(found: Calibration) -> str:
    eta = found.restitution
    how = f"times {found.factor:.3f}" if eta is None else f"with η = {eta:.3f}"
    return f"{found.formula.label} {how}"
