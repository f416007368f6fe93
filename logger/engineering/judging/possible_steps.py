"""Which depths and drops a drive can have, with the splices, follower and drop at each place."""

from collections.abc import Iterator

from logger.engineering.inputs.drive_inputs import DriveInputs
from logger.engineering.judging import steps
from logger.engineering.limits import possible
from logger.engineering.limits.possible import Amount, named
from logger.engineering.plant.hammer import STROKE_TOLERANCE, Hammer
from logger.errors import InputError

# A drop that the foreman sets is the usual one, not the greatest: one series may be so much higher.
RAISED_DROP = 1.5
# Nobody raises a drop further in one step, and a slipped decimal mark makes it tenfold.
CHANGED_DROP = 5.0
# How far below the ground a follower takes a pile's head.
FOLLOWER_REACH = 15.0
# A depth that is summed from counts is less exact than one that is read off the pile.
_SUMMED_SLACK = 0.25
_ROUNDING = 1e-6


def deepest_toe(length: float, hammer: Hammer) -> float:
    return length + (FOLLOWER_REACH if hammer.follower else 0.0)


def is_credible_drop(hammer: Hammer, drop: float) -> bool:
    """Whether a count that is in the record with this drop can prove anything.

    It is wider than what may be typed. A log tells no changes of drop, and one with a drop in only
    some rows has the stated drop of its hammer stored as if a gauge had measured it.
    """
    if drop > possible.DROPS[hammer.kind].most:
        return False
    factor = RAISED_DROP if hammer.drop_from == "blow_rate" else CHANGED_DROP
    return hammer.drop_from == "setting" or drop <= factor * hammer.drop


def raised_drop_faults(before: float, drop: float) -> Iterator[InputError]:
    if drop > CHANGED_DROP * before + _ROUNDING:
        yield InputError(
            "A drop of {drop} is more than five times the {stated} so far. Check value and unit.",
            drop=Amount(drop),
            stated=Amount(before),
        )


class StepCheck:
    """Follows a drive, and says what is impossible about each step."""

    def __init__(self, inputs: DriveInputs) -> None:
        self.depth = inputs.depth
        self._pile = inputs.pile
        self._length = inputs.pile.length
        self._hammer = inputs.hammer
        self._first_drop = inputs.hammer.drop
        self._sunk_to = inputs.depth  # A head stays below ground when its follower comes off.

    def take(self, step: steps.Step | steps.Blow, *, logged: bool = False) -> InputError | None:
        """`logged` is for the row of an imported log, which tells no changes of drop."""
        faults = self._faults(step, logged=logged)
        if self._hammer.follower:
            reached = min(self.depth, deepest_toe(self._length, self._hammer))
            self._sunk_to = max(self._sunk_to, reached)
        return faults[0] if faults else None

    def end_fault(self) -> InputError | None:
        return next(self._depth_faults(_SUMMED_SLACK), None)

    def _faults(self, step: steps.Step | steps.Blow, *, logged: bool) -> list[InputError]:
        match step:
            case steps.Blow():
                self.depth += step.set or 0.0
            case steps.Movement() | steps.Gap():
                self.depth += step.distance or 0.0
            case steps.DepthMark():
                self.depth = step.depth
                return [*self._depth_faults()]
            case steps.ManualCount():
                return [*self._manual_count(step, logged=logged)]
            case steps.DropChange():
                faults = [*self._change_faults(step.drop)]
                self._hammer = self._hammer.changed(drop=step.drop)
                return faults
            case steps.Splice():
                self._length += step.length
                return [
                    *named(possible.SPLICE.faults("length", step.length)),
                    *named(possible.LENGTH.faults("length", self._length)),
                    *named(possible.mass_faults(self._pile, step.length, step.mass)),
                ]
            case steps.FollowerChange():
                self._hammer = self._hammer.changed(follower=step.follower)
                mass = step.follower.mass if step.follower else None
                return named(possible.STRUCK_MASS.faults("mass", mass))
        return []

    def _manual_count(self, counted: steps.ManualCount, *, logged: bool) -> Iterator[InputError]:
        self.depth = self.depth + counted.penetration if counted.depth is None else counted.depth
        if counted.drop is not None:
            yield from self._drop_faults(counted.drop, logged=logged)
        if counted.depth is not None and counted.depth < 0:
            yield InputError(
                "{given} is below zero: give zero or more", given=Amount(counted.depth)
            )
        yield from self._depth_faults(_SUMMED_SLACK if counted.depth is None else 0.0)

    def _depth_faults(self, slack: float = 0.0) -> Iterator[InputError]:
        deepest = max(deepest_toe(self._length, self._hammer), self._sunk_to)
        if self.depth > deepest + slack + _ROUNDING:
            yield too_deep(self.depth, self._length, self._hammer)

    def _drop_faults(self, drop: float, *, logged: bool) -> Iterator[InputError]:
        hammer = self._hammer
        if hammer.drop_from != "setting":
            beyond = drop > STROKE_TOLERANCE * hammer.drop + _ROUNDING
            if not is_credible_drop(hammer, drop) or (beyond and not logged):
                yield _beyond_hammer(drop, hammer.drop)
        elif logged:
            yield from raised_drop_faults(hammer.drop, drop)
        elif drop > RAISED_DROP * hammer.drop + _ROUNDING:
            yield InputError(
                "A drop of {drop} is far above the stated {stated}. "
                "Check value and unit, or change the drop first.",
                drop=Amount(drop),
                stated=Amount(hammer.drop),
            )
        yield from named(possible.DROPS[hammer.kind].faults("drop", drop))

    def _change_faults(self, drop: float) -> Iterator[InputError]:
        hammer = self._hammer
        yield from named(possible.DROPS[hammer.kind].faults("drop", drop))
        if hammer.drop_from == "setting":
            yield from raised_drop_faults(max(hammer.drop, self._first_drop), drop)
        elif drop > STROKE_TOLERANCE * self._first_drop + _ROUNDING:
            yield _beyond_hammer(drop, self._first_drop)


def too_deep(depth: float, length: float, hammer: Hammer) -> InputError:
    figures = {"depth": Amount(depth), "length": Amount(length)}
    if hammer.follower:
        return InputError(
            "A depth of {depth} is more than a pile of {length} reaches, even with a follower.",
            **figures,
        )
    return InputError(
        "A depth of {depth} is more than the pile's length of {length}. "
        "Check both, or enter splice or follower first.",
        **figures,
    )


def _beyond_hammer(drop: float, greatest: float) -> InputError:
    return InputError(
        "A drop of {drop} is more than this hammer's greatest, {greatest}. Check value and unit.",
        drop=Amount(drop),
        greatest=Amount(greatest),
    )
