"""Synthetic logger files: code trains over a simple span, with vibration, drift and noise."""

import io
from datetime import datetime, timedelta

import numpy as np
import polars as pl
from django.core.files.base import ContentFile
from django.utils import timezone

from bridges.models import Detail
from mechanics.arrays import Floats
from monitoring.counting.gauges import set_gauges
from monitoring.models import Sensor
from monitoring.upload import intake
from traffic import catalogue

_RATE = 25  # Hz
_CHANNEL = "SG1"


def add_passages(detail: Detail, span: float) -> None:
    """Add triggered recordings: a file for each of eight trains."""
    random = _gauge(detail)
    for number in range(1, 9):
        strain = _passage(f"en1991:train-{number}", span, 205, random)
        _upload(detail, f"synthetic-train-{number}.csv", strain, _days_ago(30, number), random, 1)


def add_hours(detail: Detail, span: float) -> None:
    """Add continuous recordings: six hourly files, with a train in each."""
    random = _gauge(detail)
    for hour, number in enumerate((5, 11, 6, 12, 6, 11)):
        strain = 6 * np.sin((hour + np.arange(3600 * _RATE) / (3600 * _RATE)) / 4)
        train = _passage(f"en1991:train-{number}", span, 235, random)
        start = int(random.integers(len(strain) - len(train)))
        strain[start : start + len(train)] += train
        _upload(detail, f"synthetic-hour-{hour + 1}.csv", strain, _days_ago(12, hour), random)


def _gauge(detail: Detail) -> np.random.Generator:
    sensor = Sensor.objects.create(
        bridge=detail.bridge, channel=_CHANNEL, unit="microstrain", location="Synthetic gauge"
    )
    set_gauges(detail, [(sensor, 1.0)])
    return np.random.default_rng(805)


def _days_ago(days: int, hour: int) -> datetime:
    midnight = timezone.now().replace(hour=0, minute=0, second=0, microsecond=0)
    return midnight + timedelta(days=-days, hours=8 + hour)


def _passage(key: str, span: float, microstrain: float, random: np.random.Generator) -> Floats:
    """Compute the strain at midspan, scaled to `microstrain` under 80 kN/m on the whole span."""
    train = catalogue.get(key)
    speed = (train.speed or 80) / 3.6
    seconds = np.arange(-3, (train.axles.length + span) / speed + 3, 1 / _RATE)
    places = speed * seconds[:, None] - np.asarray(train.axles.positions)
    moment = np.interp(places, [0, span / 2, span], [0, span / 4, 0]) @ train.axles.loads
    vibration = 1 + 0.04 * np.sin(2 * np.pi * 4.3 * seconds + random.uniform(0, 6))
    return microstrain * moment / (80 * span**2 / 8) * vibration


def _upload(
    detail: Detail,
    name: str,
    strain: Floats,
    start: datetime,
    random: np.random.Generator,
    passages: int | None = None,
) -> None:
    ticks = np.arange(len(strain)) * np.timedelta64(1000 // _RATE, "ms")
    columns = {
        "Time": np.datetime64(start.replace(tzinfo=None), "ms") + ticks,
        f"{_CHANNEL} (um/m)": strain + random.normal(0, 0.6, len(strain)),
    }
    text = io.BytesIO()
    pl.DataFrame(columns).write_csv(text, float_precision=2, datetime_format="%FT%T%.3fZ")
    recording, _is_new = intake.keep(detail.bridge, ContentFile(text.getvalue(), name))
    intake.queue(recording, passages=passages)
