"""The exports as downloads. Each is made by a process of its own, at low priority."""

import asyncio
import os
import re
import shutil
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from starlette.concurrency import run_in_threadpool
from starlette.responses import FileResponse, Response
from starlette.types import Receive, Scope, Send

from logger.errors import CheckError
from logger.exchange.worker import Worker
from logger.record import Record
from logger.record.models.summaries import PileKey
from logger.web.visit import NotFoundError, Visit
from logger.words import Words, translatable

if TYPE_CHECKING:
    from logger.exchange.exports.export import Progress
    from logger.exchange.exports.writing import Format

_NICENESS = 15
_MOST_AT_ONCE = 4  # that are being made, or wait for it, or are being sent
_LONGEST_STEM = 100
_DAILY_FORMATS: "tuple[Format, ...]" = ("pdf", "xlsx")
_FORMATS: "dict[Format, tuple[str, str]]" = {
    "pdf": ("pdf", translatable("Register (PDF)")),
    "html": ("html", translatable("Plan, register and piles in one file (HTML)")),
    "xlsx": ("xlsx", translatable("All tables (XLSX)")),
    "csv": ("csv", translatable("Register (CSV)")),
    "json": ("json", translatable("All data (JSON)")),
    "diggs": ("xml", "DIGGS (XML)"),
    "dossier": ("zip", translatable("Dossier for acceptance (ZIP)")),
}


def downloads(visit: Visit) -> str:
    say, project = visit.words.say, visit.chosen_project().id
    offered = [
        (say(label), visit.links.to("/download", format=format_, project=project))
        for format_, (_, label) in _FORMATS.items()
    ]
    return visit.page("downloads.html", say("Downloads"), downloads=offered)


def pile_downloads(visit: Visit, key: PileKey) -> list[tuple[str, str]]:
    labels = {"pdf": visit.words.say("Report (PDF)"), "xlsx": "XLSX", "csv": "CSV", "json": "JSON"}
    return [
        (label, visit.links.to("/download", format=format_, **key._asdict()))
        for format_, label in labels.items()
    ]


@dataclass(frozen=True)
class _Order:
    """What to make. It is handed to the worker process, which alone loads the exports."""

    format: "Format"
    is_daily: bool
    project: str
    pile: str | None
    day: date | None
    rig: str | None
    words: Words

    @classmethod
    def of(cls, visit: Visit) -> "_Order":
        links = visit.links
        daily = links.choice("daily", _DAILY_FORMATS)
        format_ = daily or links.choice("format", _FORMATS)
        if format_ is None or (daily and links.day() is None):
            raise NotFoundError("There is no such download.")
        project = visit.chosen_project().id
        pile = visit.key().pile if "pile" in links.query else None
        rig = links.query.get("rig") or None
        return cls(format_, daily is not None, project, pile, links.day(), rig, visit.words)

    @property
    def file_name(self) -> str:
        parts = (str(each) for each in (self.project, self.pile, self.rig, self.day) if each)
        stem = re.sub(r"[^\w.-]+", "_", "_".join(parts)).strip(".")[:_LONGEST_STEM]
        return f"{stem or 'export'}.{_FORMATS[self.format][0]}"

    def write(self, path: Path, record: Record, _: "Progress") -> str:
        os.nice(_NICENESS)
        from logger.exchange.exports.export import Scope
        from logger.exchange.exports.writing import write_daily_report, write_export

        words, day = self.words, self.day
        if self.is_daily and day:
            write_daily_report(record, path, self.project, day, day, rig=self.rig, words=words)
        else:
            scope = Scope(self.project, self.pile, day)
            write_export(
                record, self.format, path, scope, language=words.language, units=words.units
            )
        return ""


class Downloads:
    """Makes one file at a time. A slow client reads a finished file, and holds up nothing."""

    def __init__(self) -> None:
        self._turn = asyncio.Lock()
        self._under_way = 0

    async def answer(self, visit: Visit) -> Response:
        order = await run_in_threadpool(_Order.of, visit)
        if self._under_way >= _MOST_AT_ONCE:
            raise CheckError("Other downloads are being made. Try again in a minute.")
        path = Path(tempfile.mkdtemp(prefix="rammlog-")) / f"export.{_FORMATS[order.format][0]}"
        worker = Worker(visit.record.settings.file, read_only=True)
        self._under_way += 1
        try:
            async with self._turn:
                await asyncio.to_thread(worker.run, partial(order.write, path))
        except BaseException:
            worker.cancel()  # in case the server is stopping
            self._clear(path)
            raise
        return _SentOnce(path, order.file_name, partial(self._clear, path))

    def _clear(self, path: Path) -> None:
        self._under_way -= 1
        shutil.rmtree(path.parent, ignore_errors=True)


class _SentOnce(FileResponse):
    """A file that is removed afterwards, also where the client goes away or stops reading."""

    _LONGEST_S = 1800

    def __init__(self, path: Path, name: str, clear: Callable[[], None]) -> None:
        super().__init__(path, filename=name)
        self._clear = clear

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            await asyncio.wait_for(super().__call__(scope, receive, send), self._LONGEST_S)
        finally:
            self._clear()
