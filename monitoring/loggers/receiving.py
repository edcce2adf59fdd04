"""Take in what a logger sends, and store only the rows that are new.

Skipping known rows saves room. Counting each sample once does not depend on it, because time that
an older recording covers is never counted again.
"""

import hashlib
import io
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain, groupby
from pathlib import Path, PurePosixPath
from typing import Any

from django.conf import settings
from django.core.files import File
from django.db import transaction
from django.template.defaultfilters import filesizeformat
from django.utils import timezone, translation
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from bridges.inputs import mark_stale
from core.api.errors import Conflict
from core.errors import InputError
from core.jobs.queueing import enqueue
from monitoring.loggers import rows as row_format
from monitoring.loggers import sections
from monitoring.loggers.models import LoggerDay, Segment
from monitoring.loggers.rows import Content, RowBounds
from monitoring.models import Logger, Recording
from monitoring.upload import intake

COUNT = "loggers.count"
# The signature of a recording whose rows came before any header, followed by their table.
_HEADLESS = "headless:"
_CHUNK = 2**22


@dataclass(frozen=True)
class Receipt:
    """What became of a delivery. `recording` is None if it held nothing new."""

    recording: Recording | None = None
    stored_bytes: int = 0
    incomplete_bytes: int = 0  # of a last row that was cut, and was left out


def receive(logger: Logger, path: Path, name: str = "", table: str = "") -> Receipt:
    """Store what is new in the file at `path`, which may be changed, and queue its count.

    `table` says which header belongs to rows without one, if several could.
    """
    if logger.paused:
        raise Conflict(_("The logger is paused, so its data is refused."))
    with tempfile.TemporaryDirectory(prefix="spanlife-") as folder:
        files = _by_header(path, Path(folder) / "section")
        receipts = [_Delivery(logger, name, table, Path(folder)).take(file) for file in files]
    note_contact(logger)
    return Receipt(
        next((each.recording for each in reversed(receipts) if each.recording), None),
        sum(each.stored_bytes for each in receipts),
        sum(each.incomplete_bytes for each in receipts),
    )


def _by_header(path: Path, scratch: Path) -> Iterator[Path]:
    """Give the file itself, or else write a file at `scratch` for each change of its header."""
    with row_format.opened(path) as content:
        first = row_format.split(content)
        if first and any(sections.header_starts(content, first, first.start or 1, len(content))):
            found = ((each, row_format.split(each)) for each in sections.sections(content, first))
            for header, alike in groupby(found, lambda pair: pair[1] and pair[1].header):
                own: Any = alike
                whole = (piece for each, _rows in own for piece in _pieces(each, 0, len(each)))
                with scratch.open("wb") as file:
                    file.writelines(whole if header is None else sections.joined(own))
                yield scratch
            return
    yield path


def note_contact(logger: Logger, refusal: str = "") -> None:
    now, own = timezone.now(), Logger.objects.filter(pk=logger.pk)
    own.update(last_seen=now, refusal=refusal.replace("\0", ""))
    if logger.first_seen is None:
        own.filter(first_seen=None).update(first_seen=now)


class _Delivery:
    def __init__(self, logger: Logger, name: str, table: str, folder: Path) -> None:
        self._logger, self._table, self._folder = logger, table, folder
        self._name = "".join(filter(str.isprintable, PurePosixPath(name).name))[-200:]

    def take(self, path: Path, headed: bool = False) -> Receipt:
        with row_format.opened(path) as content:
            rows, size = row_format.split(content), len(content)
            if not size:
                return Receipt()
            if rows is None:
                is_cut = sections.is_cut_header(content)
                return Receipt(incomplete_bytes=size) if is_cut else self._take_whole(content)
            if rows.begins_in_a_row and not headed:
                rest = _pieces(content, rows.start, size)
                receipt = self.take(self._written(rest, f"from-{rows.start}-of-{size}"))
                cut = len(rows.header.strip())
                return replace(receipt, incomplete_bytes=receipt.incomplete_bytes + cut)
            if rows.header:
                self._remember(rows)
            elif not headed and (header := self._header_for(rows)):
                return self.take(
                    self._written(chain([header], _pieces(content, 0, size)), "headed"), True
                )
            else:
                return self._store(_pieces(content, 0, size), headless=True)
            if rows.kind != "text" or content[rows.end - 1 : rows.end] == b"\n":
                return self._take_rows(content, rows)
            # With its line break, the last row is the same as it will be in the grown file.
            ending = b"\r\n" if rows.header.endswith(b"\r\n") else b"\n"
            ending = b"\n" if content[size - 1 :] == b"\r" else ending
        with path.open("ab") as file:
            file.write(ending)
        return self.take(path)

    def _take_whole(self, content: Content) -> Receipt:
        digest = _digest(_pieces(content, 0, len(content)))
        known = {"first_row": digest[:16], "size": len(content), "digest": digest}
        if self._logger.segments.filter(**known).exists():
            return Receipt()
        return self._store(
            _pieces(content, 0, len(content)), [Segment(logger=self._logger, **known)]
        )

    def _take_rows(self, content: Content, rows: RowBounds) -> Receipt:
        start = rows.start
        while start < rows.end and (known := self._known_bytes(content, rows, start)):
            start += known
        rest = content[rows.end :]
        cut = len(rest.strip(b"]} \r\n") if rows.kind == "csijson" else rest)
        if not any(piece.strip() for piece in _pieces(content, start, rows.end)):
            return Receipt(incomplete_bytes=cut)
        segments = [self._segment(content, rows, start)]
        if start > rows.start:
            segments.append(self._segment(content, rows, rows.start, spans_others=True))
        self._table = rows.table
        receipt = self._store(rows.as_file(content, start, rows.end), segments)
        return replace(receipt, incomplete_bytes=cut)

    def _known_bytes(self, content: Content, rows: RowBounds, start: int) -> int:
        """The length of the longest stored segment that is repeated from `start`, or 0."""
        key = _first_row(content, rows, start)
        stored = self._logger.segments.filter(first_row=key, size__lte=rows.end - start)
        for size, digest in stored.order_by("-size").values_list("size", "digest"):
            if _digest(_pieces(content, start, start + size)) == digest:
                return size
        return 0

    def _segment(
        self, content: Content, rows: RowBounds, start: int, spans_others: bool = False
    ) -> Segment:
        return Segment(
            logger=self._logger,
            first_row=_first_row(content, rows, start),
            size=rows.end - start,
            digest=_digest(_pieces(content, start, rows.end)),
            spans_others=spans_others,
        )

    def _remember(self, rows: RowBounds) -> None:
        """Keep the header, and give it to the rows that have been waiting for one."""
        kind: dict[str, Any] = {"table": _printable(rows.table)[:100], "row_size": rows.row_size}
        known = self._logger.headers.filter(**kind).first()
        if known and bytes(known.content) == rows.header:
            return
        self._logger.headers.update_or_create(**kind, defaults={"content": rows.header})
        for held in self._logger.recordings.filter(
            signature__startswith=_HEADLESS, withdrawn=False
        ):
            folder = Path(tempfile.mkdtemp(dir=self._folder))
            again = _Delivery(self._logger, held.name, held.signature[len(_HEADLESS) :], folder)
            with held.open() as kept, (folder / "held").open("wb") as copy:
                shutil.copyfileobj(kept, copy)
            with row_format.opened(folder / "held") as content:
                waiting = row_format.split(content)
            with suppress(InputError):  # several headers fit, so the rows stay a failed file
                if waiting and again._header_for(waiting):
                    again.take(folder / "held")
                    mark_stale(held.affected_bridges())
                    erase([held.pk])

    def _header_for(self, rows: RowBounds) -> bytes | None:
        fitting = []
        for header in self._logger.headers.all():
            own = row_format.split(Content(io.BytesIO(header.content)))
            kind = own.kind if own else "text"
            is_binary = kind == rows.kind == "tob1"
            fits = (
                rows.end % header.row_size == 0 if is_binary else header.row_size == rows.row_size
            )
            if kind == rows.kind and fits and self._table in ("", header.table):
                fitting.append(header)
        if len(fitting) > 1:
            text = _("The rows have no header, and fit the tables %s. Add ?table= and its name.")
            raise InputError(text % ", ".join(sorted(each.table for each in fitting)))
        return bytes(fitting[0].content) if fitting else None

    def _written(self, pieces: Iterable[bytes], name: str) -> Path:
        with (self._folder / name).open("wb") as file:
            file.writelines(pieces)
        return self._folder / name

    def _store(
        self, pieces: Iterable[bytes], segments: Iterable[Segment] = (), headless: bool = False
    ) -> Receipt:
        logger, path = self._logger, self._written(pieces, "new")
        name = self._name or f"{_printable(self._table) or logger.name} {timezone.now():%F %T}"
        recording = Recording(bridge=logger.bridge, logger=logger, name=name[-255:])
        recording.size, recording.clock_offset = path.stat().st_size, logger.clock_offset
        recording.options = logger.options or intake.remembered(recording)
        recording.status = Recording.Status.PENDING
        if headless:
            recording.status = Recording.Status.FAILED
            recording.signature = (_HEADLESS + _printable(self._table))[:64]
            recording.error = _(
                "These rows have no header. They are counted when the logger has sent one."
            )
        with path.open("rb") as file:
            recording.sha256 = hashlib.file_digest(file, "sha256").hexdigest()
            twins = logger.recordings.filter(sha256=recording.sha256)
            if twins.exists():
                return Receipt()
            # Stored before the row is written, so that a long copy holds no lock on the database.
            recording.file.save(name, File(file), save=False)
        with transaction.atomic():
            # The lock on the logger makes its deliveries take turns from here.
            Logger.objects.filter(pk=logger.pk).update(last_data=timezone.now())
            if twin := twins.first():
                if twin.file.name != recording.file.name:
                    recording.file.delete(save=False)
                return Receipt()
            if not headless:
                recording.job = enqueue(COUNT, bridge=logger.bridge)
            elif not logger.newest_error:  # no job follows that would warn of the failed file
                mark_stale(recording.affected_bridges())
            Recording.objects.bulk_create([recording])  # which leaves no row in the history
            for segment in segments:
                if segment.spans_others:
                    logger.segments.filter(first_row=segment.first_row, spans_others=True).delete()
                segment.save()
            _add_to_day(logger, recording.size)
        return Receipt(recording, recording.size)


def erase(recording_ids: list[int]) -> None:
    """Remove recordings whose rows are now in another, without a trace in the change history."""
    Recording.objects.filter(pk__in=recording_ids).delete()
    Recording.history.filter(id__in=recording_ids, history_type="-").delete()


def _add_to_day(logger: Logger, size: int) -> None:
    today = timezone.now().date()
    day = logger.days.filter(date=today).first() or LoggerDay(logger=logger, date=today)
    day.files, day.size = day.files + 1, day.size + size
    with translation.override(settings.LANGUAGE_CODE):
        files = ngettext("%d file", "%d files", day.files) % day.files
        day.name = f"{logger.name}, {today}: {files}, {filesizeformat(day.size)}"
    if day.pk is None:
        day.save()
        return
    fields = {"files": day.files, "size": day.size, "name": day.name}
    LoggerDay.objects.filter(pk=day.pk).update(**fields)
    LoggerDay.history.filter(id=day.pk).update(**fields)


def _printable(text: str) -> str:
    return "".join(filter(str.isprintable, text))


def _pieces(content: Content, start: int, end: int) -> Iterable[bytes]:
    return (content[at : min(at + _CHUNK, end)] for at in range(start, end, _CHUNK))


def _digest(pieces: Iterable[bytes]) -> str:
    digest = hashlib.sha256()
    for piece in pieces:
        digest.update(piece)
    return digest.hexdigest()[:32]


def _first_row(content: Content, rows: RowBounds, start: int) -> str:
    return _digest([rows.header, content[start : rows.row_end(content, start)]])[:16]
