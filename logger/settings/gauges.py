"""The [[gauges]] tables of a site. docs/gauges.md describes each key."""

from collections.abc import Sequence
from datetime import date
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from firmware_bridge.protocols.table import PROTOCOLS, CodecOptions, ProtocolName
from logger.settings.gauge_columns import check_roles, column_scale
from logger.validation.base import Model, Name, Text
from logger.validation.quantities import Duration, Frequency, Length, PositiveLength

_URL_SCHEMES = ("socket", "rfc2217", "hwgrep")
_PROTOCOL_KEYS = {key for row in PROTOCOLS.values() for key in row.keys}


class GaugeSettings(Model):
    protocol: ProtocolName
    port: Text
    name: Name | None = None
    serial_number: Name | None = None
    calibrated: date | None = None
    simulated: bool = False
    role: Literal["blows", "depth"] | None = None
    direction: Literal["down", "up"] = "down"  # where the pile goes as the reading grows
    capture: Text | None = None  # a folder
    capture_mb: int = Field(default=200, ge=5, le=1_000_000)

    baud: int = Field(default=115200, ge=300, le=12_000_000)
    data_bits: Literal[7, 8] = 8
    parity: Literal["none", "even", "odd"] = "none"
    stop_bits: Literal[1, 2] = 1
    address: int = Field(default=1, ge=0, le=247)

    rate: Frequency | None = None
    range: PositiveLength | None = None
    scale: Annotated[Length, Field(gt=0)] | None = None  # of one count
    no_target: float | None = None  # the number that stands for no reading
    averaging: Literal["off"] | None = None  # the user's word, for a gauge that cannot be asked

    columns: tuple[str, ...] = ("time_us", "position_mm")
    separator: str = ","
    checksum: Literal["none", "xor"] = "none"
    heartbeat: Duration | None = None

    function: Literal[3, 4] = 3
    first_register: int = Field(default=0, ge=0, le=65534)
    value_type: Literal["int16", "uint16", "int32", "uint32", "float32"] = "uint32"
    word_order: Literal["high-first", "low-first"] = "high-first"

    @property
    def shown_name(self) -> str:
        return self.name or self.protocol

    @property
    def reports_blows(self) -> bool:
        return any(role == "set" for role, _ in self.column_scales())

    @property
    def asked_rate_hz(self) -> float:
        """The rate as stated, or else the protocol's usual one. 0 if the gauge chooses its own."""
        usual_rate_hz = PROTOCOLS[self.protocol].usual_rate_hz
        return self.rate or (usual_rate_hz(self.baud) if usual_rate_hz else 0.0)

    def codec_options(self) -> CodecOptions:
        return CodecOptions(
            protocol=self.protocol,
            rate_hz=self.asked_rate_hz,
            range_mm=self.range * 1000 if self.range else None,
            count_mm=self.scale * 1000 if self.scale else None,
            no_target=self.no_target,
            baud=self.baud,
            address=self.address,
            columns=tuple(self.column_scales()),
            separator=self.separator,
            checksum=self.checksum == "xor",
            function=self.function,
            first_register=self.first_register,
            value_type=self.value_type,
            low_word_first=self.word_order == "low-first",
            heartbeat_s=self.heartbeat,
            averaging_off=self.averaging == "off",
        )

    def column_scales(self) -> list[tuple[str, float]]:
        """Each column's role, and its factor to seconds or millimetres."""
        return [column_scale(name, self.scale) for name in self.columns]

    def describe(self) -> dict[str, str]:
        """What the record keeps of this gauge."""
        facts = {
            "name": self.name,
            "protocol": self.protocol,
            "port": self.port,
            "role": self.role,
            "serial_number": self.serial_number,
            "calibrated": self.calibrated.isoformat() if self.calibrated else None,
            "rate": f"{self.rate:g} Hz" if self.rate else None,
            "range": f"{self.range * 1000:g} mm" if self.range else None,
            "scale": f"{self.scale * 1000:g} mm" if self.scale else None,
            "simulated": "yes" if self.simulated else None,
        }
        return {key: value for key, value in facts.items() if value is not None}

    @model_validator(mode="before")
    @classmethod
    def _with_factory_settings(cls, table: Any) -> Any:
        if not isinstance(table, dict):
            return table
        row = PROTOCOLS.get(str(table.get("protocol")))
        return {**row.defaults, **table} if row else table

    @field_validator("port")
    @classmethod
    def _known_kind_of_port(cls, port: str) -> str:
        scheme, is_url, _ = port.partition("://")
        if not port or (is_url and scheme not in _URL_SCHEMES):
            raise ValueError(
                'give a device such as "/dev/ttyUSB0" or "COM3", or "socket://HOST:PORT"'
            )
        return port

    @field_validator("separator")
    @classmethod
    def _one_character(cls, separator: str) -> str:
        if len(separator) != 1 or separator not in ",;\t |:/":
            raise ValueError('give one of "," ";" "\\t" " " "|" ":" "/"')
        return separator

    @model_validator(mode="after")
    def _fits_its_protocol(self) -> Self:
        row = PROTOCOLS[self.protocol]
        for key in sorted(_PROTOCOL_KEYS.difference(row.keys)):
            if getattr(self, key) != type(self).model_fields[key].default:
                raise ValueError(f'`{key}` means nothing to protocol "{self.protocol}": remove it')
        check_roles([role for role, _ in self.column_scales()], has_rate=self.rate is not None)
        if self.reports_blows and (self.role == "depth" or self.direction == "up"):
            raise ValueError("a gauge that reports blows has no `direction` and gives no depth")
        if self.heartbeat is not None and not (self.reports_blows and 0.1 <= self.heartbeat <= 60):
            raise ValueError('`heartbeat` is for a gauge that reports blows: "0.1 s" to "60 s"')
        if row.check:
            row.check(self.codec_options())
        return self


def depth_gauge(gauges: Sequence[GaugeSettings]) -> GaugeSettings | None:
    """The one of two that gives the depth: by its `role`, or else the slow one."""

    if len(gauges) != 2 or _depth_rank(gauges[0]) == _depth_rank(gauges[1]):
        return None
    return max(gauges, key=_depth_rank)


def _depth_rank(gauge: GaugeSettings) -> int:
    """The higher, the sooner a gauge is taken for the depth."""
    if gauge.role is None:
        return 2 if PROTOCOLS[gauge.protocol].slow else 1
    return 3 if gauge.role == "depth" else 0


def check_gauges(gauges: list[GaugeSettings]) -> None:
    """Raise ValueError if these gauges cannot work together."""
    if len(gauges) > 2:
        raise ValueError("a rig has at most two gauges: one for the blows and one for the depth")
    if len(gauges) == 1 and gauges[0].role == "depth":
        raise ValueError('a gauge with role = "depth" needs a second one that counts the blows')
    if len(gauges) == 2:
        if gauges[0].port == gauges[1].port:
            raise ValueError(f"both gauges have the port {gauges[0].port}: give each its own")
        depth = depth_gauge(gauges)
        if depth is None or depth.reports_blows:
            raise ValueError(
                "one of two gauges counts the blows, and the other reads the position: "
                'give that one alone role = "depth"'
            )
