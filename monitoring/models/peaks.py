"""The extremes of each recording, by day."""

from django.db import models

from bridges.models import Detail
from core.scoping import Scoped
from monitoring.models.recordings import Recording
from monitoring.models.sensors import Sensor


class Peak(Scoped):
    """What one recording shows of one sensor or one detail on one UTC day.

    Stresses are in MPa, after exclusions and filters. They are null without a valid sample. The
    rows are replaced whenever the recording is counted again or joined with its neighbours.
    A histogram's row has only `max_range`, and its `time` is the start of the histogram's period.
    """

    parents = ("recording",)

    recording = models.ForeignKey(Recording, models.CASCADE, related_name="peaks")
    sensor = models.ForeignKey(
        Sensor, models.CASCADE, null=True, related_name="peaks", db_index=False
    )
    detail = models.ForeignKey(
        Detail, models.CASCADE, null=True, related_name="peaks", db_index=False
    )
    day = models.DateField()
    highest = models.FloatField(null=True)
    lowest = models.FloatField(null=True)
    peak = models.FloatField(null=True)  # the larger size of those two
    max_range = models.FloatField(null=True)  # their difference, which is the largest cycle
    time = models.DateTimeField()  # of the one that is further from the mean stress
    dead = models.BooleanField()  # a gauge gave no valid sample, or stood still, for some time
    # Of a detail: the recorded time, and Σ n·range³ with the open cycles as halves.
    seconds = models.FloatField(default=0)
    cubed_ranges = models.FloatField(default=0)

    class Meta:
        indexes = [models.Index(fields=["sensor", "day"]), models.Index(fields=["detail", "day"])]

    def __str__(self) -> str:
        return f"{self.sensor or self.detail}, {self.day}"
