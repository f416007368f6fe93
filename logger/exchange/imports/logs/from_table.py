"""Set cards and blow-count logs in tables."""

import math
import re
from itertools import pairwise

from logger.errors import InputError
from logger.exchange.imports import vocabulary
from logger.exchange.imports.hints import IGNORE, READ, AmbiguityError, Choice, Hints
from logger.exchange.imports.logs import counting
from logger.exchange.imports.logs.count_cells import count_in, span_in
from logger.exchange.imports.logs.counting import COUNT, RATE, TOTAL
from logger.exchange.imports.logs.model import Count, Log, StatedHammer
from logger.exchange.imports.logs.title_facts import TitleFacts
from logger.exchange.imports.notes import Note
from logger.exchange.imports.preview import FIRST_ROWS, Preview
from logger.exchange.imports.sections import Section, section_of
from logger.exchange.imports.tabular.csv_cells import has_digit
from logger.exchange.imports.tabular.headers import plain
from logger.exchange.imports.tabular.qualifiers import unread_column
from logger.exchange.imports.tabular.sheets import Row, Sheet

# The columns that say how far a series drove the pile.
_SET_KEYS = ("penetration", "set_per_blow", "set")
_SHORTEST_INCREMENT = 0.1
_LOWEST_DROP = 0.1  # m
_OF_THE_PILE = re.compile("diam|width|thick|durchm|breite|dicke", re.IGNORECASE)
_SAME_LENGTH = 0.001  # m


def log_from(sheet: Sheet, pile: str) -> Log:
    notes = sheet.notes()
    section = section_of(sheet, pile, vocabulary.FACTS, notes)
    facts = TitleFacts(sheet, section, notes)
    table = _Table(sheet, section.rows, notes)
    _check_one_drive(sheet, section, has_depths=table.end is not None)
    drops = facts.drops()
    counts = table.counts(drops)
    if "drop" not in sheet.columns and not any(drops):
        _check_unread_drops(sheet)
    if "drop" not in sheet.columns:
        _check_remarks(sheet, section.rows)
    may_be_rate = table.key == COUNT and table.step and not table.set_key
    return Log(
        counts,
        increments=table.set_key is None or _is_evenly_marked(counts),
        levels=table.end == "toe_level" and any(count.end is not None for count in counts),
        length_choices=counting.count_or_rate(sheet) if may_be_rate else [],
        pile_name=section.name or facts.text(vocabulary.PILE),
        pile_length=facts.quantity(vocabulary.PILE_LENGTH),
        hammer=StatedHammer(facts.text(vocabulary.HAMMER), ram=facts.quantity(vocabulary.RAM)),
        ground_level=facts.quantity(vocabulary.GROUND_LEVEL),
        required_resistance=facts.quantity(vocabulary.REQUIRED_RESISTANCE),
        driven=facts.date(),
        notes=notes,
        preview=table.preview(counts),
    )


class _Table:
    """The rows of one pile, read column by column."""

    def __init__(self, sheet: Sheet, rows: list[Row], notes: list[str]) -> None:
        self._sheet, self._rows, self._notes = sheet, rows, notes
        self.key, self.set_key, self.end = (
            _first_of(sheet, keys) for keys in (counting.KEYS, _SET_KEYS, ("depth", "toe_level"))
        )
        if not self.key and not (self.set_key and _blows_meant(sheet, self.set_key)):
            raise sheet.missing(COUNT)
        self.step = counting.counting_length(sheet, self.key) if self.key else None
        if not (self.set_key or self.end or "increment" in sheet.columns):
            raise sheet.missing("depth")
        self._down = -1 if self.end == "toe_level" else 1
        self._spans = [span_in(sheet, row, self.end) if self.end else (None, None) for row in rows]

    def counts(self, drops: list[float | None]) -> list[Count]:
        sheet, rows = self._sheet, self._rows
        self._check_signs()
        cells = [count_in(sheet, row, self.key) if self.key else (None, None) for row in rows]
        figures = [figure for figure, _ in cells]
        if self.key == TOTAL:
            figures = counting.from_totals(sheet, rows, figures)
        counts: list[Count] = []
        for index, (row, drop) in enumerate(zip(rows, drops, strict=True)):
            follows_part = index > 0 and cells[index - 1][1] is not None
            count = self._count(index, figures[index], cells[index][1], follows_part=follows_part)
            counts.append(count._replace(drop=sheet.number(row, "drop") or drop))
        if self.set_key == "penetration" and not self.end:
            _check_not_depths(sheet, counts)
        if self.key == COUNT and all(length is None for _, length in cells):
            is_card = self.set_key is not None and not _is_evenly_marked(counts)
            counted = [figure for figure in figures if figure is not None]
            counting.check_no_total(sheet, counted, self._notes, is_card=is_card)
        if self.key == RATE:
            self._notes.append(Note("The blows of each row follow from its rate and its length."))
        return self._without_unused(counts)

    def _count(
        self, index: int, figure: float | None, part: float | None, *, follows_part: bool
    ) -> Count:
        """`part` is the length that the count's own cell gives, as in 50/3"."""
        sheet, row = self._sheet, self._rows[index]
        needed = self.set_key or self.end or "increment"
        bottom = self._spans[index][1]
        is_given = (bottom if needed == self.end else sheet.number(row, needed)) is not None
        if self.set_key and not self.key and is_given:
            figure = _blows_meant(sheet, self.set_key)
        if figure is not None and not is_given:
            raise sheet.fault(row, needed, _empty())
        length = self._stated_length(index)
        if part is not None:
            length, bottom = part, self._end_of_part(index, part)
        elif self.key == RATE and figure is not None and figure >= 0:
            length = self._length_for_rate(index)
            figure = counting.from_rate(figure, length / (self.step or 1.0))
        elif self.set_key:
            length = _penetration(sheet, row, self.set_key, figure)
        elif length is None:
            length = self.step or (self._advance(index) if follows_part else None)
        elif figure and self.step and abs(length - self.step) > _SAME_LENGTH:
            question = InputError("this row is not as long as the heading says")
            raise sheet.fault(row, COUNT, AmbiguityError(question, counting.count_or_rate(sheet)))
        return Count(
            sheet.place(row),
            self._whole(row, figure),
            end=bottom,
            length=length,
            rebound=sheet.number(row, "rebound"),
            rate=sheet.number(row, "rate") or None,
            remark=sheet.text(row, "remark"),
        )

    def _whole(self, row: Row, figure: float | None) -> int | None:
        if figure is None or (figure >= 0 and figure == int(figure)):
            return None if figure is None else int(figure)
        text = self._sheet.text(row, self.key or COUNT)
        cause = InputError('"{text}" is no count of blows: give a whole number', text=text)
        if self.key == COUNT and self.step and figure > 0:
            cause = AmbiguityError(cause, counting.count_or_rate(self._sheet)[1:])
        raise self._sheet.fault(row, self.key, cause)

    def _stated_length(self, index: int) -> float | None:
        row, (top, bottom) = self._rows[index], self._spans[index]
        if top is None and self.end == "depth":
            top = self._sheet.number(row, "depth_from")
        length = self._sheet.number(row, "increment")
        if length is None and top is not None and bottom is not None:
            return self._down * (bottom - top)
        return length

    def _advance(self, index: int) -> float | None:
        """From the depth that the row before has written to that of this row."""
        if not 0 < index < len(self._spans):
            return None
        top, bottom = self._spans[index - 1][1], self._spans[index][1]
        return None if top is None or bottom is None else self._down * (bottom - top)

    def _length_for_rate(self, index: int) -> float:
        row = self._rows[index]
        if self.set_key:
            length = _penetration(self._sheet, row, self.set_key, 1)
            length = length if _blows_meant(self._sheet, self.set_key) is None else None
        else:
            length = self._stated_length(index) or self._advance(index or 1)
        if not length or length < 0:
            cause = InputError("a rate needs the length of its row: give where the row begins")
            raise self._sheet.fault(row, RATE, cause)
        return length

    def _end_of_part(self, index: int, part: float) -> float | None:
        """Driving stopped within the row's length, so the toe is above the depth that it gives."""
        bottom = self._spans[index][1]
        whole = self._stated_length(index) or self.step or self._advance(index)
        if bottom is None or whole is None or whole <= part:
            return bottom
        advance = self._advance(index)
        if advance is not None and advance < whole:
            whole = max(advance, part)
        return round(bottom - self._down * (whole - part), 9)

    def _check_signs(self) -> None:
        sheet = self._sheet
        for key in sheet.columns.keys() & {"increment", *_SET_KEYS, "rebound", "drop", "rate"}:
            for row in self._rows:
                if (sheet.number(row, key) or 0.0) < 0:
                    text = sheet.text(row, key)
                    cause = InputError('"{text}" is below zero: fix this cell', text=text)
                    raise sheet.fault(row, key, cause)
        ends = zip(self._rows, self._spans, strict=True)
        depths = [(row, end) for row, (_, end) in ends if end is not None and self.end == "depth"]
        above = [row for row, depth in depths if depth < 0]
        if above and depths[-1][1] <= 0:
            question = InputError('"{text}" is below zero', text=sheet.text(above[0], "depth"))
            levels = sheet.column_choices("depth", [(Note("these are levels"), "toe_level")])
            raise sheet.fault(above[0], "depth", AmbiguityError(question, levels))
        self._notes += [
            Note("Line {line} ends above the ground. It is entered at depth 0.", line=row.line)
            for row in above
        ]

    def _without_unused(self, counts: list[Count]) -> list[Count]:
        """Leaves out the depths that a form has printed beyond the end of driving."""
        used = len(counts)
        while used > 2 and self._is_only_printed(used - 1):
            used -= 1
        if used == len(counts) or any(self._is_uneven(i) for i in range(used, len(counts))):
            return counts
        note = Note(
            "From line {line} on, the rows hold only a depth. They are not read.",
            line=self._rows[used].line,
        )
        self._notes.append(note)
        return counts[:used]

    def _is_only_printed(self, index: int) -> bool:
        written = {
            key
            for key in self._sheet.columns
            if self._sheet.cell(self._rows[index], key).text.strip("-–")
        }
        printed = {"depth", "depth_from", "toe_level", "increment", "series", "pile"}
        return self.end in written and written <= printed

    def _is_uneven(self, index: int) -> bool:
        """Whether the row's depth is off the form's even steps, so that someone has measured it."""
        advance = self._advance(index) or 0.0
        steps = (self._advance(before) for before in range(max(index - 3, 1), index))
        return not any(step and abs(step - advance) < _SAME_LENGTH for step in steps)

    def preview(self, counts: list[Count]) -> Preview:
        sheet, rows = self._sheet, []
        for row, count in zip(self._rows[:FIRST_ROWS], counts, strict=False):
            values: dict[str, object] = {}
            for key, column in sheet.columns.items():
                if key in (self.key, self.end):
                    values[key] = count.blows if key == self.key else count.end
                elif column.field.dimension and key != "toe_level":
                    values[key] = sheet.number(row, key)
                else:
                    values[key] = sheet.cell(row, key).text or None
            rows.append(values)
        return Preview(sheet.column_readings(), rows)


def _first_of(sheet: Sheet, keys: tuple[str, ...]) -> str | None:
    """Of columns that tell the same, the one that the user names, or else the most direct."""
    present = [key for key in keys if key in sheet.columns]
    return min(present, key=lambda key: not sheet.columns[key].mapped, default=None)


def _empty() -> InputError:
    return InputError("this cell is empty: fill it, or remove the row")


def _check_one_drive(sheet: Sheet, section: Section, *, has_depths: bool) -> None:
    """Refuses a card that begins again. Where a log has depths, they show that."""
    if has_depths or not section.rows:
        return
    numbered = [(row, sheet.cell(row, "series").text) for row in section.rows]
    numbers = [(row, int(text)) for row, text in numbered if re.fullmatch(r"\d{1,6}", text)]
    for (_, earlier), (row, later) in pairwise(numbers):
        if later < earlier:
            question = InputError("the numbers begin again, as if for another pile or drive")
            same = sheet.column_choices("series", [(Note("all rows are one drive"), IGNORE)])
            raise sheet.fault(row, "series", AmbiguityError(question, same))
    first, last = section.rows[0].line, section.rows[-1].line
    tops = [row for row in sheet.page_tops if first < row.line < last]
    if tops and not numbers and "pile" not in sheet.columns:
        question = InputError("the header stands here again, as if for another pile or drive")
        raise sheet.undecided(tops[0], question)


def _check_unread_drops(sheet: Sheet) -> None:
    """Refuses an unknown column of lengths that could be drops, in whatever language."""
    for position in sheet.unread:
        lengths = sheet.unread_values(position, vocabulary.DROP)
        is_of_pile = _OF_THE_PILE.search(sheet.headings.heading(position))
        if lengths and min(lengths) >= _LOWEST_DROP and not is_of_pile:
            raise unread_column(sheet.headings, position, [vocabulary.DROP])


def _check_remarks(sheet: Sheet, rows: list[Row]) -> None:
    """Refuses a remark that gives a drop, since the settings' drop would hold in its place."""
    for row in rows:
        remarks = [sheet.cell(row, "remark"), *(row.at(position) for position in sheet.unread)]
        says_drop = any(has_digit(c.text) and vocabulary.DROP.is_named_in(c.text) for c in remarks)
        if says_drop and not sheet.is_forced(row):
            question = InputError(
                "a remark speaks of the drop. If it changes here, give it in a column of its own"
            )
            choice = Choice(Note("the drop does not change"), Hints(lines={row.line: READ}))
            raise sheet.fault(row, None, AmbiguityError(question, [choice]))


def _penetration(sheet: Sheet, row: Row, key: str, blows: float | None) -> float | None:
    value, column = sheet.number(row, key), sheet.columns[key]
    if value is None:
        return None
    if blows is None:
        raise sheet.fault(row, COUNT, _empty())
    if key == "set" and column.per is None and blows > 1 and not column.mapped:
        question = InputError(
            '"{text}" can be the set of one blow or of all {count}',
            text=sheet.text(row, key),
            count=f"{blows:.0f}",
        )
        meant = [(Note("of one blow"), "set_per_blow"), (Note("of the whole row"), "penetration")]
        raise sheet.fault(row, key, AmbiguityError(question, sheet.column_choices(key, meant)))
    each = _blows_meant(sheet, key)
    return value * blows / each if each else value


def _blows_meant(sheet: Sheet, key: str) -> int | None:
    """How many blows a heading says that its figure is for. None means all of the row."""
    column = sheet.columns[key]
    per = plain(column.per or "")
    if key == "set_per_blow" or per in vocabulary.ONE_BLOW or (key == "set" and not per):
        return 1
    if several := re.fullmatch(r"([1-9]\d*)(?:blows|bl|schlaege|schlaegen)", per):
        return int(several[1])
    if per and per not in vocabulary.ONE_ROW:
        raise counting.unknown_per(sheet, key, "Set per 10 blows [mm]")
    return None


def _check_not_depths(sheet: Sheet, counts: list[Count]) -> None:
    """Refuses penetrations that look like depths, as American logs give them."""
    column = sheet.columns["penetration"]
    lengths = [count.length for count in counts if count.length is not None]
    rising = len(lengths) > 1 and all(a < b for a, b in pairwise(lengths))
    if rising and (column.unit in ("m", "ft") or lengths[-1] > 1) and not column.mapped:
        meant = [
            (Note("depths below the ground"), "depth"),
            (Note("of each row alone"), "penetration"),
        ]
        choices = sheet.column_choices("penetration", meant)
        question = InputError("this may be the depth of the toe")
        raise sheet.fault(sheet.header, "penetration", AmbiguityError(question, choices))


def _is_evenly_marked(counts: list[Count]) -> bool:
    """Whether all rows but the last have one length, as if counted between marks."""
    lengths = [count.length for count in counts if count.length is not None][:-1]
    return (
        len({count.blows for count in counts}) > 1
        and len(lengths) > 1
        and all(each >= _SHORTEST_INCREMENT and math.isclose(each, lengths[0]) for each in lengths)
    )
