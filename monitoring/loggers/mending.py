"""Mend a logger's wrong clock, its renamed channels and the way its files are read."""

from django.db import transaction
from django.db.models.functions import Greatest
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from core.errors import InputError
from core.jobs.queueing import enqueue
from monitoring.loggers.models import ClockCorrection
from monitoring.loggers.receiving import COUNT
from monitoring.models import Logger, Recording, Sensor
from monitoring.signals.counting_setup import find_channel


@transaction.atomic
def correct_clock(
    first: Recording, last: Recording, seconds: float, reason: str = "", ongoing: bool = False
) -> ClockCorrection:
    """Add `seconds` to the times that the files state, from `first` to `last` as they arrived.

    It replaces any earlier offset of these recordings, so 0 undoes a correction. With `ongoing`,
    their logger's next files get the offset too.
    """
    if (first.bridge_id, first.logger_id) != (last.bridge_id, last.logger_id):
        raise InputError(_("The two recordings must be of the same bridge and the same logger."))
    if last.pk < first.pk:
        raise InputError(_("The last recording arrived before the first."))
    own = Recording.objects.filter(bridge=first.bridge_id, logger=first.logger_id, dated=True)
    rows = own.filter(pk__range=(first.pk, last.pk))
    if dropped := rows.exclude(dropped=None).first():
        raise dropped.dropped_error()
    count = rows.update(clock_offset=seconds)
    if not count:
        raise InputError(_("These recordings have no dates to correct."))
    if ongoing and first.logger:
        first.logger.clock_offset = seconds
        first.logger.save(update_fields=["clock_offset"])
    text = ngettext(
        "%(seconds)s s for %(count)d recording, from “%(first)s”",
        "%(seconds)s s for %(count)d recordings, from “%(first)s”",
        count,
    )
    return ClockCorrection.objects.create(
        bridge=first.bridge,
        name=(text % {"seconds": f"{seconds:+.12g}", "count": count, "first": first})[:300],
        first=first.pk,
        last=last.pk,
        seconds=seconds,
        reason=reason,
        recording_count=count,
    )


def unknown_channels(logger: Logger) -> list[str]:
    """The channels of the logger's files that none of its sensors has, the latest first."""
    sensors = list(logger.sensors.all())
    unknown: dict[str, None] = {}
    for layout in reversed(logger.layouts):
        known = {find_channel(s.channel, s.other_names, layout) for s in sensors}
        unknown |= dict.fromkeys(name for name in layout if name not in known)
    return list(unknown)


@transaction.atomic
def rename_channel(logger: Logger, sensor: Sensor, channel: str) -> None:
    """Say that `channel` is a new name of the sensor. The files that have it are counted again."""
    if sensor.bridge_id != logger.bridge_id or sensor.logger_id not in (logger.pk, None):
        raise InputError(_("The sensor “%s” is not of this logger.") % sensor)
    if channel not in unknown_channels(logger):
        raise InputError(_("The logger's files have no channel “%s” without a sensor.") % channel)
    sensor.logger, sensor.aliases = logger, "\n".join((*sensor.other_names, channel))
    sensor.save()


def accept_channels(logger: Logger) -> None:
    """Say that the sensors which the latest files lack were removed, and not renamed."""
    if renaming := logger.renaming:
        lost = [sensor for sensor in logger.sensors.all() if sensor.channel in renaming.sensors]
        layouts = [
            layout
            for layout in logger.layouts
            if not any(find_channel(s.channel, s.other_names, layout) for s in lost)
        ]
        Logger.objects.filter(pk=logger.pk).update(layouts=layouts)


@transaction.atomic
def retry_failed(logger: Logger) -> None:
    """Count the logger's failed files again, with its present reading options."""
    failed = logger.recordings.in_state("failed").filter(dropped=None, signature="")
    if ids := list(failed.values_list("pk", flat=True)):
        job = enqueue(COUNT, bridge=logger.bridge)
        again = {"status": Recording.Status.PENDING, "error": "", "job": job}
        if logger.options:
            again["options"] = logger.options
        for at in range(0, len(ids), 500):
            Recording.objects.filter(pk__in=ids[at : at + 500]).update(**again)
        # So the job marks the bridge out of date, however little these files add.
        Logger.objects.filter(pk=logger.pk).update(
            assessed_through=Greatest("assessed_through", max(ids))
        )
