"""The rows of one pile in a log or a load test, with the lines of text that speak of them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby

from logger.errors import InputError
from logger.exchange.imports import vocabulary
from logger.exchange.imports.hints import AmbiguityError, Choice, Hints, located
from logger.exchange.imports.notes import Note
from logger.exchange.imports.tabular import text_lines
from logger.exchange.imports.tabular.csv_cells import Cell, Row, has_digit, is_number
from logger.exchange.imports.tabular.headers import Field
from logger.exchange.imports.tabular.sheets import Sheet
from logger.exchange.imports.tabular.text_lines import Fact, facts_in
from logger.validation.base import clean_name

_MOST_CHOICES = 12
_PILE = vocabulary.PILE.key


@dataclass
class Section:
    name: str | None = None
    rows: list[Row] = field(default_factory=list)
    # Each with the number of the section's rows that stand before it.
    facts: list[tuple[int, Fact]] = field(default_factory=list)
    lines: list[tuple[int, Row]] = field(default_factory=list)  # of text that is not understood


def section_of(sheet: Sheet, pile: str | None, facts: Sequence[Field], notes: list[str]) -> Section:
    """The only pile's section, or that of `pile`. A name holds down to the next name."""
    split = _Split(sheet, facts, notes)
    sections = {name: each for name, each in split.sections.items() if each.rows}
    if len(sections) <= 1:
        section = next(iter(sections.values()), Section())
    else:
        section = _named(sheet, sections, pile)
        notes.append(
            Note(
                "The file holds {count} piles. Only the rows of {pile} are read.",
                count=len(sections),
                pile=section.name,
            )
        )
    _inherit(section, split.title, notes)
    for row in [*section.rows, *(fact.row for _, fact in section.facts)]:
        if sheet.is_withdrawn(row):
            raise sheet.withdrawn(row)
    for before, row in section.lines:
        is_between = 0 < before < len(section.rows) and not text_lines.is_page_number(row)
        if is_between or text_lines.speaks_of(row, facts) or text_lines.may_state(row, facts):
            raise text_lines.not_understood(sheet, row)
        if row.line > sheet.header.line or len(row.texts) > 1 or has_digit(row.excerpt):
            notes.append(sheet.passed_over(row))
    return section


def _named(sheet: Sheet, sections: dict[str | None, Section], pile: str | None) -> Section:
    if None in sections:
        cause = InputError("this row belongs to no pile, and others do: name its pile")
        raise sheet.fault(sections[None].rows[0], None, cause)
    if pile in sections:
        return sections[pile]
    names = list(filter(None, sections))
    question = InputError("holds several piles: {names}", names=", ".join(names))
    choices = [
        Choice(Note("the rows of {pile}", pile=name), Hints(from_pile=name))
        for name in names[:_MOST_CHOICES]
    ]
    raise located(sheet.source, AmbiguityError(question, choices))


def _inherit(section: Section, title: Section, notes: list[str]) -> None:
    """What the file's title says holds for a later pile that says nothing else."""
    if section is title:
        return
    own = {fact.key for before, fact in section.facts if before == 0}
    if title.name:  # These differ from pile to pile.
        own |= {_PILE, vocabulary.GROUND_LEVEL.key, vocabulary.DATE.key}
    inherited = [(0, fact) for _, fact in title.facts if fact.key not in own]
    section.facts[:0] = inherited
    section.lines[:0] = [(0, row) for before, row in title.lines if before == 0]
    if title.name:
        notes += [
            Note(
                'Line {line} is taken for this pile too: "{text}".', line=row.line, text=row.excerpt
            )
            for row in {fact.row.line: fact.row for _, fact in inherited}.values()
        ]


class _Split:
    def __init__(self, sheet: Sheet, fields: Sequence[Field], notes: list[str]) -> None:
        self._sheet, self._fields = sheet, fields
        self.title = self._current = Section()
        self.sections: dict[str | None, Section] = {None: self.title}
        self._leading: set[str] = set()  # the facts that the title gives before the pile's name
        self._take_lines(sheet.titles)
        rows = [text_lines.uncommented(sheet, row) for row in sheet.rows]
        notes += [sheet.passed_over(row) for row in rows if sheet.is_total(row)]
        rows = [row for row in rows if not sheet.is_total(row)]
        for is_text, group in groupby(rows, self._is_text):
            if is_text:
                self._take_lines(list(group))
            else:
                for row in group:
                    self._take_row(row)

    def _is_text(self, row: Row) -> bool:
        """Whether the row is a line of text. One that has figures in their columns is not."""
        sheet = self._sheet
        cells = [
            sheet.cell(row, key) for key, each in sheet.columns.items() if each.field.is_figure
        ]
        figures = sum(_is_figure(cell.text) or bool(cell.flaw) for cell in cells)
        if figures > 1 or (figures and _is_figure(row.texts[0])):
            return False
        if any(facts_in(row, self._fields)):
            return True
        name = sheet.cell(row, _PILE).text
        is_name = has_digit(name) and len(name.split()) <= 2
        is_remark = row.texts == [sheet.cell(row, "remark").text]
        return not (figures or is_name or is_remark or is_number(Cell(row.texts[0])))

    def _take_row(self, row: Row) -> None:
        if written := self._sheet.text(row, _PILE):
            with self._sheet.blaming(row, _PILE):
                name = clean_name(written)
            if self._current.name != name:
                self._current = self.sections.setdefault(name, Section(name))
        self._current.rows.append(row)

    def _take_lines(self, rows: list[Row]) -> None:
        """Lines that stand together. With a pile's name, they are the title of what follows."""
        facts = [fact for row in rows for fact in facts_in(row, self._fields)]
        names = [fact for fact in facts if fact.key == _PILE]
        if names and not (_PILE in self._sheet.columns and rows is self._sheet.titles):
            self._begin(names, facts[: facts.index(names[0])])
        section = self._current
        section.facts += [(len(section.rows), fact) for fact in facts if fact.key != _PILE]
        for row in rows:
            if not any(facts_in(row, self._fields)):
                text_lines.check_no_header(self._sheet, row)
                section.lines.append((len(section.rows), row))

    def _begin(self, names: list[Fact], leading: list[Fact]) -> None:
        sheet = self._sheet
        if other := next((each for each in names if each.cell.text != names[0].cell.text), None):
            cause = InputError("a second pile is named here: put each name above that pile's rows")
            raise sheet.fault(other.row, None, cause)
        with sheet.blaming(names[0].row):
            name = clean_name(names[0].cell.text)
        if self._current is self.title and not self.title.rows and not self.title.name:
            self.title.name = name
            self.sections = {name: self.title}
            self._leading = {fact.key for fact in leading}
        elif name != self._current.name:
            if stray := next((fact for fact in leading if fact.key not in self._leading), None):
                cause = InputError(
                    "this line may belong to the pile above it or below it: "
                    "move it under its pile's name"
                )
                raise sheet.fault(stray.row, None, cause)
            self._current = self.sections.setdefault(name, Section(name))
        self._current.facts.append((len(self._current.rows), names[0]))


def _is_figure(text: str) -> bool:
    return bool(re.match(r"[-+−–±.,\s]*[\d¼-¾⅐-⅞]", text)) or vocabulary.is_no_blow(text)
