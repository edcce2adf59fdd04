"""Analyse a recording's time stamps: the sampling interval, gaps and backward steps."""

from dataclasses import dataclass

import numpy as np

from mechanics.arrays import Floats

_STEPS_IN_A_GAP = 2.5
_SAMPLE = 4096
_LONGEST_BUFFER, _RECURRING = 1.0, 4
_SHORTEST_CONTINUOUS = 300.0  # seconds


@dataclass(frozen=True)
class Sampling:
    """The sampling interval, and the longest interval that is not yet a gap, in seconds."""

    step: float
    gap: float

    @classmethod
    def of(cls, times: Floats) -> "Sampling":
        """Estimate the sampling from the first rows. Stamps coarser than the step may repeat."""
        waits = np.abs(np.diff(times[:_SAMPLE]))
        if not waits.any():
            waits = np.abs(np.diff(times))
        ticks = np.flatnonzero(waits)
        if not len(ticks):
            return cls(0.0, 0.0)
        usual = np.quantile(waits[ticks], 0.5, method="lower")
        # A computer stamps buffered rows in bursts, so short waits that recur are no gaps.
        short = np.sort(waits[waits <= _LONGEST_BUFFER])
        recurring = short[-_RECURRING] if len(short) >= _RECURRING else 0.0
        gap = _STEPS_IN_A_GAP * float(max(usual, recurring))
        whole_ticks = waits[ticks[0] + 1 : ticks[-1] + 1]
        regular = whole_ticks if ((whole_ticks > 0) & (whole_ticks <= gap)).any() else waits
        return cls(float(f"{regular[regular <= gap].mean():.6g}"), gap)


@dataclass(frozen=True)
class ClockReport:
    """The summary of a recording's time stamps, in the seconds that were fed."""

    rows: int
    start: float
    end: float
    step: float
    gaps: int
    gap_seconds: float
    first_gap: float | None
    backward_steps: int
    first_backward: float | None

    @property
    def seconds(self) -> float:
        """The time recorded, without the gaps."""
        return max(self.end - self.start - self.gap_seconds, 0.0)

    @property
    def looks_triggered(self) -> bool:
        """Whether the record is one short burst, or bursts that are shorter than their gaps."""
        bursts = self.gaps >= 2 and self.gap_seconds > self.seconds
        return bursts or self.seconds < _SHORTEST_CONTINUOUS


class ClockSurvey:
    """Analyses time stamps, in seconds, that are fed block by block."""

    def __init__(self) -> None:
        self._sampling: Sampling | None = None
        self._held = np.empty(0)
        self._rows = self._gaps = self._backward = 0
        self._start, self._last = np.inf, -np.inf
        self._gap_seconds = 0.0
        self._first_gap: float | None = None
        self._first_backward: float | None = None

    def feed(self, times: Floats) -> None:
        self._rows += len(times)
        self._held = np.concatenate((self._held, times))
        if self._rows >= _SAMPLE:
            self._survey()

    def finish(self) -> ClockReport:
        if not self._rows:
            return ClockReport(0, 0.0, 0.0, 0.0, 0, 0.0, None, 0, None)
        step = self._survey().step
        return ClockReport(
            rows=self._rows,
            start=self._start,
            end=self._last + step,
            step=step,
            gaps=self._gaps,
            gap_seconds=self._gap_seconds,
            first_gap=self._first_gap,
            backward_steps=self._backward,
            first_backward=self._first_backward,
        )

    def _survey(self) -> Sampling:
        times, self._held = self._held, self._held[-1:]
        sampling = self._sampling = self._sampling or Sampling.of(times)
        self._start = min(self._start, float(times.min()))
        self._last = max(self._last, float(times.max()))
        waits = np.diff(times)
        gaps, backward = np.flatnonzero(waits > sampling.gap), np.flatnonzero(waits < 0)
        if len(gaps) and not self._gaps:
            self._first_gap = float(times[gaps[0]])
        if len(backward) and not self._backward:
            self._first_backward = float(times[backward[0]])
        self._gaps += len(gaps)
        self._gap_seconds += float((waits[gaps] - sampling.step).sum())
        self._backward += len(backward)
        return sampling
