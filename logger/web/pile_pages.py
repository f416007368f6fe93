"""The pages about one pile: the pile, a drive's blows, and one blow."""

from logger.presentation.facts import Fact
from logger.presentation.graphics import charts, neighbours
from logger.record.models.details import BlowDetail, DriveDetail
from logger.record.models.summaries import PileKey
from logger.record.view import View
from logger.web.downloads import pile_downloads
from logger.web.links import ROWS_OF_A_PAGE, Paging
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
        sheet = pile_sheet(detail, view, words, others)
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
    key, words, links = visit.key(), visit.words, visit.links
    with visit.record.read() as view:
        number, drive = _drive(visit, view)

    def link(blow: BlowDetail) -> str:
        return links.to("/blow", **key._asdict(), drive=number, blow=blow.number)

    rows, paging = links.paging(len(drive.blows))
    title = words.say("Drive {number}", number=number)
    table = table_of(title, BLOW_LIST, drive.blows[rows], words, link=link)
    back = _name(visit, key), links.pile(key)
    return visit.page("blows.html", f"{back[0]}: {title}", back=back, table=table, paging=paging)


def blow(visit: Visit) -> str:
    key, words, links = visit.key(), visit.words, visit.links
    with visit.record.read() as view:
        drive_number, drive = _drive(visit, view)
        number, by_number = links.number("blow", 1), {each.number: each for each in drive.blows}
        if number not in by_number:
            raise NotFoundError("This drive has no such blow.")
        trace = view.sound_trace(by_number[number].id)
    before, after = (
        links.here(blow=n) if n in by_number else None for n in (number - 1, number + 1)
    )
    texts = [(column, column.text(by_number[number], words)) for column in BLOW_LIST[1:]]
    in_list = (number - 1) // ROWS_OF_A_PAGE + 1
    return visit.page(
        "blow.html",
        f"{_name(visit, key)}: {words.say('Blow')} {number}",
        back=(
            words.say("Drive {number}", number=drive_number),
            links.to("/blows", **key._asdict(), drive=drive_number, page=in_list),
        ),
        trace=draw_chart(charts.trace_chart(words.say("Travel"), trace, words), words, WIDE),
        facts=[Fact(column.key, column.heading(words), text) for column, text in texts if text],
        paging=Paging(number, len(by_number), before, after),
    )


def _name(visit: Visit, key: PileKey) -> str:
    return f"{visit.words.say('Pile')} {key.pile}"


def _drive(visit: Visit, view: View) -> tuple[int, DriveDetail]:
    drives, number = view.drives_of(visit.key()), visit.links.number("drive", 1)
    if not 1 <= number <= len(drives):
        raise NotFoundError("This pile has no such drive.")
    return number, view.drive(drives[number - 1].drive)
