"""The pages about one pile: the pile, a drive's blows, and one blow."""

from collections.abc import Callable
from functools import partial

from logger.errors import CheckError
from logger.presentation import charts, neighbours
from logger.record.journal.traces import Trace
from logger.record.models.details import DriveDetail
from logger.record.models.summaries import PileKey
from logger.record.view import View
from logger.web.downloads import pile_downloads
from logger.web.links import Paging
from logger.web.visit import NotFoundError, Visit
from logger.webpages.chart_drawing import WIDE, draw_chart
from logger.webpages.pile_sheet import NEIGHBOUR_TONES, pile_sheet
from logger.webpages.tables import BLOW_LIST, register_table, table_of


def pile(visit: Visit) -> str:
    key, words, links = visit.key(), visit.words, visit.links
    with visit.record.read() as view:
        detail = view.pile(key)
        near = neighbours.nearest(detail.summary, visit.piles(), len(NEIGHBOUR_TONES), tests=False)
        others = [view.drive(each.drive) for each in near if each.drive]
        sheet = pile_sheet(detail, words, others, partial(_trace, view))
    table = register_table(near, words, links.pile)._replace(caption=words.say("Neighbours"))
    return visit.page(
        "pile.html",
        _name(visit, key),
        sheet=sheet,
        blows_link=lambda number: links.to("/blows", **key._asdict(), drive=number),
        downloads=pile_downloads(visit, key),
        neighbours=table if near else None,
    )


def blows(visit: Visit) -> str:
    with visit.record.read() as view:
        number, drive = _drive(visit, view)
    rows, paging = visit.links.paging(len(drive.blows))
    title = visit.words.say("Drive {number}", number=number)
    return _blows_page(visit, title, drive, rows, paging, [])


def blow(visit: Visit) -> str:
    words, links = visit.words, visit.links
    with visit.record.read() as view:
        _, drive = _drive(visit, view)
        number = links.number("blow", 1)
        places = {each.number: place for place, each in enumerate(drive.blows)}
        if number not in places:
            raise NotFoundError("This drive has no such blow.")
        place = places[number]
        trace = _trace(view, drive.blows[place].id)
    title = f"{words.say('Blow')} {number}"
    before, after = (links.here(blow=n) if n in places else None for n in (number - 1, number + 1))
    paging = Paging(number, len(places), before, after)
    shown = [charts.trace_chart(title, trace, words)]
    return _blows_page(visit, title, drive, slice(place, place + 1), paging, shown)


def _blows_page(
    visit: Visit,
    title: str,
    drive: DriveDetail,
    rows: slice,
    paging: Paging,
    traces: list[charts.Chart],
) -> str:
    key, words, links = visit.key(), visit.words, visit.links
    to_blow: Callable[..., str] = partial(
        links.to, "/blow", **key._asdict(), drive=links.number("drive", 1)
    )
    table = table_of(
        title, BLOW_LIST, drive.blows[rows], words, link=lambda each: to_blow(blow=each.number)
    )
    return visit.page(
        "blows.html",
        f"{_name(visit, key)}: {title}",
        pile_link=links.pile(key),
        pile_label=_name(visit, key),
        traces=[draw_chart(chart, words, WIDE) for chart in traces],
        table=table,
        paging=paging,
    )


def _name(visit: Visit, key: PileKey) -> str:
    return f"{visit.words.say('Pile')} {key.pile}"


def _drive(visit: Visit, view: View) -> tuple[int, DriveDetail]:
    drives, number = view.drives_of(visit.key()), visit.links.number("drive", 1)
    if not 1 <= number <= len(drives):
        raise NotFoundError("This pile has no such drive.")
    return number, view.drive(drives[number - 1].drive)


def _trace(view: View, blow_id: int) -> Trace | None:
    try:
        return view.trace(blow_id)
    except CheckError:  # A damaged trace must not hide the pile.
        return None
