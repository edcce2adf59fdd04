"""Checks of the lists and tables that the models keep as JSON."""

from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from fatigue.computed.imports import MOST_ROWS, MOST_STRESS, ORDINATES
from mechanics.polyline import Polyline

_MOST_SPANS = 30
_LARGEST = 1e15


def _numbers(value: Any) -> bool:
    return isinstance(value, list) and all(
        type(item) in (int, float) and abs(item) < _LARGEST for item in value
    )


def validate_each_span(value: Any) -> None:
    if not _numbers(value) or len(value) > _MOST_SPANS or min(value, default=1) <= 0:
        raise ValidationError(_("Give at most %d numbers, each above zero.") % _MOST_SPANS)


def validate_line(table: Any) -> None:
    """Check an influence line: `{"position": [...], "moment": [...]}`.

    Any of ORDINATES may stand beside the position.
    """
    names = set(table) - {"position"} if isinstance(table, dict) else set()
    if not names or not names <= set(ORDINATES) or "position" not in table:
        raise ValidationError(_("Give “position” and any of: %s.") % ", ".join(ORDINATES))
    if not all(_numbers(column) and len(column) <= MOST_ROWS for column in table.values()):
        raise ValidationError(_("Each column must be a list of at most %d numbers.") % MOST_ROWS)
    if ("stress" in names and names & {"moment", "axial"}) or {"shear", "shear_stress"} <= names:
        raise ValidationError(_("Give either a stress or the forces behind it, not both."))
    try:
        lines = [Polyline.of(table["position"], table[name]) for name in names]
    except ValueError as error:
        raise ValidationError(_("This is no influence line: %s.") % error) from None
    if lines[0].length > 10_000:
        raise ValidationError(_("The line is longer than 10 km. Check the unit of the positions."))


def validate_optional_line(table: Any) -> None:
    if table:
        validate_line(table)


def validate_spectrum(rows: Any) -> None:
    """Check a spectrum: rows of `[stress, count]` or `[stress, count, mean]`."""
    if not isinstance(rows, list) or len(rows) > MOST_ROWS:
        raise ValidationError(_("Give a list of at most %d rows.") % MOST_ROWS)
    for number, row in enumerate(rows, 1):
        if not _numbers(row) or len(row) not in (2, 3):
            raise ValidationError(_("Row %d must be [stress, count, mean].") % number)
        if min(row[:2]) < 0 or max(row[0], *map(abs, row[2:]), 0) > MOST_STRESS:
            text = _(
                "Row %(row)d: nothing but the mean may be negative, and no stress over %(most)d."
            )
            raise ValidationError(text % {"row": number, "most": MOST_STRESS})
