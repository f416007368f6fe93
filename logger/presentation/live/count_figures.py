"""The live screen's large figures while the keyboard counts."""

from logger.presentation.live.counting import Count, count_of, spacing_text
from logger.presentation.live.figures import LargeFigure, large_figures
from logger.presentation.live.state import LiveState
from logger.presentation.tone import Phrase, Tone
from logger.record.models.details import DriveDetail
from logger.words import Measure, Words


def shown_figures(live: LiveState, drive: DriveDetail) -> list[LargeFigure]:
    """Those of the count while the keyboard counts, and else set, resistance and depth."""
    count = count_of(drive, live.snapshot.health)
    if count and count.keyed and not count.after_typed_series:
        return count_figures(drive, count, live.words, live=live.status.live)
    return large_figures(drive, live.words, live=live.status.live)


def count_figures(
    drive: DriveDetail, count: Count, words: Words, *, live: bool
) -> list[LargeFigure]:
    """The blows since the last mark, the rate or a diesel's stroke, and the depth."""
    say, tone = words.say, Tone.STRONG if live else Tone.DIM
    title = say("Blows per {length}", length=spacing_text(count.spacing, words))
    blows = LargeFigure(title, str(count.since_mark), _target(count, words), tone)
    rate = words.number(60 / count.period if count.period else None)
    if drive.summary.inputs_now.hammer.kind == "diesel":
        title = f"{say('Stroke')} [{words.symbol(Measure.LENGTH)}]"
        stroke = words.figure(count.stroke, Measure.LENGTH)
        pace = LargeFigure(title, stroke, Phrase(f"{rate}/min", Tone.STRONG), tone)
    else:
        pace = LargeFigure(say("Blows per minute"), rate, Phrase(""), tone)
    return [blows, pace, large_figures(drive, words, live=live)[-1]]


def _target(count: Count, words: Words) -> Phrase:
    if count.target is None:
        return Phrase("")
    if count.target_blows is None:
        return Phrase(words.say("no count is enough"), Tone.WARN)
    if count.target.estimated:
        return Phrase(words.say("needed about {count}", count=count.target_blows), Tone.STRONG)
    return Phrase(words.say("needed {figure}", figure=f"≥ {count.target_blows}"), Tone.STRONG)
