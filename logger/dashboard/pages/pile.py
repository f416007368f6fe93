"""One pile in full, and all that an engineer does with it."""

from collections.abc import Callable, Sequence
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from logger.dashboard.forms import (
    corrections,
    driving,
    files,
    moving,
    piles,
    planning,
    plant,
    revising,
)
from logger.dashboard.forms.form import Form
from logger.dashboard.forms.steps import STEPS
from logger.dashboard.pages.analysis import OVERLAY_TONES, CurvesPane, FactsPane, FormulasPane
from logger.dashboard.pages.page import BACK, REVISE, Fetch, Fetched, Page
from logger.dashboard.pages.panes import BlowsPane, EventsPane, Pane, SeriesPane
from logger.dashboard.pages.pile_head import head_notes, pile_head
from logger.dashboard.pages.wave import WavePane
from logger.dashboard.session import Session
from logger.dashboard.widgets.bars import Key
from logger.dashboard.widgets.canvas import Lines, Span
from logger.dashboard.widgets.key_sheet import KeySheet
from logger.dashboard.widgets.table import Table
from logger.errors import InputError
from logger.presentation.changes import not_one_pile
from logger.presentation.graphics.neighbours import nearest
from logger.presentation.live.figures import last_whole_series
from logger.presentation.standing import is_open
from logger.presentation.tone import Tone
from logger.record.models.details import DriveDetail, EventDetail, PileDetail
from logger.record.models.summaries import PileKey, PileSummary
from logger.record.view import View
from logger.words import translatable

_HEAD_ROWS = 3
_OVERLAYS = (
    translatable("o lays others over it"),
    translatable("neighbours"),
    translatable("test piles"),
)


class PilePage(Page, can_focus=True):
    # A drastic step has a key that no other page uses for anything else.
    BINDINGS: ClassVar[list[BindingType]] = [
        BACK,
        Binding("right,tab", "turn(1)", tooltip=translatable("Next tab"), key_display="→"),
        Binding("left,shift+tab", "turn(-1)"),
        Binding("up", "series(-1)"),
        Binding("down", "series(1)"),
        Binding(
            "o",
            "overlay",
            translatable("Overlay"),
            tooltip=translatable("Overlay neighbours or test piles"),
        ),
        Binding(
            "x",
            "strike",
            translatable("Strike out"),
            tooltip=translatable("Strike out, or restore"),
        ),
        Binding(
            "M",
            "move",
            translatable("Move"),
            tooltip=translatable("Move blows, series or the drive"),
        ),
        Binding(
            "S",
            "same_pile",
            translatable("One pile"),
            tooltip=translatable("Vouch that it is one pile"),
        ),
        Binding(
            "F",
            "close_drive",
            translatable("Close drive"),
            tooltip=translatable("Close a rig's open drive"),
        ),
        Binding("a", "decide(True)", translatable("Accept")),
        Binding("z", "decide(False)", translatable("Reject")),
        Binding(
            "C", "correct", translatable("Correct"), tooltip=translatable("Correct the inputs")
        ),
        REVISE,
        Binding("e", "export", translatable("Export")),
        Binding(
            "plus",
            "add",
            translatable("Add step"),
            tooltip=translatable("Add a forgotten step"),
            key_display="+",
        ),
        Binding("n", "browse(1)", translatable("Next pile")),
        Binding("p", "browse(-1)", tooltip=translatable("Pile before")),
        Binding("d", "drive", tooltip=translatable("Its next drive or restrike")),
        Binding(
            "r", "remark", translatable("Remark"), tooltip=translatable("Remark, or obstruction")
        ),
        Binding("s", "survey", tooltip=translatable("Position as built")),
        Binding("t", "cut_off", tooltip=translatable("Cut off")),
        Binding("l", "load_test", tooltip=translatable("Load test")),
        Binding("L", "calibrate", tooltip=translatable("Calibrate by the load test")),
        Binding("O", "order_restrike", tooltip=translatable("Order a restrike")),
        Binding("A", "abandon", tooltip=translatable("Abandon, or replace")),
        Binding("k", "start", tooltip=translatable("Start, restrike or drive on")),
    ]

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._head, self._tab_line = Lines(session, id="pile-head"), _Tabs(session, id="tabs")
        self._curves, self._formulas, self._facts = (
            CurvesPane(self),
            FormulasPane(self),
            FactsPane(self),
        )
        self._series, self._blows, self._events = (
            SeriesPane(self),
            BlowsPane(self),
            EventsPane(self),
        )
        self._wave = WavePane(self)
        self._panes: dict[Pane, str] = {
            self._curves: translatable("Curves"),
            self._series: translatable("All series"),
            self._blows: translatable("Blows"),
            self._formulas: translatable("Formulas"),
            self._events: translatable("Events"),
            self._facts: translatable("Facts"),
            self._wave: translatable("Wave"),
        }
        self._pane: Pane = self._curves
        self._pane.display = True
        self._pile, self._others = Fetch[PileDetail](self), Fetch[list[DriveDetail]](self)
        self._key = PileKey("", "")
        self._among: Sequence[PileKey] = ()
        self._drive_ref: str | None = None
        self._listed: object = None
        self._overlay = 0

    def compose(self) -> ComposeResult:
        yield from (self._head, self._tab_line, *self._panes)

    def open(self, key: PileKey, among: Sequence[PileKey]) -> None:
        """n and p page through `among`, or through the plan where that holds no other pile."""
        self._key, self._drive_ref = key, None
        self._among = among if len(among) > 1 else list(self.session.piles)

    def take_focus(self) -> None:
        table = next(iter(self._pane.query(Table)), None)
        self.screen.set_focus(table or self, scroll_visible=False)

    def _fetched(self) -> Fetched[PileDetail]:
        key = self._key
        # Each entry about the pile gives it a new summary, though that may equal the old.
        summary = self.session.piles.get(key)
        return self._pile.get(key, (id(summary), summary), lambda view: view.pile(key))

    def _laid_over(self) -> Fetched[list[DriveDetail]] | None:
        pile, known, tests = (
            self.session.piles.get(self._key),
            self.session.piles,
            self._overlay == 2,
        )
        if not (self._overlay and pile):
            return None

        def query(view: View) -> list[DriveDetail]:
            near = nearest(pile, known.values(), len(OVERLAY_TONES), tests=tests)
            # The whole way down is in the first drive, also where a restrike governs.
            firsts = (max(view.drives_of(each.key), key=lambda d: d.blow_count) for each in near)
            return [view.drive(first.drive) for first in firsts]

        return self._others.get((pile.key, tests), None, query)

    def _drive(self, pile: PileDetail) -> DriveDetail | None:
        chosen = (drive for drive in pile.drives if drive.summary.drive == self._drive_ref)
        opened = (drive for drive in pile.drives if drive.summary.is_open)
        return next(chosen, None) or next(opened, None) or pile.governing

    def render_key(self) -> object:
        trace = self._blows.render_key() if self._pane is self._blows else None
        if self._pane is self._wave:
            trace = self._wave.fetched(self._series.table.current)
        shown = self._key, self._pane, self._drive_ref, self._series.table.cursor
        return self._fetched(), self._laid_over(), shown, trace

    def fill(self) -> None:
        words, fetched = self.session.words, self._fetched()
        tabs = [
            Span(f" {words.say(name)} ", Tone.CHOSEN if pane is self._pane else Tone.TEXT, str(i))
            for i, (pane, name) in enumerate(self._panes.items())
        ]
        self._tab_line.show([[*tabs, Span("  ← →", Tone.ACCENT)]])
        pile = fetched.value
        self._pane.visible = pile is not None
        if pile is None:
            fault = [Span(words.error(fetched.fault), Tone.BAD)] if fetched.fault else []
            self._head.show([[Span(f" {self._key.pile} ", Tone.CHOSEN)], fault])
            return
        drive = self._drive(pile)
        head = pile_head(pile, drive, words)
        if self._pane is self._curves:  # The other tabs need their rows.
            head += head_notes(pile.summary, words)
        self._head.show(head)
        self._head.styles.height = max(len(head), _HEAD_ROWS)
        self._fill_lists(pile, drive)
        summary = drive.summary if drive else None
        if self._pane is self._curves:
            others = self._laid_over()
            found = others.value if others else None
            caption = words.say(_OVERLAYS[self._overlay])
            if found == []:
                caption = words.say("{what}: none is driven", what=caption)
            self._curves.fill(drive, found or [], caption)
        elif self._pane is self._blows:
            self._blows.fill_trace()
        elif self._pane is self._formulas:
            required = summary.inputs_now.criteria.required if summary else None
            self._formulas.formulas.show((self._series.table.current, required))
        elif self._pane is self._wave:
            self._wave.fill(drive, self._series.table.current)
        elif self._pane is self._facts:
            self._facts.sheet.show((pile, drive))

    def _fill_lists(self, pile: PileDetail, drive: DriveDetail | None) -> None:
        """Another drive's lists open at their end, where the verdict is made."""
        subject = pile.summary.key, drive.summary.drive if drive else None
        fresh, self._listed = subject != self._listed, subject
        series, blows = (drive.series, drive.blows) if drive else ([], [])
        whole = last_whole_series(drive) if drive else None
        self._series.fill(series, (whole.number - 1 if whole else 0) if fresh else None)
        empty = self.session.words.say("No gauge has measured a blow of this drive.")
        self._blows.fill(blows, empty, len(blows) if fresh else None)
        self._events.fill(pile, 0 if fresh else None)

    def offers(self, action: str) -> bool:
        pile = self.session.piles.get(self._key)
        two_piles = pile is not None and not_one_pile(pile) is not None
        if action == "same_pile" or (action == "move" and two_piles):
            return two_piles
        if action == "close_drive":
            return self.session.office and pile is not None and is_open(pile)
        where: dict[str, list[Pane]] = {
            "overlay": [self._curves],
            "strike": [self._blows, self._events],
            "move": [self._blows, self._series],
        }
        return self._pane in where.get(action, self._panes)

    def help_notes(self) -> list[Span]:
        say = self.session.words.say
        return [
            Span(say("x: struck out. ?: proves nothing. H: entered by hand.")),
            Span(say("±: the measuring uncertainty, not the formula's error.")),
            Span(say("Under Formulas and Wave, ↑ and ↓ choose the series.")),
        ]

    def show_pane(self, index: int) -> None:
        self._pane.display = False
        self._pane = list(self._panes)[index % len(self._panes)]
        self._pane.display = True
        self.follow()
        self.take_focus()

    def action_turn(self, step: int) -> None:
        self.show_pane(list(self._panes).index(self._pane) + step)

    def action_series(self, step: int) -> None:
        if self._pane in (self._formulas, self._wave):
            self._series.table.action_step(step)
            self.follow()

    def action_overlay(self) -> None:
        self._overlay = (self._overlay + 1) % len(_OVERLAYS)
        self.show_pane(0)

    def action_browse(self, step: int) -> None:
        if self._key in self._among:
            index = (self._among.index(self._key) + step) % len(self._among)
            self.open(self._among[index], self._among)
            self.follow()

    def action_drive(self) -> None:
        if (pile := self._fetched().value) and (drive := self._drive(pile)):
            refs = [each.summary.drive for each in pile.drives]
            self._drive_ref = refs[(refs.index(drive.summary.drive) + 1) % len(refs)]
            self.follow()

    def _about_pile(self, form: Callable[[Session, PileSummary], Form]) -> None:
        if pile := self._fetched().value:
            self.ask(lambda: form(self.session, pile.summary))

    def _driven(self) -> DriveDetail | None:
        pile = self._fetched().value
        drive = self._drive(pile) if pile else None
        if pile and drive is None:
            self.complain(InputError("This pile has not been driven yet."))
        return drive

    def action_decide(self, accepted: bool) -> None:
        self._about_pile(lambda session, pile: piles.decide(session, pile, accepted=accepted))

    def action_remark(self) -> None:
        self._about_pile(lambda session, pile: piles.remark(session, pile.key))

    def action_abandon(self) -> None:
        self._about_pile(lambda session, pile: piles.abandon(session, pile.key))

    def action_survey(self) -> None:
        self._about_pile(piles.survey)

    def action_cut_off(self) -> None:
        self._about_pile(piles.cut_off)

    def action_load_test(self) -> None:
        self._about_pile(piles.load_test)

    def action_calibrate(self) -> None:
        self._about_pile(plant.calibrate)

    def action_order_restrike(self) -> None:
        self._about_pile(planning.order_restrike)

    def action_export(self) -> None:
        self._about_pile(lambda session, pile: files.export_pile(session, pile.key))

    def action_start(self) -> None:
        self._about_pile(driving.start_or_restrike)

    def action_correct(self) -> None:
        if drive := self._driven():
            self.ask(lambda: corrections.correct_inputs(self.session, drive.summary))

    def action_strike(self) -> None:
        blows, event = self._blows.table, self._events.current_event
        if self._pane is self._blows and (blow := blows.current):
            self.ask(lambda: corrections.strike_blows(self.session, blows.rows, blow))
        elif self._pane is self._events and isinstance(event, EventDetail):
            self.ask(lambda: corrections.strike_event(self.session, event))
        else:
            self.complain(InputError("First choose a blow under Blows, or an entry under Events."))

    def action_move(self) -> None:
        if (drive := self._driven()) is None:
            return
        blows = self._blows.table
        if self._pane is self._blows and (blow := blows.current):
            span = blow, blows.rows[-1]
            self.ask(lambda: moving.move_blows(self.session, blows.rows, span, self._key))
        elif self._pane is self._series and (series := self._series.table.current):
            self.ask(lambda: moving.move_series(self.session, drive, series.number))
        else:
            self.ask(lambda: moving.move_drive(self.session, drive.summary))

    def action_revise(self) -> None:
        self._about_pile(revising.revise)

    def action_same_pile(self) -> None:
        self._about_pile(moving.same_pile)

    def action_close_drive(self) -> None:
        self._about_pile(moving.close_drive)

    def action_add(self) -> None:
        if (drive := self._driven()) is None:
            return
        say, kinds = self.session.words.say, {kind.key: kind for kind in STEPS.values()}
        before = self._blows.table.current if self._pane is self._blows else None

        def chosen(key: str | None) -> None:
            if key:
                self.ask(lambda: corrections.add_step(self.session, drive, kinds[key], before))

        keys = [Key(key, key, say(kind.title)) for key, kind in kinds.items()]
        self.app.push_screen(KeySheet(self.session, say("Add a forgotten step"), keys), chosen)


class _Tabs(Lines):
    """The line of tabs. Textual's Tabs would add about 40 ms to the dashboard's start."""

    def press(self, key: str) -> None:
        self.query_ancestor(PilePage).show_pane(int(key))
