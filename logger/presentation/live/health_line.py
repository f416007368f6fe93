"""The health of gauge, service, disk, clock and sync, in a few words each."""

from collections.abc import Sequence

from firmware_bridge.health import Caution, GaugeHealth
from logger.presentation.live.banner import Signal, may_be_blind
from logger.presentation.live.plan_news import plan_age
from logger.presentation.live.state import LiveState
from logger.presentation.tone import Phrase, Tone
from logger.record.service_link.health import Health
from logger.words import Measure, Words


def health_items(live: LiveState) -> list[Phrase]:
    """What is well has the tone DIM."""
    snapshot, words = live.snapshot, live.words
    say, health = words.say, snapshot.health
    if live.status.signal is Signal.STARTING:
        return []
    if live.status.signal is Signal.STALE:
        return [_alarm(f"{say(Signal.STALE.headline)}. {live.status.detail}")]
    if live.office:
        online = sum(bool(rig.online) for rig in snapshot.rigs)
        text = say("Rigs online: {online} of {all}", online=online, all=len(snapshot.rigs))
        return [Phrase(text, Tone.DIM)]
    if health:
        items = _of_service(health, words, excused=may_be_blind(snapshot))
    elif live.gauged:
        items = [_alarm(say("Service stopped"))]
    else:
        items = [Phrase(say("No gauge is set up: series are entered by hand"), Tone.DIM)]
    if problem := snapshot.sync_problem:
        conflict = problem.conflict_after is not None
        text = say("Conflict with the office") if conflict else say("The office refuses entries")
        items.append(Phrase(f"{text}: rammlog sync status", Tone.WARN))
    elif live.settings.mqtt:
        offline = health is None or not health.broker
        count = words.number(snapshot.unsynced)
        text = say("Offline, unsynced {count}", count=count)
        items.append(_item(say("Unsynced {count}", count=count), text if offline else None))
    if snapshot.plan.refused.is_latest:
        text = say("Messages refused: {count}", count=snapshot.plan.refused.count)
        items.append(Phrase(f"{text}: rammlog sync status", Tone.WARN))
    if snapshot.plan.issued:
        items.append(plan_age(snapshot.plan, live.now, words))
    return items


def _of_service(health: Health, words: Words, *, excused: bool) -> list[Phrase]:
    say = words.say
    items = _of_gauges(health.gauges, words, excused=excused) if health.gauges else []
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


def _of_gauges(gauges: Sequence[GaugeHealth], words: Words, *, excused: bool) -> list[Phrase]:
    if not all(gauge.measuring for gauge in gauges):
        if excused:
            return [_item(words.say("Gauge not seated"))]
        return [_alarm(words.say("Gauge not measuring"))]
    items = [_item(words.say("Gauge ok"))]
    if ranges := [gauge.range_left_mm for gauge in gauges if gauge.range_left_mm is not None]:
        text = words.say("Range {left}", left=words.quantity(min(ranges) / 1000, Measure.WIDTH))
        low = any(Caution.RANGE_LOW in gauge.warnings for gauge in gauges)
        items.append(Phrase(text, Tone.WARN if low else Tone.DIM))
    return items


def _item(well: str, amiss: str | None = None) -> Phrase:
    return Phrase(well, Tone.DIM) if amiss is None else Phrase(amiss, Tone.WARN)


def _alarm(text: str) -> Phrase:
    return Phrase(f" {text} ", Tone.ALARM)
