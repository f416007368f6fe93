"""Stored codes in plain words."""

from logger.words.catalog import translatable
from logger.words.formatting import UNKNOWN, Words

_TERMS = {
    # Verdicts
    "met": translatable("met"),
    "not_met": translatable("not met"),
    "refusal": translatable("refusal"),
    "doubtful": translatable("doubtful"),
    # States of a pile
    "planned": translatable("planned"),
    "driving": translatable("driving"),
    "paused": translatable("paused"),
    "spliced": translatable("spliced"),
    "finished": translatable("finished"),
    "restruck": translatable("restruck"),
    "cut_off": translatable("cut off"),
    "abandoned": translatable("abandoned"),
    "replaced": translatable("replaced"),
    "accepted": translatable("accepted"),
    "rejected": translatable("rejected"),
    # Flags of blows and series
    "no_set": translatable("set not seen"),
    "no_peak": translatable("peak not seen"),
    "low_rate": translatable("gauge too slow for rebound"),
    "averaged": translatable("gauge may smooth the peak"),
    "dropout": translatable("samples missing"),
    "bounce": translatable("ram bounced"),
    "weak": translatable("weak blow"),
    "implausible": translatable("rebound too small for the stated drop"),
    "low_energy": translatable("the ram gives too little energy"),
    "unconfirmed": translatable("hammer or pile only assumed"),
    "no_drop": translatable("drop not known"),
    "no_value": translatable("formula gives no value"),
    "easy_driving": translatable("easy driving"),
    "hard_driving": translatable("hard driving"),
    "clock": translatable("time doubtful"),
    "counted": translatable("counted by the depth gauge"),
    "keyed": translatable("keyed"),
    # How blows were got
    "measured": translatable("measured"),
    "slow_count": translatable("counted by a slow gauge"),
    "keyboard": translatable("counted at the keyboard"),
    "by_hand": translatable("entered by hand"),
    # Marks of a pile
    "simulated": translatable("SIMULATED"),
    "test_pile": translatable("test pile"),
    "manual": translatable("entered by hand"),
    "imported": translatable("imported"),
    "gaps": translatable("gaps in the data"),
    "flagged": translatable("doubtful blows"),
    "corrected": translatable("corrected"),
    "calibrated": translatable("calibrated"),
    "reopened": translatable("changed after acceptance"),
    "revised": translatable("judged otherwise than on the rig"),
    "drop_not_checked": translatable("drop not checked"),
    "overstressed": translatable("compression above its limit"),
    "reported": translatable("as the office reports it"),
    "restrike_ordered": translatable("restrike ordered"),
    "out_of_tolerance": translatable("out of tolerance"),
    # Fields of a requirement
    "required_resistance": translatable("required resistance"),
    "min_depth": translatable("least depth"),
    "toe_level": translatable("toe level"),
    "max_set": translatable("greatest set"),
    # Causes of a gap
    "no_target": translatable("no target"),
    "lost_samples": translatable("samples lost"),
    "reseated": translatable("gauge re-seated"),
    "disconnected": translatable("gauge disconnected"),
    "gauge_restart": translatable("gauge restarted"),
    "wrong_rate": translatable("gauge sent at another rate"),
    "missed_blows": translatable("blows missed"),
    "service_stopped": translatable("service was stopped"),
    "not_measuring": translatable("gauge was not measuring"),
    "buffer_full": translatable("record was out of reach too long"),
    # Why a formula has no value
    "no_rebound": translatable("needs a rebound"),
    "zero_set": translatable("has no value at zero set"),
    "below_zero": translatable("gives less than zero"),
    "needs_trace": translatable("needs the traces of a series"),
    # Why a fit has no value
    "not_fitted": translatable("no fit was made yet"),
    "small_set": translatable("the set is too small to show it"),
    "no_combustion": translatable("the model has no diesel hammer"),
    "poor_fit": translatable("the model does not fit the trace"),
    "slow_gauge": translatable("the gauge is too slow for a fit"),
    "no_trace": translatable("too few whole traces"),
    "fit_failed": translatable("the fit did not end"),
    # Piles and hammers
    "timber": translatable("timber"),
    "concrete": translatable("concrete"),
    "steel": translatable("steel"),
    "round": translatable("round"),
    "square": translatable("square"),
    "octagonal": translatable("octagonal"),
    "pipe": translatable("pipe"),
    "h": translatable("H section"),
    "other": translatable("other section"),
    "drop": translatable("drop hammer"),
    "hydraulic": translatable("hydraulic hammer"),
    "air": translatable("air hammer"),
    "steam": translatable("steam hammer"),
    "diesel": translatable("diesel hammer"),
    # Topics of a remark
    "remark": translatable("remark"),
    "obstruction": translatable("obstruction"),
    "interruption": translatable("interruption"),
    "jetting": translatable("jetting"),
}


def term(code: str | None, words: Words) -> str:
    """A stored code in the reader's words. One that is not known is shown as it is."""
    if code is None:
        return UNKNOWN
    return words.say(_TERMS[code]) if code in _TERMS else str(code)
