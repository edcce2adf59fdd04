"""The result of counting one file, and the reporting of its progress."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from core.notices import Notice, NoticeKind, Severity, gettext_noop

if TYPE_CHECKING:
    from mechanics.arrays import Floats
    from mechanics.signal.extremes import Extremes
    from mechanics.signal.pieces import CountedPiece

Span = tuple[float, float]  # seconds since 1970 UTC
Progress = Callable[[float], None]

# What a reader says about single rows, and what it says about a file that bears on the damage.
ROWS_NOTE = NoticeKind("reader.rows", "%(text)s")
CAVEAT = NoticeKind("reader.caveat", "%(text)s")
NO_DATA = NoticeKind(
    "recording.no_data",
    gettext_noop("No data: a gauge is dead, invalid or excluded."),
    Severity.ERROR,
)


def part_of(progress: Progress, start: float, end: float) -> Progress:
    return lambda share: progress(start + share * (end - start))


@dataclass
class ChannelCount:
    """A sensor's readings as logged, before exclusions and conditioning. The range is in MPa."""

    samples: int | None
    cycles: float
    max_range: float
    largest_share: float | None = None
    warnings: list[Notice] = field(default_factory=list)
    remaining: list[Notice] = field(
        default_factory=list
    )  # the warnings that still hold after those
    # These are after exclusions and conditioning too. Days are counted from 1970.
    extremes: dict[int, Extremes] = field(default_factory=dict)
    dead_days: set[int] = field(default_factory=set)
    # Of histograms: the largest range of each period, by the period's start.
    largest_ranges: dict[float, float] = field(default_factory=dict)


@dataclass
class DetailCount:
    pieces: list[CountedPiece] = field(default_factory=list)
    share_of: float = 0.0  # the samples that the pieces would hold if nothing were left out
    overlapped_seconds: float = 0.0
    warnings: list[Notice] = field(default_factory=list)
    extremes: dict[int, Extremes] = field(default_factory=dict)
    # Of histograms: the largest range of each period, by the period's start.
    largest_ranges: dict[float, float] = field(default_factory=dict)


@dataclass
class FileCount:
    channels: dict[str, ChannelCount] = field(default_factory=dict)  # by sensor
    details: dict[int, DetailCount] = field(default_factory=dict)
    spans: list[Span] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)
    looks_triggered: bool = False
    runs_backwards: bool = False
    has_gaps: bool = False
    filter_states: dict[str, Floats] = field(default_factory=dict)  # at the end, by sensor
