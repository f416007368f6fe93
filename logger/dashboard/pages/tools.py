"""What else a working day needs: survey, hammer, calibration, the stick, backup and restore."""

from collections.abc import Callable
from typing import ClassVar, NamedTuple

from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from logger.dashboard.forms import plant, survey, upkeep
from logger.dashboard.forms.form import Form
from logger.dashboard.pages.page import Fetch, Fetched, Page
from logger.dashboard.session import Session
from logger.dashboard.widgets.canvas import Span
from logger.dashboard.widgets.table import Column, Rows, Table
from logger.presentation.as_built import is_out_of_tolerance
from logger.presentation.hammers import hammer_text
from logger.presentation.tone import Tone
from logger.record.operations.mounting import as_mounted
from logger.settings import Settings
from logger.words import translatable


class Tool(NamedTuple):
    key: str
    title: str
    form: Callable[[Session], Form]
    on_rig_only: bool = False


TOOLS = (
    Tool("i", translatable("Import a survey"), survey.import_survey),
    Tool("h", translatable("Change the hammer"), plant.change_hammer, on_rig_only=True),
    Tool("n", translatable("Add a hammer"), plant.new_hammer, on_rig_only=True),
    Tool("c", translatable("Calibrate by a load test"), plant.calibrate),
    Tool("w", translatable("Write the stick"), upkeep.write_stick, on_rig_only=True),
    Tool("s", translatable("Read the stick"), upkeep.read_stick),
    Tool("b", translatable("Back up"), upkeep.back_up),
    Tool("r", translatable("Restore a backup"), upkeep.restore),
)


class ToolsPage(Page):
    NAME = translatable("Tools")
    DEFAULT_CSS = "ToolsPage Table { margin-top: 1; }"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "open", translatable("Open"), key_display="Enter"),
        *(
            Binding(tool.key, f"use({index})", tooltip=tool.title)
            for index, tool in enumerate(TOOLS)
        ),
    ]

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.table = Table[Tool](session, lambda tool: tool.key)
        self._mounted = Fetch[Settings](self)

    def compose(self) -> ComposeResult:
        yield self.table

    def take_focus(self) -> None:
        self.screen.set_focus(self.table, scroll_visible=False)

    def _settings(self) -> Fetched[Settings]:
        """A change of hammer is no entry, so it is looked for each second, and after a form."""
        session = self.session
        version = session.feed.clock() // 1, len(self.app.screen_stack)
        return self._mounted.get(
            None, version, lambda view: as_mounted(session.record.settings, view)
        )

    def render_key(self) -> object:
        return self.session.contents, self.session.snapshot.unsynced, self._settings()

    def fill(self) -> None:
        say, states = self.session.words.say, self._states()
        columns: list[Column[Tool]] = [
            Column("", lambda tool: Span(tool.key, Tone.ACCENT)),
            Column(say("Tools"), lambda tool: say(tool.title)),
            Column("", lambda tool: Span(states.get(tool.key, ""), Tone.DIM), fills=True),
        ]
        offered = [tool for tool in TOOLS if not (tool.on_rig_only and self.session.office)]
        self.table.fill(Rows(columns, offered))

    def _states(self) -> dict[str, str]:
        """How things stand, by the key of the tool that changes them."""
        words, piles = self.session.words, self.session.piles.values()
        states = {
            "i": words.say(
                "{surveyed} surveyed, {beyond} out of tolerance",
                surveyed=words.number(sum(pile.as_built is not None for pile in piles)),
                beyond=words.number(sum(map(is_out_of_tolerance, piles))),
            ),
            "c": f"{words.say('Load tests')}: {sum(bool(pile.load_test) for pile in piles)}",
        }
        fetched = self._settings()
        if fetched.fault:
            states["h"] = words.error(fetched.fault)
        elif (settings := fetched.value) and settings.rig:
            name = settings.rig.hammer
            states["h"] = hammer_text(name, settings.hammers[name], words)
        return states

    def action_open(self) -> None:
        if tool := self.table.current:
            self.action_use(TOOLS.index(tool))

    def action_use(self, index: int) -> None:
        self.ask(lambda: TOOLS[index].form(self.session))
