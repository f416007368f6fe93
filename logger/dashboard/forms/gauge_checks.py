"""Proving a gauge: by a known distance, and by a pencil card."""

from logger.dashboard.forms.form import Choice, Field, Form, Values, count, quantity, signer
from logger.dashboard.session import Session
from logger.errors import InputError
from logger.presentation.gauge_texts import check_result
from logger.record.journal.entries import GaugeChecked
from logger.record.operations import gauge_checks
from logger.record.service_link.gauges import through_service
from logger.words import Measure


def by_distance(session: Session) -> Form:
    words, say, record = session.words, session.words.say, session.record
    gauges = [gauge for gauge in record.settings.gauges if not gauge.reports_blows]
    if not gauges:
        raise InputError("No gauge here gives a position.")
    levels: list[gauge_checks.Level] = []

    def read(values: Values) -> gauge_checks.Level:
        gauge_checks.check_no_pile_is_open(record)
        return gauge_checks.read_level(through_service(record, values["gauge"]), values["gauge"])

    def begin(values: Values) -> str:
        distance = words.quantity(gauge_checks.known_distance(values["distance"]), Measure.SET)
        levels.append(read(values))
        return say(
            "Now move the target by {distance}, as the pile goes down. Then press Enter.",
            distance=distance,
        )

    def submit(values: Values) -> str:
        check = gauge_checks.distance_check(
            record, values["gauge"], levels[-1], read(values), values["distance"]
        )
        gauge_checks.store(record, check, values["by"])
        return check_result(check, words)

    fields: list[Field] = [
        Choice("gauge", say("Gauge"), [(gauge.shown_name, gauge) for gauge in gauges]),
        quantity("distance", say("Known distance"), Measure.SET, words, required=True),
        signer(session),
    ]
    note = say("Take a spacer of about 100 mm. Leave the target at rest, and press Enter.")
    title = say("Check the gauge by a known distance")
    return Form(title, fields, submit, note, focus="distance", preview=begin)


def by_card(session: Session) -> Form:
    words, say, record = session.words, session.words.say, session.record
    shown: list[GaugeChecked] = []

    def compare(values: Values) -> str:
        shown.append(
            gauge_checks.card_check(record, values["blows"], values["set"], values["rebound"])
        )
        return check_result(shown[-1], words)

    def submit(values: Values) -> str:
        gauge_checks.store(record, shown[-1], values["by"])
        return check_result(shown[-1], words)

    fields: list[Field] = [
        count("blows", say("Blows"), record.settings.criteria.series),
        quantity("set", say("Set of all these"), Measure.SET, words, required=True),
        quantity("rebound", say("Mean rebound"), Measure.SET, words),
        signer(session),
    ]
    note = say("Draw the card during the pile's last blows, then stop the hammer.")
    title = say("Check the gauge by a pencil card")
    return Form(title, fields, submit, note, focus="set", preview=compare)
