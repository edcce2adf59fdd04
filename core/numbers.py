"""Format numbers for people to read."""

import math
import re
from collections.abc import Iterable
from decimal import ROUND_FLOOR, ROUND_HALF_UP, Decimal
from typing import Any

from core.i18n import decimal_mark

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_THIN_SPACE = "\u202f"


def significant(value: float | None, figures: int = 3, *, down: bool = False) -> str:
    """Format a value to three significant figures: 0.0260, 1 230, 4.56×10⁻⁷. None is a dash.

    `down` never rounds up, for a number where more is safer, such as β.
    """
    if value is None or math.isnan(value):
        return "–"
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    if value == 0:
        return "0"
    exact = Decimal(f"{value:.12g}")
    step = Decimal(1).scaleb(exact.adjusted() - figures + 1)
    rounded = exact.quantize(step, ROUND_FLOOR if down else ROUND_HALF_UP)
    exponent = rounded.adjusted()
    if -4 <= exponent < 6:
        text = f"{rounded:,.{max(figures - 1 - exponent, 0)}f}".replace(",", _THIN_SPACE)
    else:
        power = str(exponent).translate(_SUPERSCRIPTS)
        text = f"{rounded.scaleb(-exponent):.{figures - 1}f}×10{power}"
    return text.replace(".", decimal_mark()).replace("-", "−")


def format_message(message: str, values: Any) -> str:
    """Compute `message % values`, with the language's decimal mark in each `%g` and `%f`."""

    def fill(place: re.Match[str]) -> str:
        text = "%" if place[0] == "%%" else place[0] % values
        return text.replace(".", decimal_mark()) if place[0][-1] in "fg" else text

    return re.sub(r"%(?:\(\w+\))?[.\d]*[sdfg%]", fill, message)


def level(value: float | None) -> str:
    """Format a damage or an index. It is not rounded up to a limit: 0.9996 is not shown as 1.00."""
    return significant(value, down=value is not None and f"{value:.3g}" in ("1", "1.1", "1.2"))


def significant_list(values: Iterable[float]) -> str:
    return ", ".join(map(significant, values))


def with_unit(quantity: tuple[float | None, str]) -> str:
    """Word a number with its unit, which may be empty."""
    return f"{significant(quantity[0])} {quantity[1]}".strip()


def percent(fraction: float | None) -> str:
    return "–" if fraction is None else f"{significant(100 * fraction)}{_THIN_SPACE}%"
