"""Synthetic logger files, and their damage by an independent count."""

import numpy as np
import rainflow
from django.core.files.uploadedfile import SimpleUploadedFile

from core.notices import sentences
from mechanics.cycles import Cycles
from monitoring.counting.gauges import set_gauges
from monitoring.models import Sensor
from monitoring.spectra.measured_cycles import measured

MIDNIGHT = np.datetime64("2024-03-15T00:00:00")


def stress(samples, seed=0):
    """Traffic on a slow swing, which only chained residues count in full."""
    swing = 60 * np.sin(np.linspace(0, 2 * np.pi, samples))
    return (swing + np.random.default_rng(seed).normal(0, 8, samples)).round(3)


def csv(columns, start=0, step=10):
    """Rows from `start` seconds after MIDNIGHT."""
    table = np.column_stack(list(columns.values()))
    times = MIDNIGHT + start + step * np.arange(len(table))
    rows = (",".join([str(t), *map(str, row)]) for t, row in zip(times, table, strict=True))
    return "\n".join([",".join(["time", *columns]), *rows, ""]).encode()


def named(content, name="log.csv"):
    return SimpleUploadedFile(name, content)


def post(api, bridge, content, name="log.csv", **fields):
    data = {"bridge": bridge.pk, "file": named(content, name), **fields}
    response = api.post("/api/v1/recordings/", data, format="multipart")
    assert response.status_code == 202, response.data
    return response.data


def fetch(api, posted):
    return api.get(f"/api/v1/recordings/{posted['id']}/").data


def gauge(detail, channel="G", factor=1.0, unit="MPa", **settings):
    sensor = Sensor.objects.create(bridge=detail.bridge, channel=channel, unit=unit, **settings)
    set_gauges(detail, [*((g.sensor, g.factor) for g in detail.gauges.all()), (sensor, factor)])
    return sensor


def cubed(series):
    """Σ n·range³ by the `rainflow` package."""
    return sum(count * size**3 for size, count in rainflow.count_cycles(series))


def stored(detail):
    """Σ n·range³, seconds and passages, as the ledger gets them."""
    pieces = measured([detail])[detail.pk].pieces
    cycles = Cycles.join(piece.cycles for piece in pieces)
    damage = float((cycles.counts * cycles.ranges**3).sum())
    return damage, sum(p.seconds for p in pieces), sum(p.passages for p in pieces)


def warnings(detail):
    return sentences(measured([detail])[detail.pk].warnings)
