"""What load tests teach about the formula, and the design resistance of a site."""

from collections import defaultdict
from dataclasses import dataclass, replace

from logger.engineering.inputs.drive_inputs import Calibration, DriveInputs
from logger.engineering.judging.verdict import ReasonCode, VerdictState
from logger.engineering.site.calibration import Finding, finding
from logger.engineering.site.design import design_value
from logger.errors import InputError
from logger.record.journal import entries
from logger.record.journal.chain import split_ref
from logger.record.models.summaries import (
    DriveSummary,
    PileKey,
    PileSummary,
    last_driving,
)
from logger.record.operations.preparing import calibration_in_force
from logger.record.rules.requirements import standing_calibrations
from logger.record.store import Record
from logger.record.view import View
from logger.settings.design import DesignSettings
from logger.words import translatable

# A load test is not read more exactly than this.
_AGREES = 1.05
_NO_RESULT = translatable("The pile's driving ended with no sound result to hold the test against.")
_UNPROVEN = (ReasonCode.TOO_FEW_SERIES, ReasonCode.SOFTER_SINCE, ReasonCode.MOVED_SINCE)


@dataclass(frozen=True, slots=True)
class Assessment:
    key: PileKey
    pile_type: str | None
    hammer: str | None
    load: float
    finding: Finding | None
    why_none: str | None
    in_force: Calibration | None  # for later drives of this type under this hammer


@dataclass(frozen=True, slots=True)
class Change:
    pile_type: str | None
    hammer: str | None
    calibration: Calibration | None
    piles: list[tuple[PileSummary, PileSummary]]  # before and after
    left: int  # finished piles that keep other values
    less_favourable: tuple[str, ...] = ()  # like piles whose load tests give a lower factor


def assess(view: View, key: PileKey) -> Assessment:
    """Compares a pile's last load test with the formula.

    Of the series that its verdict rests on, the one with the highest value is taken, so that none
    of them exceeds the test once it is calibrated.
    """
    pile = view.known_summary(key)
    if pile.load_test is None:
        raise InputError('Pile "{pile}" has no load test.', pile=key.pile)
    if pile.drive is None:  # Its drive was moved to another pile.
        return Assessment(key, pile.pile_type, None, pile.load_test, None, _NO_RESULT, None)
    hammer = view.drive_summary(pile.drive).hammer
    drives = [drive for drive in view.drives_of(key) if drive.blow_count]
    first = last_driving(drives)
    findings = [
        finding(series, drive.inputs_now.hammer.restitution, pile.load_test)
        for drive in drives[first:]
        if drive.hammer == hammer
        for series in view.series(drive.drive)
        if series.number in drive.verdict.series
    ]
    found = max(filter(None, findings), key=lambda each: each.predicted, default=None)
    why_none = None
    if any(drive.is_reported for drive in drives[first:]):
        why_none = translatable("Another rig has this pile's blows. Calibrate in the office.")
    elif found is None or pile.seal is None or not _is_sound(pile):
        why_none = _NO_RESULT
    elif _driven_since_test(view, key, drives[first]):
        why_none = translatable("The pile was driven on after its load test.")
    in_force = calibration_in_force(view, key.project, pile.pile_type, hammer)
    usable = None if why_none else found
    return Assessment(key, pile.pile_type, hammer, pile.load_test, usable, why_none, in_force)


def _driven_since_test(view: View, key: PileKey, drive: DriveSummary) -> bool:
    tested = max(
        event.id
        for event in view.events_of_kind(entries.LoadTested.KIND, key.project)
        if getattr(event.body, "pile", None) == key.pile and not event.struck_out
    )
    return not drive.inputs.restrike and view.id_of(drive.drive) > tested


def apply(
    record: Record,
    key: PileKey,
    *,
    as_factor: bool = False,
    finished: bool = False,
    by: str,
    reason: str,
) -> Change:
    """Calibrates the tested pile's type and hammer.

    Where it is less favourable, it acts on every pile. Where it is more favourable, it reaches
    finished piles only if `finished` is set.
    """
    with record.write() as writer:
        view = writer.view
        test = assess(view, key)
        if test.finding is None:
            raise InputError(test.why_none or "")
        others = [assess(view, p.key) for p in view.register(key.project) if p.load_test]
        lower = tuple(
            other.key.pile
            for other in others
            if (other.pile_type, other.hammer) == (test.pile_type, test.hammer)
            if other.finding and _AGREES * other.finding.factor < test.finding.factor
        )
        calibration = test.finding.calibration(as_factor=as_factor)
        change = _enter(record, key, calibration, finished=finished, by=by, reason=reason)
        return replace(change, less_favourable=lower)


def withdraw(
    record: Record, key: PileKey, *, finished: bool = False, by: str, reason: str
) -> Change:
    """Takes back the calibration of this pile's type and hammer."""
    return _enter(record, key, None, finished=finished, by=by, reason=reason)


def _enter(
    record: Record,
    key: PileKey,
    calibration: Calibration | None,
    *,
    finished: bool,
    by: str,
    reason: str,
) -> Change:
    with record.write() as writer:
        view = writer.view
        pile = view.known_summary(key)
        if pile.drive is None:
            raise InputError('Pile "{pile}" has not been driven and finished yet.', pile=key.pile)
        hammer = view.drive_summary(pile.drive).hammer
        register = {each.key: each for each in view.register(key.project) if each.drive}
        differing = [
            drive
            for each in register
            for drive in view.drives_of(each)
            if (drive.pile_type, drive.hammer) == (pile.pile_type, hammer)
            if _differs(calibration, drive.told) or _differs(calibration, drive.inputs)
        ]
        chosen = [drive for drive in differing if finished or drive.is_open]
        if record.settings.rig:  # It cannot give another record's drive a more favourable value.
            own = view.own_origins()
            chosen = [d for d in chosen if split_ref(d.drive)[0] in own and not d.is_reported]
        standing = standing_calibrations(view.calibrations(key.project), pile.pile_type, hammer)
        if not chosen and set(standing or [None]) == {calibration}:
            raise InputError("This changes nothing.")
        writer.append(
            entries.Calibrated(
                **key._asdict(),
                pile_type=pile.pile_type,
                hammer=hammer,
                calibration=calibration,
                drives=tuple(drive.drive for drive in chosen),
                seen=view.seen(key.project),
                by=by,
                reason=reason,
            )
        )
        view = writer.view
        pairs = [(old, view.drive_summary(old.drive)) for old in differing]
        changed = dict.fromkeys(old.key for old, new in pairs if old != new)
        piles = [(register[each], view.known_summary(each)) for each in changed]
        left = {new.key for _, new in pairs if _differs(calibration, new.inputs)}
        return Change(pile.pile_type, hammer, calibration, piles, len(left))


def _differs(calibration: Calibration | None, inputs: DriveInputs) -> bool:
    own, criteria = inputs.calibration, inputs.criteria
    if own is not None or calibration is None:
        return own != calibration
    return calibration.formula in (criteria.formula, criteria.formula_without_rebound)


@dataclass(frozen=True, slots=True)
class SiteResistance:
    """Of one pile type, in N. Characteristic and design value are None unless it `applies`."""

    pile_type: str | None
    piles: int  # the sound ones
    left_out: int  # finished, but doubtful, abandoned, rejected or without a value
    load_tests: int
    mean: float | None
    least: float | None
    xi_mean: float | None
    xi_least: float | None
    model_factor: float | None
    gamma: float
    characteristic: float | None
    design: float | None
    applies: bool
    why_not: str | None


def site_resistance(view: View, project: str, design: DesignSettings) -> list[SiteResistance]:
    """One for each pile type of which a pile was finished."""
    by_type: dict[str | None, list[PileSummary]] = defaultdict(list)
    for pile in view.register(project):
        if pile.seal and pile.blow_count:
            by_type[pile.pile_type].append(pile)
    return [_of_type(name, piles, design) for name, piles in by_type.items()]


def _of_type(name: str | None, piles: list[PileSummary], design: DesignSettings) -> SiteResistance:
    standing = [pile for pile in piles if not pile.is_given_up]
    sound = [pile for pile in standing if _is_sound(pile)]
    value = design_value(
        [pile.resistance for pile in sound if pile.resistance],
        design,
        with_rebound=all(pile.formula and pile.formula.needs_rebound for pile in sound),
        unproven=[pile.resistance for pile in standing if pile.resistance],
    )
    why_not = _why_not(piles, len(sound) if value else 0, design)
    valid = None if why_not else value
    return SiteResistance(
        pile_type=name,
        piles=len(sound),
        left_out=len(piles) - len(sound),
        load_tests=sum(1 for pile in piles if pile.load_test),
        mean=value.mean if value else None,
        least=value.least if value else None,
        xi_mean=value.xi_mean if value else None,
        xi_least=value.xi_least if value else None,
        model_factor=value.model_factor if value else None,
        gamma=design.gamma,
        characteristic=valid.characteristic if valid else None,
        design=valid.design if valid else None,
        applies=why_not is None,
        why_not=why_not,
    )


def _is_sound(pile: PileSummary) -> bool:
    verdict = pile.verdict
    if verdict is None or verdict.resistance is None or verdict.state is VerdictState.DOUBTFUL:
        return False
    return not any(reason.why in _UNPROVEN for reason in verdict.reasons)


def _why_not(piles: list[PileSummary], sound: int, design: DesignSettings) -> str | None:
    if sound < design.least_piles:
        return translatable("Too few piles of this type were driven with a sound result.")
    # A pile that failed its test is often rejected for it, and its test counts all the more.
    tested = [pile for pile in piles if pile.load_test]
    if any((pile.resistance or 0.0) > _AGREES * (pile.load_test or 0.0) for pile in tested):
        return translatable(
            "The formula gave more than a load test: calibrate the finished piles first."
        )
    if not any(map(_is_sound, tested)):
        return translatable("No load test on a sound pile of this type has validated the formula.")
    return None
