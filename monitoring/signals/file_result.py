"""What counting one file gives, and how it reports its progress."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from mechanics.signal.pieces import Piece

Span = tuple[float, float]  # seconds since 1970 UTC
Progress = Callable[[float], None]


def part_of(progress: Progress, start: float, end: float) -> Progress:
    return lambda share: progress(start + share * (end - start))


@dataclass
class ChannelCount:
    """A sensor's readings as logged, before exclusions and conditioning. The range is in MPa."""

    samples: int | None
    cycles: float
    max_range: float
    largest_share: float | None = None
    warnings: list[str] = field(default_factory=list)
    remaining: list[str] = field(default_factory=list)  # the warnings that still hold after those


@dataclass
class DetailCount:
    pieces: list[Piece] = field(default_factory=list)
    share_of: float = 0.0  # the samples that the pieces would hold if nothing were left out
    overlapped_seconds: float = 0.0
    warnings: list[str] = field(default_factory=list)


@dataclass
class FileCount:
    channels: dict[str, ChannelCount] = field(default_factory=dict)  # by sensor
    details: dict[int, DetailCount] = field(default_factory=dict)
    spans: list[Span] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    looks_triggered: bool = False
    runs_backwards: bool = False
