"""Waitress, extended to refuse a body before storing it and to keep slow requests apart.

Waitress stores a whole body before the application sees the request, and has no setting for
either need. So its request parser and its connection are subclassed.
"""

import io
import math
import re
import socket
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import waitress
from django.conf import settings
from django.core.handlers.wsgi import WSGIRequest
from django.db import connections
from rest_framework.exceptions import APIException
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser
from waitress.task import ThreadedTaskDispatcher
from waitress.utilities import RequestEntityTooLarge

from core import request_bodies
from core.requests import UNREAD_BODY

_THREADS = 8
# These addresses have threads of their own, so they neither wait for others nor hold them up.
_OWN_THREADS = {r"/health/": 1, r".*\.pdf": 2, r"/api/v1/inventory/import/": 2}
_SECONDS_TO_CHECK = 2

_checker = ThreadPoolExecutor(1, "body-check")


def create_server(application: Any, listener: socket.socket) -> Any:
    server = waitress.create_server(
        application,
        sockets=[listener],
        threads=_THREADS,
        # The default, select(), ends the server when a descriptor's number passes 1023.
        asyncore_use_poll=True,
        max_request_body_size=request_bodies.LARGEST_BODY,
        # Without the proxy's X-Forwarded-Proto, every request would be redirected for ever.
        clear_untrusted_proxy_headers=not settings.SPANLIFE_HTTPS,
    )
    server.channel_class = _Connection
    server.task_dispatcher = _Dispatcher(server.task_dispatcher)
    return server


class _Dispatcher:
    """Choose a request's pool of threads by its address."""

    def __init__(self, general: ThreadedTaskDispatcher) -> None:
        self._general = general
        self._pools = {pattern: ThreadedTaskDispatcher() for pattern in _OWN_THREADS}
        for pattern, pool in self._pools.items():
            pool.set_thread_count(_OWN_THREADS[pattern])

    def add_task(self, connection: Any) -> None:
        path = getattr(connection.requests[0], "path", "")  # a malformed request has none
        own = (pool for pattern, pool in self._pools.items() if re.fullmatch(pattern, path))
        next(own, self._general).add_task(connection)

    def shutdown(self) -> None:
        for pool in (self._general, *self._pools.values()):
            pool.shutdown()


class _Connection(HTTPChannel):
    # What is still to come of a refused body. Closing the connection instead would make most
    # clients report a broken connection, and not our answer.
    bytes_to_drop: float = 0

    def parser_class(self, adjustments: Any) -> "_Request":
        return _Request(adjustments, self)


class _Request(HTTPRequestParser):
    expect_continue: bool
    path: str

    def __init__(self, adjustments: Any, connection: _Connection) -> None:
        super().__init__(adjustments)
        self._connection = connection
        self._is_checked = False

    def received(self, data: bytes) -> int:
        if dropped := int(min(self._connection.bytes_to_drop, len(data))):
            self._connection.bytes_to_drop -= dropped
            return dropped
        consumed: int = super().received(data)
        # A body in chunks does not announce its size, so it is checked once it has grown large.
        size = max(self.content_length, self.body_bytes_received)
        is_too_large = isinstance(self.error, RequestEntityTooLarge)
        if is_too_large or not (self.completed or self._is_checked):
            self._is_checked = request_bodies.is_large(size)
            if is_too_large or (
                self._is_checked and not _may_receive(self.path, self.headers, size)
            ):
                self._leave_unread(size)
        return consumed

    def _leave_unread(self, size: int) -> None:
        """Pass the request on without its body. `core.requests` gives the answer."""
        if self.chunked or self.expect_continue:
            # Where the next request would begin is unknown.
            self._connection.bytes_to_drop = math.inf
            self.headers["CONNECTION"] = "close"
        else:
            self._connection.bytes_to_drop = size
            self.headers["CONNECTION"] = "keep-alive"
            self.connection_close = False
        self.close()
        self.headers |= {"CONTENT_LENGTH": "0", UNREAD_BODY: str(size)}
        self.body_rcv = self.error = None
        self.completed, self.expect_continue = True, False


def _may_receive(path: str, headers: dict[str, str], size: int) -> bool:
    """Decide whether to receive a request's body.

    All connections wait for this, so if the database is slow or down, the view decides later.
    """
    check = _checker.submit(_check, path, dict(headers), size)
    try:
        return not isinstance(check.exception(_SECONDS_TO_CHECK), APIException)
    except TimeoutError:
        check.cancel()
        return True


def _check(path: str, headers: dict[str, str], size: int) -> None:
    environ = {f"HTTP_{name}": value for name, value in headers.items()} | {
        "REQUEST_METHOD": "POST",
        "PATH_INFO": path,
        "CONTENT_TYPE": headers.get("CONTENT_TYPE", ""),
        "wsgi.input": io.BytesIO(),
    }
    try:
        request_bodies.check_large_body(WSGIRequest(environ), size)
    finally:
        connections.close_all()
