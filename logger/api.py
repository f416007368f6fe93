"""The Python interface that later releases keep. Every other module of `logger` is internal."""

from os import PathLike
from pathlib import Path
from typing import Any

from logger.engineering.dynamic.formulas import Formula, Impact, resistance, resistances
from logger.errors import CheckError, InputError, RammlogError
from logger.presentation.tabular.json_documents import pile_document, summary_document
from logger.record import Record
from logger.settings import load_settings

__all__ = [
    "CheckError",
    "Formula",
    "Impact",
    "InputError",
    "RammlogError",
    "read_pile",
    "read_register",
    "resistance",
    "resistances",
]


def read_register(
    config: str | PathLike[str], *, project: str | None = None
) -> list[dict[str, Any]]:
    """The piles of `rammlog pile list --json`."""
    with Record(load_settings(Path(config))) as record, record.read() as view:
        words = record.words(project=project)
        return [summary_document(pile, words) for pile in view.register(project)]


def read_pile(
    config: str | PathLike[str], pile: str, *, project: str | None = None
) -> dict[str, Any]:
    """The document of `rammlog pile show --json`."""
    with Record(load_settings(Path(config))) as record, record.read() as view:
        key = record.key(pile, project)
        return pile_document(view.pile(key), record.words(project=key.project))
