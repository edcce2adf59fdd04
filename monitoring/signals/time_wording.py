"""Lengths of time and moments of a record, as the warnings about it give them."""

from datetime import UTC, datetime

from core.i18n import gettext as _
from core.numbers import format_message


def duration(seconds: float) -> str:
    """Word a length of time to three significant figures, in the largest unit that fits twice."""
    for length, unit in ((86400, _("days")), (3600, "h"), (60, "min")):
        if seconds >= 2 * length:
            return format_message(f"%g {unit}", float(f"{seconds / length:.3g}"))
    return format_message("%.3g s", seconds)


def moment(seconds: float | None, dated: bool) -> datetime | float:
    """Give a moment as the value of a notice: a time, or the seconds of an undated record."""
    return datetime.fromtimestamp(seconds or 0, UTC) if dated else seconds or 0.0


def moment_in_words(value: str | float) -> str:
    """Word a `moment` as a notice holds it."""
    if isinstance(value, str):
        return f"{datetime.fromisoformat(value):%Y-%m-%d %H:%M:%S} UTC"
    return format_message("%.10g s", value)
