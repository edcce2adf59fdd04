"""The heading and the first rows of one column, from which its role is found."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl

from core import units
from core.units import time_unit
from mechanics.arrays import Floats
from monitoring.readers.numbers import NumberStyle
from monitoring.readers.stated_zones import without_zone
from monitoring.readers.structure import COUNTER_NAME, TIME_NAME


@dataclass(frozen=True, eq=False)
class SampledColumn:
    """`number` counts from 1, and `kind` is what `structure.kind_of` says of most cells."""

    number: int
    name: str
    unit: str
    kind: str
    cells: list[str]
    style: NumberStyle

    @cached_property
    def by_row(self) -> Floats:
        """The number in each row, or NaN."""
        return self.style.parse(pl.Series(self.cells, dtype=pl.String))[0].to_numpy()

    @cached_property
    def values(self) -> Floats:
        """The valid numbers."""
        return self.by_row[np.isfinite(self.by_row)]

    @cached_property
    def plain_name(self) -> str:
        """The name without a time zone that it states."""
        return without_zone(self.name)

    @property
    def is_whole(self) -> bool:
        return not (self.values % 1).any()

    @property
    def is_constant(self) -> bool:
        return len(set(self.values)) == 1

    @property
    def is_rising(self) -> bool:
        return len(self.values) > 2 and bool((np.diff(self.values) > 0).all())

    @property
    def is_midnight(self) -> bool:
        """Whether a column of dates with times holds only dates, as spreadsheets write them."""
        return all(re.search(r"[ T]00:00(:00(\.0+)?)?$|^$", cell) for cell in self.cells)

    @property
    def is_counter(self) -> bool:
        """Whether the column is named as a number of the row, and counts up by one."""
        steps = np.diff(self.values) if COUNTER_NAME.fullmatch(self.name) else ()
        return bool(len(steps) and np.median(steps) == 1)

    @property
    def stated_time_unit(self) -> str | None:
        named = TIME_NAME.fullmatch(self.plain_name)
        in_name = (named and named["unit"]) or self.plain_name
        return time_unit(self.unit) or time_unit(in_name)

    @cached_property
    def is_numeric_time(self) -> bool:
        """Whether the column holds numbers and is headed as a time."""
        name, unit = self.plain_name, self.unit
        if self.kind != "number" or units.parse(unit):
            return False
        is_in_time = time_unit(unit) is not None
        if re.fullmatch(r"(?i)ts?([ _]\d+)?", name) and not is_in_time:
            # T is as often a temperature.
            return unit in ("", "-") and bool((np.diff(self.values) > 0).all())
        if TIME_NAME.fullmatch(name):
            return True
        return is_in_time and (self.number == 1 or bool(re.search(r"(?i)time|zeit", name)))
