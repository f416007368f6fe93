"""Whether a file of a dossier says the same as the one made anew, though their bytes differ."""

import io
import json
import math
import zipfile
from collections.abc import Iterable, Iterator
from itertools import zip_longest
from pathlib import Path
from typing import Any

from pypdf import PdfReader
from pypdf.generic import ArrayObject, DictionaryObject, StreamObject

from logger.exchange.exports.dossier.archive import ZIP_FAULTS, Archive
from logger.exchange.exports.dossier.contents import digest_of

_LONGEST_PILE = 200_000_000
# What another release may word otherwise.
_WORDING = {"reasons", "text", "software"}
# The metadata hold a hash of the packed bytes.
_PACKING = {"/Length", "/Metadata"}


def equivalent(archive: Archive, name: str, remade: Path, *, figures_only: bool) -> bool:
    if figures_only:
        with remade.open("rb") as lines:
            pairs = zip_longest(_documents(archive.lines(name, _LONGEST_PILE)), _documents(lines))
            try:
                return all(figures_agree(*pair) for pair in pairs)
            except (ValueError, RecursionError):
                return False
    # These are packed inside, and not every machine packs alike.
    compare = {".xlsx": _same_workbook, ".pdf": _same_pdf}.get(Path(name).suffix)
    return compare is not None and compare(archive.read(name, 2 * remade.stat().st_size), remade)


def figures_agree(stated: object, true: object) -> bool:
    """Whether two JSON values agree. `true` may have more keys, since releases add some."""
    if isinstance(stated, dict) and isinstance(true, dict):
        keys = stated.keys() - _WORDING
        return all(key in true and figures_agree(stated[key], true[key]) for key in keys)
    if isinstance(stated, list) and isinstance(true, list):
        return len(stated) == len(true) and all(map(figures_agree, stated, true))
    if isinstance(stated, float) and isinstance(true, float):
        return math.isclose(stated, true, rel_tol=1e-6, abs_tol=1e-9)
    return stated == true


def _documents(lines: Iterable[bytes]) -> Iterator[object]:
    """The JSON export's head, and then its piles, each of which is a line."""
    for number, line in enumerate(lines):
        if line.strip() != b"]}":
            yield json.loads(line + b"]}" if number == 0 else line.strip().removesuffix(b","))


def _same_pdf(data: bytes, remade: Path) -> bool:
    """Walks all that the two documents consist of, side by side."""
    try:
        roots = [PdfReader(each, strict=True).root_object for each in (io.BytesIO(data), remade)]
        pending: list[tuple[Any, Any]] = [(roots[0], roots[1])]
        seen = set()
        while pending:
            stated, true = (each.get_object() for each in pending.pop())
            if (id(stated), id(true)) in seen:
                continue
            seen.add((id(stated), id(true)))
            if isinstance(true, DictionaryObject):
                keys = true.keys() - _PACKING
                if stated.keys() - _PACKING != keys:
                    return False
                if isinstance(true, StreamObject) and stated.get_data() != true.get_data():
                    return False
                pending += [(stated.raw_get(key), true.raw_get(key)) for key in keys]
            elif isinstance(true, ArrayObject):
                pending += zip(stated, true, strict=True)
            elif stated != true:
                return False
    except Exception:  # A damaged PDF can make its reader raise anything.
        return False
    return True


def _same_workbook(data: bytes, remade: Path) -> bool:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as stated, zipfile.ZipFile(remade) as true:
            parts = [[(i.filename, i.file_size) for i in z.infolist()] for z in (stated, true)]
            return parts[0] == parts[1] and all(
                _digest(stated, name) == _digest(true, name) for name in true.namelist()
            )
    except ZIP_FAULTS:
        return False


def _digest(zipped: zipfile.ZipFile, name: str) -> str:
    if zipped.getinfo(name).compress_type != zipfile.ZIP_DEFLATED:
        return ""
    with zipped.open(name) as part:
        return digest_of(iter(lambda: part.read(1 << 20), b""))
