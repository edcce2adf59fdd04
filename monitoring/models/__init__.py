from monitoring.models.recordings import (
    Exclusion,
    Month,
    Piece,
    ReadingChoice,
    Recording,
    Tally,
    Upload,
)
from monitoring.models.sensors import Gauge, Sensor
from monitoring.models.statements import TrafficStatement

__all__ = [
    "Exclusion",
    "Gauge",
    "Month",
    "Piece",
    "ReadingChoice",
    "Recording",
    "Sensor",
    "Tally",
    "TrafficStatement",
    "Upload",
]
