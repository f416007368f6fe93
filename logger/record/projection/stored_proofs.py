"""What finished drives have shown, so that they can be judged again without their blows."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from sqlalchemy import BindParameter, Connection, bindparam, select

from logger.engineering.judging.judge import Evidence
from logger.engineering.judging.series import Series
from logger.record.journal.entries import DriveReported
from logger.record.models.summaries import load
from logger.record.storage.schema import drives, series

_REFS: BindParameter[Any] = bindparam("refs", expanding=True)
_EVIDENCE = select(*drives.c["drive", "evidence"]).where(drives.c.drive.in_(_REFS))
_SERIES = (
    select(*series.c["drive", "summary"])
    .where(series.c.drive.in_(_REFS))
    .order_by(series.c.drive, series.c.number)
)


class StoredProofs:
    """Reads those of all its drives at once, when the first is asked for."""

    def __init__(self, connection: Connection, refs: Sequence[str]) -> None:
        self._connection = connection
        self._refs = {"refs": refs}

    def evidence(self, ref: str) -> Evidence:
        evidence, texts = load(Evidence, self._texts[ref]), self._series[ref]
        closed = texts[:-1] if evidence.open_series else texts
        return replace(evidence, series=_LazySeries(closed, {}))

    def report(self, ref: str) -> DriveReported:
        """Of a drive whose blows are not here."""
        return DriveReported.model_validate_json(self._texts[ref])

    @cached_property
    def _texts(self) -> dict[str, str]:
        return {row.drive: row.evidence for row in self._connection.execute(_EVIDENCE, self._refs)}

    @cached_property
    def _series(self) -> dict[str, list[str]]:
        found = defaultdict(list)
        for ref, text in self._connection.execute(_SERIES, self._refs).all():
            found[ref].append(text)
        return found


class _LazySeries(Sequence[Series]):
    """Loads a series when it is asked for, since a verdict needs only a few of a long drive."""

    def __init__(self, texts: Sequence[str], loaded: dict[str, Series]) -> None:
        self._texts = texts
        self._loaded = loaded

    def __len__(self) -> int:
        return len(self._texts)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return _LazySeries(self._texts[index], self._loaded)
        if (text := self._texts[index]) not in self._loaded:
            self._loaded[text] = load(Series, text)
        return self._loaded[text]
