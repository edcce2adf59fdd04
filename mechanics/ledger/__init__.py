"""The ledger: which cycles a detail took in each step of its life, and from which source.

It knows no S-N curve, so one ledger serves every method. Time is in decimal years.
"""

from mechanics.ledger._building import build
from mechanics.ledger._inputs import Measured, Origin, Service, Source, Stream, Volume
from mechanics.ledger._ledger import Block, Ledger

__all__ = [
    "Block",
    "Ledger",
    "Measured",
    "Origin",
    "Service",
    "Source",
    "Stream",
    "Volume",
    "build",
]
