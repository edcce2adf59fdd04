"""Match HBM catman's measured channels to its time channels, for text and binary files."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from core.units import SECONDS, time_unit
from monitoring.readers.table import LoggerTable
from monitoring.readers.timing import Clock


@dataclass(frozen=True)
class ChannelTiming:
    """The start and the step that a channel's header states."""

    start: float | None
    step: float | None
    length: int = 0
    precision: float = 0.0  # of its values, should it be a time channel


def assign_clocks(table: LoggerTable, timings: Sequence[ChannelTiming]) -> dict[int, Clock]:
    """The clock of each measured channel. Devices that ran in step share one."""
    columns = range(1, len(timings) + 1)
    times = [
        column
        for column in columns
        if time_unit(table.units[column - 1])
        and (column == 1 or re.search(r"(?i)time|zeit|temps|tempo|tid", table.names[column - 1]))
    ]
    clocks: dict[int, Clock] = {}
    for column in (column for column in columns if column not in times):
        own = timings[column - 1]
        step = _exact(own.step)
        mates = [
            time
            for time in times
            if timings[time - 1].length == own.length
            and (not step or _exact(timings[time - 1].step) == step)
        ]
        origin, dated = own.start or 0.0, own.start is not None
        if not mates:
            clocks[column] = Clock(step=step, origin=origin, dated=dated)
            continue
        time = (
            mates[0] if step else max((mate for mate in mates if mate < column), default=mates[0])
        )
        clocks[column] = Clock(
            "rounded" if step else "number",
            (time,),
            step,
            origin,
            dated,
            scale=SECONDS[time_unit(table.units[time - 1]) or "s"],
            precision=timings[time - 1].precision,
        )
    return clocks


def _exact(step: float | None) -> float | None:
    """Undo the rounding of a step: 3.333 ms stands for 300 Hz."""
    if not step or not 1e-9 < step < 1e9:
        return None
    rate = round(1 / step)
    return 1 / rate if abs(rate * step - 1) < 1e-3 else float(f"{step:.6g}")
