"""For `benchmarks.network`: what a year of hourly uploads leaves, and what the next then costs."""

import time
from datetime import date

import numpy as np
from django.apps import apps
from django.core.files.base import ContentFile
from django.db import connection

from benchmarks.network_pages import copy
from bridges.models import Bridge, Detail, Member
from core.jobs.worker import run_next
from core.models import Job
from monitoring.counting.gauges import set_gauges
from monitoring.models import Piece, Recording, Sensor, Tally
from monitoring.upload import intake

GAUGES, HOURS = 2, 8760
_START = np.datetime64("2020-01-01T00:00:00")


def after_a_year() -> None:
    bridge = gauged_bridge("YEAR")
    early = [_seconds_for(bridge, hour) for hour in range(3)][-1]
    before = _sizes()
    _fill_year(bridge, 3)
    summing, *later = (_seconds_for(bridge, HOURS + hour) for hour in range(4))
    late, grown = min(later), {name: size - before[name] for name, size in _sizes().items()}
    kept = Recording.objects.filter(bridge=bridge).earliest("pk")
    print(f"a year of hourly uploads from {GAUGES} gauges (the first hour's rows, copied)")
    sizes = ", ".join(f"{name.partition('_')[2]} {mb:.1f}" for name, mb in grown.items() if mb)
    print(f"  {sum(grown.values()):.1f} MB of database: {sizes}")
    files, cycles = (HOURS * file.size / 1e6 for file in (kept.file, kept.cycle_file))
    print(f"  in the file store, {files:.0f} MB of recordings and {cycles:.0f} MB of their cycles")
    print(f"  one more, counted and assessed: {late:.2f} s; {early:.2f} s in the first hours,")
    print(f"  and {summing:.1f} s if the whole year has to be summed anew")


def gauged_bridge(code: str) -> Bridge:
    fields = {"name": "Synthetic gauged bridge", "opened": date(1950, 1, 1), "synthetic": True}
    bridge = Bridge.objects.create(code=code, **fields)
    member = Member.objects.create(bridge=bridge, name="Girder")
    for number in range(GAUGES):
        detail = Detail.objects.create(member=member, name=f"Weld {number}", curve="en1993:71")
        sensor = Sensor.objects.create(bridge=bridge, channel=f"G{number}", unit="MPa")
        set_gauges(detail, [(sensor, 1.0)])
    return bridge


def post(bridge: Bridge, hour: int) -> Job:
    """Queue an hour of noise at 1 Hz."""
    times = _START + hour * 3600 + np.arange(3600)
    values = np.random.default_rng(hour).normal(0, 8, (3600, GAUGES)).round(2)
    rows = [["time", *(f"G{number}" for number in range(GAUGES))]]
    rows += [[str(moment), *map(str, row)] for moment, row in zip(times, values, strict=True)]
    file = ContentFile("\n".join(map(",".join, rows)).encode(), f"{hour}.csv")
    return intake.queue(intake.keep(bridge, file)[0])


def _seconds_for(bridge: Bridge, hour: int) -> float:
    """To count one more file and assess the bridge, in this process."""
    job = post(bridge, hour)
    bridge.jobs.exclude(pk=job.pk).delete()
    start = time.perf_counter()
    run_next("long")
    seconds = time.perf_counter() - start
    job.refresh_from_db()
    if job.status != Job.Status.DONE:
        raise RuntimeError(f"the upload is {job.status}: {job.error}")
    return seconds


def _fill_year(bridge: Bridge, since: int) -> None:
    """Copy the first hour's rows to the hours that are left. They share its two files."""
    first = bridge.recordings.earliest("pk").pk
    later = {name: f"o.{name} + h * interval '1 hour'" for name in ("start", "end")}
    hours = f"generate_series({since}, {HOURS - 1}) h ON o.id = {first}"
    copy(Recording, hours, sha256="lpad(h::text, 64, '0')", **later)
    copies = f"monitoring_recording r ON r.bridge_id = {bridge.pk} AND r.sha256 < '0000001' AND"
    copy(Recording.history.model, f"{copies} o.id = {first}", id="r.id")
    copy(Tally, f"{copies} o.recording_id = {first}", recording_id="r.id")
    later = {name: f"o.{name} + r.sha256::int * 3600" for name in ("start", "end")}
    copy(Piece, f"{copies} o.recording_id = {first}", recording_id="r.id", **later)
    with connection.cursor() as cursor:
        cursor.execute("ANALYZE " + ", ".join(_sizes()))


def _sizes() -> dict[str, float]:
    tables = [model._meta.db_table for model in apps.get_app_config("monitoring").get_models()]
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT t, pg_total_relation_size(t) / 1e6 FROM unnest(%s::text[]) t", [tables]
        )
        return {name: float(size) for name, size in cursor.fetchall()}
