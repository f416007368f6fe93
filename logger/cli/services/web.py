"""`rammlog web`."""

import os
import sys
from typing import Annotated

from cyclopts import Parameter
from cyclopts.validators import Number

from logger.cli.common.options import Config, open_record
from logger.errors import CheckError, InputError
from logger.supervision import notify_systemd, stop_on_signals

_NICENESS = 5  # The recorder comes first.


def web(
    *,
    port: Annotated[int, Parameter(validator=Number(gte=0, lte=65535))] = 8080,
    host: str = "127.0.0.1",
    name: tuple[str, ...] = (),
    show_link: bool = False,
    new_token: bool = False,
    config: Config = None,
) -> None:
    """Show the record in a browser. It only reads.

    Parameters
    ----------
    port
        0 takes any free one.
    host
        The address to listen on. Any other than this computer's own needs the access token.
    name
        A further host name to answer to, such as that of a proxy with TLS. Needs the token too.
    show_link
        Only print the link with the token, and its QR code.
    new_token
        Like --show-link, but with a new token. All earlier links stop working.
    """
    from logger.web import access
    from logger.web.server import listen, serving

    names = tuple(each.strip().lower() for each in name)
    if bad := next((each for each in names if not each or set(each) & set("/:@ ")), None):
        raise InputError('--name: give "{name}" as a host name alone, with no port.', name=bad)
    with open_record(config, read_only=True) as record:
        token_file = record.side_file("web-token") if access.needs_token(host, names) else None
        if token_file is None and (show_link or new_token):
            raise InputError(
                "Give the same --host or --name as to the server. Only they need a token."
            )
        token = access.stored_token(token_file, renew=new_token) if token_file else None
        own = access.own_names(host, names)
        behind_proxy = bool(names) and not access.needs_token(host, ())
        if show_link or new_token:
            _print_link(_link(own[0], port, behind_proxy), token)
            return
        allowed = access.Access(frozenset(each.lower() for each in own), token_file)
        listener = listen(host, port)
        stopping = stop_on_signals()
        os.nice(_NICENESS)
        with listener, serving(record, listener, allowed) as server:
            port = listener.getsockname()[1]
            link = _link(own[0], port, behind_proxy)
            print(f"Listening on {host}, port {port}: {link}", flush=True)
            if token and sys.stdout.isatty():  # A log must not hold the token.
                _print_link(link, token)
            elif token:
                print("For the access link, run the same command with --show-link.", flush=True)
            notify_systemd("READY=1")
            while not stopping.wait(1):
                if not server.is_alive():
                    raise CheckError("The web server has stopped.")


def _link(name: str, port: int, behind_proxy: bool) -> str:
    if behind_proxy:
        return f"https://{name}/"
    return f"http://[{name}]:{port}/" if ":" in name else f"http://{name}:{port}/"


def _print_link(link: str, token: str | None) -> None:
    import segno

    link = f"{link}?token={token}"
    segno.make(link, micro=False).terminal(compact=True)
    print(link, flush=True)
