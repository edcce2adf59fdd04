"""Synthetic logger files, for the demo and the benchmarks: passing trains on noise."""

import io
import tempfile
from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path

import numpy as np

from monitoring.loggers import receiving
from monitoring.models import Logger

_DEMO_RATE = 2.0  # Hz
_HEADWAY = 600.0  # seconds between trains
_BOGIES = 12


def toa5(
    channels: Sequence[str], start: float, seconds: float, rate: float, largest: float = 240.0
) -> bytes:
    """A Campbell TOA5 file from `start`, in seconds since 1970, with a train every ten minutes.

    The trains' peaks are up to `largest` microstrain. The same start gives the same file.
    """
    import polars as pl  # slow to import

    random = np.random.default_rng(int(start))
    elapsed = np.arange(round(seconds * rate)) / rate
    strain = np.zeros(len(elapsed))
    for number, arrival in enumerate(np.arange(min(seconds, _HEADWAY) / 3, seconds, _HEADWAY)):
        phase = ((elapsed - arrival) / 30).clip(0, 1)
        shape = np.sin(np.pi * phase) ** 0.5 * (0.8 + 0.2 * np.cos(2 * np.pi * _BOGIES * phase))
        strain += shape * largest * (random.uniform(0.6, 1) if number else 1)
    times = np.datetime64(round(start * 1000), "ms") + (elapsed * 1000).round().astype("m8[ms]")
    readings = {
        name: strain / (1 + 0.1 * at) + random.normal(0, 0.6, len(strain))
        for at, name in enumerate(channels)
    }
    lines = [
        ["TOA5", "Synthetic", "CR1000X", "0", "0", "synthetic", "0", "Strain"],
        ["TIMESTAMP", *channels],
        ["TS", *["microstrain"] * len(channels)],
        ["", *["Smp"] * len(channels)],
    ]
    text = io.BytesIO()
    text.writelines((",".join(f'"{cell}"' for cell in line) + "\n").encode() for line in lines)
    table = pl.DataFrame({"TIMESTAMP": times, **readings})
    table.write_csv(text, include_header=False, float_precision=2, datetime_format="%F %T%.3f")
    return text.getvalue()


def send(logger: Logger, start: float, largest: float = 240.0) -> None:
    """Deliver the synthetic file of one period."""
    channels = [sensor.channel for sensor in logger.sensors.all()]
    content = toa5(channels, start, logger.period_minutes * 60, _DEMO_RATE, largest)
    with tempfile.TemporaryDirectory(prefix="spanlife-") as folder:
        (path := Path(folder) / "file").write_bytes(content)
        receiving.receive(
            logger, path, f"synthetic-{datetime.fromtimestamp(start, UTC):%F-%H%M}.dat"
        )


def send_due(logger: Logger, now: datetime) -> None:
    """Keep a logger of the demo up, by sending its last whole period if that has not come."""
    period = logger.period_minutes * 60
    end = now.timestamp() // period * period
    is_due = logger.last_data is None or logger.last_data.timestamp() < end
    if is_due and logger.bridge.synthetic and 60 <= period <= 86400:
        send(logger, end - period)
