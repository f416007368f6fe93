"""Reading a text file as people save it."""

import codecs
import gzip
import io
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TextIO

from logger.errors import InputError

NAME_THE_ENCODING = "--encoding"

_GZIP_MARK = b"\x1f\x8b"
_LONGEST_MARK = 4  # bytes
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# Signs that the text is not Windows-1252. Under another code page, names would come out spoilt.
_NOT_WESTERN = re.compile(
    r"[^\x00-\x7fäöüÄÖÜßéÉáÁàâÂëËíÍîÎóÓôÔúÚçÇ°²³µ€„“”‚‘’–—…·§×±Øø½¼¾©®«»•\xa0]"
    r"|(?<![mtn])[²³]|³\w"  # a Polish ł
    r"|[a-z][ø½¼¾]|[ø½¼¾][a-záí]"  # a Czech ř
    r"|[A-Za-z][„“”‚…][a-z]|[a-z]á\b"  # the ä, ö and ß of DOS
    r"|[À-ÿ]{4}"  # a Cyrillic or Greek word
)
# These letters are č, ń, ř and ć in Windows-1250, but only Western words have them in such places.
_CONSONANT = "[b-df-hj-np-tv-xz]"
_WESTERN_SPELLING = re.compile(
    rf"(?<=[a-z])è(?={_CONSONANT}{{1,2}}es?\b|s\b)"  # Brière
    r"|(?<=[aeiouáíé])ñ(?=[aeiouóé])"  # Peña
    rf"|(?<={_CONSONANT})[øå](?={_CONSONANT}|y|[\W\d_]|$)|\bå(?=[a-z])"  # Tromsø
    rf"|(?<={_CONSONANT})æ(?={_CONSONANT})"  # Næstved
    r"|ã(?=o)|õ(?=es)",  # São
    re.IGNORECASE,
)
_CODE_PAGES = ("cp1252", "cp1250", "cp850", "cp1251", "mac_roman")
_WORD = re.compile(rb"[A-Za-z\x80-\xff]+")
_LONGEST_WORD = 30  # bytes


class EncodingError(InputError):
    """The encoding is in doubt. `readings` has a word of the file under each possible one."""

    def __init__(self, question: InputError, readings: dict[str, str], option: str) -> None:
        offers = ", ".join(f'{option} {page} ("{word}")' for page, word in readings.items())
        super().__init__("{question}, or add one of: {offers}", question=question, offers=offers)
        self.question, self.readings, self.option = question, readings, option

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.question, self.readings, self.option)


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise _unreadable(path, error) from None
    check_size(data, path, limit)
    return data


@contextmanager
def open_figures(path: Path) -> Iterator[TextIO]:
    """Open a file of figures that may be gzipped, and too long to hold in memory.

    Only its digits and headings matter, so a title in an old code page may come out garbled.
    """
    try:
        with path.open("rb") as file:
            is_packed = file.peek(_LONGEST_MARK).startswith(_GZIP_MARK)
            data = gzip.GzipFile(fileobj=file) if is_packed else file
            encoding = _encoding(data.peek(_LONGEST_MARK)[:_LONGEST_MARK])
            with io.TextIOWrapper(data, encoding or "utf-8", errors="replace") as text:
                yield text
    except (EOFError, zlib.error, gzip.BadGzipFile):
        raise InputError(
            "{source}: the gzip data is damaged or cut short", source=str(path)
        ) from None
    except OSError as error:
        raise _unreadable(path, error) from None


def check_size(data: bytes, source: object, limit: int) -> None:
    if len(data) > limit:
        raise InputError(
            "{source}: is larger than the limit of {limit} MB",
            source=str(source),
            limit=f"{limit / 1e6:g}",
        )


def decode(data: bytes, source: object, encoding: str | None = None, option: str = "") -> str:
    """The text with plain line ends. Without a mark it is UTF-8, or else plainly Windows-1252.

    `option` is the one that names an encoding, if the caller has one.
    """
    encoding = _encoding(data[:100], encoding)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise _unknown_encoding(data, error.start, source, option) from None
        text = data.decode("cp1252", errors="replace")
        if doubt := _NOT_WESTERN.search(_WESTERN_SPELLING.sub("e", text)):
            raise _unknown_encoding(data, doubt.start(), source, option) from None
    except (LookupError, ValueError):
        raise InputError(
            '{source}: "{encoding}" is no known encoding', source=str(source), encoding=encoding
        ) from None
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def _unknown_encoding(data: bytes, position: int, source: object, option: str) -> InputError:
    question = InputError(
        "{source}, line {line}: cannot tell the text's encoding. Save the file as UTF-8",
        source=str(source),
        line=data.count(b"\n", 0, position) + 1,
    )
    readings = _readings(data, position) if option else {}
    return EncodingError(question, readings, option) if readings else question


def _readings(data: bytes, position: int) -> dict[str, str]:
    """The word at `position` under each code page that makes another word of it."""
    start = max(position - _LONGEST_WORD, 0)
    words = _WORD.finditer(data, start, position + _LONGEST_WORD)
    word = next((each[0] for each in words if each.end() > position), b"")
    pages: dict[str, str] = {}
    for page in _CODE_PAGES:
        with suppress(UnicodeDecodeError):
            data.decode(page)
            pages.setdefault(word.decode(page), page)
    return {page: text for text, page in pages.items() if text.isalpha() and not text.isascii()}


def _encoding(start: bytes, named: str | None = None) -> str | None:
    """The encoding by the file's byte-order mark, or else as named, or else by its zero bytes."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    if named is None and b"\0" in start:
        return "utf-16-be" if start[0] == 0 else "utf-16-le"
    return named


def _unreadable(path: Path, error: OSError) -> InputError:
    return InputError("{source}: cannot be read: {cause}", source=str(path), cause=error.strerror)
