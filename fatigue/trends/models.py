"""The stored damage of each recorded day."""

from django.db import models

from bridges.models import Detail
from core.scoping import Scoped


class DayDamage(Scoped):
    """The damage of a detail's recorded cycles on one UTC day. It can always be computed again."""

    parents = ("detail",)

    detail = models.ForeignKey(Detail, models.CASCADE, related_name="+", db_index=False)
    day = models.DateField()
    # Of the day's pieces, and of the curve and factors.
    digest = models.CharField(max_length=64)
    damage = models.FloatField(null=True)  # null if a file of cycles is lost

    class Meta:
        unique_together = [("detail", "day")]

    def __str__(self) -> str:
        return f"{self.detail}, {self.day}"
