"""Drop the raw files of loggers after `SPANLIFE_RAW_DAYS`, and keep their cycles and peaks.

The files that hold the largest events stay, and so does all that an approved assessment rests on.
"""

import tempfile
import zipfile
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path

from django.conf import settings
from django.core.files import File
from django.db import transaction
from django.db.models import F

from core.jobs.run import saving
from monitoring.counting import dropped_signals, joined_files
from monitoring.counting.instrumentation import Instrumentation
from monitoring.loggers.joining import is_kept, unused
from monitoring.models import Logger, Peak, Recording
from monitoring.signals.file_result import Progress

EVENTS_KEPT = 20  # of each sensor and detail, by range and by peak
_LONGEST_OVERLAP = 60.0  # seconds


def drop_old_signals(logger: Logger, now: datetime, progress: Progress) -> None:
    if not settings.SPANLIFE_RAW_DAYS:
        return
    old = logger.recordings.filter(
        status=Recording.Status.COUNTED,
        withdrawn=False,
        dropped=None,
        uploaded__lt=now - timedelta(days=settings.SPANLIFE_RAW_DAYS),
    )
    # Their clock may be wrong, and only their signal could then give the cycles of that time.
    old = old.exclude(tallies__overlapped_seconds__gt=_LONGEST_OVERLAP)
    setup = Instrumentation(logger.bridge_id)
    # An outdated recording still needs its signal.
    ids = set(unused(old).values_list("pk", flat=True)).difference(setup.outdated())
    events = _largest_events(logger) if ids else {}
    for done, pk in enumerate(sorted(ids)):
        progress(done / len(ids))
        recording = old.filter(pk=pk).first()
        if recording and (recording.joined or pk not in events) and not is_kept([recording]):
            _drop(recording, events.get(pk, []), setup, now)


def _largest_events(logger: Logger) -> dict[int, list[float]]:
    """The times of the logger's largest events, by recording."""
    peaks = Peak.objects.filter(recording__logger=logger, recording__withdrawn=False)
    events: dict[int, list[float]] = {}
    for sensor, detail in set(peaks.values_list("sensor", "detail")):
        own = peaks.filter(sensor=sensor, detail=detail).exclude(peak=None)
        for size in ("max_range", "peak"):
            largest = own.order_by(F(size).desc(), "pk")[:EVENTS_KEPT]
            for recording, time in largest.values_list("recording", "time"):
                events.setdefault(recording, []).append(time.timestamp())
    return events


def _drop(recording: Recording, events: list[float], setup: Instrumentation, now: datetime) -> None:
    old_file, storage = str(recording.file.name), recording.file.storage
    kept = _keep_events(recording, events) if events else ""
    with saving():
        same = Recording.objects.filter(pk=recording.pk, clock_offset=recording.clock_offset)
        is_free = unused(same).select_for_update().first() and not is_kept([recording])
        if is_free:
            parts = dropped_signals.parts_to_keep(recording, setup)
            same.update(dropped=now, file=kept, parts=parts)
        if surplus := old_file if is_free else kept:
            transaction.on_commit(partial(storage.delete, surplus), robust=True)


def _keep_events(recording: Recording, events: list[float]) -> str:
    """Store an archive of the files that hold the events, and give its name."""
    with tempfile.TemporaryDirectory(prefix="spanlife-") as folder:
        path = Path(folder) / "events"
        with (
            zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
            recording.open() as content,
        ):
            joined_files.copy(archive, content, [at - recording.clock_offset for at in events])
        with path.open("rb") as file:
            return recording.file.storage.save(f"{recording.file.name}-events", File(file))
