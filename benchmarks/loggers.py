"""A permanent logger: the cost of one more file after a year, and how many loggers a worker serves.

Run `python -m benchmarks.loggers`. It uses a SQLite database of its own and synthetic TOA5 files,
which go through the real endpoint and jobs. Times are processor time, of all threads. The year is
fabricated: one day of 144 files at 2 Hz is really sent, counted and joined, and its rows are then
copied to the other days. The files that are timed are at 100 Hz.
"""

import gzip
import os
import statistics
import tempfile
import time
from collections.abc import Callable
from copy import deepcopy
from datetime import UTC, date, datetime, timedelta
from typing import Any

from spanlife import startup

_FILE_SECONDS, _FILES_A_DAY, _DAY = 600, 144, 86400
_TIMED_FILES, _TIMED_ASSESSMENTS = 7, 3
_FIRST_DAY = datetime(2021, 1, 1, tzinfo=UTC).timestamp()
_MOST_RATIO, _MOST_MEGABYTES, _FEWEST_LOGGERS = 1.5, 80, 500


def _seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def _work(kind: str) -> None:
    """Run the queued jobs of one kind, and drop the others."""
    from core.jobs.worker import run_next
    from core.models import Job

    queued = Job.objects.filter(status=Job.Status.QUEUED)
    queued.exclude(kind=kind).delete()
    while queued.filter(kind=kind).exists():
        run_next()
        queued.exclude(kind=kind).delete()
    assert not Job.objects.filter(status=Job.Status.FAILED).exists()


class _Site:
    """A bridge with one logger, and a detail for each of its gauges."""

    def __init__(self, gauges: int) -> None:
        from django.test import Client

        from bridges.models import Bridge, Detail, Member
        from monitoring.models import Gauge, Logger, Sensor

        self.bridge = Bridge.objects.create(code=f"B{gauges}", name="B", opened=date(1970, 1, 1))
        member = Member.objects.create(bridge=self.bridge, name="Girder")
        self.logger = Logger.objects.create(
            bridge=self.bridge, name="Logger", first_seen=datetime.fromtimestamp(_FIRST_DAY, UTC)
        )
        self._channels = [f"SG{number}" for number in range(gauges)]
        for name in self._channels:
            sensor = Sensor.objects.create(bridge=self.bridge, channel=name, unit="microstrain")
            detail = Detail.objects.create(member=member, name=name, curve="en1993:71")
            Gauge.objects.create(detail=detail, sensor=sensor)
        headers = {"Authorization": f"Bearer {self.logger.token}", "Host": "localhost"}
        self._client = Client(headers=headers)

    def send(self, start: float, rate: float) -> float:
        """Post a gzipped file, and give the seconds that the web process took."""
        from monitoring.loggers.synthetic import toa5

        body = gzip.compress(toa5(self._channels, start, _FILE_SECONDS, rate), 1)
        began = time.process_time()
        answer = self._client.post(f"/api/v1/loggers/{self.logger.pk}/data/", body, "text/plain")
        assert answer.status_code == 202, answer.content
        return time.process_time() - began

    def time_files(self, start: float) -> tuple[float, float]:
        """The median seconds of receiving a file at 100 Hz, and of counting it."""
        times = [
            (self.send(start + n * _FILE_SECONDS, 100), _seconds(lambda: _work("loggers.count")))
            for n in range(_TIMED_FILES)
        ]
        assert not self.logger.recordings.exclude(status="counted").exists()
        receiving, counting = zip(*times, strict=True)
        return statistics.median(receiving), statistics.median(counting)

    def time_assessment(self) -> float:
        from bridges.inputs import mark_stale
        from bridges.models import Bridge

        def assess() -> None:
            mark_stale(Bridge.objects.filter(pk=self.bridge.pk))
            _work("fatigue.assess")

        assess()  # the first also sums the months that were fabricated
        return statistics.median(_seconds(assess) for _each in range(_TIMED_ASSESSMENTS))

    def time_joining(self) -> float:
        """The seconds of the nightly job, as if the files had come two hours ago."""
        from django.utils import timezone

        from core.jobs.queueing import enqueue

        self.logger.recordings.update(uploaded=timezone.now() - timedelta(hours=2))
        enqueue("loggers.tidy", bridge=self.bridge)
        return _seconds(lambda: _work("loggers.tidy"))


def _copy_day(day: Any, numbers: range) -> None:
    """Copy a joined recording, its rows and its row of history to the days with these numbers."""
    from django.db import transaction

    from monitoring.loggers.models import LoggerDay

    children = [list(rows.all()) for rows in (day.tallies, day.pieces, day.peaks)]
    summary = LoggerDay.objects.filter(logger=day.logger).earliest("pk")
    with transaction.atomic():
        for number in numbers:
            copy = _shifted(day, number)
            copy.sha256 = f"{number:064d}"
            for part in copy.parts:
                part.update(start=part["start"] + number * _DAY, end=part["end"] + number * _DAY)
                for note in (each for notes in part["pieces"].values() for each in notes):
                    note[0] += number * _DAY
            type(day).objects.bulk_create([copy])
            for rows in children:
                moved = [_shifted(row, number) for row in rows]
                for row in moved:
                    row.recording = copy
                type(rows[0]).objects.bulk_create(moved)
            summary.pk, summary.date = None, copy.start.date()
            summary.save()


def _shifted(row: Any, days: int) -> Any:
    fields = (field.attname for field in row._meta.concrete_fields if not field.primary_key)
    values = {name: getattr(row, name) for name in fields}
    for name in values.keys() & {"start", "end", "day", "time"}:
        values[name] += days * _DAY if isinstance(values[name], float) else timedelta(days)
    if "parts" in values:
        values["parts"] = deepcopy(values["parts"])
    return type(row)(**values)


def _copy_segments(logger: Any, days: int) -> None:
    """The notes of received rows, which are kept for 35 days."""
    from monitoring.loggers.models import Segment

    numbers = range(min(days, 35) * _FILES_A_DAY - logger.segments.count())
    Segment.objects.bulk_create(
        Segment(logger=logger, first_row=os.urandom(8).hex(), size=10**6, digest="0" * 32)
        for _number in numbers
    )


def _megabytes() -> float:
    """The size of the database, with its free pages."""
    from django.db import connection

    with connection.cursor() as cursor:
        cursor.execute("SELECT page_count * page_size FROM pragma_page_count, pragma_page_size")
        return cursor.fetchone()[0] / 1e6


def _a_year() -> None:
    site, empty = _Site(8), _megabytes()
    for number in range(_FILES_A_DAY):
        site.send(_FIRST_DAY + number * _FILE_SECONDS, 2)
    _work("loggers.count")
    site.time_joining()
    day = site.logger.recordings.get()
    assert day.joined == _FILES_A_DAY
    costs = []
    for copied in (range(1, 6), range(7, 365)):
        _copy_day(day, copied)
        _copy_segments(site.logger, copied.stop)
        assessment = site.time_assessment()
        file = sum(site.time_files(_FIRST_DAY + copied.stop * _DAY))
        joining = site.time_joining() / _TIMED_FILES
        costs.append((file, joining, assessment, file + joining + assessment / _FILES_A_DAY))
    print("8 gauges at 100 Hz, in ms                 first week   after a year   ratio")
    names = ("receiving and counting a file", "its share of joining", "an assessment", "in all")
    for name, early, late in zip(names, *costs, strict=True):
        print(f"  {name:38} {1e3 * early:11.0f} {1e3 * late:14.0f} {late / early:7.2f}")
    print(f"  In all is with one assessment a day. Its target is a ratio of {_MOST_RATIO}.")
    grown = _megabytes() - empty
    print(f"The database grew by {grown:.1f} MB in the year. The target is {_MOST_MEGABYTES} MB.")


def _a_worker() -> None:
    site = _Site(16)
    receiving, counting = site.time_files(_FIRST_DAY)
    joining, assessment = site.time_joining() / _TIMED_FILES, site.time_assessment()
    worker = counting + joining + assessment / _FILES_A_DAY
    print(
        f"16 channels at 100 Hz, a file: counting {1e3 * counting:.0f} ms, joining "
        f"{1e3 * joining:.0f} ms, receiving {1e3 * receiving:.0f} ms. "
        f"An assessment: {1e3 * assessment:.0f} ms."
    )
    print(
        f"One worker on one core keeps up with {_FILE_SECONDS / worker:.0f} loggers, or "
        f"{_FILE_SECONDS / (worker + receiving):.0f} if that core also receives. "
        f"The target is {_FEWEST_LOGGERS}."
    )


def main() -> None:
    with tempfile.TemporaryDirectory(prefix="spanlife-") as folder:
        os.environ["SPANLIFE_DATA"] = folder
        for name in ("DATABASE_URL", "REDIS_URL", "SPANLIFE_S3_BUCKET"):
            os.environ.pop(name, None)
        startup.start()
        _a_year()
        _a_worker()


if __name__ == "__main__":
    main()
