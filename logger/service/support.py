"""The support bundle: a ZIP of raw captures, settings without secrets, and `doctor`'s findings."""

import json
import logging
import platform
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory

from firmware_bridge.acquisition.capture import capture_files
from logger.errors import InputError
from logger.service.gauges import gauge_setups, without_login
from logger.settings import Settings
from logger.wholefile import whole_file

log = logging.getLogger(__name__)

# Only these go in. The others name people, places, servers and passwords.
_SETTINGS = {"gauges", "hammers", "pile_types", "criteria", "display"}
_EARLIER_BYTES = 40_000_000  # of each gauge; packed, this still goes by mail
_LARGEST_BYTES = 1_000_000_000


def write_bundle(
    path: Path, settings: Settings, fresh: Path, findings: Mapping[str, object]
) -> None:
    """`fresh` holds what was captured just now. A gauge's standing capture is taken instead."""
    captures = list(_captures(settings, fresh))
    if not captures:
        log.warning("%s gets no capture: no gauge answered, or the disk is nearly full.", path)
    about = {"rammlog": version("rammlog"), "system": platform.platform(), **findings}
    documents = {
        "findings.json": about,
        "settings.json": settings.model_dump(mode="json", include=_SETTINGS, exclude_none=True),
    }
    with whole_file(path) as draft, zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED) as bundle:
        for name, document in documents.items():
            bundle.writestr(name, without_login(json.dumps(document, indent=1)))
        for file in captures:
            bundle.write(file, f"capture/{file.name}")


def _captures(settings: Settings, fresh: Path) -> Iterator[Path]:
    for setup in gauge_setups(settings.gauges, settings.file.absolute().parent):
        stem = "depth" if setup.depth_only else "blows"
        standing = capture_files(setup.capture.folder, stem) if setup.capture else []
        yield from _newest(standing) or capture_files(fresh, stem)


def _newest(files: list[Path]) -> list[Path]:
    """At least the last two, since the last may just have been begun."""
    kept = files[-2:]
    for file in reversed(files[:-2]):
        if sum(each.stat().st_size for each in (file, *kept)) > _EARLIER_BYTES:
            break
        kept.insert(0, file)
    return kept


@contextmanager
def unpacked_captures(path: Path) -> Iterator[Path]:
    """A folder with a bundle's captures, for as long as the block lasts."""
    with TemporaryDirectory() as folder:
        try:
            with zipfile.ZipFile(path) as bundle:
                members = [each for each in bundle.infolist() if each.filename.endswith(".capture")]
                if sum(each.file_size for each in members) > _LARGEST_BYTES:
                    raise InputError(f"{path}: its captures are larger than 1 GB")
                for each in members:
                    bundle.extract(each, folder)
        except (zipfile.BadZipFile, zlib.error, OSError, RuntimeError, EOFError) as error:
            raise InputError(f"{path} cannot be unpacked: {error}") from None
        if not capture_files(Path(folder, "capture"), "blows"):
            raise InputError(f"{path} holds no capture of a gauge that counts blows")
        yield Path(folder, "capture")
