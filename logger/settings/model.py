"""What a settings file may hold. docs/settings.md describes each key."""

from pathlib import Path
from typing import Annotated, Literal, Self
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from pydantic import AfterValidator, Field, PrivateAttr, field_validator, model_validator

from logger.engineering.inputs.criteria import Criteria
from logger.engineering.plant.hammer import Hammer
from logger.engineering.plant.pile import Pile
from logger.engineering.site.as_built import Tolerances
from logger.errors import InputError
from logger.settings.design import DesignSettings
from logger.settings.gauges import GaugeSettings, check_gauges
from logger.settings.mqtt import MqttSettings
from logger.settings.paths import SettingsPath
from logger.settings.report import ReportSettings
from logger.validation.base import Model, Name, Text
from logger.validation.quantities import Dimension, quantity
from logger.validation.units import FOOT
from logger.words import Language, Units

DEFAULT_INCREMENTS: dict[Units, float] = {"si": 0.25, "us": FOOT}


def _known_zone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise InputError(f'"{name}" is no time zone: write it like "Europe/Berlin"') from None
    return name


class Project(Model):
    id: Name
    name: Text = ""
    site: Text = ""
    contract: Text = ""
    contractor: Text = ""
    client: Text = ""
    timezone: Annotated[str, AfterValidator(_known_zone)] | None = None


class Rig(Model):
    id: Name
    hammer: Name
    crew: Annotated[int, Field(ge=1, le=200)] | None = None


class RecordSettings(Model):
    path: SettingsPath | None = None
    url: str | None = Field(default=None, repr=False)

    @model_validator(mode="after")
    def _has_one_place(self) -> Self:
        if (self.path is None) == (self.url is None):
            raise InputError('give either path = "site.db" or a database url')
        return self


class PileType(Pile):
    criteria: Criteria | None = None  # what differs from the site's

    @property
    def pile(self) -> Pile:
        return Pile(**{name: getattr(self, name) for name in Pile.model_fields})


class Display(Model):
    language: Language = "en"
    units: Units = "si"
    theme: Literal["dark", "light"] = "dark"
    increment: Annotated[float, Field(ge=0.01, le=10), quantity(Dimension.LENGTH)] | None = None


class Settings(Model):
    record: RecordSettings
    project: Project | None = None
    rig: Rig | None = None
    hammers: dict[Name, Hammer] = Field(default_factory=dict)
    pile_types: dict[Name, PileType] = Field(default_factory=dict)
    criteria: Criteria = Field(default_factory=Criteria)
    gauges: list[GaugeSettings] = Field(default_factory=list)
    mqtt: MqttSettings | None = None
    display: Display = Field(default_factory=Display)
    design: DesignSettings = Field(default_factory=DesignSettings)
    report: ReportSettings = Field(default_factory=ReportSettings)
    tolerances: Tolerances | None = None
    _file: Path = PrivateAttr(default=Path("site.toml"))

    @field_validator("gauges")
    @classmethod
    def _gauges_fit_together(cls, gauges: list[GaugeSettings]) -> list[GaugeSettings]:
        check_gauges(gauges)
        return gauges

    @model_validator(mode="after")
    def _rig_is_whole(self) -> Self:
        if self.rig and self.project is None:
            raise InputError('a [rig] needs its [project], with id = "..."')
        if self.rig and self.rig.hammer not in self.hammers:
            known = ", ".join(self.hammers) or "none"
            raise InputError(
                f"rig.hammer: there is no [hammers.{self.rig.hammer}]; the hammers are: {known}"
            )
        return self

    @property
    def file(self) -> Path:
        return self._file

    @property
    def increment(self) -> float:
        return self.display.increment or DEFAULT_INCREMENTS[self.display.units]

    def site(self) -> tuple[Project, Rig]:
        """Project and rig, which an office's settings do not have."""
        if self.project is None or self.rig is None:
            raise InputError("{file} has no [rig]: this step belongs on site", file=self.file)
        return self.project, self.rig

    def type_named(self, name: str) -> str:
        """The key of a pile type, in whatever case a schedule spells it."""
        name = name.strip()
        is_open = self.rig is None and not self.pile_types  # An office need not know the types.
        if name in self.pile_types or is_open:
            return name
        matches = [key for key in self.pile_types if key.casefold() == name.casefold()]
        if len(matches) != 1:
            raise InputError(
                'There is no pile type "{name}". {file} has: {known}',
                name=name,
                file=self.file,
                known=", ".join(self.pile_types) or "–",
            )
        return matches[0]

    def hammer_named(self, name: str) -> Hammer:
        if name not in self.hammers:
            raise InputError(
                'There is no hammer "{name}". {file} has: {known}',
                name=name,
                file=self.file,
                known=", ".join(self.hammers) or "–",
            )
        return self.hammers[name]

    def criteria_for(self, pile_type: str) -> Criteria:
        own = self.pile_types[pile_type].criteria
        if own is None:
            return self.criteria
        changes = {name: getattr(own, name) for name in own.model_fields_set}
        if own.required is not None:
            changes = {
                "required_resistance": None,
                "working_load": None,
                "safety_factor": None,
            } | changes
        return self.criteria.changed(**changes)
