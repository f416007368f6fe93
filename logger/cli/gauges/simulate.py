"""`rammlog simulate`: a rig with no hardware."""

import json
import math
import signal
import sys
import threading
from contextlib import ExitStack
from itertools import count, islice
from pathlib import Path
from typing import TYPE_CHECKING, Literal, get_args

from firmware_bridge.protocols.table import SimulatorName, SlowSimulatorName
from logger.cli.common import values
from logger.errors import InputError

if TYPE_CHECKING:
    from firmware_bridge.simulator import Faults, SimulatedRig, TrueBlow

Fault = Literal["slack-hammer", "broken-pile", "blind-peaks", "obstruction"]
GaugeFault = Literal[
    "averaging", "locked-averaging", "wrong-rate", "lost-bytes", "dark-target", "dies"
]


def simulate(
    *,
    protocol: SimulatorName = "lines",
    depth_gauge: SlowSimulatorName | None = None,
    link: Path = Path("simulated-gauge"),
    socket: int | None = None,
    piles: int | None = None,
    blows: int | None = None,
    speed: values.Number = 1.0,
    pause: values.Number = 15.0,
    fault: Fault | None = None,
    fault_from: int = 15,
    gauge_fault: GaugeFault | None = None,
    seed: int = 0,
) -> None:
    """Drive simulated piles, and send a gauge's bytes to a port that `rammlog run` can read.

    Driving begins when the port is opened. Each blow read from it is marked SIMULATED.

    Parameters
    ----------
    protocol
        The gauge to play; blow-lines is a `lines` gauge that reports each blow itself.
    depth_gauge
        Play this one too, for the depth, on a second port.
    link
        The port's name: a link to a pseudo-terminal.
    socket
        Serve on this TCP port of 127.0.0.1 instead; 0 takes a free one.
    piles
        How many piles to drive. Without it, until Ctrl-C.
    blows
        The most blows on each pile. Without it, each is driven to refusal.
    speed
        A multiple of real time; 0 is as fast as the reader takes it. With dimetix or modbus,
        which have no clock, it is always real time.
    pause
        Seconds of the rig's time before each pile, in which to open its drive.
    fault
        What goes wrong on each pile.
    fault_from
        The blow at which the fault begins.
    gauge_fault
        How the gauge misbehaves. Each fits only some protocols; see the manual.
    seed
        The same seed gives the same piles.
    """
    from firmware_bridge.simulator import START_DEPTH_M

    _check_not_negative(piles=piles, blows=blows, speed=speed, pause=pause, seed=seed)
    if 0 < speed < 0.01:
        raise InputError("--speed: give at least 0.01, or 0 for flat out")
    stopping = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stopping.set())
    with ExitStack() as stack:
        rig = _open_rig(stack, protocol, depth_gauge, link.absolute(), socket, seed)
        if gauge_fault:
            _misbehave(rig, gauge_fault, protocol)
        _print_settings(rig)
        rig.wait_for_reader(stop=stopping.is_set)
        for pile in islice(count(1), piles):
            if stopping.is_set():
                break
            _say(f"Pile {pile} stands at {START_DEPTH_M} m; the hammer starts in {pause:g} s.")
            rig.idle(pause, speed or None, stopping.is_set)
            faults = _faults(fault, fault_from)
            _print_truth(
                rig.drive(pile, speed or None, stopping.is_set, faults=faults, blows=blows)
            )
            rig.gauge.dead = gauge_fault == "dies"


def _open_rig(
    stack: ExitStack,
    gauge: SimulatorName,
    depth: SlowSimulatorName | None,
    link: Path,
    socket: int | None,
    seed: int,
) -> "SimulatedRig":
    from firmware_bridge.simulator import GAUGES, SimulatedRig

    if depth and gauge in get_args(SlowSimulatorName):
        raise InputError("--depth-gauge goes with a fast --protocol, which counts the blows")
    on_pty = socket is None
    try:
        rig = SimulatedRig(
            link if on_pty else None, seed, gauge=GAUGES[gauge](), socket_number=socket or 0
        )
        stack.enter_context(rig)
        if depth:
            rig.add_gauge(GAUGES[depth](), Path(f"{link}-depth") if on_pty else None)
    except (OSError, OverflowError) as error:
        option = "--link" if on_pty else "--socket"
        raise InputError(f"{option}: cannot make the port: {error}") from error
    return rig


def _misbehave(rig: "SimulatedRig", fault: GaugeFault, protocol: str) -> None:
    from firmware_bridge.simulator.misbehaviour import misbehave

    if not misbehave(rig.gauge, fault):
        raise InputError(f"--gauge-fault: {fault} does not go with --protocol {protocol}")


def _check_not_negative(**numbers: float | None) -> None:
    for name, number in numbers.items():
        if number is not None and not 0 <= number < math.inf:
            raise InputError(f"--{name}: give a number of 0 or more, not {number}")


def _faults(fault: Fault | None, first: int) -> "Faults":
    from firmware_bridge.simulator import Faults

    return Faults(
        slack_from=first if fault == "slack-hammer" else None,
        broken_from=first if fault == "broken-pile" else None,
        blind_from=first if fault == "blind-peaks" else None,
        obstruction_from=first if fault == "obstruction" else None,
    )


def _print_settings(rig: "SimulatedRig") -> None:
    print(*(table["port"] for table in rig.gauge_settings()), sep="\n", flush=True)
    _say("Put this into site.toml, in place of its gauges, and start `rammlog run`:")
    for table in rig.gauge_settings():
        _say("\n[[gauges]]")
        for key, value in {**table, "simulated": True}.items():
            _say(f"{key} = {json.dumps(value, ensure_ascii=False)}")
    _say("")


def _print_truth(truth: "list[TrueBlow]") -> None:
    if truth:
        last = truth[-1]
        _say(
            f"  {len(truth)} blows to {last.depth_m:.3f} m; the last set was {last.set_mm:.1f} mm."
        )


def _say(text: str) -> None:
    """Standard output holds the ports alone, for scripts."""
    print(text, file=sys.stderr, flush=True)
