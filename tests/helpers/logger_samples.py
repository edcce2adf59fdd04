"""Writes synthetic logger files, and reads any file whole."""

import json
import struct
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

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


def tob1(fields, rows, start="2025-03-01 12:00", step=0.01):
    """`fields` are (name, unit, type, struct code); each row has a value for each of them."""
    timing = [("SECONDS", "SECONDS", "ULONG"), ("NANOSECONDS", "NANOSECONDS", "ULONG")]
    listed = [*timing, ("RECORD", "RN", "ULONG"), *(field[:3] for field in fields)]
    names, units, types = zip(*listed, strict=True)
    lines = [("TOB1", "Span2", "CR6", "1", "CR6.Std.12", "CPU:a.CR6", "2", "Fast"), names, units]
    lines += [["", "", "", *["Smp"] * len(fields)], types]
    data = "".join(",".join(f'"{cell}"' for cell in line) + "\r\n" for line in lines).encode()
    first = int((utc(start) - utc("1990-01-01")).total_seconds())
    for number, row in enumerate(rows):
        seconds, nanoseconds = divmod(round(number * step * 1e9), 10**9)
        data += struct.pack("<III", first + seconds, nanoseconds, number)
        data += b"".join(struct.pack(f[3], value) for f, value in zip(fields, row, strict=True))
    return data


def csijson(fields, rows, start="2025-03-01 12:00", step=0.01, **style):
    """`fields` are (name, unit); `style` goes to json.dumps."""
    head = {
        "signature": 1,
        "environment": {"station_name": "Span2", "table_name": "Fast"},
        "fields": [{"name": name, "units": unit, "process": "Smp"} for name, unit in fields],
    }
    times = (utc(start) + timedelta(seconds=number * step) for number in range(len(rows)))
    data = [
        {"time": time.replace(tzinfo=None).isoformat(), "no": number, "vals": list(row)}
        for number, (time, row) in enumerate(zip(times, rows, strict=True))
    ]
    return json.dumps({"head": head, "data": data}, **style).encode()
