"""The web server's listening sockets.

The daemon opens and keeps them, but never accepts a connection. So the port stays the same, and
clients wait in its queue, while the web process starts or restarts.
"""

import errno
import socket
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import NamedTuple

from jmafeed.errors import JmafeedError
from jmafeed.service.http_settings import HttpSettings

_NOT_ON_THIS_MACHINE = (errno.EADDRNOTAVAIL, errno.EAFNOSUPPORT)


class Listening(NamedTuple):
    url: str
    sockets: list[socket.socket]


@contextmanager
def listening(settings: HttpSettings) -> Iterator[Listening]:
    """Listen on every address of `http.listen` for the length of the block."""
    with ExitStack() as stack:
        try:
            sockets = _open_sockets(stack, *settings.address)
        except OSError as error:
            raise JmafeedError(
                f"cannot listen on {settings.listen} ({error.strerror}): change http.listen"
            ) from None
        host, port = settings.listen.rpartition(":")[0], sockets[0].getsockname()[1]
        yield Listening(f"http://{host}:{port}", sockets)


def _open_sockets(stack: ExitStack, host: str, port: int) -> list[socket.socket]:
    """A name such as localhost may have an IPv6 address on a machine that has no IPv6."""
    found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM, flags=socket.AI_PASSIVE)
    sockets, failures = [], []
    for family, _, _, _, (address, _, *scope) in dict.fromkeys(found):
        try:
            opened = socket.create_server(
                (address, port, *scope), family=family, backlog=socket.SOMAXCONN
            )
        except OSError as error:
            if error.errno not in _NOT_ON_THIS_MACHINE:
                raise
            failures.append(error)
        else:
            sockets.append(stack.enter_context(opened))
            port = opened.getsockname()[1]
    if not sockets:
        raise failures[0]
    return sockets
