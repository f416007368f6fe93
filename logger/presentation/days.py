"""Which days a pile belongs to, in the site's time."""

import re
from datetime import date, datetime, time

from logger.errors import InputError
from logger.record.models.summaries import PileSummary
from logger.words import Words


def days_of(pile: PileSummary, words: Words) -> set[date]:
    """The days on which a drive of it began or a blow was measured. An undated log has none."""
    return {words.local(moment).date() for moment in pile.driving_times}


def day_text(day: date, words: Words) -> str:
    return words.date(datetime.combine(day, time(12), words.zone))


def read_day(text: str) -> date:
    """A day as either language shows it: 2026-03-31 or 31.03.2026."""
    dotted = re.fullmatch(r"([0-9]{1,2})\.([0-9]{1,2})\.([0-9]{4})", text.strip())
    try:
        if dotted:
            return date(*map(int, reversed(dotted.groups())))
        return date.fromisoformat(text.strip())
    except ValueError:
        raise InputError('"{text}" is no date: write it like 2026-03-31', text=text) from None
