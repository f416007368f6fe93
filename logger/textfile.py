"""Reading a text file as people save it."""

import codecs
import gzip
import io
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from logger.errors import InputError

NAME_THE_ENCODING = "name it, as in --encoding cp1250"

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
    r"|[a-z][ø½¼¾]|[ø½¼¾][a-z]"  # a Czech ř
    r"|[A-Za-z][„“”‚…][a-z]|[a-z]á\b"  # the ä, ö and ß of DOS
    r"|[À-ÿ]{4}"  # a Cyrillic or Greek word
)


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
        raise InputError(f"{path}: the gzip data is damaged or cut short") from None
    except OSError as error:
        raise _unreadable(path, error) from None


def check_size(data: bytes, source: object, limit: int) -> None:
    if len(data) > limit:
        raise InputError(f"{source}: is larger than the limit of {limit / 1e6:g} MB")


def decode(data: bytes, source: object, encoding: str | None = None, advice: str = "") -> str:
    """The text with plain line ends. Without a mark it is UTF-8, or else plainly Windows-1252."""
    encoding = _encoding(data[:100], encoding)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        text = data.decode("cp1252", errors="replace")
        doubt = _NOT_WESTERN.search(text)
        if encoding or doubt:
            line = text.count("\n", 0, doubt.start() if doubt and not encoding else error.start) + 1
            raise InputError(
                f"{source}, line {line}: cannot tell the text's encoding. Save the file as UTF-8"
                + (f", or {advice}" if advice else ".")
            ) from None
    except (LookupError, ValueError):
        raise InputError(f'{source}: "{encoding}" is no known encoding') from None
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def _encoding(start: bytes, named: str | None = None) -> str | None:
    """The encoding by the file's byte-order mark, or else as named, or else by its zero bytes."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    if named is None and b"\0" in start:
        return "utf-16-be" if start[0] == 0 else "utf-16-le"
    return named


def _unreadable(path: Path, error: OSError) -> InputError:
    return InputError(f"{path}: cannot be read: {error.strerror}")
