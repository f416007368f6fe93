"""Which address gives which page."""

import asyncio
from collections.abc import Awaitable, Callable

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, Response
from starlette.routing import Route
from starlette.types import ASGIApp

from logger.errors import InputError, RammlogError
from logger.presentation.live.feed import Feed
from logger.web import day_page, downloads, live_parts, pile_pages, site_pages
from logger.web.access import Access, Guarded
from logger.web.links import Links
from logger.web.visit import NotFoundError, Visit
from logger.webpages.rendering import static_file

Answer = Callable[[Visit], Awaitable[Response]]

_STATIC = {
    "style.css": "text/css",
    "live.js": "text/javascript",
    "plan.js": "text/javascript",
    "icon.svg": "image/svg+xml",
}
_CAB_PAUSE_S = 0.07
_OVERVIEW_PAUSE_S = 0.6
# More would only slow each other, and take memory.
_PAGES_AT_ONCE = 2


def web_app(feed: Feed, access: Access) -> ASGIApp:
    """Every address answers to GET alone."""
    drawing = asyncio.Semaphore(_PAGES_AT_ONCE)

    def page(draw: Callable[[Visit], str]) -> Answer:
        async def answer(visit: Visit) -> Response:
            async with drawing:
                return HTMLResponse(await run_in_threadpool(draw, visit))

        return answer

    def live(part: live_parts.LivePart) -> Answer:
        async def answer(visit: Visit) -> Response:
            return JSONResponse(await part.news(visit))

        return answer

    def route(path: str, answer: Answer) -> Route:
        async def endpoint(request: Request) -> Response:
            visit = Visit(feed, Links.of(path, request.query_params))
            try:
                return await answer(visit)
            except RammlogError as error:
                return _fault(visit, error)

        return Route(path, endpoint)

    async def nothing_here(request: Request, _: Exception) -> Response:
        visit = Visit(feed, Links.of("/", request.query_params))
        return _fault(visit, NotFoundError("There is no such page."))

    answers = {
        "/": page(site_pages.overview),
        "/plan": page(site_pages.PlanPage()),
        "/register": page(site_pages.register),
        "/pile": page(pile_pages.pile),
        "/blows": page(pile_pages.blows),
        "/blow": page(pile_pages.blow),
        "/day": page(day_page.day),
        "/cab": page(live_parts.cab),
        "/live/cab": live(live_parts.LivePart(live_parts.cab_part, _CAB_PAUSE_S)),
        "/live/overview": live(live_parts.LivePart(live_parts.overview_part, _OVERVIEW_PAUSE_S)),
        "/downloads": page(downloads.downloads),
        "/download": downloads.Downloads().answer,
    }
    routes = [route(path, answer) for path, answer in answers.items()]
    routes += [
        Route(f"/static/{name}", Response(static_file(name), media_type=type_), methods=["GET"])
        for name, type_ in _STATIC.items()
    ]
    app = Starlette(routes=routes, exception_handlers={404: nothing_here})
    app.router.redirect_slashes = False
    return Guarded(app, access)


def _fault(visit: Visit, error: RammlogError) -> Response:
    words = visit.plain_words
    title = words.say("This cannot be shown")
    html = visit.page_without_record("fault.html", title, message=words.error(error))
    if isinstance(error, NotFoundError):
        return HTMLResponse(html, 404)
    return HTMLResponse(html, 400 if isinstance(error, InputError) else 503)
