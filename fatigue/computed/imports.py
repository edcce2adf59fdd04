"""Reads influence lines, spectra and stress histories from users' tables."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from core.errors import InputError
from core.i18n import gettext as _
from core.tables import Column, Kind, Table, TableReader
from core.units import MPA_PER_KSI
from mechanics import histogram

# `core.tables.open_table` with its source and options given, or a TableForm's `open_table`.
Opener = Callable[..., AbstractContextManager[TableReader]]

MOST_ROWS = 5000
MOST_STRESS = 5000.0  # MPa: above any steel's strength, so the unit must be wrong

_LENGTH = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254}
_STRESS = {"MPa": 1.0, "N/mm2": 1.0, "ksi": MPA_PER_KSI, "kPa": 1e-3, "Pa": 1e-6}
_PER_LOAD = {"MPa/kN": 1.0, "MPa/MN": 1e-3, "kPa/kN": 1e-3, "ksi/kip": MPA_PER_KSI / 4.448222}
_RATIO = {"kN/kN": 1.0, "kip/kip": 1.0}
ORDINATES = {
    "moment": (("bending moment", "M", "momento"), {**_LENGTH, "kNm/kN": 1.0, "kN·m/kN": 1.0}),
    "axial": (("axial force", "normal force", "N", "normal"), _RATIO),
    "shear": (("shear force", "V", "cortante"), _RATIO),
    "stress": (("direct stress", "sigma", "σ", "tensão"), _PER_LOAD),
    "shear_stress": (("shear stress", "tau", "τ"), _PER_LOAD),
}


@dataclass(frozen=True)
class ImportedValue:
    """The imported value of a field, with notes on what was assumed or skipped."""

    value: Any
    notes: list[str]


def read_line(opener: Opener, bare: str) -> ImportedValue:
    """Read an influence line's columns by name.

    `bare`, a key of ORDINATES, says what an unnamed ordinate is.
    """
    places = ("x", "distance", "station", "chainage", "load position", "posição")
    columns = [
        Column("position", Kind.NUMBER, places, required=True, units=_LENGTH),
        Column("ordinate", Kind.NUMBER, ("y", "eta", "η", "value"), units=ORDINATES[bare][1]),
        *(Column(key, Kind.NUMBER, names, units=u) for key, (names, u) in ORDINATES.items()),
    ]
    table = _read(opener, columns, unheaded=2)
    found = [name for name in table.mapping if name != "position"]
    if not found or ("ordinate" in found and bare in found):
        text = _("%(name)s: Head each column beside the position with one of: %(names)s.")
        raise InputError(text % {"name": table.name, "names": ", ".join(ORDINATES)})
    for row in table:
        for name in found:
            if row[name] is None:
                table.reject(row.line, name, _("The ordinate is missing."))
    for before, row in pairwise(table):
        if row["position"] < before["position"]:
            table.reject(row.line, "position", _("Positions must rise from row to row."))
    table.check()
    line = {bare if name == "ordinate" else name: table[name] for name in ("position", *found)}
    return ImportedValue(line, table.notes)


def read_spectrum(opener: Opener, measure: str) -> ImportedValue:
    """Read rows of [range or amplitude, count, mean]. A heading must not contradict `measure`."""

    def stress(name: str, *aliases: str, least: float = 0) -> Column:
        return Column(name, Kind.NUMBER, aliases, units=_STRESS, minimum=least, maximum=MOST_STRESS)

    counts = ("cycles", "n", "number of cycles", "counts", "ciclos")
    columns = [
        stress("stress", "S", "sigma", "σ", "value", "tensão"),
        Column("count", Kind.NUMBER, counts, required=True, minimum=0),
        stress("mean", "mean stress", "média", least=-MOST_STRESS),
        stress("range", "stress range", "ranges", "Δσ", "delta sigma", "Δτ"),
        stress("amplitude", "stress amplitude", "amplitudes", "alternating stress"),
    ]
    table = _read(opener, columns, unheaded=3)
    found = [name for name in (measure, "stress", "range", "amplitude") if name in table.mapping]
    if not found:
        raise InputError(_("%(name)s: No column is headed range or amplitude.") % vars(table))
    column = found[0]
    if column not in (measure, "stress"):
        text = _("%(name)s: Column “%(heading)s” holds the %(found)s, but you chose %(chosen)s.")
        facts = {"heading": table.mapping[column], "found": column, "chosen": measure}
        raise InputError(text % {"name": table.name, **facts})
    for row in table:
        if row[column] is None:
            table.reject(row.line, column, _("The stress is missing."))
    table.check()
    return ImportedValue(
        [[row[column], row["count"], row["mean"] or 0.0] for row in table], table.notes
    )


def read_history(opener: Opener) -> ImportedValue:
    """Count one passage's stress history into rows of [range, count, mean].

    The residue is closed.
    """
    from mechanics import rainflow

    names = ("sigma", "σ", "S", "hot spot stress", "shear stress", "tau", "value", "tensão")
    stress = Column(
        "stress", Kind.NUMBER, names, True, _STRESS, minimum=-MOST_STRESS, maximum=MOST_STRESS
    )
    with opener([stress], positional=True) as reader:
        alone = len(reader.headings) == 1
    time = Column("time", aliases=("t", "step", "position", "tempo"))
    columns = [stress] if alone else [time, stress]
    parts = []
    with opener(columns, positional=True) as reader:
        for batch in reader.batches():
            batch.check()
            parts.append(np.array(batch["stress"]))
    cycles = rainflow.count(np.concatenate(parts), residue="closed")
    if not len(cycles):
        raise InputError(_("%(name)s: The stress never changes.") % {"name": reader.name})
    if len(cycles) > 200:
        cycles = histogram.compress(cycles)
    rows = np.column_stack((cycles.ranges, cycles.counts, cycles.means))
    return ImportedValue(rows[np.argsort(-cycles.ranges)].tolist(), reader.notes)


def _read(opener: Opener, columns: Sequence[Column], unheaded: int) -> Table:
    """Read the table.

    Without headings, only the first `unheaded` columns are known by their position.
    """
    with opener(columns) as reader:
        if reader.mapping:
            return reader.read(MOST_ROWS)
    with opener(columns[:unheaded], positional=True) as reader:
        return reader.read(MOST_ROWS)
