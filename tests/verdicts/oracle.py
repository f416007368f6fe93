"""What a pile's verdict must be, by the rules of docs/verdict.md. It uses nothing of the product.

Each function takes `facts`: all that one database has heard of, in the order of happening.
"""

from dataclasses import dataclass, field

from tests.kafka import kafka_kn

DEFAULTS = {"required_resistance": 1500e3, "min_depth": None}


@dataclass(eq=False)
class Fact:
    kind: str  # row, revision, calibration, drive, correction or acceptance
    place: str
    time: int
    knew: list = field(repr=False)  # the facts that its database had when it was written
    pile: str | None = None
    pile_type: str | None = None
    drive: "Fact | None" = field(default=None, repr=False)
    asks: dict = field(default_factory=dict)
    lower: bool = False
    factor: float = 1.0
    finished: bool = False
    set_mm: float = 0.0  # of one blow
    restrike: bool = False
    depth: float = 0.0  # at the end of the drive


def of(facts, kind, **values):
    alike = (f for f in facts if f.kind == kind)
    return [f for f in alike if all(getattr(f, name) == value for name, value in values.items())]


def judged_drives(facts, pile):
    """The last driving, and its restrikes."""
    drives = of(facts, "drive", pile=pile)
    return drives[max((i for i, d in enumerate(drives) if not d.restrike), default=0) :]


def required(facts, pile, name):
    """The strictest value that nothing has ended."""
    drives, rows = of(facts, "drive", pile=pile), of(facts, "row", pile=pile)
    in_time = [row for row in rows if row.time < drives[0].time]
    rows = [r for r in rows if not any(r in later.knew for later in in_time)]
    revisions = [
        each
        for each in of(facts, "revision")
        if each.pile in (None, pile) and each.pile_type in (None, drives[-1].pile_type)
    ]
    lowered = [each for each in revisions if each.lower and name in each.asks]
    stated = [_first_to_ask(row, name) for row in rows]
    standing = [r for r in stated if not any(_ends_row(by, r, stated, name) for by in lowered)]
    standing += [r for r in revisions if not any(r in by.knew for by in lowered)]
    values = [each.asks.get(name) for each in standing]
    by_default = any(name not in row.asks for row in rows) or any(
        _had_no_row(facts, d) for d in drives
    )
    if by_default and not lowered:
        values.append(DEFAULTS[name])
    return max(filter(None, values), default=0)


def _first_to_ask(row, name):
    """A row that repeats a value of its rig's last one asks nothing new."""
    earlier = of(row.knew, "row", pile=row.pile)
    repeats = earlier and earlier[-1].asks.get(name) == row.asks.get(name)
    return _first_to_ask(earlier[-1], name) if repeats else row


def _ends_row(revision, row, rows, name):
    """It ends the rows that it knew, and their copies on the other rig."""
    known_values = [each.asks.get(name) for each in rows if each in revision.knew]
    return row.time < revision.time and row.asks.get(name) in known_values


def _had_no_row(facts, drive):
    """When it started, or when it last took another type or pile."""
    told = [drive, *of(facts, "correction", drive=drive)][-1]
    return not of(told.knew, "row", pile=drive.pile)


def factor(facts, drive):
    """The least favourable of the drive's own calibration, and those that none has replaced."""
    tests = of(facts, "calibration", pile_type=drive.pile_type)
    standing = [each.factor for each in tests if not any(each in later.knew for later in tests)]
    return min([_own_factor(facts, drive), *standing])


def _own_factor(facts, drive):
    """It is given at the start, by a calibration of finished piles, and by a new type or pile."""

    def in_force(fact):
        tests = of(fact.knew, "calibration", pile_type=drive.pile_type)
        return tests[-1].factor if tests else 1.0

    own = in_force(drive)
    for fact in facts:
        if fact.finished and fact.pile_type == drive.pile_type and drive in fact.knew:
            own = fact.factor
        elif fact.drive is drive:
            is_news = fact.pile_type or in_force(fact) != _own_factor(fact.knew, drive)
            own = in_force(fact) if is_news else own
    return own


def formula(drive):
    return kafka_kn(drive.set_mm, 8.0) * 1000


def resistance(facts, pile):
    return min(formula(drive) * factor(facts, drive) for drive in judged_drives(facts, pile))


def is_sound(facts, pile):
    deep = min(d.depth for d in judged_drives(facts, pile)) >= required(facts, pile, "min_depth")
    return deep and resistance(facts, pile) >= required(facts, pile, "required_resistance")


def is_untouched_since_acceptance(facts, pile):
    """Whether the pile was accepted, and nothing that changes its seal came after."""
    sealed = of(facts, "drive", pile=pile) + of(facts, "correction", pile=pile)
    sealed += of(facts, "calibration", finished=True)
    accepted = of(facts, "acceptance", pile=pile)
    return bool(accepted) and all(each in accepted[-1].knew for each in sealed)
