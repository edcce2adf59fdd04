"""Writes synthetic logger files, and reads any file whole."""

import struct
from dataclasses import dataclass
from datetime import UTC, datetime

import numpy as np

from monitoring.readers import Layout, ReadOptions, open_files


@dataclass
class Whole:
    layout: Layout
    times: dict
    values: dict
    notes: str

    @property
    def channels(self):
        return [(channel.name, channel.unit) for channel in self.layout.channels]

    @property
    def rates(self):
        return [channel.rate for channel in self.layout.channels]

    @property
    def first(self):
        """The values of the first channel, None where invalid."""
        return [None if np.isnan(value) else value for value in next(iter(self.values.values()))]

    @property
    def elapsed(self):
        times = next(iter(self.times.values()))
        return np.round(times - times[0], 6).tolist()


def read_whole(path, **options):
    (file,) = open_files(path, ReadOptions(**options))
    blocks = list(file.blocks())
    times, values = {}, {}
    for channel in file.layout.channels:
        own = [block for block in blocks if channel.column in block.values]
        values[channel.name] = np.concatenate([block.values[channel.column] for block in own])
        if own[0].times is not None:
            times[channel.name] = np.concatenate([block.times for block in own])
    notes = [*file.layout.notes, *(note for block in blocks for note in block.notes)]
    return Whole(file.layout, times, values, " ".join(notes))


def utc(text):
    return datetime.fromisoformat(text).replace(tzinfo=UTC)


def catman_binary(channels, storage=0):
    """`channels` are (name, unit, step in ms, values); all start at noon on 1 March 2025."""

    def text(value):
        return struct.pack("<H", len(value)) + value.encode("cp1252")

    headers = data = b""
    for name, unit, step, values in channels:
        extended = struct.pack("<dd", 45717.5, step).ljust(140, b"\0") + bytes([storage]) + bytes(7)
        headers += struct.pack("<hI", 0, len(values)) + text(name) + text(unit) + text("")
        headers += struct.pack("<hhdI", 0, 8, 45717.6, len(extended)) + extended
        headers += bytes(5) + text("") + bytes(4)
        values = np.asarray(values, float)
        if storage == 2:
            data += struct.pack("<dd", values.min(), values.max())
            values = np.round((values - values.min()) / np.ptp(values) * 32767)
        data += values.astype(("<f8", "<f4", "<u2")[storage]).tobytes()
    middle = text("") * 33 + struct.pack("<H", len(channels)) + bytes(8 + 4 * len(channels))
    return struct.pack("<hI", 5012, 6 + len(middle + headers)) + middle + headers + data
