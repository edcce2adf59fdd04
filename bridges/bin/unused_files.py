"""Remove stored files that no row refers to, such as those of an interrupted upload."""

import logging
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import datetime, timedelta
from typing import Any

from django.apps import apps
from django.core.files.storage import default_storage
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import FileField, Min, QuerySet
from django.utils import timezone

from core.deletion import rows_of

_log = logging.getLogger(__name__)

# Every file in these is named by a FileField. The rest of a bucket may not be ours.
FOLDERS = ("recordings", "cycles", "photographs", "wim")
# A file is stored before its row. No upload or count takes nearly as long as this.
GRACE = timedelta(days=7)


def sweep(progress: Callable[[float], None] = lambda _share: None) -> int:
    """Remove the files that no row and no entry of the bin names. Gives their number.

    A file that is older than the database is left alone. An installation that was started on an
    empty database by mistake must not clear the storage of the real one.
    """
    oldest, newest = database_created(), timezone.now() - GRACE
    # Hashes take a fraction of the names' memory, and a collision only keeps a file.
    known = {hash(name) for names in _stored_names() for name in names.iterator()}
    removed = 0
    for done, folder in enumerate(FOLDERS):
        for name in _files_in(folder):
            progress(done / len(FOLDERS))
            if hash(name) in known:
                continue
            with suppress(FileNotFoundError):
                if oldest < default_storage.get_modified_time(name) < newest and not _is_named(
                    name
                ):
                    _remove(name)
                    removed += 1
    return removed


def database_created() -> datetime:
    """Give the time when this database was made, or was restored from a backup."""
    first = MigrationRecorder.Migration.objects.aggregate(first=Min("applied"))["first"]
    return first or timezone.now()


def _stored_names(name: str | None = None) -> Iterator[QuerySet[Any]]:
    for model in apps.get_models():
        for field in model._meta.local_concrete_fields:
            if isinstance(field, FileField):
                rows = rows_of(model).filter(**{field.name: name} if name else {})
                yield rows.values_list(field.name, flat=True)


def _is_named(name: str) -> bool:
    """Check again, in one query, whether a row refers to the file.

    A name moves between tables when a row enters or leaves the bin.
    """
    first, *others = _stored_names(name)
    return bool(first.union(*others))


def _files_in(folder: str) -> Iterator[str]:
    try:
        folders, files = default_storage.listdir(folder)
    except FileNotFoundError:
        return
    yield from (f"{folder}/{name}" for name in files)
    for inner in folders:
        yield from _files_in(f"{folder}/{inner}")


def _remove(name: str) -> None:
    _log.warning("Removing the stored file %s, which no row names", name)
    default_storage.delete(name)
    folder = name.rpartition("/")[0]
    if folder.rpartition("/")[2].startswith(".part-"):  # the local storage's scratch folder
        with suppress(OSError):
            default_storage.delete(folder)
