"""What is read from two metres: the state, and the three figures."""

from collections.abc import Sequence

from logger.dashboard.widgets.canvas import Drawn, Line, Span, centred, clipped, wrapped
from logger.dashboard.widgets.lettering import large_numbers, large_word
from logger.presentation.live.banner import Status
from logger.presentation.live.figures import LargeFigure
from logger.presentation.tone import Tone

_DIGITS = 4


class Banner(Drawn[Status]):
    def draw(self, model: Status, width: int, height: int) -> Sequence[Line]:
        look, tone = self.session.look, model.signal.tone
        headline = look.words.say(model.signal.headline)
        below = 3 if height > 9 else 2
        word = look.words.say(model.signal.word)
        large = large_word(word, width - 2, height - below, whole_cells=look.console)
        text = [headline, clipped(model.detail, width)]
        if len(model.detail) > width:  # It takes the headline's row rather than lose its end.
            text = [line[0].text for line in wrapped(f"{headline}. {model.detail}", width)]
        rows = [*(large or [""] * (height // 2 - 1)), *text, *[""] * height]
        return [centred([Span(row, tone)], width, tone) for row in rows[:height]]


class Figures(Drawn[Sequence[LargeFigure]]):
    def draw(self, model: Sequence[LargeFigure], width: int, height: int) -> Sequence[Line]:
        margin, rules = int(height > 10), len(model) - 1
        # Room is kept for four digits, so that the size stays as the figures grow and shrink.
        spare = [max(_DIGITS - sum(c not in ".," for c in each.digits), 0) for each in model]
        texts = [each.digits + " " * n for each, n in zip(model, spare, strict=True)]
        room = width - rules * (3 + 4 * margin), height - 2 - 2 * margin
        large = large_numbers(texts, *room, whole_cells=self.session.look.console)
        widths = [len(rows[0]) if rows else 0 for rows in large]
        free, odd = divmod(width - rules - sum(widths), len(model))
        widths = [each + free for each in widths]
        widths[len(widths) // 2] += odd
        columns = [_column(*each, margin) for each in zip(model, large, widths, strict=True)]
        rule = Span("│", Tone.RULE)
        lines = [
            [s for cell in row for s in (rule, *cell)][1:] for row in zip(*columns, strict=True)
        ]
        return [*[()] * ((height - len(lines)) // 2), *lines]


def _column(figure: LargeFigure, large: Sequence[str], width: int, margin: int) -> list[Line]:
    inked = max((len(row.rstrip()) for row in large), default=0)
    digits = [Span(row[:inked], figure.tone) for row in large] or [Span(figure.digits)]
    gap = [Span("")] * margin
    rows = [Span(figure.title, Tone.ACCENT), *gap, *digits, *gap, Span(*figure.target)]
    return [centred([row._replace(text=clipped(row.text, width))], width) for row in rows]
