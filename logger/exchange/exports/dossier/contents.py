"""What a dossier holds. Writing one and checking one both derive it here from the journal."""

import hashlib
import re
import unicodedata
from collections.abc import Callable, Iterator
from datetime import date
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Annotated, Literal
from zoneinfo import ZoneInfo

from pydantic import AwareDatetime, Field

from logger.exchange.exports.csv_table import write_csv
from logger.exchange.exports.diggs import write_diggs
from logger.exchange.exports.dossier.journal import Digest
from logger.exchange.exports.export import Export, Progress, Scope
from logger.exchange.exports.html_file import write_html
from logger.exchange.exports.json_record import write_json
from logger.exchange.exports.pdf.register import register_pdf
from logger.exchange.exports.pdf.report import report_pdf
from logger.exchange.exports.workbook import write_workbook
from logger.record.journal.chain import LATEST_TIME_MS, to_time
from logger.record.journal.entries import RULES, Ref
from logger.record.models.details import PileDetail
from logger.record.models.summaries import PileSummary
from logger.record.view import View
from logger.settings.design import DesignSettings
from logger.validation.base import Model, Name
from logger.words import Language, Units, Words
from logger.words.terms import term

# The first member's name and the zip's comment: either one tells a dossier, even a damaged one.
README = "rammlog-dossier.txt"
COMMENT = b"rammlog dossier, sha256 of all before these digits: "
MANIFEST, JOURNAL, TRACES, LOGO = "manifest.json", "journal.jsonl", "traces.jsonl", "logo"
INDEX = "index.html"
JSON = "data/record.json"
DIGITS = 64


class PileResult(Model):
    pile: Name
    state: str
    verdict: str | None
    resistance_kn: float | None
    blow_count: int
    seal: str | None


class TraceLine(Model):
    entry: Ref
    trace: str  # packed, in Base64


class Manifest(Model):
    """What a dossier says of itself. It is stored: a field may be added, never changed."""

    format: Literal[1] = 1
    rules: Annotated[int, Field(ge=1, le=RULES)] = 1  # by which its piles were judged
    made_with: dict[Name, Name]
    created: Annotated[AwareDatetime, Field(ge=to_time(0), le=to_time(LATEST_TIME_MS))]
    project: Name
    pile: Name | None
    day: date | None
    language: Language
    units: Units
    timezone: Name
    firm: Name | None
    design: DesignSettings
    piles: list[PileResult]
    sha256: dict[Name, Digest]

    @property
    def is_of_this_release(self) -> bool:
        """Whether version and rules are today's. A checkout can report an outdated version."""
        return self.rules == RULES and self.made_with.get("rammlog") == tools()["rammlog"]

    def export(self, view: View, logo: bytes | None, progress: Progress) -> Export:
        words = Words(self.language, self.units, ZoneInfo(self.timezone))
        scope = Scope(self.project, self.pile, self.day)
        return Export(view, words, scope, self.created, self.design, self.firm, logo, progress)


def tools() -> dict[str, str]:
    return {name: version(name) for name in ("rammlog", "typst", "pypdf", "xlsxwriter")}


def result_of(pile: PileSummary) -> PileResult:
    return PileResult(
        pile=pile.pile,
        state=pile.state.value,
        verdict=pile.verdict.state.value if pile.verdict else None,
        resistance_kn=None if pile.resistance is None else round(pile.resistance / 1000, 3),
        blow_count=pile.blow_count,
        seal=pile.seal,
    )


def report_name(number: int, pile: str) -> str:
    """The file of a pile's report. Its number keeps the order, and keeps like names apart."""
    letters = unicodedata.normalize("NFKD", pile).encode("ascii", "ignore").decode()
    safe = re.sub(r"\.{2,}|[^A-Za-z0-9.-]+", "_", letters).strip("._")[:60]
    return f"piles/{number:04d}_{safe or 'pile'}.pdf"


def documents(export: Export) -> Iterator[tuple[str, Callable[[Path], object]]]:
    """Each member that follows from the journal, and what writes it."""

    def write_report(pile: PileDetail, path: Path) -> None:
        path.write_bytes(report_pdf(export, pile))

    yield README, lambda path: path.write_bytes(_readme(export).encode("utf-8-sig"))
    yield INDEX, partial(write_html, export, report_name=report_name)
    yield "register.pdf", lambda path: path.write_bytes(register_pdf(export))
    yield "data/register.csv", partial(write_csv, export, table="register")
    yield "data/record.xlsx", partial(write_workbook, export)
    yield JSON, partial(write_json, export)
    if any(pile.drive for pile in export.piles):
        yield "data/diggs.xml", partial(write_diggs, export)
    for number, pile in enumerate(export.details("PDF"), 1):
        yield report_name(number, pile.summary.pile), partial(write_report, pile)


def _readme(export: Export) -> str:
    say = export.words.say
    lines = [
        say("Pile driving dossier of project {project}", project=export.scope.project),
        term("simulated", export.words) if export.simulated else "",
        f"{INDEX}      {say('Start here: plan, register and piles, for a browser')}",
        f"register.pdf    {say('The register, with lines to sign')}",
        f"piles/          {say('The report of each pile')}",
        f"data/           {say('The same data as CSV, XLSX, JSON and DIGGS')}",
        f"{JOURNAL}   {say('Every blow and entry of the project, chained by hashes')}",
        f"{TRACES}    {say('The traces that the reports show')}",
        f"{MANIFEST}   {say('The verdict and seal of each pile, and the SHA-256 of each file')}",
        "",
        say("Keep the zip file as it is. This checks it and recomputes every verdict:"),
        "    rammlog verify DOSSIER.zip",
    ]
    return "\r\n".join([*lines, ""])


def digest_of(chunks: Iterator[bytes]) -> str:
    digest = hashlib.sha256()
    for chunk in chunks:
        digest.update(chunk)
    return digest.hexdigest()


def chunks_of(path: Path, *, but_last: int = 0) -> Iterator[bytes]:
    left = path.stat().st_size - but_last
    with path.open("rb") as file:
        while left > 0 and (chunk := file.read(min(left, 1 << 20))):
            left -= len(chunk)
            yield chunk
