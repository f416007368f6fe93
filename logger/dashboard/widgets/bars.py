"""The lines that every page has: tabs and state on top, health and keys below."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from textual.binding import Binding

from logger.dashboard.session import Session
from logger.dashboard.widgets.canvas import Drawn, Line, Span, clipped, joined, spread, width_of
from logger.presentation.live.banner import Signal
from logger.presentation.tone import Phrase, Tone
from logger.words.terms import term

# To these the tabs' names are cut, where there is no room for all.
_LABEL_WIDTHS = (10, 8, 6, 5, 4, 3, 1)


class Key(NamedTuple):
    key: str  # Textual's name for it
    cap: str  # what is printed on it
    label: str

    @classmethod
    def of(cls, binding: Binding, label: str) -> "Key":
        key = binding.key.partition(",")[0]
        return cls(key, binding.key_display or key, label)


@dataclass(frozen=True)
class BarContent:
    """What a bar holds. Where there is no room, the last groups on the left are left out."""

    left: Sequence[Line]
    right: Line
    ground: Tone
    shorter: Sequence[Line] = ()  # each stands for all the first groups, where they do not fit
    first_groups: int = 0


class Bar(Drawn[BarContent]):
    DEFAULT_CSS = "Bar { height: 1; }"

    def draw(self, model: BarContent, width: int, height: int) -> Sequence[Line]:
        left: list[Span] = []
        groups, room = model.left, width - width_of(model.right)
        if sum(map(width_of, groups[: model.first_groups])) > room:
            groups = [line for line in model.shorter if width_of(line) <= room][:1]
        for group in groups:
            if width_of(left) + width_of(group) > room:
                break
            left += group
        return [spread(left, model.right, width, model.ground)]


def top_bar(
    session: Session,
    tabs: Sequence[Key],
    short_tabs: Sequence[Key],
    current: str,
    *,
    with_state: bool,
) -> BarContent:
    words, signal = session.words, session.live.status.signal
    left = [_tab(tab, current) for tab in tabs]
    shorter = [
        [span for t in short_tabs for span in _tab(t._replace(label=clipped(t.label, n)), current)]
        for n in _LABEL_WIDTHS
    ]
    right = []
    if signal is Signal.STALE or (with_state and not session.office and signal.word):
        # With its name, so that it is not taken for the state of another pile on the page.
        drive = session.contents.drive if session.live.status.live else None
        name = f"{clipped(drive.summary.key.pile, 10)}: " if drive else ""
        right.append(Span(f" {name}{words.say(signal.word)} ", signal.tone, "1"))
    if session.live.simulated:
        right += [Span(" ", Tone.BAR), Span(f" {term('simulated', words)} ", Tone.CHECK)]
    project, rig = session.record.settings.project, session.record.settings.rig
    if project and rig:
        left.append([Span(f"  {project.name or project.id} · {rig.id} ", Tone.BAR)])
    right.append(Span(f" {words.clock(session.live.now)} ", Tone.BAR))
    return BarContent(left, right, Tone.BAR, shorter, len(tabs))


def _tab(tab: Key, current: str) -> Line:
    if tab.key == current:
        return [Span(f" {tab.cap} {tab.label} ", Tone.CHOSEN, tab.key)]
    return _key(tab)


def key_bar(keys: Sequence[Key], help_key: Key) -> BarContent:
    return BarContent([_key(key) for key in keys], _key(help_key), Tone.BAR)


def _key(key: Key) -> Line:
    return [Span(f" {key.cap}", Tone.KEY, key.key), Span(f" {key.label} ", Tone.BAR, key.key)]


class HealthLine(Drawn[Sequence[Phrase]]):
    DEFAULT_CSS = "HealthLine { height: 1; padding: 0 1; }"

    def draw(self, model: Sequence[Phrase], width: int, height: int) -> Sequence[Line]:
        """Leaves out what is well, where there is no room for all."""
        items = [Span(*item) for item in model]
        for well in [item for item in reversed(items) if item.tone is Tone.DIM]:
            if width_of(joined(items)) > width:
                items.remove(well)
        roomy = joined(items, "  ·  ")
        return [roomy if width_of(roomy) <= width else joined(items)]
