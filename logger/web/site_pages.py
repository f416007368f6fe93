"""The pages about a whole project: overview, plan and register."""

from markupsafe import Markup

from logger.engineering.judging.verdict import VerdictState
from logger.presentation.graphics import neighbours
from logger.presentation.graphics.plan import Colouring, plan_of
from logger.presentation.tabular.selection import Selection, sorted_piles, totals
from logger.record.models.summaries import PileKey, PileSummary
from logger.web.links import ROWS_OF_A_PAGE, Switch
from logger.web.live_parts import overview_part
from logger.web.visit import Visit
from logger.webpages.plan_drawing import ZOOMS, draw_plan
from logger.webpages.tables import REGISTER, register_table
from logger.words.terms import term


def overview(visit: Visit) -> str:
    piles = visit.all_piles if len(visit.projects) == 1 else []
    return visit.page(
        "overview.html",
        visit.words.say("Overview"),
        part=Markup(overview_part(visit).html),
        piles=[(pile.pile, visit.links.pile(pile.key)) for pile in piles],
        is_folded=len(piles) > ROWS_OF_A_PAGE,
    )


class PlanPage:
    """Remembers which piles stand out, since that takes long and changes only with a finish."""

    def __init__(self) -> None:
        self._known: tuple[list[PileSummary], set[PileKey]] = ([], set())

    def __call__(self, visit: Visit) -> str:
        links, words, piles = visit.links, visit.words, visit.piles()
        colourings = {each.name.lower(): each for each in Colouring}
        chosen = links.choice("colour", colourings) or "verdict"
        plan = plan_of(piles, words, colourings[chosen], self._standing_out(piles))
        return visit.page(
            "plan.html",
            words.say("Plan"),
            colourings=[
                Switch(words.say(each.value), links.here(colour=name), name == chosen)
                for name, each in colourings.items()
            ],
            zooms=ZOOMS,
            zoom=int(links.choice("zoom", list(map(str, ZOOMS))) or 1),
            plan=draw_plan(plan, words, links.pile),
        )

    def _standing_out(self, piles: list[PileSummary]) -> set[PileKey]:
        comparable, known = neighbours.comparable(piles), self._known
        if comparable != known[0]:
            known = self._known = comparable, set(neighbours.standing_out(comparable))
        return known[1]


def register(visit: Visit) -> str:
    links, words, piles = visit.links, visit.words, visit.piles()
    selection = Selection(
        search=links.query.get("search", ""),
        day=links.day(),
        rig=links.query.get("rig"),
        verdict=links.choice("verdict", list(VerdictState)),
        flagged=bool(links.query.get("flagged")),
    )
    found = selection.of(piles, words)
    columns = {column.key: column for column in REGISTER}
    sort, is_falling = links.choice("sort", columns), bool(links.query.get("falling"))
    if sort:
        found = sorted_piles(found, columns[sort].order, descending=is_falling)
    rows, paging = links.paging(len(found))
    table = register_table(found[rows], words, links.pile)
    order = "descending" if is_falling else "ascending"
    headings = [
        heading._replace(
            link=links.here(
                sort=key, falling=1 if key == sort and not is_falling else None, page=None
            ),
            order=order if key == sort else None,
        )
        for key, heading in zip(columns, table.headings, strict=True)
    ]
    kept = {
        name: links.query[name] for name in ("project", "sort", "falling") if name in links.query
    }
    return visit.page(
        "register.html",
        words.say("Register"),
        selection=selection,
        kept=kept | links.display,
        verdicts=[(each.value, term(each, words)) for each in VerdictState],
        rigs=sorted({pile.rig for pile in piles if pile.rig}),
        totals=totals(found, words),
        table=table._replace(headings=headings),
        paging=paging,
    )
