"""Opening a kept file, wherever the storage holds it."""

import ctypes
import shutil
import sys
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from monitoring.models import Recording
from monitoring.readers import LoggerFile, ReadOptions, open_files


@contextmanager
def _local_path(recording: Recording) -> Iterator[Path]:
    """The file's own path, or that of a copy if the storage is remote."""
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
    recording: Recording, options: Mapping[str, Any] | None = None
) -> Iterator[Iterator[LoggerFile]]:
    """The recording's file, or each file of its archive, read with its own or other options."""
    chosen = ReadOptions.from_json(recording.options if options is None else options)
    with _local_path(recording) as path:
        yield open_files(path, chosen, recording.name)
    _release_memory()


def _release_memory() -> None:
    """glibc keeps what each reading thread has freed, so one read would come on top of another."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
