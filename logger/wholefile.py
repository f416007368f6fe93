"""Files that are written whole or not at all."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from logger.errors import InputError


@contextmanager
def whole_file(path: Path, *, replace: bool = False, draft: Path | None = None) -> Iterator[Path]:
    """Gives a draft to write. It takes the place of `path` once it is safely on the disk.

    A named `draft` is overwritten: it suits a caller that holds a lock.
    """
    draft = draft or path.parent / f".rammlog-{secrets.token_hex(6)}.part"
    try:
        _check_free(path, replace)
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.unlink(missing_ok=True)
        draft.touch(exist_ok=False)
        yield draft
        with draft.open("rb+") as file:
            os.fsync(file.fileno())
        _check_free(path, replace)
        draft.replace(path)
        sync_folder(path.parent)
    except OSError as error:
        raise InputError(
            "{path} cannot be written: {cause}", path=path, cause=error.strerror or error
        ) from None
    finally:
        with suppress(OSError):
            draft.unlink()


def _check_free(path: Path, replace: bool) -> None:
    if path.exists() and not path.is_file():
        raise InputError("{path} is no ordinary file: name a file to write", path=path)
    if path.exists() and not replace:
        raise InputError("{path} exists already, and was left as it is", path=path)


def sync_folder(folder: Path) -> None:
    """Makes a new name in the folder, or a removal, outlast a power cut."""
    with suppress(OSError):  # Windows and some USB sticks cannot.
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
