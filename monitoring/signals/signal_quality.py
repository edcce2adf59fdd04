"""Warnings about the quality of a signal. The job and `spanlife count` both use these."""

from __future__ import annotations

from typing import TYPE_CHECKING

from core.notices import Notice, NoticeKind, Severity, gettext_noop
from monitoring.signals.time_wording import duration, moment, moment_in_words

if TYPE_CHECKING:
    from mechanics.signal.clock import ClockReport
    from mechanics.signal.survey import ChannelReport

_LONG_FLAT = 3600.0
_LEAST_RANGE = 0.02  # MPa: a tenth of a microstrain, which is below any gauge's noise
# In a short record the few largest cycles are expected to do most of the damage.
_MANY_CYCLES = 100_000

_NO_SAMPLES = NoticeKind(
    "signal.no_samples",
    gettext_noop("No valid samples: the channel says nothing about stress."),
    Severity.ERROR,
)
_DEAD_CHANNEL = NoticeKind(
    "signal.dead_channel", gettext_noop("Dead channel: its value never changes."), Severity.ERROR
)
_TINY_RANGE = NoticeKind(
    "signal.tiny_range",
    gettext_noop(
        "The largest range is only %.2g MPa. Check the unit, and that the gauge is alive."
    ),
)
_CLIPPED = NoticeKind(
    "signal.clipped",
    gettext_noop(
        "Clipped: %d samples sit flat at the highest or lowest value, so peaks may be lost."
    ),
)
_SPIKES = NoticeKind(
    "signal.spikes", gettext_noop("Spikes: %(count)d, the first at %(at)s."), at=moment_in_words
)
_JUMPS = NoticeKind(
    "signal.jumps",
    gettext_noop("Jumps in the zero: %(count)d, the first at %(at)s."),
    at=moment_in_words,
)
_FEW_CYCLES_DOMINATE = NoticeKind(
    "signal.few_cycles_dominate",
    gettext_noop("The five largest cycles do %.3g %% of the damage. Check that they are real."),
)
_DEAD_ONCE = NoticeKind(
    "signal.dead_once",
    gettext_noop("Dead for %(length)s from %(at)s: the value does not change."),
    at=moment_in_words,
    length=duration,
)
_DEAD_OFTEN = NoticeKind(
    "signal.dead_often",
    gettext_noop("Dead for %(length)s in all, first from %(at)s: the value does not change."),
    at=moment_in_words,
    length=duration,
)
_MAYBE_DEAD = NoticeKind(
    "signal.maybe_dead",
    gettext_noop(
        "The value does not change for %(length)s from %(at)s. The gauge may be dead, not at "
        "rest: if so, exclude that time, or the damage is too low."
    ),
    at=moment_in_words,
    length=duration,
)
_INVALID_SAMPLES = NoticeKind(
    "signal.invalid_samples",
    gettext_noop("Invalid samples left out: %(samples)d. Gaps: %(gaps)d, the first at %(at)s."),
    at=moment_in_words,
)
_IMPOSSIBLE_STRESSES = NoticeKind(
    "signal.impossible_stresses",
    gettext_noop("Impossible stresses, beyond 2000 MPa: %d. Check the unit and the zero reading."),
)
_GAPS = NoticeKind(
    "clock.gaps",
    gettext_noop("Gaps in time: %(count)d, %(length)s in all, the first after %(at)s."),
    at=moment_in_words,
    length=duration,
)
_BACKWARD_STEPS = NoticeKind(
    "clock.backward_steps",
    gettext_noop(
        "Backward steps of the clock: %(count)d, the first after %(at)s. The rows are counted in "
        "the file's order; check the time zone."
    ),
    at=moment_in_words,
)


def channel_warnings(report: ChannelReport, dated: bool) -> list[Notice]:
    warnings = _invalid(report, dated)
    if not report.samples:
        return [_NO_SAMPLES(), *warnings]
    if report.dead:
        return [_DEAD_CHANNEL(), *warnings]
    if report.max_range < _LEAST_RANGE:
        warnings.append(_TINY_RANGE(range=report.max_range))
    warnings += _flat(report, dated)
    if report.clipped:
        warnings.append(_CLIPPED(count=report.clipped))
    if report.spikes:
        warnings.append(_SPIKES(count=report.spikes, at=moment(report.first_spike, dated)))
    if report.jumps:
        warnings.append(_JUMPS(count=report.jumps, at=moment(report.first_jump, dated)))
    suspect = report.spikes or report.jumps or report.cycles > _MANY_CYCLES
    if suspect and report.largest_share > 0.5:
        warnings.append(_FEW_CYCLES_DOMINATE(percent=100 * report.largest_share))
    return warnings


def _flat(report: ChannelReport, dated: bool) -> list[Notice]:
    dead, doubtful = report.stillness.dead, report.stillness.doubtful
    kind = _DEAD_ONCE
    if dead:
        seconds, start = sum(flat.seconds for flat in dead), dead[0].start
        if len(dead) > 1:
            kind = _DEAD_OFTEN
    elif report.longest_flat >= _LONG_FLAT:
        seconds, start = report.longest_flat, report.longest_flat_at
    elif doubtful:
        seconds, start = doubtful.seconds, doubtful.start
        kind = _MAYBE_DEAD
    else:
        return []
    return [kind(length=seconds, at=moment(start, dated))]


def _invalid(report: ChannelReport, dated: bool) -> list[Notice]:
    warnings = []
    if report.gaps:
        warnings.append(
            _INVALID_SAMPLES(
                samples=report.missing + report.impossible,
                gaps=report.gaps,
                at=moment(report.first_gap, dated),
            )
        )
    if report.impossible:
        warnings.append(_IMPOSSIBLE_STRESSES(count=report.impossible))
    return warnings


def clock_warnings(report: ClockReport, dated: bool) -> list[Notice]:
    warnings = []
    if report.gaps:
        warnings.append(
            _GAPS(count=report.gaps, length=report.gap_seconds, at=moment(report.first_gap, dated))
        )
    if report.backward_steps:
        warnings.append(
            _BACKWARD_STEPS(count=report.backward_steps, at=moment(report.first_backward, dated))
        )
    return warnings
