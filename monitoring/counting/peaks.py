"""Turn the daily extremes of a recording's files into rows."""

from collections.abc import Mapping, Sequence
from datetime import UTC, datetime

from mechanics import rainflow
from mechanics.cycles import Cycles
from mechanics.signal.extremes import Extremes
from mechanics.signal.pieces import CountedPiece
from monitoring.models import Peak, Recording
from monitoring.signals.counting_setup import Recipe
from monitoring.signals.file_result import FileCount

_DAY = 86400.0


class Peaks:
    """One unsaved row for each sensor or detail and day. A histogram gives only a range."""

    def __init__(self, recording: Recording) -> None:
        self._recording = recording
        self.rows: dict[tuple[str, int, int], Peak] = {}

    def add(self, recipe: Recipe, result: FileCount) -> None:
        for sensor in recipe.sensors:
            if channel := result.channels.get(sensor.channel):
                self._add_ranges("sensor_id", sensor.id, channel.largest_ranges)
                for day, found in channel.extremes.items():
                    self._merge("sensor_id", sensor.id, day, found, day in channel.dead_days)
        for detail in recipe.details:
            if count := result.details.get(detail.id):
                self._add_ranges("detail_id", detail.id, count.largest_ranges)
                gauges = [result.channels[n] for n in detail.factors if n in result.channels]
                for day, found in count.extremes.items():
                    dead = any(day in gauge.dead_days for gauge in gauges)
                    row = self._merge("detail_id", detail.id, day, found, dead)
                    _add_cycles(row, [each for each in count.pieces if each.start // _DAY == day])

    def _add_ranges(self, field: str, pk: int, ranges: Mapping[float, float]) -> None:
        """Keep each day's largest range of a histogram, at the start of its period."""
        for start, largest in ranges.items():
            key = (f"{field} of a histogram", pk, int(start // _DAY))
            known = self.rows[key].max_range if key in self.rows else None
            if largest > (known or 0.0):
                time = datetime.fromtimestamp(start, UTC)
                row = Peak(recording=self._recording, day=time.date(), time=time, **{field: pk})
                row.max_range, row.dead = largest, False
                self.rows[key] = row

    def _merge(self, field: str, pk: int, day: int, found: Extremes, dead: bool) -> Peak:
        time = datetime.fromtimestamp(found.event_at, UTC)
        new = Peak(recording=self._recording, day=time.date(), time=time, dead=False, **{field: pk})
        row = self.rows.setdefault((field, pk, day), new)
        row.dead |= dead
        if found.samples:
            highest, lowest = found.highest, found.lowest
            if row.highest is not None and row.lowest is not None:
                if highest - lowest > row.highest - row.lowest:
                    row.time = time
                highest, lowest = max(highest, row.highest), min(lowest, row.lowest)
            else:
                row.time = time
            row.highest, row.lowest = highest, lowest
            row.peak, row.max_range = max(highest, -lowest), highest - lowest
        return row


def _add_cycles(row: Peak, pieces: Sequence[CountedPiece]) -> None:
    for piece in pieces:
        cycles = Cycles.join([piece.cycles, rainflow.count(piece.residue, residue="half")])
        row.seconds += piece.seconds
        row.cubed_ranges += float(cycles.counts @ cycles.ranges**3)
