"""The one table of protocols, from which settings, service and commands take theirs.

To add one, write its codec with a `build` function, a simulator if you like, and a row here.
This module is plain data. It names code by text, so that reading settings loads no NumPy.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

_RF60X_BITS = 44  # of one result on the line
_RF60X_USUAL_BITS = 48  # leaves the line some room
_RF60X_SLOWEST_HZ = 16  # its period is 16 bits of microseconds


@dataclass(frozen=True)
class CodecOptions:
    """What a codec is built from: the settings of one gauge, in seconds and millimetres."""

    protocol: str
    rate_hz: float  # 0 where the gauge chooses its own
    range_mm: float | None
    count_mm: float | None = None
    no_target: float | None = None
    baud: int = 115200
    address: int = 1
    columns: tuple[tuple[str, float], ...] = ()  # each one's role and scale
    separator: str = ","
    checksum: bool = False
    function: int = 3
    first_register: int = 0
    value_type: str = "uint32"
    low_word_first: bool = False
    heartbeat_s: float | None = None
    averaging_off: bool = False  # the user says so, for a gauge that cannot be asked


@dataclass(frozen=True)
class ProtocolRow:
    codec: str  # its module in this package
    keys: tuple[str, ...]  # the settings that it has beyond those of all gauges
    defaults: Mapping[str, object] = field(default_factory=dict)  # as it leaves the factory
    usual_rate_hz: Callable[[int], float] | None = None  # by baud, if it must be told a rate
    check: Callable[[CodecOptions], None] | None = None  # raises ValueError
    slow: bool = False  # of two gauges, it is the one for the depth
    bare_bytes: bool = False  # a file of its bytes can be read with only a range and a rate
    simulator: str | None = None  # module and class in firmware_bridge.simulator


def _check_rf60x(options: CodecOptions) -> None:
    if options.address > 127:
        raise ValueError("`address` of an RF60x is at most 127")
    most_hz = options.baud // _RF60X_BITS
    if not _RF60X_SLOWEST_HZ <= options.rate_hz <= most_hz:
        raise ValueError(
            f"`rate` must be from {_RF60X_SLOWEST_HZ} to {most_hz} Hz at {options.baud} baud: "
            "change it, or raise `baud`"
        )


def _check_modbus(options: CodecOptions) -> None:
    if options.count_mm is None:
        raise ValueError('`scale` is missing: give the length of one count, such as "0.1 mm"')
    if options.address == 0:
        raise ValueError("`address` 0 is a broadcast, which no device answers: give 1 to 247")


def _optoncdt(simulator: str) -> ProtocolRow:
    return ProtocolRow(
        codec="optoncdt",
        keys=("rate", "range", "averaging"),
        defaults={"baud": 921600},
        usual_rate_hz=lambda _: 4000,
        bare_bytes=True,
        simulator=simulator,
    )


PROTOCOLS = {
    "lines": ProtocolRow(
        codec="lines",
        keys=(
            "columns",
            "separator",
            "checksum",
            "rate",
            "range",
            "scale",
            "no_target",
            "heartbeat",
        ),
        simulator="text_gauges:LinesGauge",
    ),
    "optoncdt-1420": _optoncdt("lasers:OptoNcdtGauge"),
    "optoncdt-1750": _optoncdt("lasers:OptoNcdt1750Gauge"),
    "optoncdt-1900": _optoncdt("lasers:OptoNcdt1900Gauge"),
    "rf60x": ProtocolRow(
        codec="rf60x",
        keys=("rate", "range", "address", "averaging"),
        defaults={"parity": "even"},  # its factory baud is too slow, so the codec raises it
        usual_rate_hz=lambda baud: min(2000, baud // _RF60X_USUAL_BITS),
        check=_check_rf60x,
        bare_bytes=True,
        simulator="lasers:Rf60xGauge",
    ),
    "dimetix": ProtocolRow(
        codec="dimetix",
        keys=("address",),
        defaults={"baud": 19200, "data_bits": 7, "parity": "even", "address": 0},
        slow=True,
        simulator="text_gauges:DimetixGauge",
    ),
    "modbus": ProtocolRow(
        codec="modbus",
        keys=(
            *("rate", "range", "scale", "no_target", "address"),
            *("function", "first_register", "value_type", "word_order"),
        ),
        defaults={"baud": 9600},
        usual_rate_hz=lambda _: 20,
        check=_check_modbus,
        slow=True,
        simulator="encoder:ModbusGauge",
    ),
}

SIMULATORS = {name: row.simulator for name, row in PROTOCOLS.items() if row.simulator}
SIMULATORS["blow-lines"] = "text_gauges:BlowReporter"  # a `lines` gauge that reports each blow

# The choices that settings and commands offer. A type checker cannot compute them.
if TYPE_CHECKING:
    ProtocolName = str
    BareBytesName = str
    SimulatorName = str
    SlowSimulatorName = str
else:
    ProtocolName = Literal[*PROTOCOLS]
    BareBytesName = Literal[*(name for name, row in PROTOCOLS.items() if row.bare_bytes)]
    SimulatorName = Literal[*SIMULATORS]
    SlowSimulatorName = Literal[*(n for n, row in PROTOCOLS.items() if row.simulator and row.slow)]
