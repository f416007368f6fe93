"""One reader's language, units and time zone."""

from dataclasses import dataclass
from datetime import UTC, datetime, tzinfo

from logger.errors import RammlogError
from logger.words.catalog import Language, translations
from logger.words.measures import Measure, Units

UNKNOWN = "–"
_GERMAN_MARKS = str.maketrans(",.", ".,")


@dataclass(frozen=True)
class Words:
    language: Language = "en"
    units: Units = "si"
    zone: tzinfo = UTC

    def say(self, template: str, /, **values: object) -> str:
        """The English `template` in the reader's language, with its `{values}` put in."""
        translated = translations(self.language).get(template, template)
        return translated.format(**values) if values else translated

    def error(self, error: RammlogError) -> str:
        values = {
            name: self.error(value) if isinstance(value, RammlogError) else value
            for name, value in error.values.items()
        }
        return self.say(error.template, **values)

    def number(self, value: float | None, digits: int = 0, *, grouped: bool = True) -> str:
        if value is None:
            return UNKNOWN
        text = f"{value:z{',' if grouped else ''}.{digits}f}"
        return text.translate(_GERMAN_MARKS) if self.language == "de" else text

    def symbol(self, measure: Measure) -> str:
        return measure.unit(self.units).symbol

    def convert(self, value: float, measure: Measure) -> float:
        """An SI value in the reader's unit."""
        return value / measure.unit(self.units).factor

    def figure(self, value: float | None, measure: Measure, *, grouped: bool = True) -> str:
        """An SI value in the reader's unit, without its symbol."""
        if value is None:
            return UNKNOWN
        digits = measure.unit(self.units).digits
        return self.number(self.convert(value, measure), digits, grouped=grouped)

    def quantity(self, value: float | None, measure: Measure) -> str:
        return UNKNOWN if value is None else f"{self.figure(value, measure)} {self.symbol(measure)}"

    def heading(self, template: str, measure: Measure) -> str:
        return f"{self.say(template)} [{self.symbol(measure)}]"

    def local(self, time: datetime) -> datetime:
        return time.astimezone(self.zone)

    def date(self, time: datetime | None) -> str:
        pattern = "%d.%m.%Y" if self.language == "de" else "%Y-%m-%d"
        return UNKNOWN if time is None else self.local(time).strftime(pattern)

    def clock(self, time: datetime | None) -> str:
        return UNKNOWN if time is None else self.local(time).strftime("%H:%M:%S")

    def moment(self, time: datetime | None) -> str:
        return UNKNOWN if time is None else f"{self.date(time)} {self.clock(time)}"
