"""Delete ended jobs and expired sessions, so that their tables stay small."""

from datetime import timedelta

from django.contrib.sessions.backends.db import SessionStore
from django.utils import timezone

from core.models import Job

# Jobs that nobody asked for, such as the daily renewals, are many and soon of no interest.
_KEPT_AUTOMATIC, _KEPT = timedelta(days=2), timedelta(days=90)


def tidy() -> None:
    now = timezone.now()
    automatic = Job.objects.filter(status=Job.Status.DONE, created_by=None, arguments={})
    automatic.filter(finished__lt=now - _KEPT_AUTOMATIC).only("pk").delete()
    Job.objects.filter(finished__lt=now - _KEPT).only("pk").delete()
    SessionStore.clear_expired()
