"""`rammlog demo`: simulator, service, broker, office and dashboard together."""

import re
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

from firmware_bridge.simulator import SimulatedRig
from logger.cli.common.options import open_record
from logger.cli.demo import foreman, site
from logger.cli.demo.broker import EmbeddedBroker
from logger.cli.demo.children import child
from logger.cli.demo.history import History
from logger.cli.pile.show import print_register
from logger.errors import CheckError
from logger.record import Record
from logger.record.service_link.health import unwatched
from logger.supervision import stop_on_signals
from logger.sync.rig.progress import traces_wait

HEADLESS_PILES = 4
LIVE_PILES = 24
_START_S = 60.0
_SYNC_S = 60.0


def demo(*, headless: bool = False, dir: Path | None = None) -> None:
    """Run the whole chain on a simulated rig.

    Parameters
    ----------
    headless
        Drive a few piles flat out, print the register and exit. The default with no terminal.
    dir
        Keep the settings and records in this folder. Default: a scratch folder that is removed.
    """
    headless = headless or not (sys.stdin and sys.stdin.isatty() and sys.stdout.isatty())
    # Asked between steps: raised within a library, an interrupt may be swallowed or disguised.
    stop = stop_on_signals().is_set
    with ExitStack() as stack:
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="rammlog-demo-")))
        folder = dir or scratch
        site.check_free(folder)
        broker = stack.enter_context(EmbeddedBroker())
        rig = stack.enter_context(SimulatedRig(scratch / "gauge"))
        settings = site.write_site(folder, rig, broker.port)
        record = stack.enter_context(open_record(settings))
        office_settings = site.write_office(folder, broker.port)
        office_log, log = folder / "office.log", folder / "service.log"
        office = stack.enter_context(
            child(["office", "--config", str(office_settings)], office_log)
        )
        history = None if headless else History(record.settings)
        if history:
            piles = history.write_day(LIVE_PILES, time.time())
        else:
            piles = site.plan_piles(record, HEADLESS_PILES)
        with child(["run", "--config", str(settings)], log) as service:
            heard = rig.wait_for_reader(_START_S, lambda: stop() or service.poll() is not None)
            _end_on(stop)
            if not heard:
                raise CheckError(f"The service did not start: {log.read_text().strip()}")
            if history is None:
                foreman.drive_flat_out(record, rig, piles, stop)
            else:
                _wait_until_measuring(record, rig, stop)
                history.write_upper_part(piles[0], time.time())
                _show(record, rig, stop)
            synced = _synced(record, give_up=lambda: stop() or office.poll() is not None)
            _end_on(stop)
            if not synced:
                raise CheckError(f"The office did not get the record: {office_log.read_text()}")
        with open_record(office_settings) as received, received.read() as view:
            print_register([pile for pile in view.register() if pile.started], record.words())
            print(f"This is the office's register: {view.revision():,} entries came by MQTT.")
    if dir:
        print(f"Both records are kept. Try: rammlog pile show P1 --config {settings}")
        print(f"or, in the office: rammlog dashboard --config {office_settings}")


def _end_on(stop: Callable[[], bool]) -> None:
    if stop():
        raise KeyboardInterrupt


def _wait_until_measuring(record: Record, rig: SimulatedRig, stop: Callable[[], bool]) -> None:
    """A pile that is opened before that would begin with a gap."""
    deadline_s = time.monotonic() + _START_S
    while unwatched(record, closing=True) and time.monotonic() < deadline_s and not stop():
        rig.idle(0.1, stop=stop)


def _synced(record: Record, give_up: Callable[[], bool]) -> bool:
    deadline_s = time.monotonic() + _SYNC_S
    while time.monotonic() < deadline_s and not give_up():
        with record.read() as view:
            if not view.unsynced() and not traces_wait(view):
                return True
        time.sleep(0.1)
    return False


class _WebAddress:
    """Gives the web view's address, once its log has named it."""

    def __init__(self, log: Path) -> None:
        self._log = log
        self._address: str | None = None

    def __call__(self) -> str | None:
        if self._address is None:
            found = re.search(r"http://\S+/", self._log.read_text(errors="replace"))
            self._address = found[0] if found else None
        return self._address


def _show(record: Record, rig: SimulatedRig, stop: Callable[[], bool]) -> None:
    from logger.dashboard import run_dashboard

    stopping = threading.Event()
    crew = threading.Thread(target=foreman.drive_live, args=(record, rig, stopping.is_set))
    crew.start()
    settings = record.settings.file
    log = settings.with_name("web.log")
    try:
        with child(["web", "--port", "0", "--config", str(settings)], log):
            run_dashboard(record, stop=stop, note=_WebAddress(log))
    finally:
        stopping.set()
        crew.join()
