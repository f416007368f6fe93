"""A table that words only the rows in sight, so its speed does not depend on their number.

Textual's DataTable measures every cell: it takes 2.2 s to show 5,000 rows of 12 columns, and the
register is filled anew at each change of a filter.
"""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, NamedTuple, TypeVar

from rich.cells import cell_len
from textual import events
from textual.binding import Binding, BindingType
from textual.message import Message

from logger.dashboard.session import Session
from logger.dashboard.widgets.canvas import Drawn, Line, Span, centred, padded, wrapped
from logger.presentation.tone import Tone
from logger.words import Words

R = TypeVar("R")

_WIDEST_TEXT = 26
_LEAST_FILLING = 10
_WHEEL_ROWS = 3


@dataclass(frozen=True)
class Column(Generic[R]):
    heading: str
    cell: Callable[[R], str | Span]
    unit: str = ""
    right: bool = False
    fills: bool = False  # takes the room that is left
    drop_priority: int = 0  # in a narrow window, the highest goes first
    order: Callable[[R], Any] | None = None  # what it sorts by; None sorts last


def counts(
    heading: str, value: Callable[[R], int | None], words: Words, drop_priority: int = 0
) -> Column[R]:
    return Column(
        heading,
        lambda row: words.number(value(row)),
        right=True,
        drop_priority=drop_priority,
        order=value,
    )


@dataclass(frozen=True, eq=False)
class Rows(Generic[R]):
    columns: Sequence[Column[R]]
    rows: Sequence[R]
    empty: str = ""
    sorted_by: int | None = None
    descending: bool = False


class _Placed(NamedTuple):
    column: int
    width: int


def _layout(model: Rows[R], cells: list[list[Span]], width: int) -> list[_Placed]:
    widths = {}
    for index, column in enumerate(model.columns):
        longest = min(max((row[index].width for row in cells), default=0), _WIDEST_TEXT)
        least = _LEAST_FILLING if column.fills else longest
        arrow = 2 if index == model.sorted_by else 0
        unit = cell_len(column.unit) + arrow
        widths[index] = max(cell_len(column.heading), unit, least, 1)
    for index in sorted(widths, key=lambda index: -model.columns[index].drop_priority):
        too_wide = sum(widths.values()) + 2 * len(widths) > width
        if too_wide and model.columns[index].drop_priority and index != model.sorted_by:
            del widths[index]
    free = width - sum(widths.values()) - 2 * len(widths)
    return [
        _Placed(i, max(w + free, 1) if model.columns[i].fills else w) for i, w in widths.items()
    ]


class Table(Drawn[Rows[R]], can_focus=True):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "step(-1)"),
        Binding("down", "step(1)"),
        Binding("pageup", "page(-1)"),
        Binding("pagedown", "page(1)"),
        Binding("home", "jump(0)"),
        Binding("end", "jump(1)"),
    ]

    class Moved(Message):
        """The cursor is on another row."""

    @dataclass
    class HeadingClicked(Message):
        column: int

    def __init__(
        self, session: Session, identity: Callable[[R], Hashable], *, id: str | None = None
    ) -> None:
        super().__init__(session, id=id)
        self.cursor = 0
        self._identity = identity
        self._top = 0
        self._head_rows = 1
        self._placed: list[_Placed] = []

    @property
    def rows(self) -> Sequence[R]:
        return self.model.rows if self.model else ()

    @property
    def current(self) -> R | None:
        return self.rows[self.cursor] if self.rows else None

    def fill(self, model: Rows[R], cursor: int | None = None) -> None:
        """Shows new rows. With no `cursor`, it stays on its row, wherever that has gone."""
        if cursor is None and (current := self.current) is not None:
            wanted = self._identity(current)
            places = (i for i, row in enumerate(model.rows) if self._identity(row) == wanted)
            cursor = next(places, None)
        self.cursor = max(min(self.cursor if cursor is None else cursor, len(model.rows) - 1), 0)
        self.show(model)

    def move_to(self, index: int) -> None:
        self.cursor = max(min(index, len(self.rows) - 1), 0)
        self.redraw()
        self.post_message(self.Moved())

    def action_step(self, rows: int) -> None:
        self.move_to(self.cursor + rows)

    def action_page(self, pages: int) -> None:
        self.action_step(pages * (self.size.height - self._head_rows))

    def action_jump(self, share: float) -> None:
        self.move_to(round(share * (len(self.rows) - 1)))

    def on_mouse_scroll_down(self) -> None:
        self.action_step(_WHEEL_ROWS)

    def on_mouse_scroll_up(self) -> None:
        self.action_step(-_WHEEL_ROWS)

    def on_click(self, event: events.Click) -> None:
        row, room = event.y - self._head_rows, self.size.height - self._head_rows
        if row < 0:
            right = 0
            for placed in self._placed:
                right += placed.width + 2
                if event.x < right:
                    self.post_message(self.HeadingClicked(placed.column))
                    return
        elif event.x == self.size.width - 1 and len(self.rows) > room:
            self.action_jump(row / max(room - 1, 1))
        elif self._top + row < len(self.rows):
            self.move_to(self._top + row)
            if event.chain == 2:
                self.press("enter")

    def draw(self, model: Rows[R], width: int, height: int) -> Sequence[Line]:
        if not model.rows:
            text = wrapped(model.empty, min(width - 4, 70), Tone.DIM)
            return [*[()] * (height // 3), *(centred(line, width) for line in text)]
        self._head_rows = 2 if any(column.unit for column in model.columns) else 1
        room, count = max(height - self._head_rows, 1), len(model.rows)
        self._top = max(min(self._top, self.cursor, count - room), self.cursor - room + 1, 0)
        cells = [
            [_span(column.cell(row)) for column in model.columns]
            for row in model.rows[self._top : self._top + room]
        ]
        scroll_bar = 1 if count > room else 0
        self._placed = _layout(model, cells, width - scroll_bar)
        arrow = {model.sorted_by: " ▼" if model.descending else " ▲"}
        head = [
            [Span(column.heading, Tone.STRONG) for column in model.columns],
            [
                Span((column.unit + arrow.get(index, "")).strip(), Tone.DIM)
                for index, column in enumerate(model.columns)
            ],
        ]
        lines = [self._line(model, row, width, None) for row in head[: self._head_rows]]
        thumb = max(room * room // count, 1)
        thumb_top = round((room - thumb) * self._top / max(count - room, 1))
        for y, row in enumerate(cells):
            chosen = self.can_focus and self._top + y == self.cursor
            lines.append(
                self._line(model, row, width - scroll_bar, Tone.CHOSEN if chosen else None)
            )
            if scroll_bar:
                lines[-1].append(Span("█" if 0 <= y - thumb_top < thumb else "│", Tone.RULE))
        return lines

    def _line(self, model: Rows[R], row: list[Span], width: int, tone: Tone | None) -> list[Span]:
        spans = [
            Span(f" {padded(row[i].text, w, right=model.columns[i].right)} ", tone or row[i].tone)
            for i, w in self._placed
        ]
        rest = width - sum(placed.width + 2 for placed in self._placed)
        return [*spans, Span(" " * rest, tone or Tone.TEXT)]


def _span(cell: str | Span) -> Span:
    return cell if isinstance(cell, Span) else Span(cell)
