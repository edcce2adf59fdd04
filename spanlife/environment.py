"""Read settings from the environment.

A wrong setting stops the start with a message that names it.
"""

import math
import os
import re
from collections.abc import Sequence
from ipaddress import ip_network

from core.errors import InputError

_FLAGS = {
    **dict.fromkeys(("1", "true", "yes", "on"), True),
    **dict.fromkeys(("0", "false", "no", "off"), False),
}


def text(name: str, default: str = "") -> str:
    """Read a text.

    An empty variable counts as unset, because Compose passes unset ones on as empty.
    """
    return os.environ.get(name, "").strip() or default


def choice(name: str, default: str, choices: Sequence[str]) -> str:
    """Read one of `choices`, in any letter case."""
    by_folded = {each.lower(): each for each in choices}
    if (given := text(name, default).lower()) not in by_folded:
        raise _wrong(name, f"one of {', '.join(choices)}")
    return by_folded[given]


def flag(name: str) -> bool:
    return _FLAGS[choice(name, "off", list(_FLAGS))]


def number(name: str, default: float, low: float, high: float) -> float:
    try:
        value = float(text(name, str(default)))
    except ValueError:
        value = math.nan
    if not low <= value <= high:
        raise _wrong(name, f"a number from {low} to {high}")
    return value


def matching(name: str, default: str, pattern: str) -> str:
    if not re.fullmatch(pattern, given := text(name, default)):
        raise _wrong(name, f"written like {default}")
    return given


def networks(name: str) -> list[str]:
    """Read IP addresses and networks, separated by commas or spaces."""
    try:
        return [str(ip_network(each)) for each in text(name).replace(",", " ").split()]
    except ValueError:
        raise _wrong(name, "a list of addresses or networks, like 10.1.0.0/16") from None


def _wrong(name: str, wanted: str) -> InputError:
    return InputError(f"{name} is “{text(name)}”, and must be {wanted}.")
