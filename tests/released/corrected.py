"""The stored piles that today's rules judge otherwise than release 0.1.0 did, and why.

That release showed each of them as met. No other pile may change.
"""

from typing import NamedTuple

BOTH = ("rig-1", "office")
# A rig alone does not hold the entries that contradict each other.
OFFICE = ("office",)


class Corrected(NamedTuple):
    records: tuple[str, ...]
    verdict: str
    resistance_kn: int | None
    required_resistance_kn: int
    why: str
    was_accepted: bool = False
    unknown: tuple[str, ...] = ()  # keys that rest on a figure that cannot be true


CORRECTED = {
    "lost-load": Corrected(
        BOTH, "not_met", 1616, 2500, "Correcting its type dropped the schedule's load."
    ),
    "lost-toe": Corrected(
        BOTH, "not_met", 1616, 1500, "Correcting its type dropped the schedule's toe level."
    ),
    "old-schedule": Corrected(
        OFFICE, "not_met", 1635, 1800, "Its rig lacked the schedule's row.", was_accepted=True
    ),
    "restruck-elsewhere": Corrected(
        OFFICE, "not_met", 1635, 1800, "The rig that restruck it lacked the schedule's row."
    ),
    "load-raised": Corrected(
        BOTH, "not_met", 1635, 1800, "A later schedule raised its load.", was_accepted=True
    ),
    "lost-calibration": Corrected(
        BOTH, "not_met", 1200, 1500, "Correcting its type dropped the calibration."
    ),
    "restruck-raised": Corrected(
        BOTH, "not_met", 1635, 1800, "A corrected load reached its restrike alone."
    ),
    "two-piles": Corrected(
        OFFICE, "doubtful", 1635, 1500, "One drive ended at 13.24 m, and the next began at 0 m."
    ),
    "unheard-calibration": Corrected(
        OFFICE, "not_met", 1400, 1500, "Its rig had not heard of the office's calibration."
    ),
    "high-drop": Corrected(
        OFFICE,
        "doubtful",
        None,
        2002,
        "A drop of 75 ft was believed of a diesel whose greatest stroke is 10.5 ft.",
        unknown=("drop_m", "energy_kj", "formulas_kn", "sound", "flags"),
    ),
}

# What follows from a pile's requirement and calibration. Its measured values never change.
JUDGED_KEYS = {
    *("verdict", "state", "marks", "decided", "decided_by", "allowed_set_mm"),
    *("resistance_kn", "required_resistance_kn", "site_factor", "calibration"),
    *("required_resistance", "toe_level"),
}

CORRECTED_FIGURES = {
    # The upgrade enters a note on each corrected pile, which the office then lacks.
    ("rig-1", "status"): {"unsynced"},
    ("rig-1", "sync status"): {"unsynced"},
    # The design resistance leaves a doubtful pile out, which "two-piles" is.
    ("office", "calibrate design --project quay-south"): {"piles", "left_out", "mean_kn"},
}


def corrected_in(record):
    return {pile: each for pile, each in CORRECTED.items() if record in each.records}
