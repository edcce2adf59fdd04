"""The jobs that purge the bin and remove unused files from the storage."""

from datetime import timedelta

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from bridges.bin import unused_files
from bridges.bin.models import BinEntry
from core.jobs.kinds import job
from core.jobs.queueing import enqueue
from core.jobs.run import Run
from core.models import Job

_SWEPT_EVERY = timedelta(days=1)


@job(_("Purging the bin"), long=True, background=True)
def purge(run: Run) -> None:
    expired = BinEntry.objects.filter(expires__lt=timezone.now())
    ids = list(expired.values_list("pk", flat=True))
    for done, pk in enumerate(ids):
        run.progress(done / len(ids))
        with transaction.atomic():
            # The lock waits for a restore, after which the entry is gone and its files must stay.
            if entry := expired.select_for_update().filter(pk=pk).first():
                entry.delete()


@job(_("Removing stray files"), long=True, background=True)
def sweep(run: Run) -> dict[str, int]:
    return {"removed": unused_files.sweep(run.progress)}


def periodic() -> None:
    now = timezone.now()
    if BinEntry.objects.filter(expires__lt=now).exists():
        enqueue("bin.purge")
    swept = Job.objects.filter(kind="bin.sweep", created__gt=now - _SWEPT_EVERY)
    if unused_files.database_created() < now - unused_files.GRACE and not swept.exists():
        enqueue("bin.sweep")
