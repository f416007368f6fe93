"""The parts of a page, as the data that document.typ sets. Lengths are in mm."""

from collections.abc import Iterable, Sequence
from typing import Any, Literal

Block = dict[str, Any]
Ink = Literal["good", "bad", "open", "data", "faint", "plain", "paper"]
# Plain text, styled text, or several lines of either.
Content = str | Block | Sequence[str | Block]
Column = tuple[str, float, Literal["l", "r"]]  # heading, width and side
FILL = 0.0  # as a column's width: a share of what the others leave
# So many rows of a table stay with the lines to sign, if they are no longer than this as data.
_ROWS_WITH_SIGNATURES = 3
_MOST_CHARACTERS = 2000


def styled(text: str, tone: Ink = "plain", *, bold: bool = False) -> Block:
    return {"text": text, "tone": tone, "bold": bold}


def heading(text: str) -> Block:
    return {"kind": "heading", "text": text}


def paragraph(text: Content) -> Block:
    return {"kind": "text", "text": text}


def note(text: Content) -> Block:
    return {"kind": "note", "text": text}


def banner(headline: str, tone: Ink, lines: Sequence[Content]) -> Block:
    return {"kind": "banner", "headline": headline, "tone": tone, "lines": lines}


def facts(rows: Iterable[tuple[str, Content | None]], label_width: float = 33) -> Block:
    """Labels and values. What has no value is left out."""
    return {"kind": "facts", "rows": [row for row in rows if row[1]], "label_width": label_width}


def table(
    columns: Sequence[Column],
    rows: Iterable[Sequence[Content]],
    *,
    size: float = 8.5,
    breakable: bool = False,
) -> Block:
    """A table. A row of one cell runs across the table."""
    head, widths, align = zip(*columns, strict=True)
    return {
        "kind": "table",
        "head": head,
        "widths": widths,
        "align": align,
        "rows": list(rows),
        "size": size,
        "breakable": breakable,
    }


def beside(*columns: Sequence[Block], widths: Sequence[float] = (), gutter: float = 7) -> Block:
    widths = widths or [1] * len(columns)
    return {"kind": "beside", "columns": columns, "widths": widths, "gutter": gutter}


def together(*blocks: Block) -> Block:
    """Blocks that are kept on one page. They must fit on one."""
    return {"kind": "together", "blocks": blocks}


def signatures(roles: Sequence[str], hint: str) -> Block:
    return {"kind": "signatures", "roles": roles, "hint": hint}


def signed(content: Sequence[Block], closing: Sequence[Block]) -> list[Block]:
    """The content and then its lines to sign, which never stand on a page without some of it."""
    before, ending = list(content), list(closing)
    while len(before) > 1 and before[-1]["kind"] == "note":
        ending.insert(0, before.pop())
    last = before.pop()
    if last["kind"] == "table":
        for kept in range(min(_ROWS_WITH_SIGNATURES, len(last["rows"])), 0, -1):
            if len(str(last["rows"][-kept:])) <= _MOST_CHARACTERS:
                return [*before, {**last, "kept": kept, "ending": ending}]
    return [*before, {"kind": "sticky", "blocks": [last]}, together(*ending)]
