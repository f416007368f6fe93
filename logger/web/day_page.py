"""The page of a day's work."""

from datetime import timedelta

from logger.presentation.daily import columns
from logger.presentation.daily.report import daily_report, today
from logger.web.visit import Visit
from logger.webpages.tables import table_of

_WORK = columns.WORK.pick(
    *("pile", "standing", "rig", "work", "first", "last", "driven", "to_depth", "blows"),
    *("waste", "driving"),
)
_STOPS = columns.STOPS.pick("start", "end", "rig", "pile", "standing", "cause")


def day(visit: Visit) -> str:
    links, words, project = visit.links, visit.words, visit.chosen_project().id
    chosen, say = links.day() or today(visit.record.clock(), words.zone), words.say
    rig = links.query.get("rig") or None
    with visit.record.read() as view:
        report = daily_report(view, project, words.zone, chosen, rig=rig, piles_known=visit.piles())
    tables = [
        table_of(say("Piles"), _WORK, report.work, words, link=lambda w: links.pile(w.pile.key)),
        table_of(say("Standing time by cause"), [*columns.CAUSES.values()], report.standing, words),
        table_of(say("Stops"), _STOPS, columns.stated_stops(report), words),
    ]
    return visit.page(
        "day.html",
        f"{say('Day')} {columns.span_text(report, words)}",
        day=chosen,
        rig=rig,
        rigs=sorted({pile.rig for pile in visit.piles() if pile.rig}),
        kept={"project": project, **links.display},
        before=links.here(day=chosen - timedelta(days=1)),
        after=links.here(day=chosen + timedelta(days=1)),
        facts=columns.total_facts(report.totals, words),
        omissions=columns.omissions(report, words),
        tables=[table for table in tables if table.rows],
        how_it_counts=columns.how_it_counts(words),
        downloads=[
            (kind.upper(), links.to("/download", daily=kind, project=project, day=chosen, rig=rig))
            for kind in ("pdf", "xlsx")
        ],
    )
