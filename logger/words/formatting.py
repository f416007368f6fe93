"""One reader's language, units and time zone."""

from dataclasses import dataclass
from datetime import UTC, datetime, tzinfo
from functools import cached_property

from logger.errors import RammlogError
from logger.words.catalog import Language, translations
from logger.words.conventions import Conventions, conventions_of
from logger.words.measures import Measure, Units

UNKNOWN = "–"


@dataclass(frozen=True)
class Words:
    language: Language = "en"
    units: Units = "si"
    zone: tzinfo = UTC

    @cached_property
    def conventions(self) -> Conventions:
        return conventions_of(self.language)

    @cached_property
    def _number_marks(self) -> dict[int, int]:
        """A table for str.translate, of the marks that differ from Python's."""
        marks = str.maketrans(".,", self.conventions.decimal_mark + self.conventions.thousands_mark)
        return {old: new for old, new in marks.items() if old != new}

    def say(self, template: str, /, **values: object) -> str:
        """The English `template` in the reader's language, with its `{values}` put in."""
        translated = translations(self.language).get(template, template)
        return translated.format(**values) if values else translated

    def plural(self, one: str, many: str, count: int, /, **values: object) -> str:
        """The template that fits `count`, with `{count}` and its other `{values}` put in."""
        template = one if self.conventions.is_singular(count) else many
        return self.say(template, count=self.number(count), **values)

    def blows(self, count: int) -> str:
        """A count of blows, such as "1 blow" or "1,200 blows"."""
        return self.plural("{count} blow", "{count} blows", count)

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
        return text.translate(self._number_marks) if self._number_marks else text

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
        pattern = self.conventions.strftime_date
        return UNKNOWN if time is None else self.local(time).strftime(pattern)

    def clock(self, time: datetime | None) -> str:
        return UNKNOWN if time is None else self.local(time).strftime("%H:%M:%S")

    def moment(self, time: datetime | None) -> str:
        return UNKNOWN if time is None else f"{self.date(time)} {self.clock(time)}"
