"""The live screen's figures and lines, from the open drive."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from statistics import median

from logger.engineering.judging.series import Series, Source
from logger.presentation.live.state import LiveState
from logger.presentation.tone import Phrase, Tone
from logger.record.models.details import BlowDetail, DriveDetail
from logger.record.models.summaries import Caveat, DriveSummary
from logger.words import Measure, Words
from logger.words.terms import term

_RATE_BLOWS = 5  # the rate is the median of so many blows
_IDLE = timedelta(seconds=20)  # after this, the hammer counts as standing


@dataclass(frozen=True)
class LargeFigure:
    title: str
    digits: str
    target: Phrase
    tone: Tone


def last_whole_series(drive: DriveDetail) -> Series | None:
    return next((each for each in reversed(drive.series) if each.is_whole), None)


def large_figures(drive: DriveDetail, words: Words, *, live: bool) -> list[LargeFigure]:
    """Set, resistance and depth, each with what is needed."""
    say, summary, series = words.say, drive.summary, last_whole_series(drive)
    criteria = summary.inputs_now.criteria
    # The set needed is that of a series of the stated size, whatever was counted by hand.
    set_ = series.set * criteria.series if series and series.set is not None else None
    doubtful = bool(series and series.doubts)
    plain = Tone.STRONG if live else Tone.DIM
    tone = Tone.WARN if live and doubtful else plain
    needed = [_set_needed(summary, words), _at_least(criteria.required, Measure.FORCE, words)]
    if doubtful:
        needed[1] = Phrase(say("proves nothing"), Tone.WARN)
    figures = [
        (say("Set per series"), set_, Measure.SET, tone),
        (say("Resistance"), series.resistance if series else None, Measure.FORCE, tone),
        (say("Depth"), summary.depth, Measure.LENGTH, plain),
    ]
    return [
        LargeFigure(
            f"{title} [{words.symbol(measure)}]",
            words.figure(value, measure, grouped=False),
            target if live else Phrase(say("not live"), Tone.BAD),
            colour,
        )
        for (title, value, measure, colour), target in zip(
            figures, [*needed, _depth_needed(summary, words)], strict=True
        )
    ]


def _needed(sign: str, value: float, measure: Measure, words: Words) -> Phrase:
    figure = f"{sign} {words.figure(value, measure, grouped=False)}"
    return Phrase(words.say("needed {figure}", figure=figure), Tone.STRONG)


def _at_least(value: float | None, measure: Measure, words: Words) -> Phrase:
    return Phrase("") if value is None else _needed("≥", value, measure, words)


def _set_needed(drive: DriveSummary, words: Words) -> Phrase:
    if drive.allowed_set == 0:
        return Phrase(words.say("no set is enough"), Tone.WARN)
    allowed = drive.allowed_set or drive.inputs_now.criteria.max_set
    return Phrase("") if allowed is None else _needed("≤", allowed, Measure.SET, words)


def _depth_needed(drive: DriveSummary, words: Words) -> Phrase:
    inputs = drive.inputs_now
    depths = [inputs.criteria.min_depth] if inputs.criteria.min_depth else []
    top, metre_down = inputs.toe_level(0.0), inputs.toe_level(1.0)
    if inputs.criteria.toe_level is not None and top is not None and metre_down is not None:
        depths.append((top - inputs.criteria.toe_level) / (top - metre_down))
    if depths:
        return _at_least(max(depths), Measure.LENGTH, words)
    length = words.figure(inputs.pile.length, Measure.LENGTH)
    return Phrase(f"{words.say('pile length')} {length}", Tone.DIM)


def last_blows(drive: DriveDetail) -> list[BlowDetail]:
    return [blow for blow in drive.blows[-4 * _RATE_BLOWS :] if not blow.struck_out][-_RATE_BLOWS:]


def pile_facts(live: LiveState, drive: DriveDetail) -> list[Phrase]:
    """The line over the banner: the pile's name, and then what matters most."""
    words, say, summary = live.words, live.words.say, drive.summary
    blows, series = last_blows(drive), drive.series[-1] if drive.series else None
    by_hand = bool(series and series.manual)
    rebound = blows[-1].rebound if blows else None
    if series and by_hand:
        rebound = series.rebound
    hammer = summary.inputs_now.hammer
    drop = series.drop if series else None
    if hammer.drop_from == "setting":
        drop = hammer.drop
    facts = [Phrase(f" {summary.key.pile} ", Tone.CHOSEN)]
    if summary.inputs.restrike:
        facts.append(Phrase(say("Restrike"), Tone.OTHER))
    facts.append(Phrase(words.blows(summary.blow_count), Tone.STRONG))
    if blows and not by_hand and live.status.live:
        facts.append(_rate(blows, live.now, words))
    if rebound is not None or not summary.counting:
        facts.append(
            Phrase(f"{say('Rebound')} {words.quantity(rebound, Measure.SET)}", Tone.STRONG)
        )
    facts += [
        Phrase(f"{say('Drop')} {words.quantity(drop, Measure.LENGTH)}"),
        Phrase(summary.pile_type or "", Tone.DIM),
        Phrase(summary.formula.label, Tone.DIM),
        Phrase(term(Caveat.TEST_PILE, words) if summary.inputs.test_pile else "", Tone.DIM),
    ]
    return [fact for fact in facts if fact.text]


def _rate(blows: list[BlowDetail], now: datetime, words: Words) -> Phrase:
    if now - blows[-1].time > _IDLE:
        return Phrase(words.say("last at {time}", time=words.clock(blows[-1].time)), Tone.DIM)
    periods = [blow.period for blow in blows if blow.period]
    return Phrase(f"{words.number(60 / median(periods) if periods else None)}/min", Tone.STRONG)


def series_note(series: Series, words: Words) -> Phrase:
    """What makes a series count less: doubts, a count by hand, or too few blows."""
    note = ""
    if series.source is Source.KEYBOARD:
        note = f"{series.blows}×"
    elif series.manual:
        note = words.say("hand")
    elif not series.complete:
        note = f"({series.blows})"
    if series.doubts:
        return Phrase(f"?{note}", Tone.WARN)
    return Phrase(note, Tone.TEXT if series.complete else Tone.DIM)
