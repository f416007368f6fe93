"""From blocks to PDF/A-2b, with the fonts that typst carries, so that every machine sets alike."""

import io
import json
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import typst

from logger.exchange.exports.export import Export, software
from logger.exchange.exports.pdf.blocks import Block, Content
from logger.words import Words
from logger.words.terms import term

_TEMPLATE = Path(__file__).with_name("document.typ")
_TITLED = '#set document(title: "probe");'
# All but ASCII, Latin-1 and Latin Extended-A, which the fonts have in full.
_RARE = re.compile(r"[^\x20-\x7e\xa0-\u017f]")
# Typst keeps what it has laid out for this many further compilations, however small.
_CACHE_AGE = 10


@dataclass(frozen=True)
class Frame:
    """What stands on every page."""

    title: str
    subject: str
    footer: Sequence[Content]
    simulated: bool
    landscape: bool = False


def typeset(export: Export, words: Words, frame: Frame, blocks: Sequence[Block]) -> bytes:
    return _typeset(export, words, frame, blocks, 0, None)


def typeset_parts(
    export: Export, words: Words, frame: Frame, parts: Sequence[Callable[[], Sequence[Block]]]
) -> bytes:
    """Sets a long document in parts and joins them, since Typst needs megabytes for a page."""
    if len(parts) == 1:
        return typeset(export, words, frame, parts[0]())
    from pypdf import PdfReader, PdfWriter

    def part(index: int, before: int, pages: int | None, done: int) -> PdfReader:
        export.progress("PDF", done + index, 2 * len(parts))
        data = _typeset(export, words, frame, parts[index](), before, pages)
        return PdfReader(io.BytesIO(data))

    # Once to count the pages, and once more with "page x of y".
    counts = [len(part(index, 0, None, 0).pages) for index in range(len(parts))]
    joined = PdfWriter(clone_from=part(0, 0, sum(counts), len(parts)), keep_initial_header=True)
    for index in range(1, len(parts)):
        joined.append(part(index, sum(counts[:index]), sum(counts), len(parts)))
    if metadata := joined.xmp_metadata:
        pages = b"<xmpTPg:NPages>%d<" % sum(counts)
        joined.xmp_metadata = re.sub(rb"<xmpTPg:NPages>\d+<", pages, metadata.stream.get_data())
    output = io.BytesIO()
    joined.write(output)
    return output.getvalue()


def _typeset(
    export: Export,
    words: Words,
    frame: Frame,
    blocks: Sequence[Block],
    pages_before: int,
    pages: int | None,
) -> bytes:
    document = {
        "title": frame.title,
        "subject": one_line(frame.subject, 90),
        "firm": export.firm or "",
        "logo": list(export.logo) if export.logo else None,
        "language": words.language,
        "landscape": frame.landscape,
        "stamp": term("simulated", words) if frame.simulated else None,
        "footer": [*frame.footer, software(), words.moment(export.created)],
        "page_of": words.say("Page {page} of {pages}"),
        "pages_before": pages_before,
        "pages": pages,
        "blocks": blocks,
    }
    text = _RARE.sub(_printable, json.dumps(document, ensure_ascii=False, allow_nan=False))
    # JSON's own escape for a tab, which no font has; a typed backslash is skipped in its pair.
    text = re.sub(r"\\.", lambda pair: " " if pair[0] == r"\t" else pair[0], text)
    data = _compile(_TEMPLATE.read_text(encoding="utf-8"), text, int(export.created.timestamp()))
    for _ in range(_CACHE_AGE):
        _compiles("")
    return data


def one_line(text: str, longest: int) -> str:
    text = " ".join(text.split())
    return text if len(text) <= longest else text[: longest - 1] + "…"


def is_picture(data: bytes) -> bool:
    return _compiles("#image(bytes(json(bytes(sys.inputs.document))))", json.dumps(list(data)))


def _printable(match: re.Match[str]) -> str:
    """The character, or its number where the fonts lack it: PDF/A allows no missing glyph."""
    return match[0] if _has_glyph(match[0]) else f"[U+{ord(match[0]):04X}]"


@cache
def _has_glyph(character: str) -> bool:
    return _compiles("a#sys.inputs.document;a", character)


def _compiles(source: str, document: str = "") -> bool:
    try:
        _compile(_TITLED + source, document, 0)
    except typst.TypstError:
        return False
    return True


@cache
def _fonts() -> typst.Fonts:
    return typst.Fonts(include_system_fonts=False)


def _compile(source: str, document: str, timestamp: int) -> bytes:
    compiler = typst.Compiler(source.encode(), root=_TEMPLATE.parent, font_paths=_fonts())
    data = compiler.compile(
        sys_inputs={"document": document}, pdf_standards="a-2b", pdf_tags=False, timestamp=timestamp
    )
    assert isinstance(data, bytes)
    return data
