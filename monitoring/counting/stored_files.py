"""Open a stored file, on the local disk or in a remote storage."""

import ctypes
import shutil
import sys
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from datetime import timedelta
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from core.errors import InputError
from core.i18n import gettext as _
from monitoring.counting.joined_files import open_joined
from monitoring.models import Recording
from monitoring.readers import (
    AmbiguityError,
    Block,
    Channel,
    Histogram,
    LoggerFile,
    ReadOptions,
    open_files,
)
from monitoring.readers.base import Caveat
from monitoring.readers.options import FirstReleaseOptions
from monitoring.signals.file_result import Span


@contextmanager
def _local_path(recording: Recording) -> Iterator[Path]:
    """Return the file's own path, or that of a copy if the storage is remote."""
    try:
        path = Path(recording.file.path)
    except NotImplementedError:
        pass
    else:
        path.stat()  # a lost file is the server's fault: raise that before a reader blames the file
        yield path
        return
    with tempfile.TemporaryDirectory(prefix="spanlife-") as folder:
        copy = Path(folder) / recording.sha256
        with recording.open() as kept, copy.open("wb") as target:
            shutil.copyfileobj(kept, target)
        yield copy


@contextmanager
def logger_files(
    recording: Recording, options: Mapping[str, Any] | None = None, window: Span | None = None
) -> Iterator[Iterator[LoggerFile]]:
    """Open the recording's file, or each file of its archive, with its own or other options.

    Times include the recording's clock offset. With a `window`, time outside it may be left out,
    and a dropped signal gives the events that were kept of it.
    """
    if recording.dropped and not window:
        raise recording.dropped_error()
    if not recording.file:
        yield iter(())
        return
    offset = recording.clock_offset
    chosen = ReadOptions.from_json(recording.options if options is None else options)
    with _local_path(recording) as path:
        if recording.joined:
            own = window and (window[0] - offset, window[1] - offset)
            files = open_joined(path, partial(_open, recording, chosen), recording.name, own)
        elif options is None and recording.status == Recording.Status.COUNTED:
            files = _open_as_before(path, chosen, recording)
        else:
            files = _open(recording, chosen, path, recording.name)
        yield (_Shifted(f, offset) if offset and f.layout.dated else f for f in files)
    _release_memory()


def _open(
    recording: Recording, options: ReadOptions, path: Path, name: str
) -> Iterator[LoggerFile]:
    """Open a file. If a logger's file leaves its decimal mark open, the other files settle it."""
    done = 0
    try:
        for file in open_files(path, options, name):
            yield file
            done += 1
    except AmbiguityError as question:
        if question.option != "decimal" or not (mark := _usual_decimal(recording)):
            raise
        for file in islice(open_files(path, replace(options, decimal=mark), name), done, None):
            file.layout = replace(file.layout, shown_decimal=mark)
            yield file


def _usual_decimal(recording: Recording) -> str | None:
    """The mark that the logger's last file before this one showed, or else its next."""
    if not recording.logger_id:
        return None
    own = Recording.objects.filter(logger=recording.logger_id, withdrawn=False)
    shown = own.filter(parts__0__has_key="decimal").values_list("parts", flat=True)
    parts = (
        shown.filter(pk__lte=recording.pk).order_by("-pk").first() or shown.order_by("pk").first()
    )
    return parts[0]["decimal"] if parts else None


def _open_as_before(path: Path, options: ReadOptions, recording: Recording) -> Iterator[LoggerFile]:
    """Open a counted file, about whose times an earlier release may have asked no question.

    The file is then read as the earlier release read it, and gets a warning.
    """
    done = 0
    try:
        for file in _open(recording, options, path, recording.name):
            yield file
            done += 1
    except InputError as error:
        if (earlier := _as_assumed_before(error, options, recording)) is None:
            raise
        caveat = Caveat(
            _("Its times can be read in another way than before. Check how it is read.")
        )
        for file in islice(_open_as_before(path, earlier, recording), done, None):
            if caveat not in file.layout.notes:
                file.layout = replace(file.layout, notes=(*file.layout.notes, caveat))
            yield file


def _as_assumed_before(
    error: InputError, options: ReadOptions, recording: Recording
) -> ReadOptions | None:
    """The options with one more of release 1.0.0's assumptions. None if there is none left."""
    asked, choices = (
        (error.option, error.choices) if isinstance(error, AmbiguityError) else ("", {})
    )
    if asked == "time_zone" and options.time_zone is None:
        return replace(options, time_zone="UTC")
    if not isinstance(options, FirstReleaseOptions):
        return FirstReleaseOptions.from_json(options.to_json())
    if asked == "time_unit" and options.time_unit is None:
        return replace(options, time_unit="s")
    if asked == "date_order" and options.date_order is None:
        day = f"{recording.start:%Y-%m-%d}" if recording.start else ""
        return replace(options, date_order=max(choices, key=lambda order: day in choices[order]))
    return None


class _Shifted(LoggerFile):
    """A dated file with `offset` seconds added to its times."""

    def __init__(self, file: LoggerFile, offset: float) -> None:
        self._file, self._offset = file, offset
        start = file.layout.start
        self.layout = replace(file.layout, start=start and start + timedelta(seconds=offset))

    def _blocks(self, channels: list[Channel]) -> Iterator[Block]:
        for block in self._file.blocks([channel.column for channel in channels]):
            yield block if block.times is None else replace(block, times=block.times + self._offset)

    def _histograms(self, channels: list[Channel]) -> Iterator[Histogram]:
        for each in self._file.histograms([channel.column for channel in channels]):
            yield each if each.start is None else replace(each, start=each.start + self._offset)

    def _named(self, items: Iterator[Any]) -> Iterator[Any]:
        return items  # the file puts its own name in its errors


def _release_memory() -> None:
    """Return freed memory to the system.

    Otherwise glibc keeps what each reading thread has freed, and the memory of several reads adds
    up.
    """
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
