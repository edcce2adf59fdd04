"""Claim and run jobs, and recover those whose worker died."""

import json
import logging
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db import (
    Error,
    IntegrityError,
    InterfaceError,
    InternalError,
    OperationalError,
    connection,
    transaction,
)
from django.db.models import Exists, OuterRef, Q
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from core import disk
from core.errors import InputError
from core.jobs import broker, housekeeping, kinds
from core.jobs.run import Interrupted, Run, current, stopped
from core.models import Job
from core.outages import file_store_is_away

_log = logging.getLogger(__name__)

_BEATS_UNTIL_LOST = 9
# The database is away, locked or full, or it ended a deadlock: none is the job's fault.
_OUTAGE = (OperationalError, InterfaceError)
_MOST_ATTEMPTS = 3
# A job that waits for the file store holds up its bridge's other jobs, so the wait must end.
_LONGEST_OUTAGE = timedelta(hours=6)
# A worker returns to the broker this often, so that it can shut down or serve its other queues.
_SHIFT_SECONDS = 5
# Other workers may claim the first of them.
_CANDIDATES = 4


def work_for_a_while(queue: str) -> None:
    until = time.monotonic() + _SHIFT_SECONDS
    worked = False
    while time.monotonic() < until and run_next(queue):
        worked = True
    if worked:
        # Besides what is left here, a job of another queue may have waited for our bridge.
        _wake_for_waiting()


def run_next(queue: str | None = None) -> bool:
    """Run the oldest job that can start, background ones last. False if there is none."""
    while candidates := _next_in(queue):
        for job in candidates:
            if _claim(job):
                _execute(job)
                return True
    return False


def recover_lost(*, after: timedelta | None = None) -> None:
    """Queue again the jobs whose worker has been silent, and wake workers for all that wait."""
    if after is None:
        after = timedelta(seconds=settings.SPANLIFE_LOST_AFTER)
    lost = Job.objects.filter(status=Job.Status.RUNNING, heartbeat__lte=timezone.now() - after)
    reason = _("The worker stopped in the middle of this job, several times.")
    if lost.exists():
        with transaction.atomic():
            # A job whose row is locked is storing its results.
            for job in lost.select_for_update(skip_locked=True):
                _log.warning("%s lost its worker", _name(job))
                outcome = _another_attempt(job, reason)
                Job.objects.filter(pk=job.pk).update(**outcome)
                if outcome["status"] == Job.Status.FAILED:
                    stopped.send(Job, job=job)
    _wake_for_waiting()


def run_periodic() -> None:
    """Call the `periodic()` of each app's `jobs.py` that has one."""
    housekeeping.tidy()
    for periodic in kinds.app_functions("periodic"):
        try:
            periodic()
        except Exception:
            _log.exception("The periodic work of %s failed", periodic.__module__)


def _next_in(queue: str | None) -> list[Job]:
    busy = Job.objects.filter(status=Job.Status.RUNNING, exclusive=True, bridge=OuterRef("bridge"))
    waiting = Job.objects.filter(status=Job.Status.QUEUED).exclude(Exists(busy), exclusive=True)
    # A study may need what was asked for before it: a counted recording, or a calibration.
    earlier = Job.objects.filter(
        status__in=Job.UNFINISHED,
        background=False,
        bridge=OuterRef("bridge"),
        pk__lt=OuterRef("pk"),
    )
    waiting = waiting.filter(~Q(queue=broker.STUDIES) | ~Exists(earlier))
    if queue:
        waiting = waiting.filter(queue=queue)
    return list(waiting.order_by("background", "pk")[:_CANDIDATES])


def _wake_for_waiting() -> None:
    waiting = Job.objects.filter(status=Job.Status.QUEUED).order_by()
    for queue in waiting.values_list("queue", flat=True).distinct():
        broker.wake(queue)


def _claim(job: Job) -> bool:
    now = timezone.now()
    mine = Job.objects.filter(pk=job.pk, status=Job.Status.QUEUED, attempts=job.attempts)
    try:
        # A refusal would spoil a transaction around it; with none, one statement is enough.
        with transaction.atomic() if connection.in_atomic_block else nullcontext():
            claimed = mine.update(
                status=Job.Status.RUNNING, attempts=job.attempts + 1, started=now, heartbeat=now
            )
    except IntegrityError:  # another worker has just started on the same bridge
        return False
    job.attempts += 1
    return bool(claimed)


def _execute(job: Job) -> None:
    run, began = Run(job), time.monotonic()
    _log.info("%s started after %.2f s", _name(job), (timezone.now() - job.created).total_seconds())
    outer = current.set(run)
    try:
        with translation.override(settings.LANGUAGE_CODE), _heartbeat(run):
            outcome = _outcome(run)
    finally:
        current.reset(outer)
    status = outcome["status"] if outcome and _record(run, outcome) else "interrupted"
    _log.info("%s is %s after %.2f s", _name(job), status, time.monotonic() - began)


def _outcome(run: Run) -> dict[str, Any] | None:
    """Run the job, and return the fields to write to its row. None leaves the row unchanged."""
    job = run.job
    try:
        result = kinds.find(job.kind).function(run, **job.arguments)
        json.dumps(result, allow_nan=False)
    except Interrupted:
        return None
    except InputError as error:
        return _failure(str(error))
    # PostgreSQL calls it an internal error when a file of a table may not grow.
    except (*_OUTAGE, InternalError) as error:
        _log.warning("%s cannot store its work: %s", _name(job), error)
        connection.close()
        reason = _("The database could not be reached or written, several times. Is its disk full?")
        return _another_attempt(job, reason)
    except Exception as error:
        is_away = file_store_is_away(error)
        waits_for_disk = disk.is_full(error) and _has_attempts_left(job)
        if waits_for_disk or (is_away and _waits_for_store(run)):
            _log.warning("%s cannot read or store its files: %s", _name(job), error)
            # Queued at once, it would use up its attempts in seconds. Recovery comes later.
            return None
        _log.exception("%s failed", _name(job))
        if is_away:
            return _failure(_("The file store did not answer for hours. Try again later."))
        cause = getattr(error, "strerror", None) or type(error).__name__
        return _failure(_("The job failed on the server (%s). Its log has the details.") % cause)
    return {"status": Job.Status.DONE, "progress": 1, "result": result, "finished": timezone.now()}


def _record(run: Run, outcome: dict[str, Any]) -> bool:
    """Write the job's outcome.

    If the database is down, wait until recovery would take the job over anyway.
    """
    deadline = time.monotonic() + settings.SPANLIFE_LOST_AFTER
    while time.monotonic() < deadline:
        try:
            return _write(run, outcome)
        except _OUTAGE:
            connection.close()
            time.sleep(0.5)
    return False


def _write(run: Run, outcome: dict[str, Any]) -> bool:
    if outcome["status"] != Job.Status.FAILED:
        return run.update(**outcome)
    with transaction.atomic():
        if written := run.update(**outcome):
            stopped.send(Job, job=run.job)
        return written


def _waits_for_store(run: Run) -> bool:
    """Count an outage of the file store, and tell whether the job should wait for its end.

    Each attempt follows the last one after at least SPANLIFE_LOST_AFTER.
    """
    if run.job.outages * settings.SPANLIFE_LOST_AFTER >= _LONGEST_OUTAGE.total_seconds():
        return False
    with suppress(*_OUTAGE):
        run.update(outages=run.job.outages + 1)
    return True


def _has_attempts_left(job: Job) -> bool:
    return job.attempts - job.outages < _MOST_ATTEMPTS


def _another_attempt(job: Job, reason: str) -> dict[str, Any]:
    if not _has_attempts_left(job):
        return _failure(reason)
    return {"status": Job.Status.QUEUED, "progress": 0}


def _failure(message: str) -> dict[str, Any]:
    # PostgreSQL refuses a NUL, which a message may quote from a user's file.
    error = message.replace("\0", "")
    return {"status": Job.Status.FAILED, "error": error, "finished": timezone.now()}


def _name(job: Job) -> str:
    bridge = f", bridge {job.bridge_id}" if job.bridge_id else ""
    return f"Job {job.pk} ({job.kind}{bridge}, attempt {job.attempts})"


@contextmanager
def _heartbeat(run: Run) -> Iterator[None]:
    ended = threading.Event()

    def beat() -> None:
        while not ended.wait(settings.SPANLIFE_LOST_AFTER / _BEATS_UNTIL_LOST):
            with suppress(Error):
                run.update()
            connection.close()

    threading.Thread(target=beat, daemon=True).start()
    try:
        yield
    finally:
        ended.set()
