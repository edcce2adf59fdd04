"""Queue the jobs of bridge weighing for the pages and the API, and list the weighings."""

from django.db import transaction
from django.utils.translation import gettext as _

from bridges.models import Bridge
from core.errors import InputError
from core.freshness import StaleReason
from core.jobs.queueing import enqueue
from core.models import Job, User
from monitoring.models import Recording
from monitoring.weighing.bridge_setup import Site
from monitoring.weighing.models import WEIGH, Weighing
from traffic.wim import importing
from traffic.wim.models import DataSet

CALIBRATE, _COLLECT = "weighing.calibrate", "weighing.collect"


def calibrate(bridge: Bridge, user: User | None = None) -> Job:
    return enqueue(CALIBRATE, bridge=bridge, user=user)


@transaction.atomic
def weigh(recording: Recording, user: User | None = None) -> Weighing:
    weighing = Weighing.objects.get_or_create(recording=recording)[0]
    enqueue(WEIGH, bridge=recording.bridge, user=user, weighing=weighing.pk)
    return weighing


def weighings(site: Site) -> list[Weighing]:
    own = Weighing.objects.filter(recording__bridge=site.bridge).select_related("recording")
    return list(own.defer("recording__channels", "recording__parts", "recording__file_warnings"))


def waiting(site: Site) -> list[Recording]:
    """List the recordings that today's calibration has not weighed, apart from its own."""
    done = {each.recording_id for each in weighings(site) if site.is_current(each)}
    done |= {known.recording_id for known in site.known}
    return [recording for recording in site.weighable() if recording.pk not in done]


def current(site: Site) -> list[Weighing]:
    """List the weighings for a data set. Raises InputError if there are none."""
    every = weighings(site)
    older = (each for each in every if site.stale_reason_of(each) == StaleReason.VERSION)
    if any(each.job and each.job.unfinished for each in older):
        raise InputError(_("The recordings are being weighed again after an upgrade. Try later."))
    found = [each for each in every if site.is_current(each)]
    if not any(each.weighed for each in found):
        raise InputError(_("No vehicle has been weighed with the present calibration."))
    return found


def collect(bridge: Bridge, name: str, user: User | None = None) -> DataSet:
    data_set = DataSet(bridge=bridge, name=name, mode=bridge.carries, synthetic=bridge.synthetic)
    importing.start(data_set, _COLLECT, user)
    return data_set
