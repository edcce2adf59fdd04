"""Interpret a Campbell Scientific table, whether it was stored as TOA5, TOB1 or CSIJSON."""

import re
from collections.abc import Sequence
from dataclasses import replace

from core.errors import InputError
from core.i18n import gettext as _
from monitoring.readers.base import Caveat, LoggerFile
from monitoring.readers.columns import ColumnRoles
from monitoring.readers.histogram import Bins, HistogramFile
from monitoring.readers.numbers import NumberStyle
from monitoring.readers.signal_file import OpenedTable, SignalFile

# Rainflow, histograms of values, level crossings and spectra: arrays that are not signals.
_ARRAY = re.compile(r"(?:^|_)(RFH|Hst|H4D|LCr|FFT)(?:$|[,;(])")


def open_table(opened: OpenedTable, processing: Sequence[str]) -> LoggerFile:
    """Open a table as signals or rainflow histograms. `processing` has "Smp" or such by column."""
    table, options = opened.table, opened.options
    names, units = table.names, table.units
    columns = ColumnRoles(table, options)
    arrays = {
        column: match[1]
        for column, (own, how) in enumerate(zip(names, processing, strict=True), start=1)
        if (match := _ARRAY.search(how) or _ARRAY.search(own))
    }
    rainflow = [column for column, kind in arrays.items() if kind == "RFH"]
    if rainflow and options.content != "signal":
        note = Caveat(
            _(
                "Cycles were put at the middle of their bin. The bins follow from the limits in "
                "the header; check them against the logger's program."
            )
        )
        bins = _rainflow_bins(rainflow, names, units, processing)
        return HistogramFile(replace(opened, notes=(*opened.notes, note)), bins, columns.clock())
    clocks = {column: clock for column, clock in columns.clocks().items() if column not in arrays}
    notes = [*opened.notes, *columns.notes]
    if arrays:
        notes.append(_("%d columns of histograms or spectra were left out.") % len(arrays))
    if any(re.match("Avg|Min|Max|Std|Tot", processing[column - 1]) for column in clocks):
        notes.append(
            Caveat(_("Some channels are averages or extremes of an interval, which hide cycles."))
        )
    return SignalFile(replace(opened, notes=tuple(notes)), clocks)


def _rainflow_bins(
    columns: list[int], names: Sequence[str], units: Sequence[str], processing: Sequence[str]
) -> list[Bins]:
    """Fields are named "X_RFH(mean bin, range bin)". Both kinds of bin divide the input's span."""
    fields: dict[str, dict[int, tuple[int, int]]] = {}
    for column in columns:
        match = re.fullmatch(r"(.*?)(?:_RFH)?\((?:(\d{1,9}),)?(\d{1,9})\)", names[column - 1])
        if not match:
            raise InputError(_("“%s” does not say which rainflow bin it is.") % names[column - 1])
        fields.setdefault(match[1], {})[column] = (int(match[2] or 1), int(match[3]))
    found = []
    for name, places in fields.items():
        first = next(iter(places))
        rows, width, low, high = _rainflow_limits(name, processing[first - 1], len(places))
        cells = [divmod(index, width) for index in range(len(places))]
        ranges = [(across + 0.5) * (high - low) / width for _down, across in cells]
        means = [low + (down + 0.5) * (high - low) / rows for down, _across in cells]
        if {max(place[1] for place in places.values())} - {width, len(places)}:
            raise _no_limits(name)
        found.append(Bins(name, units[first - 1], list(places), ranges, means, overflow=7999))
    return found


def _rainflow_limits(name: str, processing: str, count: int) -> tuple[int, int, float, float]:
    """The Rainflow instruction's mean bins, range bins, and lower and upper limit."""
    stated = [NumberStyle().one(part) or 0.0 for part in re.split("[,;]", processing)[1:5]]
    if len(stated) < 4 or stated[0] * stated[1] != count or stated[0] < 1 or stated[2] >= stated[3]:
        raise _no_limits(name)
    return int(stated[0]), int(stated[1]), stated[2], stated[3]


def _no_limits(name: str) -> InputError:
    return InputError(
        _(
            "%s is a rainflow histogram whose bin limits the header does not give. On line 4, "
            "write “RFH,mean bins,range bins,lower limit,upper limit” in its first column."
        )
        % name
    )
