"""Synthetic Campbell tables, as a header and a list of rows, with a sample each second."""

import json
import struct

import numpy as np

from tests.monitoring.loggers import MIDNIGHT


def _times(values, start):
    return MIDNIGHT + start + np.arange(len(values))


def toa5(columns, start=0, table="Fast"):
    cells = [
        ["TOA5", "B1", "CR1000X", "1", "Std", "p.cr1", "1", table],
        ["TIMESTAMP", "RECORD", *columns],
        ["TS", "RN", *["MPa"] * len(columns)],
        ["", "", *["Smp"] * len(columns)],
    ]
    header = "".join(",".join(f'"{cell}"' for cell in line) + "\r\n" for line in cells)
    values = np.column_stack(list(columns.values()))
    rows = [
        f'"{str(time).replace("T", " ")}",{start + at},{",".join(f"{v:.3f}" for v in row)}\r\n'
        for at, (time, row) in enumerate(zip(_times(values, start), values, strict=True))
    ]
    return header.encode(), [row.encode() for row in rows]


def csv(columns, start=0):
    (name, values), *_others = columns.items()
    rows = [f"{t},{v:.3f}\n".encode() for t, v in zip(_times(values, start), values, strict=True)]
    return f"time,{name}\n".encode(), rows


def tob1(columns, start=0):
    (name, values), *_others = columns.items()
    header = (
        '"TOB1","B1","CR1000X","1","Std","p.cr1","1","Fast"\r\n'
        f'"SECONDS","NANOSECONDS","RECORD","{name}"\r\n"SECONDS","NANOSECONDS","RN","MPa"\r\n'
        '"","","","Smp"\r\n"ULONG","ULONG","ULONG","IEEE8"\r\n'
    )
    seconds = (_times(values, start) - np.datetime64("1990-01-01")).astype(int)
    rows = enumerate(zip(seconds, values, strict=True))
    return header.encode(), [struct.pack("<IIId", s, 0, at, v) for at, (s, v) in rows]


def csijson(columns, start=0):
    """Every row ends with a comma, as in a document that is still open."""
    (name, values), *_others = columns.items()
    field = {"name": name, "type": "xsd:float", "units": "MPa", "process": "Smp"}
    head = {"signature": 1, "environment": {"table_name": "Fast"}, "fields": [field]}
    records = enumerate(zip(_times(values, start), values.tolist(), strict=True))
    rows = [json.dumps({"time": str(t), "no": at, "vals": [v]}) + "," for at, (t, v) in records]
    return f'{{"head":{json.dumps(head)},"data":['.encode(), [row.encode() for row in rows]


def file(table, start=0, end=None, header=True):
    return (table[0] if header else b"") + b"".join(table[1][start:end])
