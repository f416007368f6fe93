"""What the record knows of a gauge, in plain words."""

from collections.abc import Mapping

from logger.record.journal.entries import GaugeChecked, GaugeSetUp
from logger.words import Measure, Words, translatable

_FACTS = {
    "serial_number": translatable("serial number {value}"),
    "range": translatable("range {value}"),
    "calibrated": translatable("calibrated on {value}"),
    "averaging": translatable("averaging {value}"),
    "distance_check_passed": translatable("check by distance passed on {value}"),
    "distance_check_failed": translatable("check by distance FAILED on {value}"),
    "card_check_passed": translatable("check by pencil card passed on {value}"),
    "card_check_failed": translatable("check by pencil card FAILED on {value}"),
}
_AVERAGING = {
    "NONE": translatable("averaging off"),
    "UNKNOWN": translatable("averaging not known"),
    "STATED OFF": translatable("averaging off as stated, not read back"),
}
_COMPARED = {
    "distance": translatable("distance {by_hand} by hand, {by_gauge} by the gauge"),
    "set": translatable("set {by_hand} on the card, {by_gauge} by the gauge"),
    "rebound": translatable("rebound {by_hand} on the card, {by_gauge} by the gauge"),
}


def gauge_facts(gauge: Mapping[str, str], words: Words) -> list[str]:
    templates = _FACTS | {
        "averaging": _AVERAGING.get(gauge.get("averaging", ""), _FACTS["averaging"])
    }
    return [words.say(text, value=gauge[key]) for key, text in templates.items() if key in gauge]


def set_up_text(body: GaugeSetUp, words: Words) -> str:
    found = dict(body.found)
    if "own_serial_number" in found:
        found["serial_number"] = found["own_serial_number"]
    facts = ", ".join(gauge_facts(found, words))
    return words.say("Gauge {gauge} connected: {facts}", gauge=body.gauge, facts=facts)


def check_text(check: GaugeChecked, words: Words) -> str:
    figures = [
        words.say(
            _COMPARED[each.what],
            by_hand=words.quantity(each.by_hand, Measure.SET),
            by_gauge=words.quantity(each.by_gauge, Measure.SET),
        )
        for each in check.comparisons
    ]
    if check.blows:
        figures.insert(0, words.blows(check.blows))
    template = (
        translatable("Gauge {gauge} passed its check: {figures}")
        if check.passed
        else translatable("Gauge {gauge} FAILED its check: {figures}")
    )
    return words.say(template, gauge=check.gauge, figures="; ".join(figures))


def check_result(check: GaugeChecked, words: Words) -> str:
    """The result, and what to do about a failure."""
    advice = words.say(
        "Do not rely on it. Check its stand, its aim along the pile, and its direction and scale."
    )
    return f"{check_text(check, words)}." + ("" if check.passed else f" {advice}")
