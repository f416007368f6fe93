"""A pile's seal, and whether an acceptance still stands."""

import hashlib
from collections.abc import Iterable, Sequence

from logger.engineering.inputs.requirement import Requirement, strictest
from logger.engineering.judging.verdict import ReasonCode, Verdict, VerdictState
from logger.record.journal import entries
from logger.record.models.summaries import DriveSummary, PileKey

# A resistance that is computed anew may differ by rounding.
_SAME_RESISTANCE = 0.999


def seal_of(key: PileKey, drives: Sequence[DriveSummary]) -> str:
    """Each head's hash stands for the whole chain up to it, so the last ones cover every blow."""
    return _seal(key, ((d.drive, head) for d in drives for _, head in d.heads.values()))


def _data_seal(key: PileKey, drives: Sequence[DriveSummary]) -> str:
    return _seal(key, ((d.drive, head) for d in drives for _, head in d.data_heads.values()))


def _seal_without_idle_copies(key: PileKey, drives: Sequence[DriveSummary]) -> str:
    """The seal as it was before a restored copy added a gap or a finish, and nothing else."""
    return _seal(key, ((d.drive, d.heads[origin][1]) for d in drives for origin in d.data_heads))


def _seal(key: PileKey, heads: Iterable[tuple[str, str]]) -> str:
    lines = sorted(f"{drive} {head}" for drive, head in heads)
    digits = hashlib.sha256("\n".join([*key, *lines]).encode()).hexdigest().upper()
    return "-".join(digits[start : start + 4] for start in range(0, 16, 4))


def basis_of(key: PileKey, drives: Sequence[DriveSummary], verdict: Verdict) -> entries.Basis:
    return entries.Basis(
        data_seal=_data_seal(key, drives),
        verdict=verdict.state,
        resistance=verdict.resistance,
        requirement=strictest(Requirement.of(d.inputs.criteria) for d in drives if d.is_real),
    )


def acceptance_stands(
    acceptance: entries.Decided, key: PileKey, drives: Sequence[DriveSummary], verdict: Verdict
) -> bool:
    """It lapses where the driving data has changed, or the pile falls shorter than was accepted."""
    then, now = acceptance.basis, basis_of(key, drives, verdict)
    if then is None:
        return _first_acceptance_stands(acceptance, key, drives, verdict)
    if then.data_seal != now.data_seal:
        return False
    if now.verdict is VerdictState.MET:
        return True
    has_fallen = (now.resistance or 0.0) < _SAME_RESISTANCE * (then.resistance or 0.0)
    is_raised = now.requirement.asks_more_than(then.requirement)
    is_new_doubt = (
        now.verdict is VerdictState.DOUBTFUL and then.verdict is not VerdictState.DOUBTFUL
    )
    return then.verdict is not VerdictState.MET and not (has_fallen or is_raised or is_new_doubt)


def _first_acceptance_stands(
    acceptance: entries.Decided, key: PileKey, drives: Sequence[DriveSummary], verdict: Verdict
) -> bool:
    """Under the first rules a drive was shown as it was told, and a shortfall needed a reason."""
    if acceptance.seal not in (seal_of(key, drives), _seal_without_idle_copies(key, drives)):
        return False
    if verdict.state is VerdictState.MET:
        return True
    is_stricter = any(_is_stricter_than_told(drive) for drive in drives if drive.is_real)
    is_two_piles = any(reason.why is ReasonCode.NOT_ONE_PILE for reason in verdict.reasons)
    return acceptance.reason is not None and not (is_stricter or is_two_piles)


def _is_stricter_than_told(drive: DriveSummary) -> bool:
    told, now = drive.told, drive.inputs
    is_raised = Requirement.of(now.criteria).asks_more_than(Requirement.of(told.criteria))
    return is_raised or now.calibration != told.calibration
