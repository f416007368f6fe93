import gzip
import tracemalloc

import numpy as np
import pytest

from logger.cli.gauges.trace_csv import BATCH_ROWS, read_trace
from logger.errors import InputError

CLEAN = "time_s,position_mm\n0.000,40.5\n0.001,\n0.002,-1234.25\n"
GERMAN = CLEAN.replace(",", ";").replace(".", ",")

SAVED = {
    "clean": CLEAN.encode(),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "CRLF": CLEAN.replace("\n", "\r\n").encode(),
    "CR": CLEAN.replace("\n", "\r").encode(),
    "no last newline": CLEAN.strip().encode(),
    "units row": CLEAN.replace("mm\n", "mm\n[s],[mm]\n").encode(),
    "decimal commas": GERMAN.encode(),
    "thousands": GERMAN.replace("1234", "1.234").encode(),
    "thousands with blanks": GERMAN.replace("1234", "1\u00a0234").encode(),
    "a typeset minus": CLEAN.replace("-", "−").encode(),
    "title in a code page": f"sep=;\nPfahl Süd;\n\n{GERMAN};\n\n".encode("cp1252"),
    "quotes": b'"time_s","position_mm"\n"0,000","40,5"\n"0,001",""\n"0,002","-1234,25"\n',
    "other columns": b"n, Position (mm), Time [s]\n1, 40.5, 0\n2, NaN, 1e-3\n3, -1234.25, .002\n",
}


def read(tmp_path, content):
    path = tmp_path / "trace.csv"
    path.write_bytes(content)
    return list(read_trace(path))


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("way", SAVED)
def test_a_file_as_people_save_it_gives_the_same_samples(tmp_path, way, pack):
    (samples,) = read(tmp_path, pack(SAVED[way]))
    np.testing.assert_array_equal(samples.time_s, [0, 0.001, 0.002])
    np.testing.assert_array_equal(samples.position_mm, [40.5, np.nan, -1234.25])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "trace.csv: found no header"),
        ("0,1\n" * 500, "line 100: found no header with the columns time_s and position_mm"),
        ("time_ms,position_mm\n0,1\n", "found no header"),
        ("time_s,position_mm,position_mm\n", "line 1: .* one column only"),
        ("time_s,position_mm\n", "no samples"),
        (CLEAN + "0.003,deep\n", "line 5: position_mm is 'deep'"),
        (CLEAN + "0.003,1.234.567\n", "line 5: position_mm is '1.234.567'"),
        (CLEAN + "0.003,inf\n", "line 5: position_mm is 'inf'"),
        (CLEAN + "0.002,1\n", "line 5: time_s must rise"),
        (CLEAN + "nan,1\n", "line 5: time_s must rise"),
        (CLEAN + "0.003\n", "line 5: expected a time and a position"),
        (CLEAN + ",4\n", "line 5: expected a time and a position"),
        (CLEAN + "0,003,40,5\n", "line 5: 4 cells under 2 headings"),
        (GERMAN + "0,003;1.234\n", "line 5: .* the decimal mark so far was ','"),
        (CLEAN + '0.003,"1,234"\n', "line 5: .* the decimal mark so far was '.'"),
        (CLEAN + "1" * 20_000, "line 5: longer than"),
    ],
)
def test_a_fault_is_named_with_its_line(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content.encode())


def test_a_cut_gzip_file_is_refused(tmp_path):
    with pytest.raises(InputError, match="damaged or cut short"):
        read(tmp_path, gzip.compress(CLEAN.encode())[:-12])


@pytest.mark.parametrize("name", ["absent.csv", "."])
def test_what_cannot_be_opened_is_refused(tmp_path, name):
    with pytest.raises(InputError, match="cannot be read"):
        list(read_trace(tmp_path / name))


def test_a_long_file_is_read_in_flat_memory(tmp_path):
    rows = 20 * BATCH_ROWS + 1
    path = tmp_path / "long.csv"
    path.write_text("time_s,position_mm\n" + "".join(f"{n}.5,40.25\n" for n in range(rows)))
    tracemalloc.start()
    count = sum(len(samples) for samples in read_trace(path))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert count == rows
    assert peak < 1_500_000
