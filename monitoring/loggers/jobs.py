"""The jobs that count a logger's files, and that tidy them once a day."""

from datetime import timedelta

from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from bridges.models import Bridge
from core.jobs.kinds import app_functions, job
from core.jobs.queueing import enqueue, enqueue_for_bridges
from core.jobs.run import Run
from core.models import Job
from monitoring.counting.instrumentation import Instrumentation
from monitoring.loggers import counting, joining, retention, synthetic
from monitoring.loggers.receiving import COUNT
from monitoring.models import Logger
from monitoring.signals.file_result import part_of

TIDY = "loggers.tidy"
_JOBS_KEPT = timedelta(hours=1)
# Rows that come again after this are stored again. They still count once.
_SEGMENTS_KEPT = timedelta(days=35)
# By then the last files of yesterday have settled.
_TIDY_HOUR = 2


@job(_("Counting a logger's files"), long=True, exclusive=True)
def count(run: Run) -> None:
    bridge = Bridge.objects.get(jobs=run.job)
    counting.count_waiting(bridge, run.job, run.progress)
    for follow in app_functions("after_logger_files"):
        follow(bridge)
    done = bridge.jobs.filter(kind=COUNT, status=Job.Status.DONE)
    done.filter(finished__lt=timezone.now() - _JOBS_KEPT).only("pk").delete()


@job(_("Joining a logger's files"), long=True, exclusive=True, background=True)
def tidy(run: Run) -> None:
    bridge, now = Bridge.objects.get(jobs=run.job), timezone.now()
    for logger in bridge.loggers.all():
        runs = joining.runs(logger, now)
        for done, files in enumerate(runs):
            share = part_of(run.progress, done / len(runs), (done + 1) / len(runs))
            is_joined = joining.join(files, Instrumentation(bridge.pk), share)
            if is_joined and run.holds_up_others():
                enqueue(TIDY, bridge=bridge)
                return
        retention.drop_old_signals(logger, now, run.progress)
        with run.saving():
            logger.segments.filter(received__lt=now - _SEGMENTS_KEPT).delete()
            Logger.objects.filter(pk=logger.pk).update(tidied=now)


def periodic() -> None:
    """Feed the demo's loggers, take up files whose job was lost, and queue the daily tidying."""
    now = timezone.now()
    for logger in Logger.objects.filter(synthetic=True, paused=False):
        synthetic.send_due(logger, now)
    counting.queue_abandoned()
    due = (now - timedelta(hours=_TIDY_HOUR)).replace(hour=_TIDY_HOUR, minute=0, second=0)
    loggers = Logger.objects.filter(Q(tidied=None) | Q(tidied__lt=due)).exclude(last_data=None)
    tried = Job.objects.filter(kind=TIDY, created__gte=due).exclude(status=Job.Status.DONE)
    untried = loggers.exclude(bridge__in=tried.exclude(bridge=None).values("bridge"))
    enqueue_for_bridges(TIDY, set(untried.values_list("bridge", flat=True)), background=True)
