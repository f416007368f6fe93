"""The parts of pages that follow the record: the cab's screen, and the projects' progress.

A browser asks with the tag of what it shows. The answer waits a moment for something new, and
says for how long it counts as live.
"""

import asyncio
import hashlib
from collections.abc import Callable
from typing import NamedTuple

from starlette.concurrency import run_in_threadpool

from logger.presentation.live import figures
from logger.presentation.live.banner import STALE_S, Signal
from logger.presentation.live.count_figures import shown_figures
from logger.presentation.live.health_line import health_items
from logger.presentation.live.notices import notices
from logger.presentation.live.rigs import RIGS, rig_rows, rig_state
from logger.presentation.live.state import live_state
from logger.presentation.progress import progress_of_all
from logger.web.visit import NotFoundError, Visit
from logger.webpages.rendering import render
from logger.webpages.tables import table_of

_LONGEST_WAIT_S = 0.7  # two such waits and the network must fit well into STALE_S


class Part(NamedTuple):
    html: str
    read_s: float  # by the feed's clock, when its data was read


def cab(visit: Visit) -> str:
    _check_is_rig(visit)
    return visit.page_without_record("cab.html", visit.plain_words.say("Cab"), stale=Signal.STALE)


def _check_is_rig(visit: Visit) -> None:
    if visit.record.settings.rig is None:
        raise NotFoundError("The cab page belongs to a rig's computer, and this is an office.")


def cab_part(visit: Visit) -> Part:
    _check_is_rig(visit)
    plain = visit.plain_words
    live = live_state(visit.feed, visit.record.words(plain.language, plain.units))
    drive = live.contents.drive
    html = render(
        "cab_part.html",
        live.words,
        status=live.status,
        facts=figures.pile_facts(live, drive) if drive else [],
        figures=shown_figures(live, drive) if drive else [],
        notices=notices(live),
        health=health_items(live),
    )
    # An alarm that the data is old is itself up to date.
    read_s = live.snapshot.read_s if live.status.live else None
    return Part(html, visit.feed.clock() if read_s is None else read_s)


def overview_part(visit: Visit) -> Part:
    read_s, words, piles = visit.feed.clock(), visit.words, visit.all_piles
    rigs = table_of(
        words.say("Rigs"),
        list(RIGS.values()),
        rig_rows(visit.feed.latest.rigs, piles, visit.now, live=True),
        words,
        tones={"state": lambda row: rig_state(row, words).tone},
    )
    projects = progress_of_all(visit.projects.values(), piles, words)
    html = render("overview_part.html", words, links=visit.links, projects=projects, rigs=rigs)
    return Part(html, read_s)


class LivePart:
    """Draws a part once for all who watch it, and at most once in `pause_s`."""

    def __init__(self, draw: Callable[[Visit], Part], pause_s: float) -> None:
        self._draw = draw
        self._pause_s = pause_s
        self._drawing = asyncio.Lock()
        self._drawn: dict[object, tuple[float, Part, str]] = {}

    async def news(self, visit: Visit) -> dict[str, object]:
        clock, known = visit.feed.clock, visit.links.query.get("known")
        asked_s = clock()
        part, tag = await self._current(visit)
        while tag == known and clock() - asked_s + self._pause_s <= _LONGEST_WAIT_S:
            await asyncio.sleep(self._pause_s)
            part, tag = await self._current(visit)
        return {
            "tag": tag,
            "html": None if tag == known else part.html,
            "fresh_for_s": round(part.read_s + STALE_S - asked_s, 3),  # from the question on
        }

    async def _current(self, visit: Visit) -> tuple[Part, str]:
        reader, clock = tuple(visit.links.display.items()), visit.feed.clock
        async with self._drawing:
            drawn = self._drawn.get(reader)
            if drawn is None or clock() - drawn[0] >= self._pause_s:
                part = await run_in_threadpool(self._draw, visit.anew())
                tag = hashlib.sha256(part.html.encode()).hexdigest()[:16]
                drawn = self._drawn[reader] = clock(), part, tag
        return drawn[1:]
