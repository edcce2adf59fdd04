"""Group the faults of a table by their cause, so that each cause is reported once."""

import re
from collections.abc import Iterable, Sequence
from typing import Protocol, TypeVar

from core.i18n import gettext as _

FIRST_LINES = 10

# What differs from row to row in a message: the quoted cells, and the figures.
_PARTICULARS = re.compile(r"“[^”]*”|-?\d+(?:[.,]\d+)*(?:e[-+]?\d+)?")


class _Fault(Protocol):
    @property
    def column(self) -> str: ...

    @property
    def message(self) -> str: ...


_F = TypeVar("_F", bound=_Fault)


def cause_of(message: str) -> str:
    """Give the part of a message that all faults of its cause share."""
    return _PARTICULARS.sub("", message)


def by_cause(faults: Iterable[_F]) -> list[list[_F]]:
    """Group the faults that have the same column and differ only in their values."""
    causes: dict[tuple[str, str], list[_F]] = {}
    for fault in faults:
        causes.setdefault((fault.column, cause_of(fault.message)), []).append(fault)
    return list(causes.values())


def repetition(lines: Sequence[int], count: int | None = None) -> str:
    """Say how many rows have a fault, and which come first. The text is empty for one row.

    Give `count` if `lines` holds only the first of them.
    """
    count = count or len(lines)
    if count < 2:
        return ""
    facts = {"count": count, "lines": ", ".join(map(str, lines[:FIRST_LINES]))}
    if count > FIRST_LINES:
        return _("%(count)d rows have this fault: %(lines)s and more.") % facts
    return _("%(count)d rows have this fault: %(lines)s.") % facts


def ranges(lines: Iterable[int]) -> list[list[int]]:
    """Give rising line numbers as the first and last of each unbroken run."""
    runs: list[list[int]] = []
    for line in lines:
        if runs and line <= runs[-1][1] + 1:
            runs[-1][1] = line
        else:
            runs.append([line, line])
    return runs
