"""Stored codes in plain words."""

from logger.words.catalog import mark
from logger.words.formatting import UNKNOWN, Words

_TERMS = {
    # Verdicts
    "met": mark("met"),
    "not_met": mark("not met"),
    "refusal": mark("refusal"),
    "doubtful": mark("doubtful"),
    # States of a pile
    "planned": mark("planned"),
    "driving": mark("driving"),
    "paused": mark("paused"),
    "spliced": mark("spliced"),
    "finished": mark("finished"),
    "restruck": mark("restruck"),
    "cut_off": mark("cut off"),
    "abandoned": mark("abandoned"),
    "replaced": mark("replaced"),
    "accepted": mark("accepted"),
    "rejected": mark("rejected"),
    # Flags of blows and series
    "no_set": mark("set not seen"),
    "no_peak": mark("peak not seen"),
    "low_rate": mark("gauge too slow for rebound"),
    "dropout": mark("samples missing"),
    "bounce": mark("ram bounced"),
    "weak": mark("weak blow"),
    "implausible": mark("rebound too small for the stated drop"),
    "unconfirmed": mark("hammer or pile only assumed"),
    "no_drop": mark("drop not known"),
    "no_value": mark("formula gives no value"),
    "easy_driving": mark("easy driving"),
    "hard_driving": mark("hard driving"),
    "clock": mark("time doubtful"),
    # Marks of a pile
    "simulated": mark("SIMULATED"),
    "test_pile": mark("test pile"),
    "manual": mark("entered by hand"),
    "imported": mark("imported"),
    "gaps": mark("gaps in the data"),
    "flagged": mark("doubtful blows"),
    "corrected": mark("corrected"),
    "calibrated": mark("calibrated"),
    "reopened": mark("changed after acceptance"),
    "revised": mark("judged otherwise than on the rig"),
    # Fields of a requirement
    "required_resistance": mark("required resistance"),
    "min_depth": mark("least depth"),
    "toe_level": mark("toe level"),
    "max_set": mark("greatest set"),
    # Causes of a gap
    "no_target": mark("no target"),
    "lost_samples": mark("samples lost"),
    "reseated": mark("gauge re-seated"),
    "disconnected": mark("gauge disconnected"),
    "gauge_restart": mark("gauge restarted"),
    "missed_blows": mark("blows missed"),
    "service_stopped": mark("service was stopped"),
    "not_measuring": mark("gauge was not measuring"),
    "buffer_full": mark("record was out of reach too long"),
    # Why a formula has no value
    "no_rebound": mark("needs a rebound"),
    "zero_set": mark("has no value at zero set"),
    "below_zero": mark("gives less than zero"),
    # Piles and hammers
    "timber": mark("timber"),
    "concrete": mark("concrete"),
    "steel": mark("steel"),
    "round": mark("round"),
    "square": mark("square"),
    "octagonal": mark("octagonal"),
    "pipe": mark("pipe"),
    "h": mark("H section"),
    "other": mark("other section"),
    "drop": mark("drop hammer"),
    "hydraulic": mark("hydraulic hammer"),
    "air": mark("air hammer"),
    "steam": mark("steam hammer"),
    "diesel": mark("diesel hammer"),
    # Topics of a remark
    "remark": mark("remark"),
    "obstruction": mark("obstruction"),
    "interruption": mark("interruption"),
    "jetting": mark("jetting"),
}


def term(code: str | None, words: Words) -> str:
    """A code that this release does not know is shown as it is."""
    if code is None:
        return UNKNOWN
    return words.say(_TERMS[code]) if code in _TERMS else str(code)
