"""How a table was read, for a person to check before it is stored."""

from dataclasses import dataclass
from typing import NamedTuple

from logger.validation.units import Dimension

FIRST_ROWS = 5


class ColumnReading(NamedTuple):
    number: int  # from 1
    heading: str
    key: str | None  # of the field. None means that the column is not read
    dimension: Dimension | None
    unit: str | None  # of the file. None means that the cells give it, or that there is none


@dataclass(frozen=True)
class Preview:
    columns: list[ColumnReading]
    # The first rows, by the columns' keys. A float is in SI, and None is an empty cell.
    rows: list[dict[str, object]]
