"""Consecutive files of one logger, kept in one zip archive and read as a single file.

Each member is a file as it came. Its comment holds its first and last time on the logger's clock.
"""

import json
import shutil
import tempfile
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import IO

import numpy as np

from core.errors import InputError
from core.i18n import gettext as _
from monitoring.readers import Block, Channel, LoggerFile
from monitoring.readers.source import naming
from monitoring.signals.file_result import Span

# Opens the file at a path, under the name that its errors give.
Opener = Callable[[Path, str], Iterator[LoggerFile]]


def add(archive: zipfile.ZipFile, name: str, span: Span, content: IO[bytes]) -> None:
    """Append a file. Its number keeps its name unique."""
    member = f"{len(archive.filelist) + 1:04d}-{name}"
    with archive.open(member, "w", force_zip64=True) as target:
        shutil.copyfileobj(content, target)
    archive.getinfo(member).comment = json.dumps(span).encode()


def copy(
    archive: zipfile.ZipFile, source: IO[bytes], moments: Sequence[float] | None = None
) -> None:
    """Append the members of another archive: all, or those that hold one of the `moments`."""
    with zipfile.ZipFile(source) as other:
        for member in other.infolist():
            start, end = span = _span(member)
            if moments is None or any(start <= moment <= end for moment in moments):
                with other.open(member) as content:
                    add(archive, member.filename.partition("-")[2], span, content)


def _span(member: zipfile.ZipInfo) -> Span:
    start, end = json.loads(member.comment)
    return start, end


def open_joined(
    path: Path, opener: Opener, name: str, window: Span | None = None
) -> Iterator[LoggerFile]:
    """Give the members as one file. With a `window`, only those that touch it, if any do."""
    with naming(name), zipfile.ZipFile(path) as archive:
        # A file may have come late, and fill a gap between files that were joined before.
        members = sorted(archive.infolist(), key=lambda member: _span(member)[0])
    if window:
        members = [m for m in members if _span(m)[0] <= window[1] and _span(m)[1] >= window[0]]
    if members:
        yield _JoinedFile(path, members, opener, name)


class _JoinedFile(LoggerFile):
    def __init__(
        self, path: Path, members: list[zipfile.ZipInfo], opener: Opener, name: str
    ) -> None:
        self._path, self._members, self._opener = path, members, opener
        with naming(name), zipfile.ZipFile(path) as archive:
            # A file of a single row has no sampling rate, so the largest describes the channels.
            with self._opened(archive, max(members, key=lambda each: each.file_size)) as file:
                layout = file.layout
            with self._opened(archive, members[0]) as file:
                self.layout = replace(layout, name=name, start=file.layout.start)

    def _blocks(self, channels: list[Channel]) -> Iterator[Block]:
        reached: dict[int, float] = {}
        with zipfile.ZipFile(self._path) as archive:
            for done, member in enumerate(self._members):
                covered = dict(reached)
                with self._opened(archive, member) as file:
                    if _columns(file) != _columns(self):
                        raise InputError(_("%s has other channels.") % member.filename)
                    for block in file.blocks([channel.column for channel in channels]):
                        if block.times is not None and len(block.times):
                            last = reached.get(block.clock, -np.inf)
                            reached[block.clock] = max(last, block.times.max())
                        new = _after(block, covered.get(block.clock, -np.inf))
                        yield replace(new, progress=(done + block.progress) / len(self._members))

    @contextmanager
    def _opened(self, archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Iterator[LoggerFile]:
        with tempfile.TemporaryDirectory(prefix="spanlife-", ignore_cleanup_errors=True) as folder:
            path = Path(folder) / "member"
            with archive.open(member) as content, path.open("wb") as target:
                shutil.copyfileobj(content, target)
            yield next(self._opener(path, member.filename))


def _columns(file: LoggerFile) -> list[tuple[str, int, int]]:
    return [(channel.name, channel.column, channel.clock) for channel in file.layout.channels]


def _after(block: Block, covered: float) -> Block:
    """Leave out the rows in time that an earlier member has covered."""
    if block.times is None or (new := block.times > covered).all():
        return block
    values = {column: readings[new] for column, readings in block.values.items()}
    return replace(block, times=block.times[new], values=values)
