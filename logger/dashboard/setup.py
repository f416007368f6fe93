"""`rammlog init --ask`: one form for what a new site must know."""

import asyncio
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import get_args

from textual import on

from firmware_bridge.protocols.table import PROTOCOLS
from logger.dashboard.console import is_console
from logger.dashboard.forms.form import Choice, Entry, Field, Form, Values, quantity
from logger.dashboard.forms.plant import hammer_fields
from logger.dashboard.forms.screen import FormScreen, Job
from logger.dashboard.keys_in_order import KeysInOrder
from logger.dashboard.session import Session
from logger.dashboard.theme import Look
from logger.engineering.dynamic.formulas import Formula
from logger.engineering.plant.pile import Material
from logger.errors import RammlogError
from logger.presentation.live.feed import Feed
from logger.presentation.tabular.formats import FORMULA
from logger.record import Record
from logger.validation.base import clean_name
from logger.validation.messages import plain_faults
from logger.words import Measure, Words
from logger.words.terms import term

_SHAPES = ("square", "round", "octagonal", "pipe")


def site_form(words: Words, write: Callable[[Values], str]) -> Form:
    say = words.say
    # The others need more than a port and a range, or cannot measure a rebound.
    protocols = [name for name, row in PROTOCOLS.items() if not row.slow]
    gauges = [(say("none: counted by hand"), None), *((name, name) for name in protocols)]
    fields: list[Field] = [
        Entry("project", say("Project"), clean_name, required=True),
        Entry("rig", say("Rig"), clean_name, required=True),
        *hammer_fields(words),
        Entry("pile_type", say("Pile type"), clean_name, required=True),
        Choice("material", say("Material"), [(term(m, words), m) for m in get_args(Material)], 1),
        Choice("shape", say("Section"), [(term(shape, words), shape) for shape in _SHAPES]),
        quantity("width", say("Width"), Measure.WIDTH, words, required=True),
        quantity("wall", say("Wall of a pipe"), Measure.WIDTH, words),
        quantity("length", say("Length"), Measure.LENGTH, words, required=True),
        quantity("modulus", say("Modulus"), Measure.MODULUS, words, required=True),
        quantity("required", say("Required resistance"), Measure.FORCE, words, required=True),
        Choice("formula", say("Formula"), [(FORMULA.text(f, words), f.value) for f in Formula]),
        Choice("protocol", say("Gauge"), gauges),
        Entry("port", say("Port"), text="/dev/ttyUSB0"),
        quantity("range", say("Range of the gauge"), Measure.WIDTH, words),
    ]
    return Form(say("A new site"), fields, write)


class Setup(KeysInOrder[str | None]):
    """Ends with what `write` has said, or with None if the form is left."""

    CSS_PATH = "dashboard.tcss"
    CSS = "FormScreen .dialog { max-height: 100%; }"  # so that it fits into 24 lines
    ENABLE_COMMAND_PALETTE = False

    def __init__(self, words: Words, write: Callable[[Values], str]) -> None:
        super().__init__()
        # A form takes its look from a session. This one's record is never written.
        self._scratch = tempfile.TemporaryDirectory(prefix="rammlog-")
        self._record = Record.at(Path(self._scratch.name) / "none.db")
        self.session = Session(Feed(self._record), Look(words, "dark", is_console()))
        self._form = site_form(words, write)
        self._outcome: str | None = None
        theme = self.session.look.textual_theme()
        self.register_theme(theme)
        self.theme = theme.name

    def on_mount(self) -> None:
        self.push_screen(FormScreen(self.session, self._form), lambda _: self.exit(self._outcome))

    def on_unmount(self) -> None:
        self._record.close()
        self._scratch.cleanup()

    @on(Job)
    async def _run(self, job: Job) -> None:
        try:
            with plain_faults():
                self._outcome = await asyncio.to_thread(job.work)
        except RammlogError as error:
            job.ended(error)
        else:
            job.ended(self._outcome)
