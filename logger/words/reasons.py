"""A verdict's reasons in plain words."""

from logger.engineering.dynamic.formulas import Formula
from logger.engineering.judging.verdict import Reason, ReasonCode
from logger.words.catalog import translatable
from logger.words.formatting import Words
from logger.words.measures import Measure
from logger.words.terms import term

_REASONS: dict[ReasonCode, tuple[str, Measure | None]] = {
    ReasonCode.RESISTANCE: (
        translatable("series {series}: {value} of {limit} {unit}"),
        Measure.FORCE,
    ),
    ReasonCode.SET: (
        translatable("series {series}: set {value} {unit}, at most {limit} {unit}"),
        Measure.SET,
    ),
    ReasonCode.DEPTH: (translatable("depth {value} of {limit} {unit}"), Measure.LENGTH),
    ReasonCode.TOE_LEVEL: (
        translatable("toe at {value} {unit}, needed {limit} {unit} or lower"),
        Measure.LENGTH,
    ),
    ReasonCode.TEST_PILES: (
        translatable("series {series}: set {value} {unit}, test piles {limit} {unit}"),
        Measure.SET,
    ),
    ReasonCode.NO_TEST_PILES: (
        translatable("no test pile of this type was finished to compare with"),
        None,
    ),
    ReasonCode.LESS_ENERGY: (
        translatable("series {series}: less energy than on the test piles"),
        None,
    ),
    ReasonCode.NO_CRITERIA: (translatable("no criterion is set for this pile"), None),
    ReasonCode.TOO_FEW_SERIES: (translatable("{value} of {limit} full series in a row"), None),
    ReasonCode.DOUBT: (translatable("series {series} proves nothing: {detail}"), None),
    ReasonCode.NO_REBOUND: (
        translatable("series {series}: no rebound, which {formula} needs"),
        None,
    ),
    ReasonCode.NO_VALUE: (translatable("series {series}: {formula} gives no value"), None),
    ReasonCode.SOFTER_SINCE: (
        translatable("the blows after series {series} were clearly softer"),
        None,
    ),
    ReasonCode.MOVED_SINCE: (
        translatable("the pile moved {value} {unit} after its last blow"),
        Measure.SET,
    ),
    ReasonCode.GAP_SINCE: (translatable("the data has a gap after the last blow"), None),
    ReasonCode.REFUSAL: (translatable("refusal: {value} {unit} in {count} blows"), Measure.SET),
    ReasonCode.BROKEN: (
        translatable("the set rose suddenly after hard driving: the pile may be broken"),
        None,
    ),
    ReasonCode.WEAK_NOW: (
        translatable("the last {value} blows were weak or implausible: check the drop"),
        None,
    ),
    ReasonCode.LESS_RELIABLE: (translatable("the formula is less reliable in such {detail}"), None),
    ReasonCode.RESTRIKE_GOVERNS: (translatable("the restrike governs"), None),
    ReasonCode.DRIVE_GOVERNS: (
        translatable("the end of driving governs, being no better than the restrike"),
        None,
    ),
    ReasonCode.ABANDONED: (translatable("the pile was abandoned"), None),
    ReasonCode.LOW_DROP: (
        translatable("series {series}: drop {value} {unit}, at least {limit} {unit}"),
        Measure.LENGTH,
    ),
    ReasonCode.SET_ROSE: (
        translatable("the last blow's set rose suddenly: see whether that lasts"),
        None,
    ),
    ReasonCode.NO_BLOWS: (translatable("no blow was recorded yet"), None),
    ReasonCode.TOO_DEEP: (
        translatable(
            "depth {value} {unit} is more than the pile's {limit} {unit}: check the depth"
        ),
        Measure.LENGTH,
    ),
    ReasonCode.COUNT_RESTARTED: (
        translatable("a gap, a movement or a change after series {series} started the count anew"),
        None,
    ),
    ReasonCode.REVISED: (
        translatable("{detail} is {value} {unit}, but the rig knew {limit} {unit}"),
        None,
    ),
    ReasonCode.RECALIBRATED: (
        translatable(
            "a calibration that the rig did not know gives {value} {unit}, not {limit} {unit}"
        ),
        Measure.FORCE,
    ),
    ReasonCode.NOT_ONE_PILE: (
        translatable(
            "two piles? A drive starts at {value} {unit}, but the last ended at {limit} {unit}"
        ),
        Measure.LENGTH,
    ),
    ReasonCode.SIMILAR_NAME: (
        translatable("is it {pile}? If so, move the drive there. If not, plan this name"),
        None,
    ),
    ReasonCode.RESEATED: (translatable("the gauge was re-seated after the last blow"), None),
    ReasonCode.COUNT_JUMPED: (
        translatable("series {series} may span a missed mark: count one more"),
        None,
    ),
    ReasonCode.SET_UP: (
        translatable("the restrike proves the pile, after a wait of at least {value} h"),
        None,
    ),
    ReasonCode.AWAITS_OFFICE: (
        translatable("another rig drove it, and the office has yet to judge it by the new terms"),
        None,
    ),
    ReasonCode.LOW_ENERGY: (
        translatable("the ram gives about {value} % of its stated drop, by the wave model"),
        None,
    ),
    ReasonCode.CHECKING_DROP: (translatable("series {series}: its drop is being checked"), None),
    ReasonCode.DROP_NOT_CHECKED: (
        translatable("series {series}: drop not checked, {detail}"),
        None,
    ),
    ReasonCode.DROP_VOUCHED: (
        translatable("the drop was confirmed by name, though the wave model shows about {value} %"),
        None,
    ),
    ReasonCode.OVERSTRESS: (
        translatable(
            "compression {value} {unit} by the wave model, at most {limit} {unit}: lower the drop"
        ),
        Measure.STRESS,
    ),
    ReasonCode.MATCH_DIFFERS: (
        translatable(
            "series {series}: the wave model gives {value} {unit}, the formula {limit} {unit}"
        ),
        Measure.FORCE,
    ),
    ReasonCode.NO_DEPTH: (
        translatable("the pile must reach a depth, but its depth is not known"),
        None,
    ),
    ReasonCode.NO_GROUND_LEVEL: (
        translatable("the toe must reach {limit} {unit}, but the ground level is not known"),
        Measure.LENGTH,
    ),
}
_FORMULA_LABELS = {each.value: each.label for each in Formula}
_NEW_CRITERION = translatable("{detail} is {value} {unit}, which the rig did not know")
_SIGNS_OF_TWO_PILES = {
    "time": translatable("two piles? Two rigs struck it at the same time"),
    "section": translatable("two piles? Its drives give different sections"),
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
        pile=reason.detail,
        detail=term(reason.detail, words),
        formula=_FORMULA_LABELS.get(reason.detail or ""),
    )


def _template(reason: Reason) -> tuple[str, Measure | None]:
    template, measure = _REASONS[reason.why]
    if reason.why is ReasonCode.NOT_ONE_PILE:
        return _SIGNS_OF_TWO_PILES.get(reason.detail or "", template), measure
    if reason.why is ReasonCode.REVISED:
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
