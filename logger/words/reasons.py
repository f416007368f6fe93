"""A verdict's reasons in plain words."""

from logger.engineering.judging.verdict import Reason, Why
from logger.words.catalog import mark
from logger.words.formatting import Words
from logger.words.measures import Measure
from logger.words.terms import term

_REASONS: dict[Why, tuple[str, Measure | None]] = {
    Why.RESISTANCE: (mark("series {series}: {value} of {limit} {unit}"), Measure.FORCE),
    Why.SET: (mark("series {series}: set {value} {unit}, at most {limit} {unit}"), Measure.SET),
    Why.DEPTH: (mark("depth {value} of {limit} {unit}"), Measure.LENGTH),
    Why.TOE_LEVEL: (mark("toe at {value} {unit}, needed {limit} {unit} or lower"), Measure.LENGTH),
    Why.TEST_PILES: (
        mark("series {series}: set {value} {unit}, test piles {limit} {unit}"),
        Measure.SET,
    ),
    Why.NO_TEST_PILES: (mark("no test pile of this type was finished to compare with"), None),
    Why.LESS_ENERGY: (mark("series {series}: less energy than on the test piles"), None),
    Why.NO_CRITERIA: (mark("no criterion is set for this pile"), None),
    Why.TOO_FEW_SERIES: (mark("{value} of {limit} full series in a row"), None),
    Why.DOUBT: (mark("series {series} proves nothing: {detail}"), None),
    Why.NO_REBOUND: (mark("series {series}: no rebound, which {formula} needs"), None),
    Why.NO_VALUE: (mark("series {series}: {formula} gives no value"), None),
    Why.SOFTER_SINCE: (mark("the blows after series {series} were clearly softer"), None),
    Why.MOVED_SINCE: (mark("the pile moved {value} {unit} after its last blow"), Measure.SET),
    Why.GAP_SINCE: (mark("the data has a gap after the last blow"), None),
    Why.REFUSAL: (mark("refusal: {value} {unit} in {count} blows"), Measure.SET),
    Why.BROKEN: (mark("the set rose suddenly after hard driving: the pile may be broken"), None),
    Why.WEAK_NOW: (mark("the last {value} blows were weak or implausible: check the drop"), None),
    Why.LESS_RELIABLE: (mark("the formula is less reliable in such {detail}"), None),
    Why.RESTRIKE_GOVERNS: (mark("the restrike governs"), None),
    Why.DRIVE_GOVERNS: (
        mark("the end of driving governs, being no better than the restrike"),
        None,
    ),
    Why.ABANDONED: (mark("the pile was abandoned"), None),
    Why.LOW_DROP: (
        mark("series {series}: drop {value} {unit}, at least {limit} {unit}"),
        Measure.LENGTH,
    ),
    Why.SET_ROSE: (mark("the last blow's set rose suddenly: see whether that lasts"), None),
    Why.NO_BLOWS: (mark("no blow was recorded yet"), None),
    Why.TOO_DEEP: (
        mark("depth {value} {unit} is more than the pile's {limit} {unit}: check the depth"),
        Measure.LENGTH,
    ),
    Why.COUNT_RESTARTED: (
        mark("a gap, a movement or a change after series {series} started the count anew"),
        None,
    ),
    Why.REVISED: (mark("{detail} is {value} {unit}, but the rig knew {limit} {unit}"), None),
    Why.RECALIBRATED: (
        mark("a calibration that the rig did not know gives {value} {unit}, not {limit} {unit}"),
        Measure.FORCE,
    ),
    Why.NOT_ONE_PILE: (
        mark("two piles? A drive starts at {value} {unit}, but the last ended at {limit} {unit}"),
        Measure.LENGTH,
    ),
    Why.NO_GROUND_LEVEL: (
        mark("the toe must reach {limit} {unit}, but the ground level is not known"),
        Measure.LENGTH,
    ),
}
_NEW_CRITERION = mark("{detail} is {value} {unit}, which the rig did not know")
_SIGNS_OF_TWO_PILES = {
    "time": mark("two piles? Two rigs struck it at the same time"),
    "section": mark("two piles? Its drives give different sections"),
}
REQUIREMENT_MEASURES = {
    "required_resistance": Measure.FORCE,
    "min_depth": Measure.LENGTH,
    "toe_level": Measure.LENGTH,
    "max_set": Measure.SET,
}


def reason_text(reason: Reason, words: Words) -> str:
    template, measure = _template(reason)
    value, limit = _figures(reason, measure, words)
    return words.say(
        template,
        series=reason.series,
        value=value,
        limit=limit,
        count=words.number(reason.limit),
        unit=words.symbol(measure) if measure else "",
        detail=term(reason.detail, words),
        formula=(reason.detail or "").capitalize(),
    )


def _template(reason: Reason) -> tuple[str, Measure | None]:
    template, measure = _REASONS[reason.why]
    if reason.why is Why.NOT_ONE_PILE:
        return _SIGNS_OF_TWO_PILES.get(reason.detail or "", template), measure
    if reason.why is Why.REVISED:
        measure = REQUIREMENT_MEASURES.get(reason.detail or "")
        template = _NEW_CRITERION if reason.limit is None else template
    return template, measure


def _figures(reason: Reason, measure: Measure | None, words: Words) -> tuple[str, str]:
    if measure is None:
        return words.number(reason.value), words.number(reason.limit)
    value, limit = words.figure(reason.value, measure), words.figure(reason.limit, measure)
    if reason.holds is False and value == limit and reason.value and reason.limit:
        # A near miss must not read "1,500 of 1,500": it is rounded away from the limit.
        unit = measure.unit(words.units)
        step = unit.factor * 10**-unit.digits
        value = words.figure(
            reason.limit + (step if reason.value > reason.limit else -step), measure
        )
    return value, limit
