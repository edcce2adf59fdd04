"""HBM catman's ASCII export with its header of channel information."""

import re
from dataclasses import replace

from core.errors import InputError
from core.i18n import gettext as _
from core.units import SECONDS, time_unit
from monitoring.readers.base import LoggerFile
from monitoring.readers.catman import ChannelTiming, assign_clocks
from monitoring.readers.delimited import TextTable
from monitoring.readers.numbers import is_missing, is_number
from monitoring.readers.options import ReadOptions
from monitoring.readers.signal_file import SignalFile
from monitoring.readers.splitting import split_line
from monitoring.readers.structure import Structure
from monitoring.readers.text import TextFile
from monitoring.readers.timing import header_time
from monitoring.readers.zones import zone_notes

_TIME_PRECISION = 0.011  # the export may round its time columns to 0.01 s


def recognises(text: TextFile) -> bool:
    return text.head[0].lstrip('"').startswith("HBM_CATMAN_DATAFILE")


def read(name: str, text: TextFile, options: ReadOptions) -> LoggerFile:
    structure = _structure(text.head, options)
    separator = structure.separator
    header = text.head[structure.header_line : structure.data_line - 1]
    information = [split_line(line, separator) for line in header]
    starts, steps = (_stated(information, key, len(structure.names)) for key in ("T0", "dt"))
    table = TextTable(text, structure, options.decimal or _decimal(text.head, structure))
    origins = {cell: header_time(cell, options) for cell in set(starts)}
    timings = [
        ChannelTiming(origins[start], _seconds(step), precision=_TIME_PRECISION)
        for start, step in zip(starts, steps, strict=True)
    ]
    opened = table.opened(name, "HBM catman ASCII", options)
    if any(origins.values()):
        opened = replace(opened, notes=(*opened.notes, *zone_notes(options.time_zone)))
    return SignalFile(opened, assign_clocks(table, timings))


def _structure(head: list[str], options: ReadOptions) -> Structure:
    keys = [
        at
        for at, line in enumerate(head[:50])
        if re.match('"?(CHANNELS|SEPARATOR|MAXLINES):', line)
    ]
    names_at = next(
        (
            at
            for at in range(max(keys, default=len(head)) + 1, len(head) - 1)
            if head[at].strip('\t;," ')
        ),
        None,
    )
    if names_at is None:
        raise InputError(_("The catman header has no line of channel names."))
    # The declared separator is out of date once a spreadsheet has saved the file.
    separator = options.separator or max("\t;,", key=head[names_at + 1].count)
    names = split_line(head[names_at].rstrip(separator), separator)
    units = (split_line(head[names_at + 1], separator) + [""] * len(names))[: len(names)]
    rows = {at: split_line(head[at], separator) for at in range(names_at + 2, min(len(head), 200))}
    data_at = next((at for at, cells in rows.items() if _is_data(cells)), len(head))
    return Structure(separator, names, units, names_at + 1, data_at + 1)


def _is_data(cells: list[str]) -> bool:
    numbers = sum(map(is_number, cells))
    return numbers > 0 and 2 * (numbers + sum(map(is_missing, cells))) >= len(cells)


def _decimal(head: list[str], structure: Structure) -> str | None:
    """Find the decimal mark. catman never groups thousands, so it is the mark that occurs."""
    rows = "".join(head[structure.data_line - 1 :]).replace(structure.separator, " ")
    marks = [mark for mark in ".," if mark in rows]
    return marks[0] if len(marks) == 1 else None


def _stated(information: list[list[str]], key: str, width: int) -> list[str]:
    row = next((row for row in information if re.match(rf"{key} ?=", row[0])), [])
    return [cell.partition("=")[2].strip() for cell in (row + [""] * width)[:width]]


def _seconds(step: str) -> float | None:
    match = re.fullmatch(r"(\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?) ?(\S+)", step)
    unit = match and time_unit(match[2])
    return float(match[1].replace(",", ".")) * SECONDS[unit] if match and unit else None
