"""The `rammlog` command. Each command's module is loaded only when it is called."""

import gc
import io
import logging
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib.metadata import version

from cyclopts import App, CycloptsError, Parameter

from logger.errors import InputError, RammlogError

# name: where it is, and its line in the help
COMMANDS = {
    "demo": ("demo:demo", "The whole chain on a simulated rig."),
    "init": ("files.init:init", "Write a commented site to start from."),
    "run": ("services.run:run", "The service: read the gauges and keep the record."),
    "dashboard": ("services.dashboard:dashboard", "The live screen and the register."),
    "web": ("services.web:web", "Show the record in a browser."),
    "status": ("services.status:status", "How service, gauges and sync are doing."),
    "doctor": ("gauges.doctor:doctor", "Try ports, gauges, disk, clock and broker."),
    "pile": ("pile:app", "Drive a pile, look at it, and decide on it."),
    "fix": ("review.fix:app", "Correct a mistake in the record."),
    "revise": ("review.revise:revise", "Change what a pile, a type or the project must show."),
    "import": ("files.imports:app", "Read a pile schedule or a driving log."),
    "export": ("files.export:export", "Write the register, reports or data."),
    "day": ("files.day:day", "The work of a day, and the daily report to sign."),
    "hammer": ("files.hammer:hammer", "List the hammers, or put another one on the rig."),
    "calc": ("calc:app", "Formulas and static methods."),
    "calibrate": ("review.calibrate:app", "Load tests, and the site's design resistance."),
    "office": ("services.office:office", "Receive the records of all rigs."),
    "sync": ("services.sync:app", "Carry a record to the office with no network."),
    "verify": ("files.maintenance:verify", "Check a record or a dossier."),
    "backup": ("files.maintenance:backup", "Copy the record, also while recording."),
    "restore": ("files.maintenance:restore", "Put a backup in the record's place."),
    "rebuild": ("files.maintenance:rebuild", "Derive all tables anew from the journal."),
    "detect": ("gauges.detect:detect", "Find the blows in a recorded trace."),
    "match": ("gauges.match:match", "Measure energy, stress and resistance from traces."),
    "simulate": ("gauges.simulate:simulate", "A rig with no hardware."),
}


def _app() -> App:
    app = App(
        name="rammlog",
        help="A field logger for pile driving.",
        version=lambda: version("rammlog"),
        default_parameter=Parameter(negative=()),
        result_action="return_value",
    )
    for order, (name, (place, summary)) in enumerate(COMMANDS.items()):
        app.command(f"logger.cli.{place}", name=name, help=summary, sort_key=order)
    return app


def main(arguments: Sequence[str] | None = None) -> int:
    """Returns the exit status: 0 done, 1 a check failed, 2 bad input."""
    # Our matrices are too small to gain by BLAS threads, which cost memory and start-up time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(20_000)  # At Python's 700, a fifth of the start goes to the collector.
    if isinstance(sys.stdout, io.TextIOWrapper):  # A name that it cannot show is no fault.
        sys.stdout.reconfigure(errors="replace")
    logging.basicConfig(format="%(levelname)s %(message)s", level=logging.WARNING)
    for name in ("logger", "firmware_bridge"):
        logging.getLogger(name).setLevel(logging.INFO)
    try:
        status = _app()(arguments, exit_on_error=False, print_error=False)
        sys.stdout.flush()
    except CycloptsError as error:
        return _fail(_refused_arguments(error) + _advice_on_quotes(error), 2)
    except RammlogError as error:
        return _fail(str(error), 2 if isinstance(error, InputError) else 1)
    except ValueError as error:
        return _fail(_refused_value(error), 2)
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        with suppress(OSError):  # Otherwise Python complains once more as it exits.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    return status if isinstance(status, int) else 0


def _refused_arguments(error: CycloptsError) -> str:
    """Words for a command line that could not be read."""
    if isinstance(error.__cause__, InputError) and error.argument:
        return f"{error.argument.name.lower()}: {error.__cause__}"
    return f"{error} See: rammlog {' '.join([*(error.command_chain or ()), '--help'])}"


def _advice_on_quotes(error: CycloptsError) -> str:
    """A line for a quantity that the shell cut in two, as in --length 16 m."""
    from logger.validation.quantities import split_quantity

    whole = split_quantity(error.root_input_tokens or [])
    return f'\nA number and its unit stand in quotes: "{whole}"' if whole else ""


def _refused_value(error: ValueError) -> str:
    """Words for an argument that a model refused. Any other ValueError is a fault of ours."""
    from pydantic import ValidationError

    from logger.validation.messages import faults

    if not isinstance(error, ValidationError):
        raise error
    return str(faults(error)[0][1])


def _fail(message: str, status: int) -> int:
    print(f"rammlog: {message}", file=sys.stderr)
    return status
