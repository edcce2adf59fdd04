"""Keep finished PDFs in the data folder, so that an unchanged report is typeset only once."""

import logging
import time
import uuid
from contextlib import suppress
from pathlib import Path

from django.conf import settings

MOST_BYTES = 200 * 2**20
KEPT_SECONDS = 7 * 86400

_log = logging.getLogger(__name__)


def fetch(key: str) -> bytes | None:
    try:
        content = (_folder() / f"{key}.pdf").read_bytes()
    except OSError:
        return None
    # A power cut can leave a file without its end.
    return content if content.rstrip().endswith(b"%%EOF") else None


def keep(key: str, content: bytes) -> None:
    """Store a PDF in the cache. A full or read-only disk does not stop the download."""
    draft = _folder() / f"{uuid.uuid4().hex}.part"
    try:
        _folder().mkdir(exist_ok=True)
        draft.write_bytes(content)
        draft.replace(_folder() / f"{key}.pdf")
    except OSError as error:
        _log.warning("A PDF could not be kept: %s", error)
        with suppress(OSError):
            draft.unlink()
    sweep()


def sweep() -> None:
    """Delete the files that are older than a week, and the oldest of those that do not fit."""
    files = []
    for path in _folder().glob("*"):
        with suppress(OSError):  # another process has deleted it
            status = path.stat()
            files.append((status.st_mtime, status.st_size, path))
    total = 0
    for written, size, path in sorted(files, reverse=True):
        total += size
        if total > MOST_BYTES or time.time() - written > KEPT_SECONDS:
            with suppress(OSError):
                path.unlink()


def _folder() -> Path:
    return settings.DATA_DIR / "kept-reports"
