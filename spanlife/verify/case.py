from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class ReferenceCase:
    """A published or independently derived value, and how the product computes it."""

    id: str
    expected: float
    tolerance: float  # relative
    origin: str
    compute: Callable[[], float]
