"""The lines that every page has: tabs and state on top, health and keys below."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import NamedTuple

from textual.binding import Binding

from logger.dashboard.session import Session
from logger.dashboard.theme import Tone
from logger.dashboard.widgets.canvas import Drawn, Line, Span, clipped, joined, spread, width_of
from logger.presentation.live.banner import Signal
from logger.record.service_link.health import GaugeStatus, Health
from logger.words import Measure, Words
from logger.words.terms import term


class Key(NamedTuple):
    key: str  # Textual's name for it
    cap: str  # what is printed on it
    label: str

    @classmethod
    def of(cls, binding: Binding, label: str) -> "Key":
        key = binding.key.partition(",")[0]
        return cls(key, binding.key_display or key, label)


@dataclass(frozen=True)
class Ends:
    """Groups from the left, of which the last go where there is no room, and those on the right."""

    left: Sequence[Line]
    right: Line
    ground: Tone


class Bar(Drawn[Ends]):
    DEFAULT_CSS = "Bar { height: 1; }"

    def draw(self, model: Ends, width: int, height: int) -> Sequence[Line]:
        left: list[Span] = []
        for group in model.left:
            if width_of(left) + width_of(group) + width_of(model.right) > width:
                break
            left += group
        return [spread(left, model.right, width, model.ground)]


def top_bar(session: Session, tabs: Sequence[Key], current: str, *, with_state: bool) -> Ends:
    words, signal = session.words, session.status.signal
    left = [
        [Span(f" {tab.cap} {tab.label} ", Tone.CHOSEN, tab.key)]
        if tab.key == current
        else _key(tab)
        for tab in tabs
    ]
    right = []
    if signal is Signal.STALE or (with_state and not session.office and signal.word):
        # With its name, so that it is not taken for the state of another pile on the page.
        drive = session.contents.drive if session.status.live else None
        name = f"{clipped(drive.summary.key.pile, 10)}: " if drive else ""
        right.append(Span(f" {name}{words.say(signal.word)} ", signal.tone, "1"))
    if session.simulated:
        right += [Span(" ", Tone.BAR), Span(f" {term('simulated', words)} ", Tone.CHECK)]
    now = datetime.fromtimestamp(session.record.clock(), UTC)
    project, rig = session.record.settings.project, session.record.settings.rig
    if project and rig:
        left.append([Span(f"  {project.name or project.id} · {rig.id} ", Tone.BAR)])
    return Ends(left, [*right, Span(f" {words.clock(now)} ", Tone.BAR)], Tone.BAR)


def key_bar(keys: Sequence[Key], help_key: Key) -> Ends:
    return Ends([_key(key) for key in keys], _key(help_key), Tone.BAR)


def _key(key: Key) -> Line:
    return [Span(f" {key.cap}", Tone.KEY, key.key), Span(f" {key.label} ", Tone.BAR, key.key)]


class HealthLine(Drawn[Sequence[Span]]):
    DEFAULT_CSS = "HealthLine { height: 1; padding: 0 1; }"

    def draw(self, model: Sequence[Span], width: int, height: int) -> Sequence[Line]:
        """Where there is no room for all, what is well goes first."""
        items = list(model)
        for well in [item for item in reversed(items) if item.tone is Tone.DIM]:
            if width_of(joined(items)) > width:
                items.remove(well)
        roomy = joined(items, "  ·  ")
        return [roomy if width_of(roomy) <= width else joined(items)]


def health_items(session: Session) -> list[Span]:
    snapshot, words = session.snapshot, session.words
    say, health = words.say, snapshot.health
    if session.status.signal is Signal.STARTING:
        return []
    if session.status.signal is Signal.STALE:
        return [_alarm(f"{say(Signal.STALE.headline)}. {session.status.detail}")]
    if session.office:
        online = sum(bool(rig.online) for rig in snapshot.rigs)
        text = say("Rigs online: {online} of {all}", online=online, all=len(snapshot.rigs))
        return [Span(text, Tone.DIM)]
    if health:
        items = _of_service(health, words)
    elif session.gauged:
        items = [_alarm(say("Service stopped"))]
    else:
        items = [Span(say("No gauge is set up: series are entered by hand"), Tone.DIM)]
    if problem := snapshot.sync_problem:
        conflict = problem.conflict_after is not None
        text = say("Conflict with the office") if conflict else say("The office refuses entries")
        items.append(Span(f"{text}: rammlog sync status", Tone.WARN))
    elif session.record.settings.mqtt:
        offline = health is None or not health.broker
        count = words.number(snapshot.unsynced)
        text = say("Offline, unsynced {count}", count=count)
        items.append(_item(say("Unsynced {count}", count=count), text if offline else None))
    return items


def _of_service(health: Health, words: Words) -> list[Span]:
    say = words.say
    items = _of_gauges(health.gauges, words) if health.gauges else []
    if health.store_fault:
        items.append(_alarm(say("Not stored: {count}", count=health.waiting)))
    else:
        items.append(_item(say("Service ok")))
    if health.lost:
        items.append(_alarm(say("Blows lost: {count}", count=health.lost)))
    if health.disk_free_bytes is not None:
        gigabytes = health.disk_free_bytes / 1e9
        free = words.number(gigabytes, 1 if gigabytes < 10 else 0)
        low = say("Disk low: {free} GB", free=free) if health.disk_low else None
        items.append(_item(say("Disk {free} GB", free=free), low))
    return [
        *items,
        _item(say("Clock ok"), say("Clock doubtful") if health.clock_doubtful else None),
    ]


def _of_gauges(gauges: Sequence[GaugeStatus], words: Words) -> list[Span]:
    if not all(gauge.measuring for gauge in gauges):
        return [_alarm(words.say("Gauge not measuring"))]
    items = [_item(words.say("Gauge ok"))]
    if ranges := [gauge.range_left_mm for gauge in gauges if gauge.range_left_mm is not None]:
        text = words.say("Range {left}", left=words.quantity(min(ranges) / 1000, Measure.WIDTH))
        items.append(_item(text, text if any("range_low" in g.warnings for g in gauges) else None))
    return items


def _item(well: str, amiss: str | None = None) -> Span:
    return Span(well, Tone.DIM) if amiss is None else Span(amiss, Tone.WARN)


def _alarm(text: str) -> Span:
    return Span(f" {text} ", Tone.ALARM)
