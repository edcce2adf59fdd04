"""Put a request's bare body into a file, unpacking it if it is gzipped."""

import gzip
import zlib
from pathlib import Path
from typing import IO

from django.utils.translation import gettext as _
from rest_framework.exceptions import APIException

from core.errors import InputError
from monitoring.readers import limits

LARGEST_BODY = 2 * limits.GIB  # as sent, and also when unpacked
_GZIP = b"\x1f\x8b\x08"


class _BodyTooLargeError(APIException):
    status_code = 413
    default_code = "too_large"


def check_size(size: int) -> None:
    if size > LARGEST_BODY:
        text = _("A logger may send at most %s at once, also when unpacked. Send only new rows.")
        raise _BodyTooLargeError(text % limits.size_text(LARGEST_BODY))


def save(stream: IO[bytes] | None, folder: Path) -> Path:
    """Gzip is known by its first bytes, since a logger may not be able to set a header."""
    sent, plain = folder / "sent", folder / "plain"
    with sent.open("w+b") as file:
        while stream and (data := stream.read(limits.MIB)):
            file.write(data)
            check_size(file.tell())
        packed = file.tell()
        file.seek(0)
        if file.read(len(_GZIP)) != _GZIP:
            return sent
    try:
        with gzip.open(sent) as source, plain.open("wb") as target:
            while data := source.read(limits.MIB):
                target.write(data)
                check_size(target.tell())
                limits.check_unpacked(target.tell(), packed)
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise InputError(_("The archive is damaged or cut short (%s).") % error) from error
    return plain
