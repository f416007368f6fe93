"""What needs the foreman's eye besides the banner."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from firmware_bridge.health import Caution
from logger.engineering.judging.flags import doubts_among
from logger.presentation.changes import changed_terms, name_list
from logger.presentation.live.figures import last_blows
from logger.presentation.live.gauge_range import range_warning
from logger.presentation.live.plan_news import news_notice, plan_notices
from logger.presentation.live.state import LiveState
from logger.presentation.tone import Phrase, Tone
from logger.record.models.summaries import Caveat, PileKey
from logger.words import Words, translatable
from logger.words.reasons import reason_text
from logger.words.terms import term

_CAUTIONS = {
    Caution.AVERAGING: translatable(
        "The gauge may smooth the peak, so rebounds prove nothing: see rammlog doctor."
    ),
    Caution.WRONG_RATE: translatable(
        "The gauge sends at another rate than stated: see rammlog doctor."
    ),
    Caution.RANGE_LOW: translatable("The gauge is near the end of its range: re-seat it."),
    Caution.LOW_RATE: translatable("The gauge is too slow to measure rebound."),
    Caution.LOST_SAMPLES: translatable("The gauge loses samples: check cable and baud rate."),
    Caution.REVERSED: translatable("The pile seems to move up: check the gauge's direction."),
    Caution.DISAGREE: translatable("The gauges disagree: check their seats."),
    Caution.OTHER_GAUGE: translatable("The gauge's serial number is not the one in the settings."),
}


class Notice(NamedTuple):
    text: str
    tone: Tone
    about: Literal["unassigned", "news"] | None = None  # where a front end can lead on


def notices(live: LiveState) -> list[Notice]:
    """The most urgent comes first."""
    found = []
    if count := live.contents.unassigned:
        text = live.words.say("Blows with no pile: {count}.", count=count)
        found.append(Notice(text, Tone.CHECK, "unassigned"))
    if news := news_notice(live.snapshot.news, live.words):
        found.append(Notice(news, Tone.CHECK, "news"))
    return found + [Notice(*warning) for warning in _warnings(live)]


def _warnings(live: LiveState) -> list[Phrase]:
    words, say = live.words, live.words.say
    contents, health = live.contents, live.snapshot.health
    found = []
    if drive := contents.drive:
        if warning := range_warning(live, drive):
            found.append(Phrase(warning, Tone.WARN))
        if Caveat.MANUAL in drive.summary.marks and not drive.summary.counting:
            found.append(Phrase(f" {term(Caveat.MANUAL, words)} ", Tone.IDLE))
        if drive.summary.allowed_set == 0:
            found.append(Phrase(say("This hammer cannot prove the load at this drop."), Tone.WARN))
        if (blows := last_blows(drive)) and (doubts := doubts_among(blows[-1].flags)):
            text = say(
                "Last blow: {doubts}", doubts=", ".join(term(doubt, words) for doubt in doubts)
            )
            found.append(Phrase(text, Tone.WARN))
    warnings = [code for gauge in health.gauges for code in gauge.warnings] if health else []
    texts = [say(_CAUTIONS.get(code, code)) for code in warnings]
    # These come last, since there is room for three lines and the gauge's cannot wait.
    changes = changed_terms(drive.summary.verdict) if drive else []
    texts += [reason_text(each, words) for each in changes]
    if contents.lax:
        texts.append(_lax_text(contents.lax, words))
    found += [*plan_notices(contents, words), *(Phrase(text, Tone.WARN) for text in texts)]
    if health and any(gauge.may_be_dead for gauge in health.gauges):
        text = say("The gauge has no heartbeat: its silence cannot be told from rest.")
        found.append(Phrase(text, Tone.TEXT))
    return found


def _lax_text(piles: Sequence[PileKey], words: Words) -> str:
    """Names the driven piles that are judged by less than the settings ask."""
    names = name_list([key.pile for key in piles], words, 2)
    return words.say("The settings ask more of {piles}. Revise: 2, R", piles=names)
