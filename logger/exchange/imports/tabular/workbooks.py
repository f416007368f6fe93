"""Opening a workbook, whichever its format: XLSX, XLS or ODS."""

import io
import warnings
import zipfile

from logger.errors import InputError
from logger.exchange.imports.tabular.csv_cells import Row

LARGEST_UNPACKED = 20_000_000
_ZIP, _OLD_OR_LOCKED = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_OR_LOCKED))


def read_workbook(data: bytes, source: str, only: str | None) -> dict[str, list[Row]]:
    """The rows of each visible sheet, or of the one that is named."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions that are not read
            return _read(data, source, only)
    except InputError:
        raise
    except Exception:  # A damaged workbook fails in the libraries in a dozen ways.
        raise InputError(
            "{source}: this is no XLSX workbook, nor XLS or ODS, or it is damaged or has a "
            "password. Save it again as XLSX or CSV.",
            source=source,
        ) from None


def _read(data: bytes, source: str, only: str | None) -> dict[str, list[Row]]:
    if data.startswith(_OLD_OR_LOCKED):
        from logger.exchange.imports.tabular.xls_cells import read_xls

        return read_xls(data, source, only)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        _check_archive(archive, source)
        if "content.xml" in archive.namelist():
            from logger.exchange.imports.tabular.ods_cells import read_ods

            return read_ods(archive, source, only)
    from logger.exchange.imports.tabular.xlsx_cells import read_xlsx

    return read_xlsx(data, source, only)


def _check_archive(archive: zipfile.ZipFile, source: str) -> None:
    # zipfile never unpacks more than the size that a member states.
    if sum(member.file_size for member in archive.infolist()) > LARGEST_UNPACKED:
        raise InputError(
            "{source}: unpacks to more than the limit of {limit} MB. Save the one sheet as CSV.",
            source=source,
            limit=f"{LARGEST_UNPACKED / 1e6:g}",
        )
    for member in archive.infolist():
        if b"<!ENTITY" in archive.read(member).replace(b"\0", b""):
            raise InputError("{source}: defines XML entities, which are not read", source=source)
