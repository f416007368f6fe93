"""Letters and digits as large as their room allows. A pixel is a column wide and half a row high.

Textual's own digits are three rows high at any size, which cannot be read from two metres.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache, partial


def _font(characters: str, drawing: str) -> dict[str, tuple[str, ...]]:
    rows = [row.split() for row in drawing.strip().splitlines()]
    return dict(zip(characters, zip(*rows, strict=True), strict=True))


_DIGITS = _font(
    "0123456789–-., ",
    """
    ### ##. ### ### #.# ### ### ### ### ### ... ... . . ...
    #.# .#. ..# ..# #.# #.. #.. ..# #.# #.# ... ... . . ...
    #.# .#. ### ### ### ### ### ..# ### ### ### ### . . ...
    #.# .#. #.. ..# ..# ..# #.# ..# #.# ..# ... ... . . ...
    ### ### ### ### ..# ### ### ..# ### ### ... ... # # ...
    """,
)
_LETTERS = _font(
    "ABCDEFGHIJKLMNO",
    """
    .#. ##. .## ##. ### ### .### #.# # ..# #..# #.. #...# #..# .##.
    #.# #.# #.. #.# #.. #.. #... #.# # ..# #.#. #.. ##.## ##.# #..#
    ### ##. #.. #.# ##. ##. #.## ### # ..# ##.. #.. #.#.# #.## #..#
    #.# #.# #.. #.# #.. #.. #..# #.# # #.# #.#. #.. #...# #..# #..#
    #.# ##. .## ##. ### #.. .### #.# # .#. #..# ### #...# #..# .##.
    """,
) | _font(
    "PQRSTUVWXYZÄÖÜ ",
    """
    ### .##. ##. ### ### #.# #.# #...# #.# #.# ### #.# #.# #.# .
    #.# #..# #.# #.. .#. #.# #.# #...# #.# #.# ..# .#. ... ... .
    ### #..# ##. ### .#. #.# #.# #.#.# .#. .#. .#. #.# ### #.# .
    #.. #.#. #.# ..# .#. #.# #.# ##.## #.# .#. #.. ### #.# #.# .
    #.. .#.# #.# ### .#. ### .#. #...# #.# .#. ### #.# ### ### .
    """,
)
_CELLS = {("#", "#"): "█", ("#", "."): "▀", (".", "#"): "▄", (".", "."): " "}


@lru_cache(maxsize=32)
def large_word(word: str, width: int, height: int, *, whole_cells: bool) -> list[str]:
    """The word in `height` rows of one length, or none where the word does not fit."""
    if not word or not set(word) <= _LETTERS.keys():
        return []
    glyphs = [_LETTERS[letter] for letter in word]
    inked, gaps = sum(len(glyph[0]) for glyph in glyphs), max(len(glyphs) - 1, 1)
    most_across = int(width / (inked + gaps / 2))  # Letters may close up to half a stroke.
    margin = 0 if whole_cells else 1  # half a row
    down = min((2 * height - margin) // 5, 2 * most_across)
    down -= down % 2 if whole_cells else 0
    if down < 1:
        return []
    across = min(most_across, down + 1)
    gap = min(across, (width - across * inked) // gaps)
    if gap < 1:
        return []
    pixels = _pixels(glyphs, lambda glyph: [across] * len(glyph[0]), [down] * 5, gap)
    return _cells(pixels, height, whole_cells)


def large_numbers(
    texts: Sequence[str], width: int, height: int, *, whole_cells: bool
) -> list[list[str]]:
    """Draws all at one size, together within `width`. They have no rows if they do not fit."""
    for size in range(min(round(1.3 * height), width), 2, -1):
        drawn = [_number(text, size, height, whole_cells) for text in texts]
        if all(drawn) and sum(len(rows[0]) for rows in drawn) <= width:
            return drawn
    return [[] for _ in texts]


@lru_cache(maxsize=128)
def _number(text: str, size: int, height: int, whole_cells: bool) -> list[str]:
    """Draws digits `size` wide. Strokes keep their weight, as on a seven-segment display."""
    stroke = max((size + 2) // 4, 2 if size > 4 else 1)
    gap = 2 if size > 7 else 1
    step = 2 if whole_cells else 1
    tall = min(2 * height, max(2 * size, 10))
    bar = max(min(stroke, tall // 5) // step, 1) * step
    hollow = (tall - 3 * bar) // (2 * step) * step
    if hollow < 1:
        return []
    widths = partial(_column_widths, whole=size, stroke=stroke)
    pixels = _pixels([_DIGITS[digit] for digit in text], widths, [bar, hollow] * 2 + [bar], gap)
    return _cells(pixels, (len(pixels) + 1) // 2, whole_cells)


def _column_widths(glyph: Sequence[str], whole: int, stroke: int) -> list[int]:
    if glyph == _DIGITS["1"]:  # Its stem stands in the middle, so that it is not taken for a 7.
        return [(whole - stroke + 1) // 2, stroke, (whole - stroke) // 2]
    if glyph == _DIGITS["."]:
        return [stroke if whole > 5 else 1]
    return [stroke, whole - 2 * stroke, stroke]


def _pixels(
    glyphs: Sequence[Sequence[str]],
    widths: Callable[[Sequence[str]], Sequence[int]],
    heights: Sequence[int],
    gap: int,
) -> list[str]:
    def row(glyph: Sequence[str], y: int) -> str:
        return "".join(pixel * n for pixel, n in zip(glyph[y], widths(glyph), strict=True))

    rows = [("." * gap).join(row(glyph, y) for glyph in glyphs) for y in range(5)]
    return [each for each, n in zip(rows, heights, strict=True) for _ in range(n)]


def _cells(pixels: list[str], height: int, whole_cells: bool) -> list[str]:
    free, blank = 2 * height - len(pixels), "." * len(pixels[0])
    above = (free + 2) // 4 * 2 if whole_cells else (free + 1) // 2
    rows = [blank] * above + pixels + [blank] * (free - above)
    return [
        "".join(_CELLS[pair] for pair in zip(upper, lower, strict=True))
        for upper, lower in zip(rows[::2], rows[1::2], strict=True)
    ]
