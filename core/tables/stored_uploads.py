"""Store an uploaded table for a day, because a browser forgets the file when a form returns."""

import io
import uuid
from contextlib import suppress
from datetime import timedelta
from typing import Any

from django.core import signing
from django.core.files import File
from django.core.files.storage import default_storage
from django.utils import timezone
from django.utils.translation import gettext as _

from core.errors import InputError

_FOLDER = "kept-tables"
_LIFE = timedelta(days=1)


def keep(upload: Any, user: Any) -> str:
    """Store an uploaded file or pasted text, and give a token with which this user gets it back."""
    if isinstance(upload, str):
        upload = File(io.BytesIO(upload.encode("utf-8-sig", "replace")), _("Pasted text"))
    path = default_storage.save(f"{_FOLDER}/{uuid.uuid4().hex}", File(upload.file))
    sweep()
    return signing.dumps([path, upload.name], salt=_salt(user))


def fetch(token: str, user: Any) -> "File[Any]":
    """Open the stored file, under the name that it was uploaded with."""
    try:
        path, name = signing.loads(token, salt=_salt(user), max_age=_LIFE)
        return File(default_storage.open(path), name)
    except (signing.BadSignature, FileNotFoundError):
        raise InputError(_("The file is no longer kept. Choose it again.")) from None


def _salt(user: Any) -> str:
    return f"{_FOLDER}:{getattr(user, 'pk', '')}"


def sweep() -> None:
    """Delete the files that are older than a day."""
    try:
        names = default_storage.listdir(_FOLDER)[1]
    except FileNotFoundError:
        return
    for name in names:
        path = f"{_FOLDER}/{name}"
        with suppress(FileNotFoundError):  # another request swept it first
            if timezone.now() - default_storage.get_modified_time(path) > _LIFE:
                default_storage.delete(path)
