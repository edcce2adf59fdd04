"""Count recordings and store the results. Running any of this twice changes nothing."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection
from contextlib import suppress
from datetime import UTC, datetime
from functools import partial
from itertools import chain, islice
from typing import TYPE_CHECKING, Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from bridges.inputs import mark_stale
from bridges.models import Bridge, Detail
from core.errors import InputError
from core.jobs.run import saving
from monitoring.counting import cycle_files, dropped_signals, filter_states, stored_files
from monitoring.counting.instrumentation import Instrumentation
from monitoring.counting.repeated_hour import mark_if_second_pass
from monitoring.models import Peak, Piece, Recording, Tally
from monitoring.readers import AmbiguityError, LoggerFile
from monitoring.signals.file_result import Progress, Span, part_of

if TYPE_CHECKING:
    from monitoring.counting.recording_files import Reading

_DAY = 86400.0


def _quietly(_share: float) -> None:
    pass


def count_recording(recording: Recording, progress: Progress = _quietly) -> dict[str, Any]:
    """Count a new recording, and again any that it overlaps. Marks the bridge stale.

    Raises InputError for a file that cannot be counted, after noting that on the recording.
    """
    recording.refresh_from_db()
    if recording.status != Recording.Status.COUNTED and not recording.withdrawn:
        setup = Instrumentation(recording.bridge_id)
        _count(recording, setup, part_of(progress, 0, 0.95), True)
        _pass_filters_on(recording, setup)
    recount(recording.bridge, part_of(progress, 0.95, 1))
    recording.refresh_from_db()
    if recording.status == Recording.Status.FAILED:
        raise InputError(recording.error)
    return {"recording": recording.pk}


def count_quietly(recording: Recording, setup: Instrumentation, progress: Progress) -> None:
    """Count the bridge's newest recording, and leave it to the caller to mark the bridge stale.

    Raises InputError as `count_recording` does.
    """
    _count(recording, setup, progress, False)
    _pass_filters_on(recording, setup)


def count_replacing(
    recording: Recording, setup: Instrumentation, progress: Progress, replace: Callable[[], None]
) -> None:
    """Count a recording whose new file is not saved yet, and store it together with `replace()`.

    After an InputError from either, nothing has changed.
    """
    reading = _read(recording, setup, progress, [])
    with reading.cycles.saved(recording) as cycle_file, saving():
        replace()
        _store(recording, setup, reading, cycle_file, False)
    _pass_filters_on(recording, setup)


def outdated(bridge: Bridge) -> bool:
    """Tell whether the counts are out of date.

    A change of a sensor, gauge, exclusion or recording makes them so.
    """
    return bool(
        Recording.objects.filter(bridge=bridge).exists() and Instrumentation(bridge.pk).outdated()
    )


def recount(bridge: Bridge, progress: Progress = _quietly) -> None:
    """Count the outdated recordings from their kept files, each in a transaction of its own.

    A file that no longer fits its sensors fails, and the details that it fed get a warning.
    """
    setup = Instrumentation(bridge.pk)
    # A second round is for the recordings that overlap one whose time the first has moved.
    for _round in range(2):
        waiting = setup.outdated()
        left = set(waiting)
        for done, pk in enumerate(waiting):
            left.remove(pk)
            with suppress(InputError, Recording.DoesNotExist):
                share = part_of(progress, done / len(waiting), (done + 1) / len(waiting))
                _count(recording := Recording.objects.get(pk=pk), setup, share, False)
                _pass_filters_on(recording, setup, left)
        if not waiting:
            break


def _pass_filters_on(
    recording: Recording, setup: Instrumentation, waiting: Collection[int] = ()
) -> None:
    """Count the following recordings again, as long as their filters would now begin otherwise."""
    with suppress(InputError):
        while (after := filter_states.next_to_recount(recording)) and after.pk not in waiting:
            _count(recording := after, setup, _quietly, False)


def _count(recording: Recording, setup: Instrumentation, progress: Progress, is_new: bool) -> None:
    attempts: list[Reading] = []
    try:
        if recording.dropped:
            dropped_signals.keep_cycles(recording, setup)
            return
        reading = _read(recording, setup, progress, attempts)
    except InputError as error:
        if isinstance(error, AmbiguityError) and error.choices:
            names = {"option": error.option, "values": ", ".join(map(_plain, error.choices))}
            error.args = (
                f"{error} " + _("Its reading option is “%(option)s”: %(values)s.") % names,
            )
        _store_failure(recording, setup, attempts[-1] if attempts else None, error, is_new)
        raise
    with reading.cycles.saved(recording) as cycle_file:
        _store(recording, setup, reading, cycle_file, is_new)


def _read(
    recording: Recording, setup: Instrumentation, progress: Progress, attempts: list[Reading]
) -> Reading:
    """Each reading is added to `attempts`, so that its channels are known if it fails."""
    from monitoring.counting.recording_files import (
        Reading,  # keeps the compiler out of the web server
    )

    older = _older_pieces(recording)
    window = None
    while True:
        with stored_files.logger_files(recording) as files:
            first = list(islice(files, 1))
            if first and mark_if_second_pass(recording, first[0], older):
                continue
            window = window or _likely_window(first)
            reading = Reading(recording, setup, _taken(older, window))
            attempts.append(reading)
            reading.read(chain(first, files), progress)
        dated = [part for part in reading.parts if part["dated"]]
        moments = [*window, *(part[end] for part in dated for end in ("start", "end"))]
        searched, window = window, (min(moments), max(moments))
        if _within(older, window).count() == _within(older, searched).count():
            return reading


def _plain(value: str) -> str:
    return value if value.isalnum() else f"“{value}”"


def _likely_window(first: list[LoggerFile]) -> Span:
    """Estimate the time in which to look for overlaps first. A bridge may have years of data."""
    start = first[0].layout.start.timestamp() if first and first[0].layout.start else 0.0
    return start - 7 * _DAY, start + 40 * _DAY


def _older_pieces(recording: Recording) -> QuerySet[Piece]:
    return Piece.objects.filter(
        detail__member__bridge=recording.bridge_id,
        recording__lt=recording.pk,
        recording__withdrawn=False,
        dated=True,
    )


def _within(pieces: QuerySet[Piece], window: Span) -> QuerySet[Piece]:
    return pieces.filter(start__gte=window[0] - 2 * _DAY, start__lte=window[1])


def _taken(pieces: QuerySet[Piece], window: Span) -> dict[int, list[Span]]:
    taken = defaultdict(list)
    for detail, start, end in _within(pieces, window).values_list("detail_id", "start", "end"):
        taken[detail].append((start, end))
    return taken


@saving()
def _store(
    recording: Recording, setup: Instrumentation, reading: Reading, cycle_file: str, is_new: bool
) -> None:
    dated = [part for part in reading.parts if part["dated"]]
    fields = {
        "status": Recording.Status.COUNTED,
        # It still counts outside the overlap, but its logger is failing.
        "error": str(reading.conflict.about(recording.name)) if reading.conflict else "",
        "start": datetime.fromtimestamp(min(p["start"] for p in dated or reading.parts), UTC),
        "end": datetime.fromtimestamp(max(p["end"] for p in dated or reading.parts), UTC),
        "dated": bool(dated),
        "channel_names": list(reading.channels),
        "channels": list(reading.channels.values()),
        "parts": reading.parts,
        "file_warnings": reading.warnings,
        "cycle_file": cycle_file,
        "filter_states": reading.filter_states,
    }
    if not _replace(recording, setup, fields):
        cycle_files.remove(cycle_file)
        return
    alive = set(Detail.objects.filter(member__bridge=recording.bridge).values_list("pk", flat=True))
    rows = [(tally, pieces) for tally, pieces in reading.rows() if tally.detail_id in alive]
    Tally.objects.bulk_create(tally for tally, _pieces in rows)
    Piece.objects.bulk_create((piece for _tally, pieces in rows for piece in pieces), 100)
    sensors = set(recording.bridge.sensors.values_list("pk", flat=True))
    peaks = reading.peaks.rows.values()
    Peak.objects.bulk_create(p for p in peaks if p.detail_id in alive or p.sensor_id in sensors)
    if is_new:
        mark_stale(recording.affected_bridges())


@saving()
def _store_failure(
    recording: Recording,
    setup: Instrumentation,
    reading: Reading | None,
    error: InputError,
    is_new: bool,
) -> None:
    """Store why a count failed.

    If its channels are known, the file is tried again when their sensors change.
    """
    names = list(reading.channels) if reading and reading.channels else recording.channel_names
    was_counted = recording.pieces.exists()
    message = str(error).replace("\0", "")
    fields = {"status": Recording.Status.FAILED, "error": message, "channel_names": names}
    nothing = {"channels": [], "parts": [], "file_warnings": [], "cycle_file": ""}
    _replace(recording, setup, fields | nothing | {"filter_states": {}})
    if is_new and was_counted:
        mark_stale(recording.affected_bridges())


def _replace(recording: Recording, setup: Instrumentation, fields: dict[str, Any]) -> bool:
    """Write the fields and their fingerprint, and clear the old count. False if it was deleted."""
    for name, value in fields.items():
        setattr(recording, name, value)
    recording.fingerprint = setup.fingerprint(recording)
    Piece.objects.filter(recording=recording).delete()
    Tally.objects.filter(recording=recording).delete()
    Peak.objects.filter(recording=recording).delete()
    own = Recording.objects.filter(pk=recording.pk)
    for replaced in own.select_for_update().values_list("cycle_file", flat=True):
        transaction.on_commit(partial(cycle_files.remove, replaced), robust=True)
    return bool(own.update(fingerprint=recording.fingerprint, **fields))
