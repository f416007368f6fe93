"""The worker process: its errors, its progress, and stopping it."""

import os
import time
from functools import partial
from pathlib import Path

import pytest

from logger.dashboard import tasks
from logger.dashboard.forms.form import Entry, Form
from logger.dashboard.pages.page import Page
from logger.errors import CheckError, InputError
from logger.exchange.worker import Worker
from logger.wholefile import whole_file
from logger.words import Words
from tests.dashboard.driver import dashboard


@pytest.fixture(autouse=True)
def importable_tasks(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parents[2]))


def write_for_long(record, progress):
    with whole_file(record.home.parent / "out" / "long.csv"):
        print("A library's chatter")
        progress("CSV", 1200, 5000)
        time.sleep(60)


def die(record, progress):
    os._exit(9)


def test_an_error_comes_back_with_its_template_and_values(planned, tmp_path):
    task = partial(tasks.export, format_="csv", path=tmp_path / "a.csv", force=False)
    with pytest.raises(InputError) as caught:
        Worker(planned.settings.file).run(
            partial(task, project="quay-north", pile="P77", language="de", units="si")
        )
    assert caught.value.values["pile"] == "P77"
    assert Words("de").error(caught.value) != str(caught.value)


def test_a_worker_that_dies_gives_a_message(record):
    with pytest.raises(CheckError, match="broke off with status 9"):
        Worker(record.settings.file).run(die)


async def test_work_shows_its_progress_and_stops_with_no_file_left(record, tmp_path):
    worker = Worker(record.settings.file)
    form = Form("Long", [Entry("a", "A")], lambda _: worker.run(write_for_long), worker=worker)
    async with dashboard(record) as user:
        user.app.post_message(Page.Ask(form))
        await user.type()
        await user.press("enter")
        await user.sees("CSV: 1,200 of 5,000. Ctrl+X stops it.")
        await user.press("ctrl+x")
        await user.sees("The work was stopped.")
    assert list((tmp_path / "out").iterdir()) == []
