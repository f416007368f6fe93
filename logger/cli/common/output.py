"""What commands print. Users' text is never read as markup."""

import json
import shutil
import sys
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:  # Commands that open no record start sooner without these.
    from logger.presentation.tabular.column import Column
    from logger.words import Words

R = TypeVar("R")


def print_json(document: object) -> None:
    # Plain ASCII, so that it arrives whole under any locale.
    print(json.dumps(document, allow_nan=False))


def print_table(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Prints a table. Columns of figures are set flush right. In a pipe, no line is wrapped."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    cells = [list(row) for row in rows]
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for index, header in enumerate(headers):
        figures = all(not row[index].strip("0123456789.,+-– ") for row in cells)
        table.add_column(Text(header), justify="right" if figures else "left", overflow="fold")
    for row in cells:
        table.add_row(*map(Text, row))
    width = shutil.get_terminal_size().columns if sys.stdout.isatty() else 400
    Console(width=width).print(table)


def print_rows(columns: Sequence["Column[R]"], rows: Iterable[R], words: "Words") -> None:
    """Prints a table of the catalogue's columns."""
    print_table(
        [column.heading(words, short=True) for column in columns],
        ([column.text(row, words) for column in columns] for row in rows),
    )
