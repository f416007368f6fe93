"""Tells presses of a key from the repeats of a key that is held down.

A terminal sends both alike. Repeats come in a quick run, which begins soon after the press.
"""

import math

REPEAT_S = 0.12  # repeats follow each other sooner than this, and no hand presses so fast
FIRST_REPEAT_S = 0.75  # the first repeat comes within this time of the press


class HeldKeys:
    """Each method returns the keys that count from now on, with the times of their presses."""

    def __init__(self) -> None:
        self._last: tuple[str, float] = ("", -math.inf)
        self._unsure: list[tuple[str, float]] = []  # a press, or else a first repeat

    def take(self, key: str, at_s: float) -> list[tuple[str, float]]:
        last_key, last_s = self._last
        since_s = at_s - last_s if key == last_key else math.inf
        unsure, self._unsure, self._last = self._unsure, [], (key, at_s)
        if since_s < REPEAT_S:
            return []
        if since_s < FIRST_REPEAT_S:
            self._unsure = [self._last]
            return unsure
        return [*unsure, self._last]

    def settle(self, now_s: float) -> list[tuple[str, float]]:
        """A key that no repeat has followed was a press."""
        if now_s - self._last[1] < 2 * REPEAT_S:  # A repeat may still be on its way.
            return []
        unsure, self._unsure = self._unsure, []
        return unsure
