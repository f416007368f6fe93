"""Which days a pile belongs to, in the site's time."""

from datetime import date, datetime, time

from logger.record.models.summaries import PileSummary
from logger.words import Words


def days_of(pile: PileSummary, words: Words) -> set[date]:
    """The days on which a drive of it began or a blow was measured. An undated log has none."""
    return {words.local(moment).date() for moment in pile.driving_times}


def day_text(day: date, words: Words) -> str:
    return words.date(datetime.combine(day, time(12), words.zone))
