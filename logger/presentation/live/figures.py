"""The live screen's figures and lines, from the open drive."""

from datetime import UTC, datetime, timedelta
from statistics import median

from logger.dashboard.session import Session
from logger.dashboard.theme import Tone
from logger.dashboard.widgets.banner import Reading
from logger.dashboard.widgets.canvas import Span
from logger.dashboard.wording import flags_span, lax_text
from logger.engineering.judging.flags import doubts_among
from logger.engineering.judging.series import Series
from logger.presentation.changes import changed_terms
from logger.record.models.details import BlowDetail, DriveDetail
from logger.record.models.summaries import Caveat, DriveSummary
from logger.words import Measure, Words, translatable
from logger.words.reasons import reason_text
from logger.words.terms import term

_RATE_BLOWS = 5
_IDLE = timedelta(seconds=20)
_CAUTIONS = {
    "range_low": translatable("The gauge is near the end of its range: re-seat it."),
    "low_rate": translatable("The gauge is too slow to measure rebound."),
    "lost_samples": translatable("The gauge loses samples: check cable and baud rate."),
    "reversed": translatable("The pile seems to move up: check the gauge's direction."),
    "disagree": translatable("The gauges disagree: check their seats."),
    "other_gauge": translatable("The gauge's serial number is not the one in the settings."),
}


def last_whole_series(drive: DriveDetail) -> Series | None:
    return next((each for each in reversed(drive.series) if each.complete or each.manual), None)


def readings(drive: DriveDetail, words: Words, *, live: bool) -> list[Reading]:
    """Set, resistance and depth."""
    say, summary, series = words.say, drive.summary, last_whole_series(drive)
    criteria = summary.inputs_now.criteria
    # The set needed is that of a series of the stated size, whatever was counted by hand.
    set_ = series.set * criteria.series if series and series.set is not None else None
    doubtful = bool(series and series.doubts)
    tone = Tone.DIM if not live else Tone.WARN if doubtful else Tone.STRONG
    needed = [_set_needed(summary, words), _at_least(criteria.required, Measure.FORCE, words)]
    if doubtful:
        needed[1] = Span(say("proves nothing"), Tone.WARN)
    figures = [
        (say("Set per series"), set_, Measure.SET, tone),
        (say("Resistance"), series.resistance if series else None, Measure.FORCE, tone),
        (say("Depth"), summary.depth, Measure.LENGTH, Tone.STRONG if live else Tone.DIM),
    ]
    return [
        Reading(
            f"{title} [{words.symbol(measure)}]",
            words.figure(value, measure, grouped=False),
            target if live else Span(say("not live"), Tone.BAD),
            colour,
        )
        for (title, value, measure, colour), target in zip(
            figures, [*needed, _depth_needed(summary, words)], strict=True
        )
    ]


def _needed(sign: str, value: float, measure: Measure, words: Words) -> Span:
    figure = f"{sign} {words.figure(value, measure, grouped=False)}"
    return Span(words.say("needed {figure}", figure=figure), Tone.STRONG)


def _at_least(value: float | None, measure: Measure, words: Words) -> Span:
    return Span("") if value is None else _needed("≥", value, measure, words)


def _set_needed(drive: DriveSummary, words: Words) -> Span:
    if drive.allowed_set == 0:
        return Span(words.say("no set is enough"), Tone.WARN)
    allowed = drive.allowed_set or drive.inputs_now.criteria.max_set
    return Span("") if allowed is None else _needed("≤", allowed, Measure.SET, words)


def _depth_needed(drive: DriveSummary, words: Words) -> Span:
    inputs = drive.inputs_now
    depths = [inputs.criteria.min_depth] if inputs.criteria.min_depth else []
    top, metre_down = inputs.toe_level(0.0), inputs.toe_level(1.0)
    if inputs.criteria.toe_level is not None and top is not None and metre_down is not None:
        depths.append((top - inputs.criteria.toe_level) / (top - metre_down))
    if depths:
        return _at_least(max(depths), Measure.LENGTH, words)
    length = words.figure(inputs.pile.length, Measure.LENGTH)
    return Span(f"{words.say('pile length')} {length}", Tone.DIM)


def last_blows(drive: DriveDetail) -> list[BlowDetail]:
    return [blow for blow in drive.blows[-4 * _RATE_BLOWS :] if not blow.struck_out][-_RATE_BLOWS:]


def pile_facts(session: Session, drive: DriveDetail) -> list[Span]:
    """Those that matter most come first."""
    words, say, summary = session.words, session.words.say, drive.summary
    blows, series = last_blows(drive), drive.series[-1] if drive.series else None
    by_hand = bool(series and series.manual)
    rebound = series.rebound if series and by_hand else blows[-1].rebound if blows else None
    hammer = summary.inputs_now.hammer
    drop = hammer.drop if hammer.drop_from == "setting" else series.drop if series else None
    facts = [Span(f" {summary.key.pile} ", Tone.CHOSEN, "enter")]
    if summary.inputs.restrike:
        facts.append(Span(say("Restrike"), Tone.OTHER))
    facts.append(Span(words.blows(summary.blow_count), Tone.STRONG))
    if blows and not by_hand and session.status.live:
        facts.append(_rate(blows, datetime.fromtimestamp(session.record.clock(), UTC), words))
    facts += [
        Span(f"{say('Rebound')} {words.quantity(rebound, Measure.SET)}", Tone.STRONG),
        Span(f"{say('Drop')} {words.quantity(drop, Measure.LENGTH)}"),
        Span(summary.pile_type or "", Tone.DIM),
        Span(summary.formula.capitalize(), Tone.DIM),
        Span(term(Caveat.TEST_PILE, words) if summary.inputs.test_pile else "", Tone.DIM),
    ]
    return [fact for fact in facts if fact.text]


def _rate(blows: list[BlowDetail], now: datetime, words: Words) -> Span:
    if now - blows[-1].time > _IDLE:
        return Span(words.say("last at {time}", time=words.clock(blows[-1].time)), Tone.DIM)
    periods = [blow.period for blow in blows if blow.period]
    return Span(f"{words.number(60 / median(periods) if periods else None)}/min", Tone.STRONG)


def notices(session: Session) -> list[Span]:
    """What needs the foreman's eye besides the state."""
    words, say = session.words, session.words.say
    contents, health = session.contents, session.snapshot.health
    found = []
    if contents.unassigned:
        text = say("Blows with no pile: {count}. Press u.", count=contents.unassigned)
        found.append(Span(f" {text} ", Tone.CHECK, "u"))
    if drive := contents.drive:
        if Caveat.MANUAL in drive.summary.marks:
            found.append(Span(f" {term(Caveat.MANUAL, words)} ", Tone.IDLE))
        if drive.summary.allowed_set == 0:
            found.append(Span(say("This hammer cannot prove the load at this drop."), Tone.WARN))
        if (blows := last_blows(drive)) and (doubts := doubts_among(blows[-1].flags)):
            text = say("Last blow: {doubts}", doubts=flags_span(doubts, words).text)
            found.append(Span(text, Tone.WARN))
    warnings = [code for gauge in health.gauges for code in gauge.warnings] if health else []
    texts = [say(_CAUTIONS.get(code, code)) for code in warnings]
    # These come last, since there is room for three lines and the gauge's cannot wait.
    changes = changed_terms(drive.summary.verdict) if drive else []
    texts += [reason_text(each, words) for each in changes]
    if contents.lax:
        texts.append(lax_text(contents.lax, words))
    return found + [Span(text, Tone.WARN) for text in texts]
