"""Post a message to a checked address. No redirect is followed, and no proxy is used."""

import socket
import ssl
import threading
from contextlib import closing, suppress
from http.client import HTTPConnection, HTTPException
from urllib.parse import urlsplit

from django.conf import settings
from django.utils.translation import gettext as _

from fatigue.alerts import addresses

TIMEOUT_SECONDS = 15.0
_MOST_ADDRESSES = 3


class PostingError(Exception):
    """The receiver gave no answer, for the reason in the message."""


def post(url: str, body: bytes, headers: dict[str, str]) -> int:
    """Return the status code of the answer. Its body is never read. Raises PostingError."""
    parts = urlsplit(url)
    host, is_secure = parts.hostname or "", parts.scheme == "https"
    port = parts.port or (443 if is_secure else 80)
    target = (parts.path or "/") + (f"?{parts.query}" if parts.query else "")
    try:
        with (
            _connect(host, port) as plain,
            plain.dup() as handle,
            closing(HTTPConnection(host, port)) as connection,
        ):
            # A socket's timeout starts again with each byte, so it cannot stop a slow answer.
            deadline = threading.Timer(TIMEOUT_SECONDS, _hang_up, [handle])
            deadline.daemon = True
            deadline.start()
            try:
                plain.settimeout(TIMEOUT_SECONDS)
                connection.sock = _secured(plain, host) if is_secure else plain
                connection.request("POST", target, body, {"Host": parts.netloc, **headers})
                with connection.getresponse() as response:
                    return response.status
            finally:
                deadline.cancel()
    except ssl.SSLCertVerificationError:
        raise PostingError(_("The receiver's certificate is not trusted.")) from None
    except (socket.gaierror, UnicodeError):
        raise PostingError(_("The host name was not found.")) from None
    except ConnectionRefusedError:
        raise PostingError(_("The receiver refused the connection.")) from None
    except (OSError, HTTPException):
        raise PostingError(_("The receiver gave no valid answer in time.")) from None


def _connect(host: str, port: int) -> socket.socket:
    """Look the name up once, so that it cannot point elsewhere after the check."""
    found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
    ips = [str(entry[4][0]) for entry in found]
    allowed = [ip for ip in ips if addresses.is_allowed(ip, settings.SPANLIFE_WEBHOOK_NETWORKS)]
    if not allowed:
        raise PostingError(addresses.refusal())
    *others, last = allowed[:_MOST_ADDRESSES]
    for ip in others:
        with suppress(OSError):
            return socket.create_connection((ip, port), TIMEOUT_SECONDS / _MOST_ADDRESSES)
    return socket.create_connection((last, port), TIMEOUT_SECONDS)


def _secured(plain: socket.socket, host: str) -> ssl.SSLSocket:
    return ssl.create_default_context().wrap_socket(plain, server_hostname=host)


def _hang_up(handle: socket.socket) -> None:
    with suppress(OSError):
        handle.shutdown(socket.SHUT_RDWR)
