"""A table's rows put straight: merged cells filled in, and blocks side by side stacked."""

from collections.abc import Sequence
from itertools import groupby, pairwise

from logger.errors import InputError
from logger.exchange.imports.hints import AmbiguityError, Choice
from logger.exchange.imports.notes import Note
from logger.exchange.imports.tabular.columns import Header
from logger.exchange.imports.tabular.csv_cells import Cell, Row
from logger.exchange.imports.tabular.headers import Field, plain


def with_merged_values(rows: list[Row], header_line: int) -> list[Row]:
    """Gives each cell that is merged with one above it the value that a reader sees there."""
    by_line = {row.line: row for row in rows}

    def filled_in(cell: Cell, position: int) -> Cell:
        if cell.merged_with is None:
            return cell
        line, first = cell.merged_with
        if line <= header_line or line not in by_line or not by_line[line].at(first).text:
            return cell._replace(merged_with=None)
        is_below = first == position
        return by_line[line].at(first)._replace(merged_with=cell.merged_with) if is_below else cell

    return [
        row._replace(cells=[filled_in(cell, position) for position, cell in enumerate(row.cells)])
        for row in rows
    ]


def blocks_of(header: Header, fields: Sequence[Field]) -> list[range]:
    """The columns of each block, where the same headings stand several times side by side."""
    known = list(header.matches(fields))
    starts = [each.position for each in known if each.heading == known[0].heading]
    if len(starts) < 2:
        return []
    width = starts[1] - starts[0]
    blocks = [range(start - starts[0], start - starts[0] + width) for start in starts]
    patterns = [
        [
            (each.position - block.start, each.field.key, plain(header.full_heading(each.position)))
            for each in known
            if each.position in block
        ]
        for block in blocks
    ]
    is_regular = all(one == other for one, other in pairwise(patterns))
    if not is_regular or len(patterns[0]) < 2 or len(patterns[0]) * len(blocks) < len(known):
        return []
    if any(each.field.orders_rows for each in known):
        return blocks
    choices = [
        Choice(
            Note("block {number} alone is read", number=number),
            header.leaving_out([each.position for each in known if each.position not in block]),
        )
        for number, block in enumerate(blocks, 1)
    ]
    question = InputError(
        "{count} blocks stand side by side. If they belong together, put them under each other",
        count=len(blocks),
    )
    raise AmbiguityError(question, choices)


def stacked(rows: list[Row], header: Row, blocks: list[range]) -> list[Row]:
    """Page by page, the rows of each block after those of the block to its left."""
    pages = [list(page) for is_top, page in groupby(rows, header.reads_like) if not is_top]
    parts = [
        row._replace(cells=row.cells[block.start : block.stop])
        for page in pages
        for block in blocks
        for row in page
    ]
    return [row for row in parts if row.texts]
