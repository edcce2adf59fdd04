"""The jobs that calibrate, weigh and make a data set. As studies, they run in the order asked."""

from collections.abc import Iterator
from datetime import UTC, datetime
from typing import TYPE_CHECKING

import numpy as np
from django.db import transaction
from django.utils.translation import gettext_lazy as _

from bridges.models import Bridge
from core.freshness import StaleReason, lock_if_unchanged
from core.jobs import renewal
from core.jobs.kinds import job
from core.jobs.run import Run
from core.notices import NoticeKind, Severity, gettext_noop
from core.version import VERSION
from mechanics.signal.clock import ClockSurvey
from mechanics.weighing.passage import Flag
from monitoring.weighing import actions, summary
from monitoring.weighing.bridge_setup import Site
from monitoring.weighing.models import WEIGH, Calibration, WeighedVehicle, Weighing
from traffic.wim.building import Builder
from traffic.wim.models import DataSet
from traffic.wim.records import Rejected, VehicleRecord

if TYPE_CHECKING:
    from mechanics.weighing.moses import Weighed

_DAY = 86_400
_WEIGHED_FIELDS = ("fingerprint", "software_version", "seconds", "weighed", "flagged", "lanes")

_LANE_CLASS = NoticeKind(
    "weighing.lane_class",
    gettext_noop("Lane %(number)d was calibrated to the COST 323 class %(class)s."),
    Severity.INFO,
)
_LANE_EMPTY = NoticeKind(
    "weighing.lane_empty",
    gettext_noop("Nothing was weighed in lane %d, so its traffic is missing."),
)


def _site(run: Run) -> Site:
    return Site(Bridge.objects.get(jobs=run.job))


@job(_("Calibrating for weighing"), study=True)
def calibrate(run: Run) -> None:
    from monitoring.weighing import calibrating  # brings in SciPy

    site = _site(run)
    fields = calibrating.calibrate(site, run.progress) | {"software_version": VERSION}
    with run.saving():
        Calibration.objects.update_or_create(bridge=site.bridge, defaults=fields)


@job(_("Weighing a recording"), study=True)
def weigh(run: Run, weighing: int) -> None:
    from mechanics.weighing import moses

    row, site = Weighing.objects.filter(pk=weighing).first(), _site(run)
    if row is None:
        return
    lines, row.fingerprint = site.lines(), site.fingerprint_of(row.recording)
    clocks: list[ClockSurvey] = []
    events = site.events(row.recording, run.progress, clocks)
    found = [each for event in events for each in moses.weigh(event, lines)]
    row.seconds = sum(clock.finish().seconds for clock in clocks)
    row.flagged = sum(bool(each.flag) for each in found)
    row.weighed = len(found) - row.flagged
    row.lanes = [summary.of_lane(number, found) for number in lines]
    row.software_version = VERSION
    with run.saving():
        if not lock_if_unchanged(row):
            return
        row.vehicles.all().delete()
        WeighedVehicle.objects.bulk_create((_row(row, each) for each in found), batch_size=500)
        row.save(update_fields=_WEIGHED_FIELDS)


def _row(weighing: Weighing, found: "Weighed") -> WeighedVehicle:
    passage = found.passage
    row = WeighedVehicle(weighing=weighing, lane=passage.lane.number, flag=found.flag or "")
    row.time = datetime.fromtimestamp(passage.time, UTC)
    row.condition, row.misfit = found.condition, found.misfit
    row.amplification = found.amplification
    if passage.flag != Flag.DETECTORS:
        row.speed, row.spacings = 3.6 * passage.speed, np.diff(passage.positions).round(3).tolist()
    if found.loads is not None:
        row.loads, row.gross = found.loads.round(2).tolist(), float(found.loads.sum())
    if found.shares is not None:
        row.shares = found.shares.round(4).tolist()
    return row


@job(_("Collecting weighed vehicles"), study=True)
def collect(run: Run, data_set: int) -> None:
    row, site = DataSet.objects.filter(pk=data_set, contents=None).first(), _site(run)
    if row is None:
        return
    weighings = actions.current(site)[::-1]

    def vehicles() -> Iterator[WeighedVehicle]:
        for done, weighing in enumerate(weighings):
            run.progress(done / len(weighings))
            yield from WeighedVehicle.objects.filter(weighing=weighing)

    builder = Builder(row, run.saving)
    builder.add(_record(number, each) for number, each in enumerate(vehicles(), 1))
    continuous = all(each.recording.passages is None for each in weighings)
    used = {lane["number"] for each in weighings for lane in each.lanes if lane["count"]}
    builder.finish(
        [
            _LANE_CLASS(number=lane["number"], **{"class": lane["accuracy_class"] or "–"})
            for lane in site.current_calibration().lanes
        ],
        days=sum(each.seconds for each in weighings) / _DAY if continuous else 0,
        warnings=[_LANE_EMPTY(lane=lane.number) for lane in site.lanes if lane.number not in used],
    )


def periodic() -> None:
    """After an upgrade, calibrate again and then weigh again, where nothing else has changed."""
    calibrations = Calibration.objects.exclude(software_version=VERSION)
    for bridge in Bridge.objects.filter(calibration__in=calibrations):
        if Site(bridge).stale_reason == StaleReason.VERSION:
            # Nothing can be weighed until it has run, so it does not wait in the background.
            renewal.renew(actions.CALIBRATE, bridge=bridge, background=False)
    weighings = Weighing.objects.exclude(software_version=VERSION).exclude(fingerprint="")
    for bridge in Bridge.objects.filter(pk__in=weighings.values("recording__bridge")):
        if (site := Site(bridge)).calibrated:
            _weigh_again(site)


@transaction.atomic
def _weigh_again(site: Site) -> None:
    for row in actions.weighings(site):
        if site.stale_reason_of(row) == StaleReason.VERSION:
            renewal.renew(WEIGH, bridge=site.bridge, weighing=row.pk)


def _record(number: int, vehicle: WeighedVehicle) -> VehicleRecord | Rejected:
    time, lane = vehicle.time.timestamp(), str(vehicle.lane)
    if vehicle.flag:
        return Rejected(number, f"{vehicle}: {vehicle.get_flag_display()}.", lane=lane, time=time)
    return VehicleRecord(number, vehicle.loads, vehicle.spacings, time, vehicle.speed, lane)
