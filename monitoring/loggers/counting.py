"""Count the files that a bridge's loggers have sent, and decide when to assess it again."""

from contextlib import suppress
from datetime import timedelta

from django.db import transaction
from django.db.models import Max, Q, Sum
from django.utils import timezone

from bridges.inputs import mark_stale
from bridges.models import Bridge
from core.errors import InputError
from core.jobs.queueing import enqueue
from core.jobs.run import saving
from core.models import Job
from monitoring.counting import recordings
from monitoring.counting.gauges import take_sensors
from monitoring.counting.instrumentation import Instrumentation
from monitoring.loggers import joining
from monitoring.loggers.receiving import COUNT
from monitoring.models import Logger, Peak, Recording
from monitoring.signals.file_result import Progress, part_of

# Somebody watches the first files of a new logger, so each of them is assessed.
_SETTING_UP = timedelta(hours=1)
# New time or damage below this share of a detail's total waits for the daily assessment.
_NOTABLE_SHARE = 0.05
_MOST_LAYOUTS = 20


def count_waiting(bridge: Bridge, job: Job, progress: Progress) -> None:
    """Count the files that wait for `job`, oldest first. One that fails does not stop the rest."""
    pending = bridge.recordings.filter(job=job, status=Recording.Status.PENDING, withdrawn=False)
    for logger in bridge.loggers.all():
        waiting = list(pending.filter(logger=logger).order_by("pk").values_list("pk", flat=True))
        if not waiting:
            continue
        was_failing = bool(logger.newest_error)
        was_mended = waiting[0] <= logger.assessed_through
        for done, pk in enumerate(waiting):
            if recording := pending.filter(pk=pk).first():
                share = part_of(progress, done / len(waiting), (done + 1) / len(waiting))
                _count(logger, recording, share)
        failed = logger.recordings.filter(job=job).exclude(error="")
        if (failed.exists() and not was_failing) or was_mended or _is_notable(logger, job):
            newest = max(waiting[-1], logger.assessed_through)
            with saving():
                Logger.objects.filter(pk=logger.pk).update(assessed_through=newest)
                mark_stale(Bridge.objects.filter(pk=bridge.pk))


def queue_abandoned() -> None:
    """Where a job has failed, blame the file that it had reached, and queue the others again."""
    for job in Job.objects.filter(kind=COUNT, status=Job.Status.FAILED).select_related("bridge"):
        left = Recording.objects.filter(job=job, status=Recording.Status.PENDING, withdrawn=False)
        with transaction.atomic():
            if first := left.order_by("logger__name", "logger", "pk").first():
                left.filter(pk=first.pk).update(status=Recording.Status.FAILED, error=job.error)
                left.update(job=enqueue(COUNT, bridge=job.bridge))


def _count(logger: Logger, recording: Recording, progress: Progress) -> None:
    setup = Instrumentation(logger.bridge_id)
    with suppress(InputError):  # it is noted on the recording
        recordings.count_quietly(recording, setup, progress)
    if recording.channel_names:
        _note_channels(logger, recording.channel_names)
    if recording.status == Recording.Status.COUNTED:
        whole = joining.join_if_tiny(recording, setup)
        if whole and whole <= logger.assessed_through:
            # The older recording now holds rows that no assessment has seen.
            logger.assessed_through = whole - 1
            with saving():
                Logger.objects.filter(pk=logger.pk).update(assessed_through=whole - 1)


@saving()
def _note_channels(logger: Logger, names: list[str]) -> None:
    take_sensors(logger, names)
    layouts = [*(each for each in logger.layouts if each != names), names][-_MOST_LAYOUTS:]
    if layouts != logger.layouts:
        logger.layouts = layouts
        Logger.objects.filter(pk=logger.pk).update(layouts=layouts)


def _is_notable(logger: Logger, job: Job) -> bool:
    """Whether the files since the bridge was last marked out of date may move its result."""
    if logger.first_seen is None or timezone.now() - logger.first_seen < _SETTING_UP:
        return True
    # Histograms have no peaks by which an overload would show.
    if logger.recordings.filter(job=job, parts__0__is_histogram=True).exists():
        return True
    peaks = Peak.objects.filter(recording__logger=logger, recording__withdrawn=False)
    new = Q(recording__gt=logger.assessed_through)
    totals = (
        peaks.exclude(detail=None)
        .values("detail")
        .annotate(
            time=Sum("seconds"),
            damage=Sum("cubed_ranges"),
            largest=Max("max_range", filter=~new, default=0.0),
            new_time=Sum("seconds", filter=new, default=0.0),
            new_damage=Sum("cubed_ranges", filter=new, default=0.0),
            new_largest=Max("max_range", filter=new, default=0.0),
        )
    )
    return any(
        each["new_time"] > _NOTABLE_SHARE * each["time"]
        or each["new_damage"] > _NOTABLE_SHARE * each["damage"]
        or each["new_largest"] > each["largest"]
        for each in totals
    )
