"""The frame round the pages: it follows the feed, rings the bell and runs what forms ask for."""

import asyncio
import os
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from textwrap import shorten
from typing import ClassVar

from textual import on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.driver import Driver
from textual.filter import ANSIToTruecolor, LineFilter
from textual.message import Message

from logger.dashboard.console import ConsoleGlyphs, is_console
from logger.dashboard.forms.importing import screen_for
from logger.dashboard.forms.screen import Job
from logger.dashboard.keys_in_order import KeysInOrder
from logger.dashboard.pages.day import DayPage
from logger.dashboard.pages.live import LivePage
from logger.dashboard.pages.office import OfficePage
from logger.dashboard.pages.page import Page
from logger.dashboard.pages.pile import PilePage
from logger.dashboard.pages.plan import PlanPage
from logger.dashboard.pages.register import RegisterPage
from logger.dashboard.pages.tools import ToolsPage
from logger.dashboard.pages.unassigned import UnassignedPage
from logger.dashboard.session import Session
from logger.dashboard.theme import Look, ThemeName
from logger.dashboard.widgets.bars import Bar, HealthLine, Key, key_bar, top_bar
from logger.dashboard.widgets.canvas import Drawn
from logger.dashboard.widgets.key_sheet import KeySheet
from logger.errors import CheckError, RammlogError
from logger.presentation.live.banner import Signal
from logger.presentation.live.feed import Feed
from logger.presentation.live.health_line import health_items
from logger.presentation.live.plan_news import is_stricter_now
from logger.presentation.tone import Phrase, Tone
from logger.record import Record
from logger.record.upgrade.progress import NotUpgradedError
from logger.record.upgrade.verdicts import unanswered
from logger.validation.messages import plain_faults
from logger.words import Language, Units, translatable

_TICK_S = 0.1
_ALARM_EVERY_S = 3.0
_UPGRADE_NEWS_S = 30.0
_FURTHER_TABS = (RegisterPage, PlanPage, DayPage, ToolsPage)
_HELP = Binding("question_mark,f1", "help", translatable("Help"), key_display="?")
_EVERYWHERE = [
    Binding("f2", "language", "Deutsch / English", key_display="F2"),
    Binding("f3", "units", translatable("SI or US units"), key_display="F3"),
    Binding("f4", "theme", translatable("Dark, or light for sunlight"), key_display="F4"),
    Binding("q", "quit", translatable("Quit; recording goes on")),
]


class Dashboard(KeysInOrder[None], inherit_bindings=False):
    TITLE = "rammlog"
    CSS_PATH = "dashboard.tcss"
    ENABLE_COMMAND_PALETTE = False
    ALLOW_SELECT = False
    AUTO_FOCUS = None
    HORIZONTAL_BREAKPOINTS = [(0, "-narrow"), (130, "-wide")]  # noqa: RUF012 - as Textual types it
    VERTICAL_BREAKPOINTS = [(0, "-low"), (40, "-tall")]  # noqa: RUF012
    BINDINGS: ClassVar[list[BindingType]] = [
        *(Binding(str(number), f"tab({number})") for number in range(1, 6)),
        Binding("escape", "back"),
        Binding("ctrl+c,ctrl+q", "quit", priority=True),
        _HELP,
        *_EVERYWHERE,
    ]

    class News(Message):
        """The record has changed. A blow must not wait for the next tick."""

    def __init__(
        self,
        record: Record,
        *,
        language: Language | None = None,
        units: Units | None = None,
        theme: ThemeName | None = None,
        stop: Callable[[], bool] = lambda: False,
        clock: Callable[[], float] = time.monotonic,
        note: Callable[[], str | None] = lambda: None,
    ) -> None:
        """`note` gives a text for the end of the health line."""
        super().__init__()
        self._note = note
        self._stop_asked = stop
        record.upgrade_in_background(quiet=True)
        self._awaits_upgrade = False
        theme = theme or record.settings.display.theme
        self._feed = Feed(record, lambda: self.post_message(self.News()), clock)
        session = Session(self._feed, Look(record.words(language, units), theme, is_console()))
        self.session = session
        self.animation_level = "none"
        self._glyphs = [ConsoleGlyphs()] if session.look.console else []
        self._rang_s = 0.0
        first = OfficePage(session) if session.office else LivePage(session)
        self._tabs: list[Page] = [first, *(page(session) for page in _FURTHER_TABS)]
        self._pile, self._unassigned = PilePage(session), UnassignedPage(session)
        self._tab = self.page = self._tabs[0]
        self._top, self._health, self._keys = Bar(session), HealthLine(session), Bar(session)
        self._use_theme()

    def get_driver_class(self) -> type[Driver]:
        if sys.platform == "win32":
            return super().get_driver_class()
        from logger.dashboard.terminal import TerminalDriver

        return TerminalDriver

    def compose(self) -> ComposeResult:
        yield from (self._top, *self._tabs, self._pile, self._unassigned, self._health, self._keys)

    def get_line_filters(self) -> Sequence[LineFilter]:
        # No style here has an ANSI colour to convert.
        own = (each for each in super().get_line_filters() if not isinstance(each, ANSIToTruecolor))
        return [*own, *self._glyphs]

    def on_mount(self) -> None:
        self.screen.set_class(self.session.look.console, "-console")
        self._turn_to(self.page)
        self._feed.start()
        self.set_interval(_TICK_S, self.follow)
        if not self.is_headless:
            self.set_interval(1, self._end_if_due)

    def _end_if_due(self) -> None:
        """Exits when asked, or when the terminal is gone: Textual would read it for ever."""
        if self._stop_asked() or not os.isatty(0):
            self.exit()

    def on_unmount(self) -> None:
        self._feed.stop()

    @on(News)
    def follow(self) -> None:
        session, now_s = self.session, self._feed.clock()
        before, contents = session.live.status.signal, session.contents
        session.update()
        status = session.live.status
        changed = before not in (status.signal, Signal.STARTING)
        changed |= is_stricter_now(contents, session.contents)
        if changed or (status.urgent and now_s - self._rang_s > _ALARM_EVERY_S):
            self._rang_s = now_s
            self.bell()
        self._tell_of_upgrade()
        self.page.follow()
        # A form covers the banner, so the state then shows on top as well.
        covered = self.page is not self._tabs[0] or len(self.screen_stack) > 1
        tab = str(self._tabs.index(self._tab) + 1)
        self._top.show(
            top_bar(session, self._tab_keys(), self._tab_keys(short=True), tab, with_state=covered)
        )
        note = [Phrase(text, Tone.ACCENT)] if (text := self._note()) else []
        self._health.show([*health_items(session.live), *note])
        say = session.words.say
        keys = [*self.page.bar_keys(), Key("q", "q", say("Quit"))]
        self._keys.show(key_bar(keys, Key.of(_HELP, say(_HELP.description))))

    def _tell_of_upgrade(self) -> None:
        session, fault = self.session, self.session.snapshot.fault
        if isinstance(fault, NotUpgradedError):
            self._awaits_upgrade = True
        elif self._awaits_upgrade and fault is None:
            self._awaits_upgrade = False
            with suppress(RammlogError), session.record.read() as view:
                if piles := [change.entry.pile for change in unanswered(view.connection)]:
                    text = session.words.say(
                        "The upgrade judged {count} of the piles anew: {piles}. "
                        "Tell the engineer. See: rammlog status",
                        count=len(piles),
                        piles=shorten(", ".join(piles), 200, placeholder=" …"),
                    )
                    self.notify(text, markup=False, severity="warning", timeout=_UPGRADE_NEWS_S)

    def _tab_keys(self, *, short: bool = False) -> list[Key]:
        say = self.session.words.say
        names = [page.SHORT_NAME if short and page.SHORT_NAME else page.NAME for page in self._tabs]
        return [Key(str(n), str(n), say(name)) for n, name in enumerate(names, 1)]

    def _turn_to(self, page: Page) -> None:
        self.clear_notifications()
        self.page.display = False
        self.page, page.display = page, True
        self.follow()
        page.take_focus()

    def action_tab(self, number: int) -> None:
        self._tab = self._tabs[number - 1]
        self._turn_to(self._tab)

    async def action_back(self) -> None:
        self._turn_to(self._tab)

    def action_help(self) -> None:
        say = self.session.words.say
        common = [Key.of(binding, say(binding.description)) for binding in _EVERYWHERE]
        keys = [*self.page.help_keys(), *self._tab_keys(), *common]
        self.clear_notifications()
        sheet = KeySheet(self.session, say("Help"), keys, self.page.help_notes())
        self.push_screen(sheet, lambda key: self.simulate_key(key) if key else None)

    def action_language(self) -> None:
        words = self.session.words
        words = replace(words, language="de" if words.language == "en" else "en")
        self._restyle(replace(self.session.look, words=words))

    def action_units(self) -> None:
        words = self.session.words
        words = replace(words, units="us" if words.units == "si" else "si")
        self._restyle(replace(self.session.look, words=words))

    def action_theme(self) -> None:
        look = self.session.look
        self._restyle(replace(look, theme="light" if look.theme == "dark" else "dark"))
        self._use_theme()

    def _use_theme(self) -> None:
        theme = self.session.look.textual_theme()
        self.register_theme(theme)
        self.theme = theme.name

    def _restyle(self, look: Look) -> None:
        self.session.look = look
        self.follow()
        for widget in self.screen.query(Drawn):
            widget.redraw()

    @on(Page.ShowPile)
    def _show_pile(self, message: Page.ShowPile) -> None:
        self._pile.open(message.key, message.among)
        self._turn_to(self._pile)

    @on(Page.ShowUnassigned)
    def _show_unassigned(self) -> None:
        self._turn_to(self._unassigned)

    @on(Page.Ask)
    def _ask(self, message: Page.Ask) -> None:
        if len(self.screen_stack) == 1:
            self.clear_notifications()
            self.push_screen(screen_for(self.session, message.form))

    @on(Job)
    def _start_job(self, job: Job) -> None:
        # The worker is the app's, so a long export goes on after its form is closed.
        self.run_worker(self._run_job(job), group="jobs")

    async def _run_job(self, job: Job) -> None:
        outcome = await asyncio.to_thread(self._work, job.work)
        self.follow()
        if job.ended(outcome):
            return
        if isinstance(outcome, str):
            self.clear_notifications()
            self.notify(outcome, markup=False, timeout=max(4, len(outcome) / 12))
        else:
            self.page.complain(outcome)

    def _work(self, work: Callable[[], str]) -> str | RammlogError:
        try:
            with plain_faults():
                return work()
        except RammlogError as error:
            return error
        except OSError as error:
            return CheckError(str(error))
        finally:
            self._feed.poll()  # The next key must find the record as it is now.
