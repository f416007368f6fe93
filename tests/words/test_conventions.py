from datetime import UTC, datetime

import pytest
from babel.dates import format_date
from babel.numbers import format_decimal

from logger.words import Words


@pytest.mark.parametrize(
    ("language", "expected"),
    [
        ("en", ["0 blows", "1 blow", "2 blows", "1,001 blows"]),
        ("de", ["0 Schläge", "1 Schlag", "2 Schläge", "1.001 Schläge"]),
    ],
)
def test_a_count_takes_its_plural_form(language, expected):
    assert [Words(language).blows(count) for count in (0, 1, 2, 1001)] == expected


@pytest.mark.parametrize("language", ["en", "de"])
@pytest.mark.parametrize("value", [0, 0.5, -12.25, 1234567.891])
def test_a_number_is_written_as_babel_writes_it(language, value):
    assert Words(language).number(value, 2) == format_decimal(value, "#,##0.00", locale=language)


def test_a_date_is_german_or_iso():
    day = datetime(2026, 3, 4, tzinfo=UTC)
    assert Words("de").date(day) == format_date(day, locale="de") == "04.03.2026"
    assert Words("en").date(day) == "2026-03-04"


@pytest.mark.parametrize(
    ("language", "separator", "date"), [("en", ",", "yyyy-mm-dd"), ("de", ";", "dd.mm.yyyy")]
)
def test_spreadsheets_keep_their_released_forms(language, separator, date):
    conventions = Words(language).conventions
    assert (conventions.csv_separator, conventions.spreadsheet_date) == (separator, date)
