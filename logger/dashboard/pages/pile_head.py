"""The lines above a pile's tabs."""

from logger.dashboard.widgets.canvas import Line, Span, joined
from logger.dashboard.wording import marks_span, state_span, verdict_span
from logger.presentation import standing
from logger.presentation.tone import Tone
from logger.record.models.details import DriveDetail, PileDetail
from logger.record.models.summaries import PileSummary
from logger.words import Measure, Words
from logger.words.reasons import reason_text


def pile_head(pile: PileDetail, drive: DriveDetail | None, words: Words) -> list[Line]:
    say, summary = words.say, pile.summary
    first = [Span(f" {summary.pile} ", Tone.CHOSEN), state_span(summary, words)]
    if summary.verdict:
        first.append(verdict_span(summary, words))
    first.append(marks_span(summary, words))
    if drive is None:
        return [joined(first), [Span(say("This pile has not been driven yet."), Tone.DIM)]]
    resistance = words.quantity(summary.resistance, Measure.FORCE)
    if summary.required:
        required = words.quantity(summary.required, Measure.FORCE)
        resistance = say("{value}, required {required}", value=resistance, required=required)
    second = [
        Span(resistance, Tone.STRONG),
        Span(f"{say('Depth')} {words.quantity(summary.depth, Measure.LENGTH)}"),
        Span(words.blows(summary.blow_count)),
    ]
    third = []
    if len(pile.drives) > 1:
        number = next(n for n, each in enumerate(pile.drives, 1) if each is drive)
        text = say("Drive {number} of {all}", number=number, all=len(pile.drives))
        kind = f" ({say('restrike')})" if drive.summary.inputs.restrike else ""
        third.append(Span(f"d {text}{kind}", Tone.ACCENT, "d"))
    if standing.is_open(summary):
        third.append(Span(say("Still open: only the live screen tells when to stop."), Tone.DIM))
    elif summary.verdict and summary.verdict.reasons:
        third.append(Span(reason_text(standing.decisive_reason(summary.verdict), words), Tone.DIM))
    return [joined(first), joined(second), joined(third)]


def head_notes(pile: PileSummary, words: Words) -> list[Line]:
    """The pile's warnings, each on a whole line."""
    return [[Span(text, Tone.WARN)] for text in standing.warnings(pile, words)]
