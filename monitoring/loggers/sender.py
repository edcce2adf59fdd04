"""Watch a folder, and send what is new in its files to a logger's address.

It runs on the site's computer, so it uses neither Django's settings nor a database. The place in
each file is saved only after the server has taken the rows. After a crash the last rows are sent
again, and the server counts them once.
"""

import gzip
import hashlib
import http.client
import ipaddress
import json
import os
import time
import urllib.error
import urllib.request
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from stat import S_ISREG
from typing import Any
from urllib.parse import urlencode, urlsplit

from core.errors import InputError
from monitoring.loggers import rows as row_format
from monitoring.loggers import sections
from monitoring.loggers.rows import Content, RowBounds

_BATCH_BYTES = 16 * 2**20
_COMPARED_BYTES = 4096
_TIMEOUT = 300  # seconds
# A file that cannot be split is sent when it has not changed for this long.
SETTLE_SECONDS = 60.0
_UNFINISHED = (".tmp", ".part", ".filepart", ".crdownload")
# These answers are about one file. Any other failure is about the address or the network.
_FILE_REFUSED = (400, 413, 415)


class OutageError(Exception):
    """The server cannot take data now. The same data is sent again later."""


class _RefusedError(Exception):
    """The server will never take this file as it is."""


class _NoRedirects(urllib.request.HTTPRedirectHandler):
    def redirect_request(self, *_args: Any, **_kwargs: Any) -> None:
        """A redirect would take the token to another address."""


def check_url(url: str) -> bool:
    """Raise InputError unless the token is safe on its way there. True if it is loopback."""
    try:
        parts = urlsplit(url)
        host, _port = parts.hostname or "", parts.port
    except ValueError as error:
        raise InputError(f"--url cannot be read ({error}).") from None
    try:
        is_loopback = ipaddress.ip_address(host).is_loopback
    except ValueError:
        is_loopback = host == "localhost"
    if not host or parts.scheme not in (("http", "https") if is_loopback else ("https",)):
        raise InputError("--url must begin with https://, unless the server is on this computer.")
    if (
        parts.username
        or parts.query
        or parts.fragment
        or not parts.path.endswith(("/data/", "/data"))
    ):
        raise InputError(
            "--url must be the logger's address, as https://HOST/api/v1/loggers/1/data/."
        )
    return is_loopback


class Server:
    def __init__(self, url: str, token: str) -> None:
        # Plain HTTP to this computer must not go through a proxy.
        proxies = urllib.request.ProxyHandler({} if check_url(url) else None)
        self._opener = urllib.request.build_opener(proxies, _NoRedirects)
        self.url, self._token = url, token

    def send(self, name: str, content: bytes) -> None:
        """Raises OutageError unless the server has taken the file or has refused it for good."""
        headers = {
            "Authorization": f"Bearer {self._token}",
            "Content-Type": "application/octet-stream",
        }
        if not content.startswith(b"\x1f\x8b"):
            content, headers["Content-Encoding"] = gzip.compress(content, 3), "gzip"
        printable = "".join(filter(str.isprintable, name))[-200:]
        url = f"{self.url}?{urlencode({'name': printable})}"
        try:
            with self._opener.open(
                urllib.request.Request(url, content, headers), None, _TIMEOUT
            ) as r:
                answer = r.read(2**16)
        except urllib.error.HTTPError as error:
            with error:
                code, message = _error_of(error)
            is_final = error.code in _FILE_REFUSED and code in ("invalid", "too_large")
            raise (_RefusedError if is_final else OutageError)(message) from None
        except (OSError, http.client.HTTPException) as error:
            raise OutageError(f"No connection: {getattr(error, 'reason', error)}") from None
        # The sign-in page of a network also answers 200.
        if b'"stored_bytes"' not in answer:
            raise OutageError("The answer is not from Spanlife.")


def _error_of(error: urllib.error.HTTPError) -> tuple[str, str]:
    """Spanlife's code of an error, which is empty if something else has answered, and a message."""
    if 300 <= error.code < 400:
        return "", f"The server answered {error.code}, a redirect, which is not followed."
    try:
        body = json.loads(error.read(2**16))["error"]
        return body["code"], f"The server answered {error.code}: {body['message']}"
    except (OSError, http.client.HTTPException, ValueError, LookupError, TypeError):
        return "", f"The server answered {error.code}."


@dataclass
class _Place:
    """How far a file has been sent. `check` tells whether it is still the same file."""

    offset: int = 0
    check: str = ""
    header: int = 0  # where the header of the rows at `offset` begins
    seen: str = ""  # its size and time when there was nothing more to send


class Sender:
    """`tell` takes a line for the operator. `refused` counts the files that the server refused."""

    def __init__(
        self, folder: Path, pattern: str, state: Path, server: Server, tell: Callable[[str], None]
    ) -> None:
        self._folder, self._pattern, self._state = folder, pattern, state
        self._server, self._tell = server, tell
        self._places = self._load()
        self.refused = 0

    def send_new(self, settle_seconds: float = SETTLE_SECONDS) -> None:
        """Look at every file once, oldest first. Raises OutageError at the first outage."""
        files = self._files()
        # An empty listing may be a network drive that is away, so the places are then kept.
        if files:
            self._places = {name: self._places.get(name, _Place()) for name in files}
        for name, status in files.items():
            seen, place = f"{status.st_size} {status.st_mtime_ns}", self._places[name]
            if seen == place.seen:
                continue
            try:
                is_settled = abs(time.time() - status.st_mtime) >= settle_seconds
                if not self._send_file(name, place, is_settled):
                    continue
            except (_RefusedError, InputError) as error:
                self.refused += 1
                self._tell(f"{name} was not taken, and is tried again when it changes. {error}")
            except OSError as error:
                self._tell(f"{name} cannot be read now ({error.strerror or error}).")
                continue
            place.seen = seen
            self._save()

    def _files(self) -> dict[str, os.stat_result]:
        found = {}
        for path in self._folder.rglob(self._pattern):
            name = path.relative_to(self._folder)
            is_own = path.name.startswith(self._state.name) and path.parent == self._state.parent
            hidden = any(part.startswith(".") for part in name.parts)
            if not (is_own or hidden or path.suffix.lower() in _UNFINISHED):
                with suppress(OSError):  # it was moved meanwhile
                    if S_ISREG((status := path.stat()).st_mode):
                        found[name.as_posix()] = status
        return dict(sorted(found.items(), key=lambda item: (item[1].st_mtime_ns, item[0])))

    def _send_file(self, name: str, place: _Place, is_settled: bool) -> bool:
        """Send the file's new rows. False if it must settle or get rows first."""
        while True:
            # The file is closed while the network is waited for, so its writer can replace it.
            with row_format.opened(self._folder / name) as content:
                rows = row_format.split(content)
                if rows and rows.row_size:
                    body, reached, is_last = _next_batch(content, rows, place)
                elif is_settled and not row_format.is_only_header(content):
                    body, reached, is_last = content[:], _Place(), True
                else:
                    return False
            if body:
                self._server.send(Path(name).name, body)
                self._tell(f"Sent {len(body):,} bytes of {name}.")
            place.offset, place.check, place.header = reached.offset, reached.check, reached.header
            if is_last:
                return True
            self._save()

    def _load(self) -> dict[str, _Place]:
        try:
            stored = json.loads(self._state.read_bytes())
            if stored["url"] == self._server.url:
                return {name: _Place(**place) for name, place in stored["files"].items()}
        except FileNotFoundError:
            pass
        except (OSError, ValueError, LookupError, TypeError, AttributeError):
            self._tell(f"{self._state} cannot be read, so all files are sent again.")
        return {}

    def _save(self) -> None:
        files = {name: asdict(place) for name, place in self._places.items()}
        draft = self._state.with_name(f"{self._state.name}.part")
        try:
            with draft.open("w", encoding="utf-8") as file:
                json.dump({"url": self._server.url, "files": files}, file)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(self._state)
        except OSError as error:
            self._tell(
                f"{self._state} cannot be written ({error.strerror}). Choose another --state."
            )


def _next_batch(content: Content, first: RowBounds, place: _Place) -> tuple[bytes, _Place, bool]:
    """Give a file of the next rows, the place after them, and whether they are the last."""
    is_same = place.offset <= len(content) and place.check == _check(content, place.offset)
    header, offset = (place.header, place.offset) if is_same else (0, 0)
    # A mark of a header is never looked for in the header that the rows are sent under.
    own = row_format.split(content.part(header, len(content)))
    since = max(offset, header + max(own.start if own else 0, 1))
    following = next(sections.header_starts(content, first, since, since + 2 * _BATCH_BYTES), None)
    section = content.part(header, following or len(content))
    body, reached, is_last = _rows_of(section, offset - header)
    if is_last and following:
        return body, _Place(following, _check(content, following), following), False
    return body, _Place(header + reached, _check(content, header + reached), header), is_last


def _rows_of(section: Content, offset: int) -> tuple[bytes, int, bool]:
    """As `_next_batch`, under one header."""
    rows = row_format.split(section)
    if not (rows and rows.row_size):
        return b"" if sections.is_cut_header(section) else section[:], 0, True
    start = offset if rows.start <= offset <= rows.end else rows.start
    end = (
        rows.row_end(section, start + _BATCH_BYTES) if start + _BATCH_BYTES < rows.end else rows.end
    )
    body = b"".join(rows.as_file(section, start, end)) if start < end else b""
    if body and rows.kind == "text" and not body.endswith(b"\n"):
        # The line is complete but may yet get its line break, so it is sent again with the next.
        return body + b"\n", max(section.line_start(end), start), end == rows.end
    return body, end, end == rows.end


def _check(content: Content, offset: int) -> str:
    """A digest of the file's first bytes and of those before `offset`."""
    first, last = min(_COMPARED_BYTES, offset), max(offset - _COMPARED_BYTES, 0)
    return hashlib.sha256(content[:first] + content[last:offset]).hexdigest()[:16]
