from dataclasses import dataclass

import pytest

from firmware_bridge.simulator import TrueBlow
from tests.shift.audit import match
from tests.shift.gauge_round import CASES
from tests.shift.plant import FAULTS
from tests.shift.play import play_shift


@pytest.mark.timeout(400)
@pytest.mark.slow
def test_a_short_shift_under_every_fault(tmp_path):
    shift = play_shift(
        tmp_path, hours=0.2, speed=40, seed=0, calm_s=1.5, shallowest_m=14.0, odd_gauges=CASES[:1]
    )
    assert set(shift.faults) == set(FAULTS)
    assert shift.stored > 100 and shift.verdicts.total() >= 2
    assert max(shift.memory) < 150e6


@dataclass
class Stored:
    set: float
    rebound: float | None = None
    period: float | None = None
    flags: tuple = ()


@pytest.mark.parametrize(
    ("runs", "expected"),
    [
        ([[1, 2, 3, 4]], [0, 1, 2, 3]),
        ([[1], [4]], [0, 3]),
        ([[], [2, 3], []], [1, 2]),
        ([[1, 2, 4]], None),  # lost with no gap
        ([[1, 2, 3]], None),
        ([[2, 3, 4]], None),
        ([[1, 2], [2, 3, 4]], None),  # doubled
        ([[1], [9], [4]], None),  # invented
    ],
)
def test_the_audit_allows_losses_only_in_gaps(runs, expected):
    truth = [TrueBlow(n, n, 5, 500, 1, 1, True) for n in (1, 2, 3, 4)]
    assert match([[Stored(mm / 1000) for mm in run] for run in runs], truth) == expected
