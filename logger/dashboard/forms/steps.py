"""The steps of a drive. The same fields serve when they happen and when they were forgotten."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from logger.dashboard.forms.form import Entry, Field, Values, count, quantity, share
from logger.engineering.judging import steps
from logger.engineering.plant.hammer import Follower
from logger.record.models.summaries import DriveSummary
from logger.words import Measure, Words, translatable


class StepKind(NamedTuple):
    key: str
    short: str  # for the key bar; empty where only the help lists it
    title: str
    fields: Callable[[DriveSummary, Words], list[Field]]
    build: Callable[[Values], steps.Step]
    note: str = ""
    vouches: bool = False  # it lifts a warning, so it needs a name


def _given(values: Values) -> dict[str, object]:
    return {name: value for name, value in values.items() if value is not None}


def _series(drive: DriveSummary, words: Words) -> list[Field]:
    say, criteria, hammer = words.say, drive.inputs_now.criteria, drive.inputs_now.hammer
    needs_rebound = bool(criteria.required) and criteria.formula.needs_rebound
    needs_rebound &= criteria.formula_without_rebound is None
    stated = hammer.drop if hammer.drop_from == "setting" else None
    return [
        quantity("penetration", say("Set of all its blows"), Measure.SET, words, required=True),
        quantity("rebound", say("Rebound of one blow"), Measure.SET, words, required=needs_rebound),
        count("blows", say("Blows"), criteria.series),
        quantity("drop", say("Drop"), Measure.LENGTH, words, required=not stated, now=stated),
        quantity("depth", say("Depth at its end"), Measure.LENGTH, words),
    ]


def _increment(drive: DriveSummary, words: Words) -> list[Field]:
    """Length and stroke carry over from the last count, so that only the blows are typed."""
    say, last = words.say, drive.last_increment
    size = last.penetration if last else drive.start.increment
    length = quantity("penetration", say("Over a length of"), Measure.LENGTH, words, now=size)
    drop, depth = _series(drive, words)[3:]
    if last and last.drop:
        now = quantity("drop", say("Drop"), Measure.LENGTH, words, now=last.drop)
        drop = replace(now, default=last.drop)
    return [count("blows", say("Blows"), None), replace(length, default=size), drop, depth]


def _drop(drive: DriveSummary, words: Words) -> list[Field]:
    now = drive.inputs_now.hammer.drop
    return [quantity("drop", words.say("Drop"), Measure.LENGTH, words, required=True, now=now)]


def _depth(drive: DriveSummary, words: Words) -> list[Field]:
    label = words.say("Depth")
    return [quantity("depth", label, Measure.LENGTH, words, required=True, now=drive.depth)]


def _splice(_: DriveSummary, words: Words) -> list[Field]:
    return [
        quantity("length", words.say("Added length"), Measure.LENGTH, words, required=True),
        quantity("mass", words.say("Added mass"), Measure.MASS, words),
        Entry("joint", words.say("Kind of joint")),
    ]


def _follower(drive: DriveSummary, words: Words) -> list[Field]:
    now = drive.inputs_now.hammer.follower
    mass = now.mass if now else None
    return [
        quantity("mass", words.say("Mass"), Measure.MASS, words, required=not now, now=mass),
        share("efficiency", words.say("Efficiency"), words),
    ]


def _cushion(drive: DriveSummary, words: Words) -> list[Field]:
    say, hammer = words.say, drive.inputs_now.hammer
    now = hammer.cushion_compression
    return [
        Entry("cushion", say("Cushion"), required=True),
        quantity("compression", say("Compression"), Measure.SET, words, now=now),
        share("restitution", say("Restitution"), words, hammer.restitution),
    ]


def _follower_change(values: Values) -> steps.Step:
    given = _given(values)
    return steps.FollowerChange(follower=Follower.model_validate(given) if given else None)


def _from(model: type[steps.Step], **fixed: object) -> Callable[[Values], steps.Step]:
    return lambda values: model.model_validate(_given(values) | fixed)


STEPS = {
    "series": StepKind(
        "h",
        translatable("By hand"),
        translatable("Series by hand"),
        _series,
        _from(steps.ManualCount),
    ),
    "drop": StepKind(
        "d", translatable("Drop"), translatable("Change the drop"), _drop, _from(steps.DropChange)
    ),
    "depth": StepKind(
        "m",
        translatable("Depth"),
        translatable("Depth mark, read off the pile"),
        _depth,
        _from(steps.DepthMark),
    ),
    "splice": StepKind(
        "j", translatable("Splice"), translatable("Splice"), _splice, _from(steps.Splice)
    ),
    "increment": StepKind(
        "b",
        "",
        translatable("Blow count by hand"),
        _increment,
        _from(steps.ManualCount, increment=True),
    ),
    "follower": StepKind(
        "o",
        "",
        translatable("Follower on or off"),
        _follower,
        _follower_change,
        translatable("To take a follower off, leave both empty."),
    ),
    "cushion": StepKind(
        "w", "", translatable("Change the cushion"), _cushion, _from(steps.CushionChange)
    ),
    "confirm": StepKind(
        "c",
        translatable("Confirm drop"),
        translatable("Confirm the drop"),
        lambda drive, words: [],
        _from(steps.DropConfirmed),
        translatable(
            "You have seen the ram fall its stated drop, so blows like the last are not weak."
        ),
        vouches=True,
    ),
    "stood": StepKind(
        "t",
        translatable("Stood still"),
        translatable("The hammer stood still"),
        lambda drive, words: [],
        _from(steps.HammerStood),
        translatable(
            "You have seen that no blow fell and the pile did not move while the gauge was "
            "re-seated. The series before and after then count in a row."
        ),
        vouches=True,
    ),
    "inspected": StepKind(
        "i",
        translatable("Pile inspected"),
        translatable("Pile inspected"),
        lambda drive, words: [],
        _from(steps.PileInspected),
        translatable("You have found the pile whole, though its set rose as if it were broken."),
        vouches=True,
    ),
}


def step_from(kind: StepKind, values: Values) -> steps.Step:
    about_entry = ("by", "reason", "before")
    return kind.build({name: value for name, value in values.items() if name not in about_entry})
