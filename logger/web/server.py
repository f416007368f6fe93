"""Runs the web view until it is told to stop."""

import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import uvicorn

from logger.errors import InputError
from logger.presentation.live.feed import Feed
from logger.record import Record
from logger.web.access import Access
from logger.web.app import web_app

_MOST_CONNECTIONS = 500
_STOP_S = 1


def listen(address: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in address else socket.AF_INET
    try:
        return socket.create_server((address, port), family=family)
    except OSError as error:
        raise InputError(
            "Port {port} of {address} cannot be used: {cause}. Choose another with --port.",
            port=port,
            address=address,
            cause=(error.strerror or str(error)).partition(" (")[0],
        ) from None


@contextmanager
def serving(record: Record, listener: socket.socket, access: Access) -> Iterator[threading.Thread]:
    """Serves in a thread while the block runs."""
    feed = Feed(record)
    config = uvicorn.Config(
        web_app(feed, access),
        lifespan="off",
        ws="none",
        log_config=None,
        log_level="warning",
        access_log=False,  # A link may hold the token.
        proxy_headers=False,
        server_header=False,
        limit_concurrency=_MOST_CONNECTIONS,
        timeout_graceful_shutdown=_STOP_S,
    )
    server = uvicorn.Server(config)
    thread = threading.Thread(target=server.run, args=([listener],), name="web", daemon=True)
    feed.start()
    thread.start()
    try:
        yield thread
    finally:
        server.should_exit = True
        feed.stop()
        thread.join(5 * _STOP_S)
