"""Accept files: store each once, remember how to read it, and queue its count."""

import hashlib
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from django.core.files import File
from django.db import IntegrityError, transaction
from django.http import FileResponse
from django.utils import translation
from django.utils.translation import gettext as _

from bridges.models import Bridge
from core.errors import InputError
from core.jobs.queueing import enqueue
from core.models import Job, User
from monitoring.counting.recordings import count_recording
from monitoring.models import ReadingChoice, Recording
from monitoring.readers import AmbiguityError, ReadOptions, limits, open_files

UNREAD = "unread"  # the signature of a file that cannot be read without options
_MOST_QUESTIONS = 5


def keep(bridge: Bridge, file: File[Any], user: User | None = None) -> tuple[Recording, bool]:
    """Store a file, and return its recording and whether that is new.

    A new recording is a draft until it is queued.
    """
    limits.check_file(file.size)
    digest = hashlib.sha256()
    for chunk in file.chunks():
        digest.update(chunk)
    twins = Recording.objects.filter(bridge=bridge, logger=None, sha256=digest.hexdigest())
    if twin := twins.first():
        return twin, False
    name = "".join(filter(str.isprintable, Path(file.name or "").name))[-255:] or _("recording")
    recording = Recording(bridge=bridge, name=name, size=file.size, uploaded_by=user)
    recording.sha256 = digest.hexdigest()
    with _on_disk(file) as path:
        recording.signature = _signature(path, name)
    recording.options = remembered(recording)
    # Stored before the row is written, so that a long copy holds no lock on the database.
    recording.file.save(name, file, save=False)
    try:
        recording.save()
    except IntegrityError:  # the same file came twice at once
        twin = twins.get()
        if twin.file.name != recording.file.name:
            recording.file.delete(save=False)
        return twin, False
    return recording, True


@transaction.atomic
def queue(recording: Recording, user: User | None = None, **changes: Any) -> Job:
    """Set `changes` (options, passages) and queue the count, which may find no work."""
    changed = [name for name, value in changes.items() if getattr(recording, name) != value]
    for name in changed:
        setattr(recording, name, changes[name])
    if changed:
        recording.save(update_fields=changed)
    job = enqueue("fatigue.upload", bridge=recording.bridge, user=user, recording=recording.pk)
    own = Recording.objects.filter(pk=recording.pk)
    own.update(job=job)
    own.exclude(status=Recording.Status.COUNTED).update(status=Recording.Status.PENDING, error="")
    recording.refresh_from_db()
    return job


@transaction.atomic
def set_withdrawn(recording: Recording, withdrawn: bool, user: User | None = None) -> None:
    """Withdraw or restore a recording.

    A withdrawn one is kept, but gives no cycles and no recorded time.
    """
    if recording.withdrawn == withdrawn:
        return
    recording.withdrawn, recording.dismissal_reason = withdrawn, ""
    recording.save(update_fields=["withdrawn", "dismissal_reason"])
    if not withdrawn and recording.status == Recording.Status.PENDING:
        queue(recording, user)


def download(recording: Recording) -> FileResponse:
    kind = "application/octet-stream"
    return FileResponse(
        recording.open(), as_attachment=True, filename=recording.name, content_type=kind
    )


def remember(recording: Recording, options: Mapping[str, Any]) -> None:
    """Read the bridge's next files of this kind with `options`. Its date is one file's own."""
    own = ("start", "repeated_hour")
    lasting = {name: value for name, value in options.items() if name not in own}
    if logger := recording.logger:
        if logger.options != lasting:
            logger.options = lasting
            logger.save(update_fields=["options"])
        return
    kind: dict[str, Any] = {"bridge": recording.bridge, "signature": recording.signature}
    if lasting:
        defaults = {"options": lasting, "example": recording.name}
        ReadingChoice.objects.update_or_create(**kind, defaults=defaults)
    else:
        ReadingChoice.objects.filter(**kind).delete()


def add_recording(
    bridge: Bridge, path: Path | str, passages: float | None = None, **options: Any
) -> Recording:
    """Keep a file and count it at once, with no worker. `options` are those of ReadOptions."""
    with Path(path).open("rb") as opened:
        recording, _is_new = keep(bridge, File(opened))
    recording.passages = passages
    recording.options = ReadOptions.from_json({**recording.options, **options}).to_json()
    recording.save(update_fields=["passages", "options"])
    count_recording(recording)
    return recording


def remembered(recording: Recording) -> dict[str, Any]:
    """Return the options for files of this kind, or else the time zone of the other files."""
    choices = list(ReadingChoice.objects.filter(bridge=recording.bridge))
    for choice in choices:
        if choice.signature == recording.signature:
            return choice.options
    zones = [choice.options["time_zone"] for choice in choices if "time_zone" in choice.options]
    return {"time_zone": zones[0]} if zones else {}


@translation.override(None)  # a format's name is translated
def _signature(path: Path, name: str) -> str:
    """Identify the files of one logger by their format and channels, whatever is still unknown."""
    options = ReadOptions()
    for _question in range(_MOST_QUESTIONS):
        try:
            layout = next(open_files(path, options, name)).layout
        except AmbiguityError as question:
            answer: dict[str, Any] = {question.option: next(iter(question.choices), None)}
            options = replace(options, **answer)
        except (InputError, StopIteration):
            break
        else:
            kind = [layout.format, layout.dated, *(channel.name for channel in layout.channels)]
            return hashlib.sha256(repr(kind).encode()).hexdigest()
    return UNREAD


@contextmanager
def _on_disk(file: File[Any]) -> Iterator[Path]:
    if hasattr(file, "temporary_file_path"):
        yield Path(file.temporary_file_path())
        return
    with tempfile.TemporaryDirectory(prefix="spanlife-") as folder:
        path = Path(folder) / "upload"
        with path.open("wb") as copy:
            copy.writelines(file.chunks())
        yield path
