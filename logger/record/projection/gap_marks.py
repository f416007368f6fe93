"""Which of a drive's gaps are missing data, and which are covered by other means."""


class GapMarks:
    """A gap counts as missing data until a count or a witness covers it."""

    def __init__(self) -> None:
        self.covered: list[int] = []  # ids of entries that tell nothing about the pile
        self._missing = False
        self._open: list[int] = []
        self._counted = False  # since the count by keyboard began

    @property
    def missing(self) -> bool:
        return self._missing or bool(self._open)

    def take_gap(self, id_: int, *, counting: bool) -> None:
        (self.covered if counting and self._counted else self._open).append(id_)

    def take_count(self) -> None:
        """Someone has counted the blows that the gauge did not see."""
        self.covered += self._open
        self._open, self._counted = [], True

    def take_standstill(self) -> None:
        """No blow fell in the open gaps. They stay among the events, with their witness."""
        self._open = []

    def settle(self) -> None:
        """Driving has gone on, so nothing can cover the open gaps any more."""
        self._missing = self.missing
        self._open, self._counted = [], False
