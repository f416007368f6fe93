"""The daily report's columns, its totals in words, and its JSON document."""

from datetime import date, datetime
from typing import Any

from logger.presentation import standing
from logger.presentation.daily.hours import REST
from logger.presentation.daily.model import (
    Cause,
    CauseKind,
    DailyReport,
    PileWork,
    Standing,
    Stretch,
    Totals,
)
from logger.presentation.days import day_text
from logger.presentation.facts import Fact
from logger.presentation.tabular.column import Catalogue, Column
from logger.presentation.tabular.formats import (
    COUNT,
    LENGTH,
    TEXT,
    YES_NO,
    Cell,
    Format,
    TimeOfDay,
    Worded,
    metres,
)
from logger.presentation.tabular.json_documents import Document, values_of
from logger.record.models.details import SHORTEST_PAUSE_S
from logger.words import Measure, Words, translatable


class Hours(Format):
    """Seconds, shown as hours and minutes. A spreadsheet and JSON get hours."""

    is_figure = True
    key_suffix = "_h"

    def text(self, value: float, words: Words) -> str:
        return "{}:{:02d}".format(*divmod(round(value / 60), 60))

    def cell(self, value: float, words: Words) -> Cell:
        return round(value / 3600, 4)

    def json(self, value: float, words: Words) -> object:
        return self.cell(value, words)


class CalendarDay(Format):
    def text(self, value: date, words: Words) -> str:
        return day_text(value, words)

    def cell(self, value: date, words: Words) -> Cell:
        return value

    def json(self, value: date, words: Words) -> object:
        return value.isoformat()


class Minute(TimeOfDay):
    def text(self, value: datetime, words: Words) -> str:
        return words.local(value).strftime("%H:%M")


def cause_text(cause: Cause, words: Words) -> str:
    return cause.text or words.say(cause.kind.value)


def _work_text(work: PileWork, words: Words) -> str:
    done = {
        words.say("restrike") if work.restrike else words.say("driven"): work.blows,
        words.say("spliced"): work.splices,
        words.say("cut off"): work.cut,
    }
    return ", ".join(text for text, holds in done.items() if holds)


_HOURS, _DAY, _MINUTE, _CAUSE = Hours(), CalendarDay(), Minute(), Worded(cause_text)


def _driving_time() -> Column[Any]:
    label, short = translatable("Driving time [h]"), translatable("Driving")
    return Column("driving", label, _HOURS, lambda row: row.driving_time, short=short)


def _standing_time(field: str) -> Column[Any]:
    label, short = translatable("Standing time [h]"), translatable("Standing")
    return Column("standing", label, _HOURS, lambda row: getattr(row, field), short=short)


WORK = Catalogue[PileWork](
    Column("day", translatable("Date"), _DAY),
    Column("rig", translatable("Rig"), TEXT),
    Column("pile", translatable("Pile"), TEXT, lambda work: work.pile.pile),
    Column("type", translatable("Type"), TEXT, lambda work: work.pile.pile_type),
    Column("work", translatable("Work"), Worded(_work_text), lambda work: work),
    Column("first", translatable("Began"), _MINUTE),
    Column("last", translatable("Ended"), _MINUTE),
    Column("from_depth", translatable("From depth"), LENGTH),
    Column("to_depth", translatable("Down to"), LENGTH),
    Column("driven", translatable("Driven"), LENGTH),
    Column("blows", translatable("Blows"), COUNT),
    Column("restrike", translatable("Restrike"), YES_NO),
    Column("splices", translatable("Splices"), COUNT),
    Column("waste", translatable("Cut-off waste"), LENGTH, short=translatable("Waste")),
    _driving_time(),
    Column("standing", translatable("Verdict"), Worded(standing.verdict_text), lambda w: w.pile),
)
TOTALS = Catalogue[Totals](
    Column("day", translatable("Date"), _DAY),
    Column("piles", translatable("Piles"), COUNT),
    Column("restrikes", translatable("Restrikes"), COUNT),
    Column("driven", translatable("Driven"), LENGTH),
    Column("blows", translatable("Blows"), COUNT),
    Column("splices", translatable("Splices"), COUNT),
    Column("cuts", translatable("Cuts"), COUNT),
    Column("waste", translatable("Cut-off waste"), LENGTH, short=translatable("Waste")),
    _driving_time(),
    _standing_time("standing_time"),
)
CAUSES = Catalogue[Standing](
    Column("cause", translatable("Cause"), _CAUSE),
    Column("times", translatable("How often"), COUNT),
    _standing_time("duration"),
)
STOPS = Catalogue[Stretch](
    Column("day", translatable("Date"), _DAY),
    Column("rig", translatable("Rig"), TEXT),
    Column("pile", translatable("Pile"), TEXT),
    Column("start", translatable("Began"), _MINUTE),
    Column("end", translatable("Ended"), _MINUTE),
    _standing_time("duration"),
    Column("cause", translatable("Cause"), _CAUSE),
)


def span_text(report: DailyReport, words: Words) -> str:
    days = dict.fromkeys(day_text(day, words) for day in (report.first, report.last))
    return " – ".join(days)


def total_facts(totals: Totals, words: Words) -> list[Fact]:
    """The totals as labels with texts."""
    say, length = words.say, Measure.LENGTH
    return [
        Fact("piles", say("Piles"), words.number(totals.piles)),
        Fact("restrikes", say("Restrikes"), words.number(totals.restrikes)),
        Fact("driven", say("Driven"), words.quantity(totals.driven, length)),
        Fact("blows", say("Blows"), words.number(totals.blows)),
        Fact("splices", say("Splices"), words.number(totals.splices)),
        Fact("waste", say("Cut-off waste"), words.quantity(totals.waste, length)),
        Fact("driving", say("Driving"), f"{_HOURS.text(totals.driving_time, words)} h"),
        Fact("standing", say("Standing"), f"{_HOURS.text(totals.standing_time, words)} h"),
    ]


def stated_stops(report: DailyReport) -> list[Stretch]:
    """The stops to list one by one: all but the moves from pile to pile."""
    return [s for s in report.stops if s.cause and s.cause.kind is not CauseKind.BETWEEN_PILES]


def omissions(report: DailyReport, words: Words) -> list[str]:
    """What the totals leave out."""
    texts = []
    if report.unassigned_blows:
        blows = words.blows(report.unassigned_blows)
        texts.append(words.say("Not counted, since no pile was open: {blows}.", blows=blows))
    if report.undated.blows:
        texts.append(
            words.say(
                "On no day, since their logs have no date: {length} and {blows}.",
                length=words.quantity(report.undated.driven, Measure.LENGTH),
                blows=words.blows(report.undated.blows),
            )
        )
    if unknown := [each.pile.pile for each in report.work if each.cut and each.waste is None]:
        piles = ", ".join(unknown)
        texts.append(
            words.say("Waste not known, for want of a ground level: {piles}.", piles=piles)
        )
    return texts


def report_document(report: DailyReport, words: Words) -> Document:
    totals = [column for key, column in TOTALS.items() if key != "day"]
    return {
        "project": report.project,
        "rig": report.rig,
        "first_day": report.first.isoformat(),
        "last_day": report.last.isoformat(),
        "simulated": report.simulated,
        **values_of(totals, report.totals, words),
        "days": [values_of(TOTALS.values(), each, words) for each in report.days],
        "work": [values_of(WORK.values(), each, words) for each in report.work],
        "causes": [values_of(CAUSES.values(), each, words) for each in report.standing],
        "stops": [values_of(STOPS.values(), each, words) for each in report.stops],
        "unassigned_blows": report.unassigned_blows,
        "undated_m": metres(report.undated.driven),
        "undated_blows": report.undated.blows,
    }


def how_it_counts(words: Words) -> str:
    return words.say(
        "Each metre and each blow counts once, on the day when it was driven. A stop is "
        "{minutes} min or more with no blow, or the time between two piles. A rest of {hours} h "
        "or more is no standing time, unless it is a pause within one day. "
        "The verdicts are those at the time of this report.",
        minutes=words.number(SHORTEST_PAUSE_S / 60),
        hours=words.number(REST.total_seconds() / 3600),
    )


def signing_roles(words: Words) -> list[str]:
    return [words.say("Foreman"), words.say("Site engineer"), words.say("Client")]
