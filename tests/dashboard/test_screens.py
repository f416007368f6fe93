"""How the screens look: a few snapshots, small windows, and the Linux console."""

import os
import pty
import select
import signal
import subprocess
import sys
import termios
import time

import pytest

from logger.dashboard.widgets.lettering import large_numbers, large_word
from logger.presentation.live.banner import Signal
from logger.words import Words
from tests.dashboard.driver import PATIENCE_S, dashboard
from tests.dashboard.picture import live_picture
from tests.dashboard.scene import Morning

EVERY_PAGE = (
    "question_mark escape h escape 3 2 enter o right right right right right c escape 4 5 1 u"
)
# What Debian's console fonts for Western Europe all have, besides Latin-1.
CONSOLE_GLYPHS = set("─│┌┐└┘┤█■▲▼◀▶●♦•←↑→↓≤≥„“")


@pytest.fixture(scope="module")
def morning(tmp_path_factory):
    site = Morning(tmp_path_factory.mktemp("morning"), planned=6)
    with site.record:
        site.drive("P1")
        yield site.record


@pytest.mark.parametrize("language", ["en", "de"])
async def test_the_live_screen(morning, snapshot, language):
    async with dashboard(morning, language=language) as user:
        await user.sees("≥ 1500")
        assert user.text == snapshot


async def test_the_console_gets_only_its_own_glyphs_and_colours(morning, monkeypatch):
    monkeypatch.setenv("TERM", "linux")
    async with dashboard(morning, language="de") as user:
        for key in ("1", *EVERY_PAGE.split()):
            await user.press(key)
            await user.sees("SIMULIERT")
            assert {glyph for glyph in user.text if glyph > "ÿ"} <= CONSOLE_GLYPHS
            papers = {s.style.bgcolor.get_truecolor() for strip in user.strips for s in strip}
            assert {value for paper in papers for value in paper} <= {0, 85, 170}


async def test_a_table_with_an_empty_column_fits_its_window(morning):
    async with dashboard(morning, language="de") as user:
        await user.press("2", "enter", "right")
        await user.sees("Hinweise")
        assert "…" not in user.text


@pytest.mark.parametrize("size", [(12, 5), (50, 16)])
async def test_a_window_that_is_too_small_breaks_nothing(morning, size):
    async with dashboard(morning, size) as user:
        await user.press(*EVERY_PAGE.split(), "1")
        await user.pilot.resize_terminal(160, 48)
        await user.sees("Criterion met", "Recent series")


@pytest.mark.parametrize("language", ["en", "de"])
@pytest.mark.parametrize(("height", "console"), [(3, False), (5, True)])
def test_every_state_is_large_in_80_columns(language, height, console):
    for word in (Words(language).say(each.word) for each in Signal if each.word):
        rows = large_word(word, 78, height, whole_cells=console)
        assert len(rows) == height
        assert 6 * len(word) <= len(rows[0]) <= 78, word


@pytest.mark.parametrize("figures", [("135.2", "1750", "14.25"), ("12,34", "1337,2", "148,50")])
@pytest.mark.parametrize("console", [False, True])
def test_the_figures_are_five_rows_high_in_80_columns(figures, console):
    drawn = large_numbers(figures, 74, 5, whole_cells=console)
    assert [len(rows) for rows in drawn] == [5, 5, 5]


async def test_the_picture_can_be_drawn(tmp_path):
    assert ">Criterion<" in await live_picture(tmp_path)


def command(record):
    return [sys.executable, "-m", "logger.cli", "dashboard", f"--config={record.settings.file}"]


@pytest.mark.parametrize("end", ["quit", "quit after a halt", "terminal gone"])
def test_the_command_runs_in_a_terminal_and_writes_nothing(record, end):
    ours, theirs = pty.openpty()
    modes = termios.tcgetattr(theirs)
    with subprocess.Popen(
        [*command(record), "--lang=de"], stdin=theirs, stdout=theirs, stderr=theirs
    ) as process:
        try:
            shown = b""
            while b"Rammverzeichnis ist leer" not in shown:
                assert select.select([ours], [], [], PATIENCE_S)[0], shown
                shown += os.read(ours, 65536)
            if end == "quit after a halt":
                process.send_signal(signal.SIGSTOP)
                process.send_signal(signal.SIGCONT)
            if end != "terminal gone":
                os.write(ours, b"q")
                deadline = time.monotonic() + PATIENCE_S
                while process.poll() is None and time.monotonic() < deadline:
                    if select.select([ours], [], [], 0.1)[0]:
                        os.read(ours, 65536)
                assert (process.returncode, termios.tcgetattr(theirs)) == (0, modes)
        finally:
            os.close(ours)
            os.close(theirs)
            try:
                process.wait(PATIENCE_S)
            finally:
                process.kill()
    assert not record.exists


def test_with_no_terminal_it_says_so(record):
    done = subprocess.run(command(record), capture_output=True, text=True, check=False)
    assert (done.returncode, "needs a terminal" in done.stderr) == (2, True)
