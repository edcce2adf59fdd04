"""Join the consecutive files of a logger's day into one recording.

A file every ten minutes would leave 52,560 recordings a year, and every assessment reads them all.
Joined, a day costs the database and the assessment what one file does. No file is changed or lost:
the recording keeps them all in a zip archive, and is counted again from that.
"""

import hashlib
import logging
import tempfile
import zipfile
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from copy import copy
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from django.core.files import File
from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet
from django.utils.translation import ngettext

from core.deletion import KeptError, deleting, links_to, rows_of
from core.errors import InputError
from monitoring.counting import joined_files, recordings
from monitoring.counting.instrumentation import Instrumentation
from monitoring.loggers.receiving import erase
from monitoring.models import Logger, Peak, Piece, Recording, Tally
from monitoring.signals.file_result import Progress

_log = logging.getLogger(__name__)

# A program that follows its delivery has this long to read the recording.
_SETTLED = timedelta(hours=1)
_LONGEST_SEAM = 60.0  # seconds of gap or overlap between two files
_MOST_FILES = 1500
# A file with fewer rows than this cannot show that its gauges move, so it cannot count alone.
_FEWEST_ROWS = 5
_MOST_TINY_FILES = 10


def runs(logger: Logger, now: datetime) -> list[list[Recording]]:
    """Find the runs of recordings that can be joined, from days that are over."""
    midnight = now.replace(hour=0, minute=0, second=0, microsecond=0)
    rows = _joinable(logger.pk).filter(start__lt=midnight, uploaded__lt=now - _SETTLED)
    # Until the clock is corrected, nothing tells the wrongly dated files of a day from the others.
    in_doubt = logger.recordings.filter(status=Recording.Status.COUNTED, withdrawn=False)
    spans = in_doubt.exclude(error="").values_list("start", "end")
    doubtful_days = {moment.date() for span in spans for moment in span if moment}
    days = defaultdict(list)
    for row in rows.defer("parts", "channels", "filter_states").order_by("start", "pk"):
        days[_kind(row)].append(row)
    # A gap as long as a file is left open, since that file may still come.
    longest_gap = min(_LONGEST_SEAM, logger.period_minutes * 60 / 2)
    several = (day for kind, day in days.items() if len(day) > 1 and kind[0] not in doubtful_days)
    return [run for day in several for run in _runs(_free(day), longest_gap) if len(run) > 1]


def join_if_tiny(recording: Recording, setup: Instrumentation) -> int | None:
    """Join a file of very few rows to its neighbours at once, so that its samples count.

    Give the id of the joined recording, if there is one.
    """
    if not (recording.start and recording.end and recording.logger_id):
        return None
    reach = timedelta(seconds=_LONGEST_SEAM)
    near = _joinable(recording.logger_id).filter(joined__lt=_MOST_TINY_FILES)
    near = near.filter(end__range=(recording.start - reach, recording.end + reach))
    alike = [row for row in near.order_by("start", "pk") if _kind(row)[1:] == _kind(recording)[1:]]
    if not any(map(_is_tiny, alike)):
        return None
    rates = [c["rate"] for row in alike for c in row.channels if c["rate"]]
    # A file of one row ends where it starts, so the next begins a whole step later.
    longest_gap = 1.5 / max(rates) if rates else _LONGEST_SEAM
    for run in _runs(_free(alike), longest_gap):
        wanted = [at for at, row in enumerate(run) if _is_tiny(row)]
        if wanted and recording in run and len(run) > 1:
            files = run[max(wanted[0] - 1, 0) : wanted[-1] + 2]
            if join(files, setup):
                return min(row.pk for row in files)
    return None


def join(
    run: Sequence[Recording], setup: Instrumentation, progress: Progress = lambda _share: None
) -> bool:
    """Make one recording of a run, in time order. False if they had to stay as they are."""
    whole = copy(min(run, key=lambda row: row.pk))  # the oldest keeps its right to its time
    whole.refresh_from_db()
    old_file, storage = str(whole.file.name), whole.file.storage
    with tempfile.TemporaryDirectory(prefix="spanlife-") as folder:
        path = Path(folder) / "joined"
        whole.joined = _write(path, run)
        with path.open("rb") as file:
            whole.sha256 = hashlib.file_digest(file, "sha256").hexdigest()
            whole.file.save("", File(file), save=False)
        whole.size = path.stat().st_size
    files = ngettext("%d file", "%d files", whole.joined) % whole.joined
    whole.name = f"{whole.logger} {run[0].start:%F %H%M}, {files}.zip"
    whole.uploaded = max(row.uploaded for row in run)
    fields = {n: getattr(whole, n) for n in ("name", "joined", "sha256", "size", "uploaded")}

    def replace_the_run() -> None:
        ids = [row.pk for row in run]
        now = _joinable(whole.logger_id).filter(pk__in=ids).select_for_update()
        if {_kind(row)[1:] for row in now} != {_kind(run[0])[1:]} or len(_free(now)) < len(run):
            raise InputError("They were changed meanwhile.")
        erase([pk for pk in ids if pk != whole.pk])
        Recording.objects.filter(pk=whole.pk).update(file=whole.file.name, **fields)
        transaction.on_commit(lambda: storage.delete(old_file), robust=True)

    try:
        recordings.count_replacing(whole, setup, progress, replace_the_run)
    except InputError as error:
        _log.warning("The files from recording %d on stay apart: %s", whole.pk, error)
        storage.delete(str(whole.file.name))
        return False
    return True


def unused(rows: QuerySet[Recording]) -> QuerySet[Recording]:
    """Those that no weighing, analysis, exclusion or other row points to."""
    for link in links_to(Recording):
        if link.model not in (Piece, Tally, Peak) and not hasattr(link.model, "instance_type"):
            rows = rows.exclude(Exists(rows_of(link.model).filter(**{link.name: OuterRef("pk")})))
    return rows


def is_kept(rows: Sequence[Recording]) -> bool:
    """Whether an approved assessment rests on any of them."""
    try:
        chosen = rows_of(Recording).filter(pk__in=[row.pk for row in rows])
        deleting.send(Recording, rows=chosen, origin=rows[0])
    except KeptError:
        return True
    return False


def _free(rows: Any) -> list[Recording]:
    """Leave out what an approval rests on, which is always the older part."""
    by_age = sorted(rows, key=lambda row: row.pk)
    if not by_age or not is_kept(by_age):
        return list(rows)
    first = bisect_left(range(len(by_age)), True, key=lambda at: not is_kept(by_age[at:]))
    return [row for row in rows if row in by_age[first:]]


def _joinable(logger: int | None) -> QuerySet[Recording]:
    own = Recording.objects.filter(logger=logger, status=Recording.Status.COUNTED, dated=True)
    plain = own.filter(withdrawn=False, dropped=None, passages=None, parts__0__is_histogram=False)
    return unused(plain.filter(parts__1__isnull=True, error=""))


def _kind(row: Recording) -> tuple[Any, ...]:
    """What recordings must share to be joined, with their day first."""
    reading = sorted(row.options.items())
    return row.start and row.start.date(), repr(row.channel_names), repr(reading), row.clock_offset


def _is_tiny(row: Recording) -> bool:
    rates = [channel["rate"] for channel in row.channels if channel["rate"]]
    samples = (channel["samples"] or 0 for channel in row.channels)
    return max(row.seconds * max(rates, default=0), *samples) < _FEWEST_ROWS


def _runs(rows: Sequence[Any], longest_gap: float) -> Iterator[list[Recording]]:
    run: list[Any] = []
    files = 0
    for row in rows:
        gap = (row.start - max(each.end for each in run)).total_seconds() if run else 0.0
        if not -_LONGEST_SEAM <= gap < longest_gap or files >= _MOST_FILES:
            yield run
            run, files = [], 0
        run.append(row)
        files += row.joined or 1
    yield run


def _write(path: Path, run: Sequence[Any]) -> int:
    """Write the archive, and give the number of its files."""
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for row in run:
            with row.open() as content:
                if row.joined:
                    joined_files.copy(archive, content)
                else:
                    start, end = (at.timestamp() - row.clock_offset for at in (row.start, row.end))
                    joined_files.add(archive, row.name, (start, end), content)
        return len(archive.filelist)
