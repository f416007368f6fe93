"""Who may read: the server's own host names, and the access token."""

import hmac
import ipaddress
import os
import secrets
import socket
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.responses import PlainTextResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from logger.errors import InputError

_LOCAL_NAMES = frozenset({"127.0.0.1", "localhost", "::1"})
_COOKIE_AGE_S = 365 * 24 * 3600
_SHORTEST_TOKEN = 20
_SET_BY_A_PROXY = ("forwarded", "x-forwarded-for", "x-forwarded-proto", "x-real-ip")
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; "
        "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",  # An old verdict must not come back from a cache.
}


def needs_token(address: str, names: tuple[str, ...]) -> bool:
    """Whether other computers can reach it: by its address, or by a name that a proxy serves."""
    return bool(names) or not _ip(address).is_loopback


def _ip(address: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address:
    try:
        return ipaddress.ip_address("127.0.0.1" if address == "localhost" else address)
    except ValueError:
        raise InputError(
            '--host: "{address}" is no IP address of this computer. Give a name with --name.',
            address=address,
        ) from None


def own_names(address: str, names: tuple[str, ...]) -> list[str]:
    """The names that the server answers to. The first is the one for links."""
    hostname = socket.gethostname()
    if _ip(address).is_unspecified:
        return [*names, f"{hostname}.local", hostname]
    return [*names, address]


def stored_token(path: Path, *, renew: bool = False) -> str:
    """Makes one if there is none. Only the file's owner and group can read it."""
    try:
        if renew:
            path.unlink(missing_ok=True)
        if not path.exists():
            with os.fdopen(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o640), "w") as file:
                file.write(secrets.token_urlsafe(24))
        token = path.read_text(encoding="ascii", errors="replace").strip()
    except OSError as error:
        raise InputError(
            "{path} cannot be used: {cause}", path=path, cause=error.strerror
        ) from None
    if len(token) < _SHORTEST_TOKEN or not token.isascii():
        raise InputError("{path} holds no token. Make one with --new-token.", path=path)
    return token


@dataclass(frozen=True)
class Access:
    names: frozenset[str] = frozenset()
    token_file: Path | None = None  # read for each request, so that a new token holds at once

    def refusal(self, request: Request) -> Response | None:
        """The answer to a request that gets no page. A right token in the link becomes a cookie."""
        if not self._is_own_host(request):
            return PlainTextResponse("This server does not answer to that name.", 421)
        headers = request.headers
        is_foreign = headers.get("sec-fetch-site") in ("cross-site", "same-site")
        if is_foreign and headers.get("sec-fetch-dest") != "document":
            return PlainTextResponse("Other sites may only link to these pages.", 403)
        if self.token_file is None:
            if any(name in headers for name in _SET_BY_A_PROXY):
                return PlainTextResponse("Behind a proxy, start rammlog web with --name.", 403)
            return None
        return self._check_token(request, self.token_file)

    def _is_own_host(self, request: Request) -> bool:
        """Another name may be a foreign site's that was pointed at this computer."""
        try:
            host = urlsplit(f"//{request.headers.get('host', '')}")
            name, _ = host.hostname, host.port
        except ValueError:
            return False
        reached_at = (request.scope.get("server") or ("",))[0]
        is_plain = host.username is None and not (host.path or host.query or host.fragment)
        return is_plain and name in {*_LOCAL_NAMES, *self.names, reached_at}

    def _check_token(self, request: Request, file: Path) -> Response | None:
        try:
            token = stored_token(file)
        except InputError:
            return PlainTextResponse("The server cannot read its access token.", 503)

        def is_right(given: str) -> bool:
            return hmac.compare_digest(given.encode(errors="replace"), token.encode())

        # Browsers send a cookie to every port of a host, so each server has its own.
        cookie = f"rammlog-{(request.scope.get('server') or ('', 0))[1]}"
        if is_right(request.query_params.get("token", "")):
            url = request.url.remove_query_params("token")
            path = "/" + url.path.lstrip("/\\")
            onward = RedirectResponse(f"{path}?{url.query}" if url.query else path, 303)
            is_secure = request.headers.get("x-forwarded-proto") == "https"
            onward.set_cookie(cookie, token, _COOKIE_AGE_S, secure=is_secure, httponly=True)
            return onward
        bearer = request.headers.get("authorization", "").removeprefix("Bearer ")
        if is_right(request.cookies.get(cookie, "")) or is_right(bearer):
            return None
        return PlainTextResponse(
            "This needs the access link. / Dafür ist der Zugangslink nötig.\n"
            "rammlog web --show-link",
            401,
            {"WWW-Authenticate": "Bearer"},
        )


class Guarded:
    """Every request passes here, and every answer gets the protective headers."""

    def __init__(self, app: ASGIApp, access: Access) -> None:
        self._app = app
        self._access = access

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        answer = self._access.refusal(Request(scope)) or self._app
        await answer(scope, receive, send_with_headers)
