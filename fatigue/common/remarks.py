"""What a source or a method adds to the record of an assessment."""

from dataclasses import dataclass, field
from typing import Any

from core.notices import Notice


@dataclass(frozen=True)
class Step:
    """One line of a calculation. `value` is formatted, with its unit."""

    title: str
    value: str
    formula: str = ""
    clause: str = ""


@dataclass(frozen=True)
class Remarks:
    """`inputs` must be fit for JSON. `unconfirmed` names constants with no public source."""

    inputs: dict[str, Any] = field(default_factory=dict)
    steps: list[Step] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)
    unconfirmed: list[str] = field(default_factory=list)
