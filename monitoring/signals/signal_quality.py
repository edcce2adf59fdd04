"""What the survey of a signal found, in words. The job and `spanlife count` both use these."""

from __future__ import annotations

import re
from datetime import UTC, datetime
from functools import lru_cache
from typing import TYPE_CHECKING

from core.i18n import gettext as _

if TYPE_CHECKING:
    from mechanics.signal.clock import ClockReport
    from mechanics.signal.survey import ChannelReport

_LONG_FLAT = 3600.0
_TINY_RANGE = 0.02  # MPa: a tenth of a microstrain, which is below any gauge's noise
# In a short record the few largest cycles are expected to do most of the damage.
_MANY_CYCLES = 100_000


def duration(seconds: float) -> str:
    """Three significant figures, in the largest unit that fits twice."""
    for length, unit in ((86400, _("days")), (3600, "h"), (60, "min")):
        if seconds >= 2 * length:
            return f"{float(f'{seconds / length:.3g}'):g} {unit}"
    return f"{seconds:.3g} s"


def moment(seconds: float | None, dated: bool) -> str:
    if not dated:
        return f"{seconds:.10g} s"
    return f"{datetime.fromtimestamp(seconds or 0, UTC):%Y-%m-%d %H:%M:%S} UTC"


@lru_cache(maxsize=1024)
def kind(warning: str) -> str:
    """A warning without its numbers, which is the same for every fault of one kind."""
    return re.sub(r"\d[\d.:\- ]*(?:s|min|h|days|UTC)?", "", warning)


def channel_warnings(report: ChannelReport, dated: bool) -> list[str]:
    warnings = _invalid(report, dated)
    if not report.samples:
        return [_("No valid samples: the channel says nothing about stress."), *warnings]
    if report.dead:
        return [_("Dead channel: its value never changes."), *warnings]
    if report.max_range < _TINY_RANGE:
        warnings.append(
            _("The largest range is only %.2g MPa. Check the unit, and that the gauge is alive.")
            % report.max_range
        )
    warnings += _flat(report, dated)
    if report.clipped:
        warnings.append(
            _("Clipped: %d samples sit flat at the highest or lowest value, so peaks may be lost.")
            % report.clipped
        )
    if report.spikes:
        warnings.append(
            _("Spikes: %(count)d, the first at %(at)s.")
            % {"count": report.spikes, "at": moment(report.first_spike, dated)}
        )
    if report.jumps:
        warnings.append(
            _("Jumps in the zero: %(count)d, the first at %(at)s.")
            % {"count": report.jumps, "at": moment(report.first_jump, dated)}
        )
    suspect = report.spikes or report.jumps or report.cycles > _MANY_CYCLES
    if suspect and report.largest_share > 0.5:
        warnings.append(
            _("The five largest cycles do %.3g %% of the damage. Check that they are real.")
            % (100 * report.largest_share)
        )
    return warnings


def _flat(report: ChannelReport, dated: bool) -> list[str]:
    dead, doubtful = report.stillness.dead, report.stillness.doubtful
    text = _("Dead for %(length)s from %(at)s: the value does not change.")
    if dead:
        seconds, start = sum(flat.seconds for flat in dead), dead[0].start
        if len(dead) > 1:
            text = _("Dead for %(length)s in all, first from %(at)s: the value does not change.")
    elif report.longest_flat >= _LONG_FLAT:
        seconds, start = report.longest_flat, report.longest_flat_at
    elif doubtful:
        seconds, start = doubtful.seconds, doubtful.start
        text = _(
            "The value does not change for %(length)s from %(at)s. The gauge may be dead, not at "
            "rest: if so, exclude that time, or the damage is too low."
        )
    else:
        return []
    return [text % {"length": duration(seconds), "at": moment(start, dated)}]


def _invalid(report: ChannelReport, dated: bool) -> list[str]:
    warnings = []
    if report.gaps:
        warnings.append(
            _("Invalid samples left out: %(samples)d. Gaps: %(gaps)d, the first at %(at)s.")
            % {
                "samples": report.missing + report.impossible,
                "gaps": report.gaps,
                "at": moment(report.first_gap, dated),
            }
        )
    if report.impossible:
        warnings.append(
            _("Impossible stresses, beyond 2000 MPa: %d. Check the unit and the zero reading.")
            % report.impossible
        )
    return warnings


def clock_warnings(report: ClockReport, dated: bool) -> list[str]:
    warnings = []
    if report.gaps:
        warnings.append(
            _("Gaps in time: %(count)d, %(length)s in all, the first after %(at)s.")
            % {
                "count": report.gaps,
                "length": duration(report.gap_seconds),
                "at": moment(report.first_gap, dated),
            }
        )
    if report.backward_steps:
        warnings.append(
            _(
                "Backward steps of the clock: %(count)d, the first after %(at)s. "
                "The rows are counted in the file's order; check the time zone."
            )
            % {"count": report.backward_steps, "at": moment(report.first_backward, dated)}
        )
    return warnings
