"""`rammlog doctor --check`: questions that lead through the check of a gauge."""

from collections.abc import Callable, Iterator
from typing import TypeVar

from firmware_bridge.health import GaugeError
from logger.errors import CheckError, InputError
from logger.presentation.gauge_texts import check_result
from logger.record import Record
from logger.record.journal.entries import GaugeChecked
from logger.record.operations import gauge_checks
from logger.service.watching import Watched, watched_gauges
from logger.validation.quantities import Dimension, parse_quantity
from logger.words import Measure

T = TypeVar("T")


def guided_check(record: Record, by: str | None) -> bool:
    """Ask, measure, and store each result. Returns whether all have passed."""
    record.settings.site()
    if not record.settings.gauges:
        raise InputError("The settings name no gauge.")
    passed = []
    for check in _checks(record):
        gauge_checks.store(record, check, by)
        print(f"{check_result(check, record.words())}\nThe result is stored.\n")
        passed.append(check.passed)
    if not passed:
        print("Nothing was checked.")
    return all(passed)


def _checks(record: Record) -> Iterator[GaugeChecked]:
    print("An empty answer skips a part.\n")
    try:
        gauge_checks.check_no_pile_is_open(record)
    except InputError:
        print("A pile is open, so the check by a known distance is left out.\n")
    else:
        with watched_gauges(record) as gauges:
            for gauge in gauges:
                if not gauge.settings.reports_blows:
                    yield from _by_distance(record, gauge)
    yield from _by_card(record)


def _by_distance(record: Record, gauge: Watched) -> Iterator[GaugeChecked]:
    print(f"Gauge {gauge.setup.name}: take a spacer of about 100 mm. Leave the target at rest.")
    read_length, unit = _length_reader(record)
    question = f"By how much will you move the target [{unit}]?"
    distance = _ask(question, lambda text: gauge_checks.known_distance(read_length(text)))
    if distance is None:
        return
    try:
        with gauge.follow() as look:
            before = gauge_checks.read_level(look, gauge.settings)
            _answer("Now move it by that distance, as the pile goes down. Then press Enter.")
            after = gauge_checks.read_level(look, gauge.settings)
    except GaugeError as error:
        raise CheckError(str(error)) from None
    yield gauge_checks.distance_check(record, gauge.settings, before, after, distance)


def _by_card(record: Record) -> Iterator[GaugeChecked]:
    print("Pencil card: draw it during the pile's last blows, then stop the hammer.")
    read_length, unit = _length_reader(record)
    if (count := _ask("How many blows are on the card?", _count)) is None:
        return
    if (set_ := _ask(f"The set of all these blows [{unit}]?", read_length)) is None:
        return
    rebound = _ask(f"Their mean rebound [{unit}]?", read_length)
    yield gauge_checks.card_check(record, count, set_, rebound)


def _length_reader(record: Record) -> tuple[Callable[[str], float], str]:
    unit = record.words().symbol(Measure.SET)
    return lambda text: parse_quantity(text, Dimension.SET, unit), unit


def _count(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 10):
        raise InputError('"{text}" is not a whole number', text=text)
    return int(text)


def _ask(question: str, read: Callable[[str], T]) -> T | None:
    while text := _answer(question):
        try:
            return read(text)
        except InputError as error:
            print(error)
    return None


def _answer(question: str) -> str:
    try:
        return input(f"{question} ").strip()
    except EOFError:
        raise InputError("--check asks questions, and the input ended before an answer.") from None
