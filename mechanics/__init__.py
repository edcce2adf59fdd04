"""The numerics: arrays and frozen dataclasses in and out, with no Django and no files.

Stress is in MPa, force in kN, length in m, plate and crack sizes in mm.

Only the modules in `__all__` are public, and of each only what it exports.
"""

import importlib
from types import ModuleType

__all__ = [
    "axles",
    "curves",
    "cycles",
    "ds805",
    "histogram",
    "influence",
    "mean_stress",
    "moving_loads",
    "polyline",
    "rainflow",
    "resistance",
]


def __getattr__(name: str) -> ModuleType:
    """Lets `import mechanics` reach `mechanics.rainflow` without loading every module."""
    try:
        return importlib.import_module(f"{__name__}.{name}")
    except ModuleNotFoundError as error:
        if error.name != f"{__name__}.{name}":
            raise
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}") from None
