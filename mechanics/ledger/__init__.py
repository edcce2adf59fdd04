"""The ledger, which records a detail's stress cycles in each time step and their source.

It knows no S-N curve, so one ledger serves every method. Time is in decimal years.
"""

from mechanics.ledger._building import build
from mechanics.ledger._inputs import Measured, Origin, Service, Source, Stream, Volume
from mechanics.ledger._ledger import CycleBlock, Ledger

__all__ = [
    "CycleBlock",
    "Ledger",
    "Measured",
    "Origin",
    "Service",
    "Source",
    "Stream",
    "Volume",
    "build",
]
