"""The piling plan, with the piles that stand out from their neighbours."""

from collections.abc import Sequence
from typing import ClassVar

from textual import on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal

from logger.dashboard.pages.page import Fetch, Page
from logger.dashboard.session import Session
from logger.dashboard.widgets.canvas import Drawn, Line, Prose, Span, flowed
from logger.dashboard.widgets.plan_map import MapModel, PlanMap
from logger.dashboard.wording import marks_span, state_span, verdict_span
from logger.presentation.as_built import excesses
from logger.presentation.graphics import neighbours
from logger.presentation.graphics.neighbours import NeighbourMedians
from logger.presentation.graphics.plan import Colouring, Spot, Symbol, next_towards, plan_of
from logger.presentation.standing import final_verdict, is_open
from logger.presentation.tone import Tone
from logger.record.models.summaries import PileKey, PileSummary
from logger.words import Measure, translatable

_MOST_ZOOM = 64


class Legend(Drawn[Sequence[Symbol]]):
    def draw(self, model: Sequence[Symbol], width: int, height: int) -> Sequence[Line]:
        say = self.session.words.say
        signs = [*model, Symbol("!", Tone.CHECK, say("stands out"))]
        return flowed(
            ([Span(g, tone), Span(f" {text}", Tone.DIM)] for g, tone, text in signs), width
        )


class PlanPage(Page, can_focus=True):
    NAME = translatable("Plan")
    SHORT_NAME = translatable("Map")
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "open", translatable("Open"), key_display="Enter"),
        Binding("right", "go(1, 0)", translatable("Choose"), key_display="←↑↓→"),
        Binding("left", "go(-1, 0)"),
        Binding("up", "go(0, 1)"),
        Binding("down", "go(0, -1)"),
        Binding(
            "o",
            "odd",
            translatable("Stands out"),
            tooltip=translatable("Next pile that stands out"),
        ),
        Binding("plus", "zoom(2)", translatable("Closer"), key_display="+"),
        Binding("minus", "zoom(0.5)", translatable("Further"), key_display="-"),
        Binding(
            "c",
            "colour",
            translatable("Colour"),
            tooltip=translatable("Colour by verdict, depth or resistance"),
        ),
        Binding("p", "project", translatable("Project"), tooltip=translatable("Next project")),
    ]

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._map, self._about, self._legend = PlanMap(session), Prose(session), Legend(session)
        self._comparison = Fetch[dict[PileKey, NeighbourMedians]](self)
        self._project: str | None = None
        self._projects: list[str] = []
        self._site: list[PileSummary] = []
        self._compared: list[PileSummary] = []
        self._spots: Sequence[Spot] = []
        self._outliers: dict[PileKey, NeighbourMedians] = {}
        self._chosen: Spot | None = None
        self._zoom = 1.0
        self._colouring = Colouring.VERDICT

    def compose(self) -> ComposeResult:
        yield from (Horizontal(self._map, self._about), self._legend)

    def render_key(self) -> object:
        compared = self._compared
        found = self._comparison.get(
            self._project, compared, lambda _: neighbours.standing_out(compared)
        )
        self._outliers = found.value or {}
        return self.session.contents, self._project, self._colouring, found

    def fill(self) -> None:
        piles = self.session.piles.values()
        self._projects = sorted({pile.project for pile in piles})
        if self._project not in self._projects:
            self._project = next(iter(self._projects), None)
        self._site = [pile for pile in piles if pile.project == self._project]
        if (compared := neighbours.comparable(self._site)) != self._compared:
            self._compared = compared
        plan = plan_of(self._site, self.session.words, self._colouring, self._outliers)
        self._spots = plan.spots
        self._legend.show(plan.legend)
        kept = (spot for spot in self._spots if self._chosen and spot.key == self._chosen.key)
        opened = (spot for spot in self._spots if is_open(spot.pile))
        self._choose(next(kept, None) or next(opened, None) or next(iter(self._spots), None))

    def _choose(self, spot: Spot | None) -> None:
        self._chosen = spot
        empty = self.session.words.say(
            "No pile has coordinates. Import a schedule with x and y, or enter a position as built."
        )
        self._map.show(MapModel(self._spots, spot, self._zoom, empty))
        self._about.show([*self._about_chosen(), *self._about_site()])

    def _about_chosen(self) -> list[Span]:
        words, say = self.session.words, self.session.words.say
        if self._chosen is None or (pile := self.session.piles.get(self._chosen.key)) is None:
            return []
        spans = [Span(say("Pile {pile}", pile=pile.pile), Tone.ACCENT), state_span(pile, words)]
        if final_verdict(pile):
            spans.append(verdict_span(pile, words))
        usual = self._outliers.get(pile.key, NeighbourMedians(None, None))
        for label, value, median, measure in (
            (say("Resistance"), pile.resistance, usual.resistance, Measure.FORCE),
            (say("Depth"), pile.depth, usual.depth, Measure.LENGTH),
        ):
            spans.append(Span(f"{label} {words.quantity(value, measure)}"))
            if median is not None:
                text = f"! {say('neighbours')} {words.quantity(median, measure)}"
                spans.append(Span(text, Tone.WARN))
        place = (
            f"{name} {words.quantity(v, Measure.LENGTH)}"
            for name, v in (("x", pile.x), ("y", pile.y))
        )
        return [
            *spans,
            *(Span(text, Tone.DIM) for text in place),
            *(Span(f"! {text}", Tone.WARN) for text in excesses(pile, words)),
            marks_span(pile, words),
            Span(""),
        ]

    def _about_site(self) -> list[Span]:
        say, unplaced = self.session.words.say, len(self._site) - len(self._spots)
        spans = [Span(self._project or "", Tone.STRONG)]
        if self._spots:
            count = sum(spot.stands_out for spot in self._spots)
            tone = Tone.WARN if count else Tone.DIM
            spans.append(Span(say("Standing out: {count}", count=count), tone))
        if self._colouring is not Colouring.VERDICT:
            spans.append(Span(f"{say('Colour')}: {say(self._colouring.value)}"))
        if unplaced:
            spans.append(Span(say("With no position: {count}", count=unplaced), Tone.DIM))
        return spans

    def offers(self, action: str) -> bool:
        return action != "project" or len(self._projects) > 1

    def help_notes(self) -> list[Span]:
        text = self.session.words.say(
            "A pile stands out where its resistance differs by more than {resistance} %, or its "
            "depth by more than {depth} %, from the median of the {count} nearest of its type.",
            resistance=round(100 * neighbours.RESISTANCE_SHARE),
            depth=round(100 * neighbours.DEPTH_SHARE),
            count=neighbours.NEAREST,
        )
        return [Span(text), Span(self.session.words.say("So does one that is out of tolerance."))]

    def action_go(self, east: int, north: int) -> None:
        if self._chosen:
            self._choose(next_towards(self._chosen, self._spots, east, north))

    def action_odd(self) -> None:
        if self._chosen:
            after = self._spots.index(self._chosen) + 1
            in_turn = (*self._spots[after:], *self._spots[:after])
            self._choose(next((spot for spot in in_turn if spot.stands_out), self._chosen))

    def action_zoom(self, factor: float) -> None:
        self._zoom = min(max(self._zoom * factor, 1), _MOST_ZOOM)
        self._choose(self._chosen)

    def action_colour(self) -> None:
        choices = list(Colouring)
        self._colouring = choices[(choices.index(self._colouring) + 1) % len(choices)]
        self.follow()

    def action_project(self) -> None:
        if self._project in self._projects:
            after = self._projects.index(self._project) + 1
            self._project = self._projects[after % len(self._projects)]
            self.follow()

    def action_open(self) -> None:
        if self._chosen:
            self.post_message(self.ShowPile(self._chosen.key))

    @on(PlanMap.Picked)
    def _picked(self, message: PlanMap.Picked) -> None:
        self._choose(next((spot for spot in self._spots if spot.key == message.key), self._chosen))
        if message.twice:
            self.action_open()

    def on_mouse_scroll_up(self) -> None:
        self.action_zoom(2)

    def on_mouse_scroll_down(self) -> None:
        self.action_zoom(0.5)
