from monitoring.models.loggers import Logger
from monitoring.models.peaks import Peak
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
    "Logger",
    "Month",
    "Peak",
    "Piece",
    "ReadingChoice",
    "Recording",
    "Sensor",
    "Tally",
    "TrafficStatement",
    "Upload",
]
