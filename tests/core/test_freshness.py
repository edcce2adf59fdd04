from datetime import timedelta
from operator import attrgetter

import pytest
from django.utils import timezone

from bridges.models import Bridge
from core.freshness import StaleReason, Stamp, lock_if_unchanged
from core.jobs import renewal
from core.models import Job
from core.version import VERSION


@pytest.mark.parametrize(
    ("inputs", "version", "days", "reason"),
    [
        ("same", VERSION, 6, None),
        ("same", VERSION, 8, StaleReason.AGE),
        ("same", "1.0.0", 8, StaleReason.VERSION),
        ("other", "1.0.0", 8, StaleReason.INPUTS),
    ],
)
def test_the_first_reason_that_applies_is_given(inputs, version, days, reason):
    stamp = Stamp(inputs, version, timezone.now() - timedelta(days=days))
    assert stamp.stale_reason("same", timedelta(days=7)) == reason


def test_a_result_is_not_stored_for_a_row_that_changed_or_was_deleted(bridge):
    read, revision = Bridge.objects.get(), attrgetter("revision")
    assert lock_if_unchanged(read, revision)
    bridge.save()
    assert not lock_if_unchanged(read, revision)
    assert lock_if_unchanged(read)
    bridge.delete()
    assert not lock_if_unchanged(read)


def test_a_renewal_that_failed_is_tried_again_after_a_day(bridge):
    def renew():
        return renewal.renew("structures.solve", bridge=bridge, model=1)

    first = renew()
    assert renew() is None
    Job.objects.update(status="failed", finished=timezone.now())
    assert renew() is None
    Job.objects.update(finished=timezone.now() - timedelta(hours=25))
    assert first != renew() == renewal.latest_job("structures.solve", bridge=bridge.pk, model=1)
