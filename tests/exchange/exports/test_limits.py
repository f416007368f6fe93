"""Exports that meet a limit: of the disk, or of a spreadsheet's cell."""

import os
import resource
import subprocess

import pytest
from python_calamine import CalamineWorkbook

from logger.record.operations import piles
from tests.running import RAMMLOG, rammlog
from tests.sites import drive_pile, open_site


@pytest.mark.parametrize(("format_", "room"), [("diggs", 3000), ("xlsx", 9000)])
def test_a_file_that_cannot_grow_gives_one_line_and_leaves_nothing(tmp_path, format_, room):
    """A limit on the size of files fails a write as a full disk does, and needs no root."""
    with open_site(tmp_path) as record:
        drive_pile(record, "P1")
        out = tmp_path / "out" / f"P1.{format_}"
        done = subprocess.run(
            [*RAMMLOG, "export", format_, "--out", out, "--config", record.settings.file],
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
            env={**os.environ, "PYTHONDONTWRITEBYTECODE": "1"},  # It would be cut short too.
            capture_output=True,
            text=True,
        )
    assert (done.returncode, done.stderr) == (
        2,
        f"rammlog: {out} cannot be written: File too large\n",
    )
    assert not list(out.parent.iterdir())


@pytest.mark.parametrize("letter", ["x", "\N{CONSTRUCTION SIGN}"])
def test_remarks_that_overfill_a_cell_say_so(tmp_path, letter):
    remarks = [f"<r>{number}" + letter * 3900 for number in range(9)]
    with open_site(tmp_path) as record:
        drive_pile(record, "P1")
        for remark in remarks:
            piles.remark(record, record.key("P1"), remark)
    for name in ("xlsx", "csv"):
        out = tmp_path / f"all.{name}"
        assert rammlog("export", name, "--out", out, config=record.settings.file).status == 0
    register = CalamineWorkbook.from_path(tmp_path / "all.xlsx").get_sheet_by_index(0).to_python()
    cell = max(map(str, register[1]), key=len)
    assert cell.startswith("[Too long for a cell.") and remarks[0] in cell
    assert 32_700 < len(cell.encode("utf-16-le")) / 2 <= 32_767
    assert all(each in (tmp_path / "all.csv").read_text(encoding="utf-8") for each in remarks)
