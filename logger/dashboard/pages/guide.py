"""With no pile open, the live screen says what to do next."""

from collections.abc import Sequence

from logger.dashboard.session import Session
from logger.dashboard.widgets.canvas import Drawn, Line, Span, centred, joined, padded, width_of
from logger.dashboard.wording import marks_span, verdict_span
from logger.presentation.tone import Tone
from logger.record.models.summaries import PileSummary
from logger.words import Measure, Words


class Guide(Drawn[Sequence[Line]]):
    def draw(self, model: Sequence[Line], width: int, height: int) -> Sequence[Line]:
        widest = max(map(width_of, model), default=0)
        block = (centred([*line, Span(" " * (widest - width_of(line)))], width) for line in model)
        return [*[()] * ((height - len(model)) // 3), *block]


def guide(session: Session) -> list[Line]:
    say, contents = session.words.say, session.contents
    if contents.piles is None:
        return []
    steps = []
    if session.live.gauged and session.snapshot.health is None:
        steps.append(("", say("Start the service in another terminal: rammlog run")))
    if upcoming := session.live.next_pile():
        steps.append(("n", say("Start the next pile: {pile}", pile=upcoming.pile)))
        steps.append(("s", say("Start it at a depth, or start another")))
    else:
        steps.append(("l", say("Import the pile schedule")))
        steps.append(("s", say("Start a pile that is in no schedule")))
    if contents.unassigned:
        steps.append(("u", say("Assign the blows that belong to no pile")))
    lines: list[Line] = []
    if contents.last_drive and (last := contents.piles.get(contents.last_drive.key)):
        lines += [[Span(say("Last pile"), Tone.DIM)], *_result(last, session.words), ()]
        steps += [("enter", say("Look at the last pile")), ("k", say("Restrike, or drive on"))]
    title = say("What to do next") if contents.piles else say("The record is empty. To begin:")
    lines.append([Span(title, Tone.DIM)])
    for key, text in steps:
        cap = padded(key.capitalize() if len(key) > 1 else key, 6)
        lines.append([Span(cap, Tone.ACCENT, key or None), Span(text, Tone.STRONG, key or None)])
    return lines


def _result(pile: PileSummary, words: Words) -> list[Line]:
    facts = [
        Span(pile.pile, Tone.STRONG),
        verdict_span(pile, words),
        Span(words.quantity(pile.resistance, Measure.FORCE)),
        Span(words.quantity(pile.depth, Measure.LENGTH)),
        Span(words.blows(pile.blow_count)),
    ]
    marks = marks_span(pile, words)
    return [joined(facts), *([[marks]] if marks.text else [])]
