"""The inputs, steps and warnings that a source or a method adds to an assessment."""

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
class Contribution:
    """The additions of one source or method to an assessment.

    `inputs` must be fit for JSON. `unconfirmed` names constants with no public source.
    """

    inputs: dict[str, Any] = field(default_factory=dict)
    steps: list[Step] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)
    unconfirmed: list[str] = field(default_factory=list)
