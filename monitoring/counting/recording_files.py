"""Read and count one recording, which may be an archive of many files."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from core.errors import InputError
from core.notices import Notice
from mechanics import rainflow
from mechanics.arrays import Floats
from mechanics.cycles import Cycles
from mechanics.signal.pieces import CountedPiece
from monitoring.counting import clock_conflicts, cycle_files, filter_states
from monitoring.counting.histogram_files import count_histograms
from monitoring.counting.instrumentation import Instrumentation
from monitoring.counting.peaks import Peaks
from monitoring.counting.sample_files import count_signal
from monitoring.models import Piece, Recording, Tally
from monitoring.notices import LOOKS_TRIGGERED, NO_SENSOR, OVERLAP, SHARED_CHANNEL, UNDATED, UNUSED
from monitoring.readers import Layout, LoggerFile
from monitoring.readers.base import Caveat
from monitoring.signals.counting_setup import Recipe
from monitoring.signals.file_result import CAVEAT, ROWS_NOTE, DetailCount, FileCount, Span, part_of

_MOST_ALIKE = 3
_MOST_ROWS_NOTES = 10
_MOST_NAMES = 20
_UNCOUNTED = dict.fromkeys(
    (
        "sensor",
        "sensor_unit",
        "samples",
        "cycles",
        "max_range",
        "max_reading_range",
        "largest_share",
    )
)
_SAME_PASSAGE = 60.0  # seconds between two pieces that midnight has cut apart
_WHOLE = 0.99  # a few invalid samples lose no passage


@dataclass
class _Counted:
    """One detail's part of the recording so far."""

    tally: Tally
    pieces: list[Piece] = field(default_factory=list)
    samples: list[float] = field(default_factory=list)
    share_of: float = 0.0


class Reading:
    """Counts a recording without writing to the database.

    `taken` gives the time that older recordings cover, by detail.
    """

    def __init__(
        self, recording: Recording, setup: Instrumentation, taken: Mapping[int, Sequence[Span]]
    ) -> None:
        self._recording, self._setup = recording, setup
        self._taken = defaultdict(list, {detail: list(spans) for detail, spans in taken.items()})
        # Undated files lie end to end from the midnight before their upload.
        self._origin = recording.uploaded.timestamp() // 86400 * 86400
        self._details: dict[int, _Counted] = {}
        self.cycles = cycle_files.CycleFileWriter()
        self.channels: dict[str, dict[str, Any]] = {}
        self.parts: list[dict[str, Any]] = []
        self.warnings: list[Notice] = []
        self.peaks = Peaks(recording)
        self.filter_states: dict[str, filter_states.States] = {}
        self.conflict: Notice | None = None  # see `clock_conflicts`
        self._filtered_until = -math.inf

    def read(self, files: Iterable[LoggerFile], progress: Callable[[float], None]) -> None:
        """Read and count the files.

        Raises InputError if one is unreadable, or if none has a sensor's channel.
        """
        for index, file in enumerate(files):
            # An archive's length is not known ahead, so each file fills a share of what is left.
            alone = "/" not in file.layout.name
            done, upto = (0, 1) if alone else (index / (index + 10), (index + 1) / (index + 11))
            self._read_file(file, index, part_of(progress, done, upto))
        if not self.parts:
            names = ", ".join(list(self.channels)[:_MOST_NAMES])
            raise InputError(
                _("No sensor of this bridge matches %(file)s. Its channels are: %(names)s.")
                % {"file": self._recording.name, "names": names}
            )
        if not self._details and any(c["cycles"] is not None for c in self.channels.values()):
            self.warnings.append(UNUSED())
        tallies = [counted.tally for counted in self._details.values()]
        span = min(p["start"] for p in self.parts), max(p["end"] for p in self.parts)
        self.conflict = clock_conflicts.find(self._recording, span, tallies)
        if self.conflict:
            for listed in (self.warnings, *(t.warnings for t in tallies if t.overlapped_seconds)):
                listed.append(self.conflict)

    def rows(self) -> Iterator[tuple[Tally, list[Piece]]]:
        """Return the rows to store for each detail."""
        for counted in self._details.values():
            if self._recording.passages and (kept := sum(counted.samples)):
                whole = kept if kept > _WHOLE * counted.share_of else counted.share_of
                for piece, samples in zip(counted.pieces, counted.samples, strict=True):
                    piece.passages = self._recording.passages * samples / whole
            if counted.tally.overlapped_seconds >= 1:
                counted.tally.warnings.append(OVERLAP(length=counted.tally.overlapped_seconds))
            yield counted.tally, counted.pieces

    def _read_file(self, file: LoggerFile, index: int, progress: Callable[[float], None]) -> None:
        layout = file.layout
        recipe = self._setup.recipe(self._recording, layout.dated)
        for channel in layout.channels:
            entry = {"name": channel.name, "unit": channel.unit, "rate": channel.rate}
            self.channels.setdefault(channel.name, {**entry, **_UNCOUNTED, "warnings": []})
        if not recipe.match(layout):
            self._warn(self.warnings, layout, [NO_SENSOR()])
            return
        if self._recording.logger_id and not layout.dated:
            text = _(
                "%s has no dates. A logger's files need them, so that each sample counts once."
            )
            raise InputError(text % layout.name)
        result = self._count(file, recipe, progress)
        start, end = min(s for s, _e in result.spans), max(e for _s, e in result.spans)
        self.parts.append(
            {"index": index, "name": layout.name, "format": layout.format, "dated": layout.dated}
            | {"start": start, "end": end, "in_order": not result.runs_backwards}
            | {"origin": self._origin, "is_histogram": layout.is_histogram, "notes": layout.notes}
            | {"pieces": {}}
            | ({"decimal": layout.shown_decimal} if layout.shown_decimal else {})
        )
        if not layout.dated:
            self._origin = math.ceil(end / 60) * 60
        about_file = self._file_warnings(layout, result, start)
        if shared := self._setup.shared_channels(self._recording) & set(recipe.match(layout)):
            about_file.append(SHARED_CHANNEL(channels=sorted(shared)))
        self.peaks.add(recipe, result)
        self._keep_filter_states(recipe, result, end)
        self._warn(self.warnings, layout, about_file)
        self._add_channels(layout, recipe, result)
        for detail in recipe.details:
            if counted := result.details.get(detail.id):
                gauges = [(name, result.channels.get(name)) for name in detail.factors]
                faults = [w.about(n) for n, count in gauges if count for w in count.remaining]
                self._add_detail(detail.id, layout, counted, [*faults, *about_file])

    def _count(
        self, file: LoggerFile, recipe: Recipe, progress: Callable[[float], None]
    ) -> FileCount:
        taken = self._taken if file.layout.dated else {}
        try:
            if file.layout.is_histogram:
                continuous = not self._recording.passages
                return count_histograms(file, recipe, taken, self._origin, continuous)
            states = self._states_before(file.layout, recipe)
            return count_signal(file, recipe, taken, self._origin, progress, states)
        except InputError:
            raise
        except ValueError as error:
            raise InputError(f"{file.layout.name}: {error}") from error

    def _states_before(self, layout: Layout, recipe: Recipe) -> dict[str, Floats]:
        """Where the filters stood at the end of the file that this one continues."""
        filtered = [s for s in recipe.within(c.name for c in layout.channels).sensors if s.filtered]
        if not (filtered and layout.start) or self._recording.passages:
            return {}
        start, keys = layout.start.timestamp(), {filter_states.key(s): s.channel for s in filtered}
        pause = start - self._filtered_until
        if -filter_states.LARGEST_OVERLAP <= pause <= filter_states.LONGEST_PAUSE:
            known = self.filter_states["last"]
        else:
            known = filter_states.before(self._recording, start)
        self.filter_states.setdefault("first", {key: known[key] for key in keys if key in known})
        return {name: np.array(known[key], float) for key, name in keys.items() if key in known}

    def _keep_filter_states(self, recipe: Recipe, result: FileCount, end: float) -> None:
        if result.filter_states and "first" in self.filter_states:
            keys = {sensor.channel: filter_states.key(sensor) for sensor in recipe.sensors}
            self._filtered_until = end
            self.filter_states["last"] = {
                keys[name]: [value if math.isfinite(value) else None for value in state.tolist()]
                for name, state in result.filter_states.items()
            }

    def _is_part_of_a_stream(self, result: FileCount, start: float) -> bool:
        """A permanent logger's file may be short without being triggered, if others adjoin it."""
        recording = self._recording
        if not recording.logger_id or result.has_gaps:
            return False
        counted = Recording.objects.filter(logger=recording.logger_id, pk__lt=recording.pk)
        earlier = counted.filter(start__lt=datetime.fromtimestamp(start, UTC))
        return filter_states.preceding(recording, start).exists() or not earlier.exists()

    def _file_warnings(self, layout: Layout, result: FileCount, start: float) -> list[Notice]:
        caveats = [CAVEAT(text=note) for note in layout.notes if isinstance(note, Caveat)]
        warnings = [*caveats, *result.warnings]
        if not layout.dated:
            warnings.append(UNDATED())
        triggered = result.looks_triggered and not self._recording.passages
        if triggered and not self._is_part_of_a_stream(result, start):
            warnings.append(LOOKS_TRIGGERED())
        return warnings

    def _add_channels(self, layout: Layout, recipe: Recipe, result: FileCount) -> None:
        sensors = {sensor.channel: sensor for sensor in recipe.sensors}
        for name, channel in recipe.match(layout).items():
            entry, sensor = self.channels[channel.name], sensors[name]
            entry.update(sensor=sensor.id, sensor_unit=sensor.unit)
            if sensor.calibration and (count := result.channels.get(name)):
                if count.samples is not None:
                    entry["samples"] = (entry["samples"] or 0) + count.samples
                entry["cycles"] = (entry["cycles"] or 0) + count.cycles
                if count.max_range >= (entry["max_range"] or 0):
                    entry.update(max_range=count.max_range, largest_share=count.largest_share)
                    entry["max_reading_range"] = count.max_range / sensor.calibration.scale
                self._warn(entry["warnings"], layout, count.warnings)

    def _add_detail(
        self, detail: int, layout: Layout, count: DetailCount, warnings: list[Notice]
    ) -> None:
        owner = {"recording": self._recording, "detail_id": detail}
        nothing = dict.fromkeys(("seconds", "overlapped_seconds", "cycles", "max_range"), 0.0)
        counted = self._details.setdefault(detail, _Counted(Tally(**owner, **nothing)))
        counted.share_of += count.share_of
        tally, pieces = counted.tally, count.pieces
        tally.overlapped_seconds += count.overlapped_seconds
        self._warn(tally.warnings, layout, [*count.warnings, *warnings])
        whole = _closed(pieces) if self._recording.passages else _joined(pieces, "half")
        for piece in whole:
            tally.cycles += piece.cycles.total
            tally.max_range = max(tally.max_range, piece.cycles.max_range)
        notes = self.parts[-1]["pieces"].setdefault(
            str(detail), []
        )  # for `monitoring.spectra.record_quality`
        # The residue of continuous dated time waits to be chained to that of other recordings.
        for piece in pieces if layout.dated and not self._recording.passages else whole:
            tally.seconds += piece.seconds
            counted.samples.append(piece.samples)
            times = {"start": piece.start, "end": piece.end, "seconds": piece.seconds}
            counted.pieces.append(Piece(dated=layout.dated, passages=0, **times, **owner))
            notes.append([piece.start, piece.seconds, *piece.quiet])
            self.cycles.add(counted.pieces[-1], piece.cycles, piece.residue)
            if layout.dated:
                self._taken[detail].append((piece.start, piece.end))

    def _warn(self, listed: list[Notice], layout: Layout, warnings: Iterable[Notice]) -> None:
        member = layout.name.partition("/")[2]
        for warning in warnings:
            said = warning.about(member)
            # An archive's files may all have one fault, which must not crowd out the others.
            alike = [each for each in listed if _is_alike(each, said, in_archive=bool(member))]
            most = _MOST_ROWS_NOTES if warning.kind is ROWS_NOTE else _MOST_ALIKE
            if said not in listed and len(alike) < most:
                listed.append(said)


def _is_alike(one: Notice, other: Notice, *, in_archive: bool) -> bool:
    """Say whether two warnings are of one fault of one channel, in whichever file."""
    first = 1 if in_archive else 0
    if (one.code, one.subjects[first:]) != (other.code, other.subjects[first:]):
        return False
    # All caveats share one code, though each tells of another fault.
    return one.kind is not CAVEAT or one.values == other.values


def _joined(pieces: list[CountedPiece], residue: rainflow.Residue) -> list[CountedPiece]:
    """Join pieces into one record. The last piece takes the cycles of their chained residues."""
    if not pieces:
        return []
    rest = rainflow.count(np.concatenate([piece.residue for piece in pieces]), residue=residue)
    last = replace(pieces[-1], cycles=Cycles.join([pieces[-1].cycles, rest]))
    return [replace(piece, residue=np.empty(0)) for piece in (*pieces[:-1], last)]


def _closed(pieces: list[CountedPiece]) -> list[CountedPiece]:
    """Close the residue of each burst, because passages repeat."""
    bursts: list[list[CountedPiece]] = []
    for piece in pieces:
        if not bursts or abs(piece.start - bursts[-1][-1].end) > _SAME_PASSAGE:
            bursts.append([])
        bursts[-1].append(piece)
    return [piece for burst in bursts for piece in _joined(burst, "closed")]
