"""The office's plan in words: its age, its news, and what the office must know of a rig."""

from datetime import datetime, timedelta
from functools import lru_cache
from typing import TYPE_CHECKING

from logger.engineering.inputs.requirement import Requirement
from logger.presentation.changes import name_list
from logger.presentation.events import event_text, requirement_text
from logger.presentation.live.feed import Contents
from logger.presentation.tone import Phrase, Tone
from logger.record.journal import entries
from logger.record.models.summaries import Caveat
from logger.words import Words

if TYPE_CHECKING:
    from logger.sync.office.rigs import RigState
    from logger.sync.plan.clashes import Clash
    from logger.sync.plan.news import News
    from logger.sync.rig.plan_state import PlanStanding

# A stick that travels once a day keeps the plan younger than this.
OLD_PLAN = timedelta(hours=26)
_MOST_NAMES = 8
_LONGEST_NOTICE = 66


def plan_age(plan: "PlanStanding", now: datetime, words: Words) -> Phrase:
    say = words.say
    if plan.issued is None:
        return Phrase(say("No plan from an office"), Tone.DIM)
    age = max(now - plan.issued, timedelta())
    minutes, number = age // timedelta(minutes=1), plan.revision
    if minutes < 120:
        text = say("Plan {number}, {minutes} min old", number=number, minutes=minutes)
    elif age.days < 2:
        text = say("Plan {number}, {hours} h old", number=number, hours=minutes // 60)
    else:
        text = say("Plan {number}, {days} days old", number=number, days=age.days)
    return Phrase(text, Tone.WARN if age > OLD_PLAN else Tone.DIM)


def news_lines(news: "News", words: Words) -> list[str]:
    """What clashes and what changes a requirement come first, and then the newest."""
    lines = [clash_text(clash, words) for clash in news.clashes]
    rulings = (entries.Revised, entries.Calibrated)
    ordered = sorted(news.changes, key=lambda c: (not isinstance(c[1].body, rulings), -c[1].id))
    for pile, event in ordered:
        body = event.body
        is_wide = isinstance(body, entries.Calibrated) or (
            isinstance(body, entries.Revised) and body.pile is None
        )
        text = event_text(event, words)
        lines.append(text if is_wide or pile is None else f"{pile}: {text}")
    if news.planned:
        piles = name_list(news.planned, words, _MOST_NAMES)
        lines.append(words.say("New or changed in the schedule: {piles}", piles=piles))
    return lines


def clash_text(clash: "Clash", words: Words) -> str:
    say = words.say
    if clash.pile:
        what = say("Pile {pile}", pile=clash.pile)
    else:
        what = say("Type {type}", type=clash.pile_type) if clash.pile_type else say("All piles")
    if clash.stricter:
        return say(
            "{what}: changed in two places. The stricter change stays: {values}",
            what=what,
            values=requirement_text(clash.stricter, words),
        )
    if clash.kind == entries.Decided.KIND:
        return say(
            "{what}: accepted in one place, rejected in another. The rejection holds.", what=what
        )
    return say("{what}: calibrated in two places. The less favourable holds.", what=what)


@lru_cache(maxsize=8)  # Screens ask ten times a second.
def news_notice(news: "News", words: Words) -> str | None:
    """One line for the live page."""
    lines = news_lines(news, words)
    if not lines:
        return None
    first = " ".join(lines[0].split())
    if len(first) > _LONGEST_NOTICE:
        first = f"{first[: _LONGEST_NOTICE - 1]}…"
    return f"{first} (+{len(lines) - 1})" if lines[1:] else first


def plan_notices(contents: Contents, words: Words) -> list[Phrase]:
    """What the office or another rig asks of this one, for as long as it holds."""
    texts, pile, drive = [], contents.pile, contents.drive
    if pile and drive and contents.taken_over_by:
        texts.append(
            words.say(
                "{rig} has taken this pile over. Finish it here, with no more blows.",
                rig=contents.taken_over_by,
            )
        )
    if drive is None:
        piles = (contents.piles or {}).values()
        if ordered := [each.pile for each in piles if Caveat.RESTRIKE_ORDERED in each.marks]:
            names = name_list(ordered, words, _MOST_NAMES)
            texts.append(words.say("To restrike: {piles}", piles=names))
    return [Phrase(text, Tone.WARN) for text in texts]


def is_stricter_now(before: Contents, now: Contents) -> bool:
    """Whether the open pile must show more than a moment ago."""
    if not (before.drive and now.drive) or before is now:
        return False
    old, new = before.drive.summary, now.drive.summary
    asked, was_asked = (Requirement.of(each.inputs.criteria) for each in (new, old))
    is_recalibrated = new.inputs.calibration != old.inputs.calibration
    return old.drive == new.drive and (asked.asks_more_than(was_asked) or is_recalibrated)


def revision_text(rig: "RigState", words: Words) -> str:
    if rig.plan_revision is None:
        return "–"
    return words.say("{has} of {latest}", has=rig.plan_revision, latest=rig.office_revision)


def rig_warnings(rig: "RigState", words: Words) -> list[str]:
    found = []
    if rig.holds_lost_plan:
        found.append(
            words.say(
                "It has entries that this office has lost, so verdicts here may be too good. "
                "On the rig, run: rammlog sync export --plan"
            )
        )
    if rig.other_fingerprint:
        found.append(
            words.say(
                "Another key was refused. If it is the rig's, run: rammlog sync trust {key}",
                key=rig.other_fingerprint,
            )
        )
    return found
